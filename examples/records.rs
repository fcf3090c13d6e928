//! Indexes a file, saves and reopens the index, and prints what a path matches.
//!
//! ```sh
//! cargo run --example records -- data/library.xml 'book[@lang="fr"]/title'
//! ```

use std::env;
use std::error::Error;

use xbwt::Index;

fn main() -> Result<(), Box<dyn Error>> {
    let mut args = env::args().skip(1);
    let source = args.next().unwrap_or("data/library.xml".into());
    let path = args.next().unwrap_or(r#"book[@lang="fr"]/title"#.into());

    let folder = tempfile::tempdir()?;
    let saved = folder.path().join("index.xbwt");
    Index::build(&source)?.save(&saved)?;

    let index = Index::open(&saved)?;
    let stats = index.stats();
    println!(
        "{source}: {} bytes, indexed in {}",
        stats.source_bytes, stats.file_bytes
    );
    println!("{path}: {} matches", index.count(path.as_str())?);
    for node in index.find(path.as_str())? {
        let node = node?;
        println!("{}\t{}\t{}", node.id(), node.path()?, node.value()?);
    }
    Ok(())
}

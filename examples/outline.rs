//! Walks the top of a tree node by node, and prints each label with the size of its subtree.
//!
//! ```sh
//! cargo run --example outline -- data/carnivores.nwk
//! ```

use std::env;

use xbwt::BuildOptions;

const LEVELS: usize = 3;

fn main() -> xbwt::Result<()> {
    let file = env::args().nth(1).unwrap_or("data/carnivores.nwk".into());
    let index = BuildOptions::new()
        .structure_only(true)
        .open_or_build(file)?;

    let mut unseen = Vec::from_iter(index.root().first_child().map(|top| (top, 0)));
    while let Some((node, level)) = unseen.pop() {
        println!("{}{} ({})", "  ".repeat(level), node.label()?, node.size());
        unseen.extend(node.next_sibling().map(|next| (next, level)));
        if level + 1 < LEVELS {
            unseen.extend(node.first_child().map(|child| (child, level + 1)));
        }
    }
    Ok(())
}

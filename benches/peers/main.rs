//! Runs xbwt beside its peers on real files, and prints the ratios as Markdown.
//!
//! ```sh
//! cargo bench --bench peers -- [FOLDER] [PART...]
//! ```
//!
//! The parts are `size`, `extract`, `count`, `record`, `navigate`, `keys`, `phylo` and `scale`.
//! All run unless some are named. Without a folder, the files are those of three Debian packages.

mod in_process;
mod phylo;
mod process;
mod queries;
mod race;
mod sample;
mod scale;
mod storage;
mod table;

use std::env;
use std::path::Path;
use std::process::ExitCode;

use sample::Sample;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// Takes the samples, and a folder for scratch files.
type Part = fn(&[Sample], &Path) -> Result<()>;

const PARTS: [(&str, Part); 8] = [
    ("size", storage::size),
    ("extract", storage::extract),
    ("count", queries::count),
    ("record", queries::record),
    ("navigate", in_process::navigate),
    ("keys", in_process::keys),
    ("phylo", phylo::phylo),
    ("scale", scale::scale),
];

fn main() -> Result<ExitCode> {
    let arguments = env::args().skip(1).filter(|argument| argument != "--bench");
    let is_part = |argument: &String| PARTS.iter().any(|(name, _)| name == argument);
    let (named, folders): (Vec<_>, Vec<_>) = arguments.partition(is_part);
    let scratch = tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR"))?;
    let samples = Sample::gather(&folders, scratch.path())?;

    let mut status = ExitCode::SUCCESS;
    for (name, part) in PARTS {
        let wanted = named.is_empty() || named.iter().any(|named| named == name);
        if wanted && let Err(error) = part(&samples, scratch.path()) {
            eprintln!("{name} did not finish: {error}");
            status = ExitCode::FAILURE;
        }
    }
    Ok(status)
}

//! `xbwt unpack`

use std::io::{Read, Write};
use std::path::PathBuf;

use xbwt::pack::PackedTrees;

use super::Outcome;
use super::pack::report_losses;
use crate::{Result, input};

#[derive(clap::Args)]
#[command(after_help = "\
Example:
  xbwt unpack shapes.xbp > shapes.nwk")]
pub struct Args {
    /// A file that `xbwt pack` wrote, or - for standard input
    file: PathBuf,
}

impl Args {
    pub fn run(self, out: &mut impl Write) -> Result<Outcome> {
        let mut bytes = Vec::new();
        let read = input::open(&self.file)?.read_to_end(&mut bytes);
        read.map_err(input::in_file(&self.file))?;
        let packed = PackedTrees::from_bytes(&bytes).map_err(input::in_file(&self.file))?;
        packed.write_newick(&mut *out)?;
        out.flush()?;
        report_losses(&packed);
        Ok(Outcome::Done)
    }
}

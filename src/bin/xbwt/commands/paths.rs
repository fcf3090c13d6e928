//! `xbwt paths`

use std::io::Write;

use super::Outcome;
use crate::Result;
use crate::input::{IndexArg, Needs};

#[derive(clap::Args)]
#[command(after_help = "\
Example:
  xbwt paths books.xml.xbwt --depth 3")]
pub struct Args {
    #[command(flatten)]
    index: IndexArg,

    /// Leave out paths of more than this many steps
    #[arg(long, value_name = "N")]
    depth: Option<u32>,
}

impl Args {
    pub fn run(self, out: &mut impl Write) -> Result<Outcome> {
        for listed in self.index.open(Needs::Structure)?.paths(self.depth) {
            let listed = listed?;
            writeln!(out, "{}\t{}", listed.count(), listed.path())?;
        }
        Ok(Outcome::Done)
    }
}

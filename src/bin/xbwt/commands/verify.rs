//! `xbwt verify`

use std::io::Write;

use super::Outcome;
use crate::Result;
use crate::input::{IndexArg, Needs};

#[derive(clap::Args)]
#[command(after_help = "\
Example:
  xbwt verify books.xml.xbwt")]
pub struct Args {
    #[command(flatten)]
    index: IndexArg,
}

impl Args {
    pub fn run(self, out: &mut impl Write) -> Result<Outcome> {
        self.index.open(Needs::File)?.verify()?;
        writeln!(out, "ok")?;
        Ok(Outcome::Done)
    }
}

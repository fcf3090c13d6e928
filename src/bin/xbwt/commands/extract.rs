//! `xbwt extract`

use std::io::Write;
use std::path::PathBuf;

use xbwt::NodeId;

use super::Outcome;
use crate::Result;
use crate::input::{IndexArg, Needs};
use crate::output::Destination;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  xbwt extract books.xml.xbwt -o books.xml
  xbwt extract books.xml.xbwt 2")]
pub struct Args {
    #[command(flatten)]
    index: IndexArg,

    /// Print only this node's part, in UTF-8
    id: Option<u32>,

    /// Write to this file instead of standard output
    #[arg(
        short,
        long,
        value_name = "FILE",
        default_value = "-",
        hide_default_value = true
    )]
    output: PathBuf,
}

impl Args {
    pub fn run(self, out: &mut impl Write) -> Result<Outcome> {
        let mut out = Destination::open(&self.output, &self.index.files(), out)?;
        let index = self.index.open(Needs::Text)?;
        match self.id.map(NodeId::new) {
            None => index.extract(&mut out)?,
            Some(id) => {
                index.node(id)?.write_source(&mut out)?;
                writeln!(out)?;
            }
        }
        out.finish()?;
        Ok(Outcome::Done)
    }
}

//! `xbwt phylo sample`

use std::io::Write;

use super::Trees;
use crate::Result;
use crate::input::Needs;

#[derive(clap::Args)]
#[command(after_help = "\
Example:
  xbwt phylo sample posterior.trees --burnin 10% --every 100")]
pub struct Args {
    #[command(flatten)]
    trees: Trees,
}

impl Args {
    pub fn run(self, out: &mut impl Write) -> Result<()> {
        let index = self.trees.index.open(Needs::Text)?;
        Ok(self.trees.select_to_print(&index)?.write_trees(out)?)
    }
}

//! `xbwt phylo distance`

use std::io::Write;

use super::{Trees, print_lines};
use crate::Result;
use crate::input::Needs;

#[derive(clap::Args)]
#[command(after_help = "\
Example:
  xbwt phylo distance carnivores.nwk Felis_catus Panthera_leo")]
pub struct Args {
    #[command(flatten)]
    trees: Trees,

    /// The name of a tip or an inner node
    a: String,

    /// The name of another
    b: String,
}

impl Args {
    pub fn run(self, out: &mut impl Write) -> Result<()> {
        let index = self.trees.index.open(Needs::Text)?;
        let phylogeny = self.trees.select(&index)?;
        print_lines(phylogeny.distance(&self.a, &self.b)?, out)
    }
}

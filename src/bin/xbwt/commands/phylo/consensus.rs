//! `xbwt phylo consensus`

use std::io::Write;

use super::Collection;
use crate::Result;

#[derive(clap::Args)]
#[command(after_help = "\
Example:
  xbwt phylo consensus posterior.trees --burnin 25%")]
pub struct Args {
    #[command(flatten)]
    collection: Collection,
}

impl Args {
    pub fn run(self, out: &mut impl Write) -> Result<()> {
        self.collection
            .summarise(|summary| Ok(writeln!(out, "{}", summary.consensus()?)?))
    }
}

//! `xbwt phylo topologies`

use std::io::Write;

use super::Collection;
use crate::Result;

#[derive(clap::Args)]
#[command(after_help = "\
Example:
  xbwt phylo topologies bootstraps.nwk --unrooted")]
pub struct Args {
    #[command(flatten)]
    collection: Collection,
}

impl Args {
    pub fn run(self, out: &mut impl Write) -> Result<()> {
        self.collection.summarise(|summary| {
            for topology in summary.topologies() {
                let topology = topology?;
                writeln!(out, "{}\t{}", topology.count(), topology.newick())?;
            }
            Ok(())
        })
    }
}

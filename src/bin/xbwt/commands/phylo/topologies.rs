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

    /// Print each topology's share of the trees' weight after its count
    #[arg(long)]
    frequencies: bool,
}

impl Args {
    pub fn run(self, out: &mut impl Write) -> Result<()> {
        self.collection.summarise(|summary| {
            for topology in summary.topologies() {
                let topology = topology?;
                write!(out, "{}\t", topology.count())?;
                if self.frequencies {
                    write!(out, "{}\t", topology.frequency())?;
                }
                writeln!(out, "{}", topology.newick())?;
            }
            Ok(())
        })
    }
}

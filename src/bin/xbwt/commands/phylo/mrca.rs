//! `xbwt phylo mrca`

use std::io::Write;

use super::{Trees, print_lines};
use crate::input::Needs;
use crate::{Result, report};

#[derive(clap::Args)]
#[command(after_help = "\
Example:
  xbwt phylo mrca carnivores.nwk Canis_lupus Vulpes_vulpes --up 1")]
pub struct Args {
    #[command(flatten)]
    trees: Trees,

    /// Names of tips or inner nodes
    #[arg(value_name = "NAME", required = true)]
    names: Vec<String>,

    /// Print each clade's node id in place of its Newick
    #[arg(long)]
    ids: bool,

    /// Take the clade's N-th ancestor
    #[arg(long, value_name = "N", default_value_t = 0)]
    up: u32,
}

impl Args {
    pub fn run(self, out: &mut impl Write) -> Result<()> {
        if self.ids {
            let index = self.trees.index.open(Needs::Structure)?;
            let phylogeny = self.trees.select(&index)?;
            return print_lines(phylogeny.mrca(&self.names, self.up)?, out);
        }
        let index = self.trees.index.open(Needs::Text)?;
        let phylogeny = self.trees.select_to_print(&index)?;
        let ancestors = phylogeny.mrca(&self.names, self.up)?;
        ancestors.warnings().iter().for_each(report::warn);
        for ancestor in ancestors {
            phylogeny.write_clade(ancestor?, &mut *out)?;
            writeln!(out)?;
        }
        Ok(())
    }
}

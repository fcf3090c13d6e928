//! `xbwt phylo`, and the arguments that its commands share.

mod clades;
mod consensus;
mod distance;
mod mrca;
mod prune;
mod sample;
mod topologies;

use std::fmt::Display;
use std::io::Write;

use xbwt::Index;
use xbwt::phylo::{Answers, Burnin, Phylogeny, Rooting, Summary};

use super::Outcome;
use crate::input::{IndexArg, Needs};
use crate::{Result, report};

#[derive(clap::Args)]
#[command(after_help = "\
Example:
  xbwt phylo mrca carnivores.nwk Canis_lupus Vulpes_vulpes
  xbwt phylo consensus posterior.trees --burnin 25%")]
pub struct Args {
    #[command(subcommand)]
    command: Command,
}

#[derive(clap::Subcommand)]
enum Command {
    /// Print the smallest clade that holds some names, a line a tree
    Mrca(mrca::Args),

    /// Cut each tree down to some tips, with lengths summed
    Prune(prune::Args),

    /// Sum the branch lengths between two nodes, a line a tree
    Distance(distance::Args),

    /// Count clades: count, frequency and tips, the most frequent first
    Clades(clades::Args),

    /// Print the majority-rule tree, with frequencies as supports
    Consensus(consensus::Args),

    /// Count distinct topologies, with the order of children ignored
    Topologies(topologies::Args),

    /// Print the chosen trees as Newick
    Sample(sample::Args),
}

impl Args {
    pub fn run(self, out: &mut impl Write) -> Result<Outcome> {
        match self.command {
            Command::Mrca(args) => args.run(out),
            Command::Prune(args) => args.run(out),
            Command::Distance(args) => args.run(out),
            Command::Clades(args) => args.run(out),
            Command::Consensus(args) => args.run(out),
            Command::Topologies(args) => args.run(out),
            Command::Sample(args) => args.run(out),
        }?;
        Ok(Outcome::Done)
    }
}

// An index, and which of its trees to use.
#[derive(clap::Args)]
struct Trees {
    #[command(flatten)]
    index: IndexArg,

    /// Leave out the first trees: a number, or a share such as 10% (rounded down)
    #[arg(long, value_name = "N|P%", default_value = "0")]
    burnin: Burnin,

    /// Use the first tree after the burn-in, and every K-th from there
    #[arg(long, value_name = "K", default_value_t = 1)]
    every: u32,
}

impl Trees {
    fn select<'a>(&self, index: &'a Index) -> Result<Phylogeny<'a>> {
        Ok(Phylogeny::new(index)?
            .burnin(self.burnin)?
            .every(self.every)?)
    }

    /// Selects trees for a command that prints them.
    fn select_to_print<'a>(&self, index: &'a Index) -> Result<Phylogeny<'a>> {
        let phylogeny = self.select(index)?;
        warn_if_bare(&phylogeny, "lengths, supports and annotations are left out");
        Ok(phylogeny)
    }
}

// Trees that are counted together.
#[derive(clap::Args)]
struct Collection {
    #[command(flatten)]
    trees: Trees,

    /// Ignore where the roots are: count splits, shown as the side without the first tip
    #[arg(long)]
    unrooted: bool,
}

impl Collection {
    fn summarise(&self, print: impl FnOnce(&Summary<'_>) -> Result<()>) -> Result<()> {
        let index = self.trees.index.open(Needs::Text)?;
        let phylogeny = self.trees.select(&index)?;
        warn_if_bare(&phylogeny, "any [&W] weights and [&U] marks are ignored");
        let summary = phylogeny.summary(match self.unrooted {
            true => Rooting::Unrooted,
            false => Rooting::Rooted,
        })?;
        summary.warnings().iter().for_each(report::warn);
        print(&summary)
    }
}

fn warn_if_bare(phylogeny: &Phylogeny<'_>, consequence: &str) {
    if !phylogeny.has_text() {
        report::warn(format_args!(
            "the index has no text, so {consequence}; build it again without --structure-only to \
             have them"
        ));
    }
}

fn print_lines(mut answers: Answers<'_, impl Display>, out: &mut impl Write) -> Result<()> {
    answers.warnings().iter().for_each(report::warn);
    answers.try_for_each(|answer| Ok(writeln!(out, "{}", answer?)?))
}

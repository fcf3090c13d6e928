//! One module a command.

mod build;
mod compare;
mod completions;
mod extract;
mod node;
mod pack;
mod stats;
mod unpack;
mod verify;

use std::io::Write;

use crate::Result;

/// How a command that met no error ended.
pub enum Outcome {
    Done,
    NothingFound,
}

#[derive(clap::Subcommand)]
pub enum Command {
    /// Index a file
    Build(build::Args),

    /// Give back the original file, or one node's part of it
    Extract(extract::Args),

    /// Show a node's label, neighbours and measures
    Node(node::Args),

    /// Show an index's counts and sizes
    Stats(stats::Args),

    /// Check every byte of an index
    Verify(verify::Args),

    /// Measure every scheme's size and speed on a file
    Compare(compare::Args),

    /// Code the shapes of binary trees at their entropy, with no index
    Pack(pack::Args),

    /// Print a packed file's trees as Newick
    Unpack(unpack::Args),

    /// Print a completion script for a shell
    Completions(completions::Args),
}

impl Command {
    pub fn run(self, out: &mut impl Write) -> Result<Outcome> {
        match self {
            Self::Build(args) => args.run(out),
            Self::Extract(args) => args.run(out),
            Self::Node(args) => args.run(out),
            Self::Stats(args) => args.run(out),
            Self::Verify(args) => args.run(out),
            Self::Compare(args) => args.run(out),
            Self::Pack(args) => args.run(out),
            Self::Unpack(args) => args.run(out),
            Self::Completions(args) => args.run(out),
        }
    }
}

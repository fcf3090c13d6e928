//! `xbwt draw`

use std::io::Write;
use std::path::PathBuf;

use xbwt::{Drawing, NodeId};

use super::Outcome;
use crate::Result;
use crate::input::{IndexArg, Needs};
use crate::output::{Destination, Picture};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  xbwt draw books.xml.xbwt --depth 3
  xbwt draw birds.nwk.xbwt 1542 -o clade.svg
  xbwt draw books.xml.xbwt --automaton | dot -Tsvg > runs.svg")]
pub struct Args {
    #[command(flatten)]
    index: IndexArg,

    /// Draw only this node's subtree
    id: Option<u32>,

    /// Fold everything more than this many levels down
    #[arg(long, value_name = "N")]
    depth: Option<u32>,

    /// Fold a tree of more than this many nodes [default: 200]
    #[arg(long, value_name = "N")]
    nodes: Option<u32>,

    /// Write the run automaton of the chains layout as DOT instead
    #[arg(long, conflicts_with_all = ["id", "depth", "nodes"])]
    automaton: bool,

    /// Build the automaton with at most this many chains a label
    #[arg(long, value_name = "P", requires = "automaton")]
    chains: Option<u32>,

    /// Write to this file: SVG if its name ends in .svg, and text otherwise
    #[arg(short, long, value_name = "FILE")]
    #[arg(default_value = "-", hide_default_value = true)]
    output: PathBuf,
}

impl Args {
    pub fn run(self, out: &mut impl Write) -> Result<Outcome> {
        let as_svg = self.wants_svg()?;
        let mut out = Destination::open(&self.output, &self.index.files(), out)?;
        if self.automaton {
            let index = self.index.open(Needs::Structure)?;
            index.write_automaton(self.chains, &mut out)?;
        } else {
            let index = self.index.open(Needs::Text)?;
            let top = index.node(NodeId::new(self.id.unwrap_or(0)))?;
            let drawing = Drawing::new(top).depth(self.depth.unwrap_or(u32::MAX));
            let drawing = self.nodes.map_or(drawing, |nodes| drawing.nodes(nodes));
            match as_svg {
                true => drawing.write_svg(&mut out)?,
                false => drawing.write_text(&mut out)?,
            }
        }
        out.finish()?;
        Ok(Outcome::Done)
    }

    /// Refuses a name that promises a kind of picture other than what would be written.
    fn wants_svg(&self) -> Result<bool> {
        match (Picture::promised_by(&self.output), self.automaton) {
            (Some(Picture::Svg), false) => Ok(true),
            (Some(_), true) => Err(
                "the automaton is written as DOT; Graphviz's `dot` makes a picture of it".into(),
            ),
            (Some(Picture::Other), false) => {
                Err("a tree is drawn as text or SVG; give a name that ends in .svg".into())
            }
            (None, _) => Ok(false),
        }
    }
}

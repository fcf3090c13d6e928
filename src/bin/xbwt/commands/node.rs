//! `xbwt node`

use std::io::Write;

use xbwt::{Node, NodeId};

use super::Outcome;
use crate::Result;
use crate::input::{IndexArg, Needs};
use crate::record::{Field, Record};

#[derive(clap::Args)]
#[command(after_help = "\
Example:
  xbwt node books.xml.xbwt 2 --json")]
pub struct Args {
    #[command(flatten)]
    index: IndexArg,

    /// The node's number in preorder; the root is 0
    id: u32,

    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

impl Args {
    pub fn run(self, out: &mut impl Write) -> Result<Outcome> {
        let index = self.index.open(Needs::Structure)?;
        let node = index.node(NodeId::new(self.id))?;
        let id = |node: Option<Node<'_>>| Field::from(node.map(|node| node.id().get()));
        let record = Record(vec![
            ("id", id(Some(node))),
            ("label", Field::text(node.label()?)),
            ("parent", id(node.parent())),
            ("first_child", id(node.first_child())),
            ("next_sibling", id(node.next_sibling())),
            ("degree", Field::number(node.degree())),
            ("depth", Field::number(node.depth())),
            ("height", Field::number(node.height())),
            ("size", Field::number(node.size())),
        ]);
        record.print(self.json, out)?;
        Ok(Outcome::Done)
    }
}

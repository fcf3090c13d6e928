//! `xbwt find`

use std::io::Write;

use xbwt::{Node, Query};

use super::Outcome;
use crate::input::{IndexArg, Needs};
use crate::json::Quoted;
use crate::{Result, report};

#[derive(clap::Args)]
#[command(after_help = r#"Examples:
  xbwt find books.xml.xbwt 'book[@id="b02"]'
  xbwt find books.xml.xbwt 'book[contains(author,"Austen")]/title' --values"#)]
pub struct Args {
    #[command(flatten)]
    index: IndexArg,

    /// A path such as a/b, /a//b, a/*/@id or a[b="x"]
    #[arg(id = "query", value_name = "PATH")]
    path: String,

    /// Print each match's value instead of its source text
    #[arg(long, group = "shown")]
    values: bool,

    /// Print each match's id
    #[arg(long, group = "shown")]
    ids: bool,

    /// Print each match as a line of JSON, with its id, path and value
    #[arg(long, group = "shown")]
    json: bool,

    /// Stop after this many matches
    #[arg(long, value_name = "N")]
    limit: Option<usize>,
}

impl Args {
    pub fn run(self, out: &mut impl Write) -> Result<Outcome> {
        let query = Query::parse(&self.path)?;
        let index = self.index.open(match self.ids && !query.tests_values() {
            true => Needs::Structure,
            false => Needs::Text,
        })?;
        let mut found = false;
        for node in index.find(&query)?.take(self.limit.unwrap_or(usize::MAX)) {
            self.print(node?, out)?;
            found = true;
        }
        if found {
            return Ok(Outcome::Done);
        }
        index.hints(&query)?.iter().for_each(report::hint);
        Ok(Outcome::NothingFound)
    }

    fn print(&self, node: Node<'_>, out: &mut impl Write) -> Result<()> {
        if self.json {
            let (id, path, value) = (node.id(), node.path()?, node.value()?);
            let (path, value) = (Quoted(&path), Quoted(&value));
            write!(out, r#"{{"id":{id},"path":{path},"value":{value}}}"#)?;
        } else if self.ids {
            write!(out, "{}", node.id())?;
        } else if self.values {
            out.write_all(node.value()?.as_bytes())?;
        } else {
            node.write_source(&mut *out)?;
        }
        Ok(out.write_all(b"\n")?)
    }
}

//! `xbwt find`

use std::io::Write;

use xbwt::{Matches, Query};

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
        if self.print(index.find(&query)?, out)? > 0 {
            return Ok(Outcome::Done);
        }
        index.hints(&query)?.iter().for_each(report::hint);
        Ok(Outcome::NothingFound)
    }

    /// Returns how many it printed.
    fn print(&self, matches: Matches<'_>, out: &mut impl Write) -> Result<usize> {
        let (limit, mut printed) = (self.limit.unwrap_or(usize::MAX), 0);
        if self.json {
            for found in matches.with_paths().take(limit) {
                let (node, path) = found?;
                let (id, value) = (node.id(), node.value()?);
                let (path, value) = (Quoted(&path), Quoted(&value));
                writeln!(out, r#"{{"id":{id},"path":{path},"value":{value}}}"#)?;
                printed += 1;
            }
            return Ok(printed);
        }
        for node in matches.take(limit) {
            match (node?, self.ids, self.values) {
                (node, true, _) => write!(out, "{}", node.id())?,
                (node, _, true) => out.write_all(node.value()?.as_bytes())?,
                (node, _, _) => node.write_source(&mut *out)?,
            }
            out.write_all(b"\n")?;
            printed += 1;
        }
        Ok(printed)
    }
}

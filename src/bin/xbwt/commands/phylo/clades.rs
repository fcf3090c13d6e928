//! `xbwt phylo clades`

use std::io::{self, Write};

use xbwt::Label;

use super::Collection;
use crate::Result;

#[derive(clap::Args)]
#[command(after_help = "\
Example:
  xbwt phylo clades posterior.trees --burnin 10% --min 0.5")]
pub struct Args {
    #[command(flatten)]
    collection: Collection,

    /// Print only clades with at least this frequency, from 0 to 1
    #[arg(long, value_name = "F", default_value_t = 0.0)]
    min: f64,
}

impl Args {
    pub fn run(self, out: &mut impl Write) -> Result<()> {
        self.collection.summarise(|summary| {
            for clade in summary.clades(self.min)?.iter() {
                write!(out, "{}\t{}", clade.count(), clade.frequency())?;
                for (place, tip) in clade.tips().enumerate() {
                    out.write_all(if place == 0 { b"\t" } else { b"," })?;
                    write_tip(tip, out)?;
                }
                writeln!(out)?;
            }
            Ok(())
        })
    }
}

/// Writes a name as it is, or quoted as in a path if it could break the line or the list.
fn write_tip(tip: &Label<'_>, out: &mut impl Write) -> io::Result<()> {
    let breaks = |found, &byte: &u8| found | (byte < b' ') | (byte == b',') | (byte == b'"');
    match tip.bytes().iter().fold(false, breaks) {
        true => write!(out, "{tip}"),
        false => out.write_all(tip.bytes()),
    }
}

//! `xbwt compare`

use std::io::Write;
use std::path::PathBuf;

use xbwt::Comparison;

use super::Outcome;
use crate::Result;
use crate::input::{self, SourceArgs, is_standard_stream};
use crate::output::{Destination, Picture};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  xbwt compare books.xml
  xbwt compare sample.trees --json -o sample.svg")]
pub struct Args {
    /// A source file, or - for standard input
    file: PathBuf,

    /// Print one JSON object
    #[arg(long)]
    json: bool,

    /// Also plot the figures as SVG; with -, print the plot in their place
    #[arg(short, long, value_name = "FILE.svg")]
    output: Option<PathBuf>,

    #[command(flatten)]
    source: SourceArgs,
}

impl Args {
    pub fn run(self, out: &mut impl Write) -> Result<Outcome> {
        let inputs = self.source.files(&self.file);
        let plot = match &self.output {
            Some(path) if Picture::promised_by(path) == Some(Picture::Other) => {
                return Err("the plot is SVG; give a name that ends in .svg".into());
            }
            Some(path) => Some(Destination::open(path, &inputs, out)?),
            None => None,
        };
        let comparison = Comparison::new(&input::read_tree(&self.file, self.source.options())?)?;
        if let Some(mut plot) = plot {
            let title = self.file.file_name().unwrap_or_default().to_string_lossy();
            plot.write_all(comparison.to_svg(&title).as_bytes())?;
            plot.finish()?;
        }
        match self.output {
            Some(path) if is_standard_stream(&path) => {}
            _ if self.json => writeln!(out, "{}", comparison.to_json())?,
            _ => writeln!(out, "{comparison}")?,
        }
        Ok(Outcome::Done)
    }
}

//! `xbwt completions`

use std::io::Write;

use clap::CommandFactory;
use clap_complete::Shell;

use super::Outcome;
use crate::{Cli, Result};

#[derive(clap::Args)]
#[command(after_help = "\
Example:
  xbwt completions bash > ~/.local/share/bash-completion/completions/xbwt")]
pub struct Args {
    /// The shell that will run the script
    shell: Shell,
}

impl Args {
    pub fn run(self, out: &mut impl Write) -> Result<Outcome> {
        // The generator panics on a write error, such as a closed pipe.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Cli::command(), "xbwt", &mut script);
        out.write_all(&script)?;
        Ok(Outcome::Done)
    }
}

//! `xbwt keys`

use std::ffi::OsString;
use std::io::Write;

use xbwt::KeyFilter;

use super::Outcome;
use crate::Result;
use crate::input::{IndexArg, Needs};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  xbwt keys words.txt.xbwt --prefix black
  xbwt keys words.txt.xbwt --contains berr --count")]
pub struct Args {
    #[command(flatten)]
    index: IndexArg,

    /// Only keys that start with this
    #[arg(long, value_name = "S", allow_hyphen_values = true)]
    prefix: Option<OsString>,

    /// Only keys that hold this
    #[arg(long, value_name = "S", allow_hyphen_values = true)]
    contains: Option<OsString>,

    /// Only keys that end with this
    #[arg(long, value_name = "S", allow_hyphen_values = true)]
    suffix: Option<OsString>,

    /// Only this key
    #[arg(long, value_name = "S", allow_hyphen_values = true,
        conflicts_with_all = ["prefix", "contains", "suffix"])]
    exact: Option<OsString>,

    /// Print the number of keys instead
    #[arg(long)]
    count: bool,
}

impl Args {
    pub fn run(self, out: &mut impl Write) -> Result<Outcome> {
        let index = self.index.open(Needs::Structure)?;
        let keys = index.keys()?;
        let filter = KeyFilter::new()
            .prefix(bytes(self.prefix))
            .containing(bytes(self.contains))
            .suffix(bytes(self.suffix));
        let found = match (self.exact.map(OsString::into_encoded_bytes), self.count) {
            (Some(key), true) => keys.contains(key).into(),
            (Some(key), false) => print(keys.contains(&key).then_some(key), out)?,
            (None, true) => keys.count(&filter),
            (None, false) => print(keys.matching(&filter), out)?,
        };
        if self.count {
            writeln!(out, "{found}")?;
        }
        Ok(match found {
            0 => Outcome::NothingFound,
            _ => Outcome::Done,
        })
    }
}

fn bytes(argument: Option<OsString>) -> Vec<u8> {
    argument.unwrap_or_default().into_encoded_bytes()
}

/// Returns how many it printed.
fn print(keys: impl IntoIterator<Item = Vec<u8>>, out: &mut impl Write) -> Result<u64> {
    keys.into_iter().try_fold(0, |printed, key| {
        out.write_all(&key)?;
        out.write_all(b"\n")?;
        Ok(printed + 1)
    })
}

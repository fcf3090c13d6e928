//! Streaming readers that cut a source file into a tree and its text.

mod format;
mod list;
pub(crate) mod newick;
mod nexus;
mod options;
mod paren;
mod scanner;
mod sink;
mod warnings;

pub use format::Format;
pub(crate) use options::Options;
pub(crate) use scanner::Scanner;
pub(crate) use sink::{Role, Sink};
pub(crate) use warnings::Warnings;

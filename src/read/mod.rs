//! Streaming readers that cut a source file into a tree and its text.

mod format;
mod scanner;
mod sink;

pub use format::Format;
pub(crate) use scanner::Scanner;
pub(crate) use sink::{Role, Sink};

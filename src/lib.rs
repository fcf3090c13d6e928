//! A compressed, searchable index for tree-shaped files.

#![allow(dead_code, unused_imports)]

mod bisect;

pub mod chains;

pub mod classes;

mod codec;

mod compare;

mod dictionary;

mod document;

mod draw;

mod error;

mod id;

mod index;

mod keys;

mod label;

mod layout;

mod output;

pub mod pack;

pub mod phylo;

mod query;

mod read;

pub mod sort;

mod succinct;

mod svg;

mod text;

pub mod top_dag;

pub mod tree;

pub mod xbwt;

pub use compare::Comparison;
pub use draw::Drawing;

pub use error::{Error, ErrorKind, Result};

pub use index::{BuildOptions, Cursor, Index, Layout, Matches, Node, Progress, Stats};

pub use keys::{KeyFilter, KeyIter, Keys};

pub use label::{Label, LabelId, LabelKind, Labels};

pub use output::OutputFile;

pub use query::{Hint, Query, RootPath, RootPaths, ToQuery};

pub use read::Format;

pub use tree::NodeId;

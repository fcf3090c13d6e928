//! Paths: their syntax, and the engine that answers them on any layout.

mod automaton;
mod glob;
mod hint;
mod hop;
mod parse;
mod spans;
mod syntax;

use std::rc::Rc;

use self::automaton::Automaton;
use crate::label::LabelId;
use crate::layout::Structure;
use crate::tree::Nodes;

pub use hint::Hint;
pub(crate) use hint::{hints, near_names};
pub(crate) use hop::Hop;
pub(crate) use syntax::Axis;
pub use syntax::{Query, ToQuery};

/// The nodes below the root that have `label`, in preorder.
pub(crate) fn nodes_with_label(structure: &dyn Structure, label: LabelId) -> Nodes<'_> {
    let span = structure
        .search()
        .and_then(|search| search.label_span(label));
    let path = Rc::new([Hop::to(Axis::Descendant, label)]);
    structure.locate(span.as_slice(), Box::new(Automaton::new(path, 0)))
}

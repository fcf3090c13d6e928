//! The ends of a path, as spans of the subpath search.
//!
//! After each step the matches are a list of disjoint spans. A step to one label extends each
//! span. A wildcard lists the spans below each. `//` does that again and again, but not below a
//! span that lies within one it started from, whose descendants are found anyway; since two spans
//! of a label are nested or disjoint, keeping the outermost then leaves each node once.
//!
//! The work follows the number of distinct label paths involved, not the number of nodes. Where
//! names are unique those are the same, and a pass over the tree is faster: hence the budget.
//!
//! Ferragina, Luccio, Manzini and Muthukrishnan, "Compressing and indexing labeled trees, with
//! applications", give the search for one plain path.

use std::cmp::Reverse;

use super::hop::{Hop, LabelSet};
use super::syntax::Axis;
use crate::layout::{Search, Span};

/// The matches of `path`, or `None` if finding them would handle more than `budget` spans beyond
/// one a step.
pub(super) fn find(search: &dyn Search, path: &[Hop], budget: u64) -> Option<Vec<Span>> {
    let budget = budget.saturating_add(path.len() as u64);
    let mut finder = Finder { search, budget };
    let (mut spans, rest) = match path {
        [first, rest @ ..] if first.axis == Axis::Descendant => {
            (finder.anywhere(&first.labels)?, rest)
        }
        _ => (Vec::from_iter(search.root_span()), path),
    };
    for hop in rest {
        finder.spend(spans.len())?;
        match (hop.axis, hop.labels.only()) {
            (Axis::Child, Some(label)) => spans.retain_mut(|span| {
                let below = search.extend(span, label);
                below.map(|below| *span = below).is_some()
            }),
            (Axis::Child, None) => spans = finder.children(&spans, &hop.labels)?,
            (Axis::Descendant, _) => spans = finder.descendants(spans, &hop.labels)?,
        }
    }
    Some(spans)
}

/// The number of nodes in disjoint spans.
pub(super) fn total(spans: &[Span]) -> u64 {
    spans.iter().map(|span| span.ranks.len() as u64).sum()
}

struct Finder<'a> {
    search: &'a dyn Search,
    budget: u64,
}

impl Finder<'_> {
    fn spend(&mut self, spans: usize) -> Option<()> {
        self.budget = self.budget.checked_sub(spans as u64)?;
        Some(())
    }

    fn anywhere(&mut self, labels: &LabelSet) -> Option<Vec<Span>> {
        self.spend(labels.len())?;
        let spans = labels.iter().map(|label| self.search.label_span(label));
        Some(spans.flatten().collect())
    }

    fn below(&mut self, span: &Span, below: &mut Vec<Span>) -> Option<()> {
        self.search.spans_below(span, below);
        self.spend(below.len())
    }

    fn children(&mut self, spans: &[Span], labels: &LabelSet) -> Option<Vec<Span>> {
        let (mut found, mut below) = (Vec::new(), Vec::new());
        for span in spans {
            self.below(span, &mut below)?;
            found.extend(below.drain(..).filter(|span| labels.contains(span.label)));
        }
        Some(found)
    }

    fn descendants(&mut self, mut starts: Vec<Span>, labels: &LabelSet) -> Option<Vec<Span>> {
        starts.sort_unstable_by_key(place);
        let (mut found, mut below) = (Vec::new(), Vec::new());
        let mut unread = starts.clone();
        while let Some(span) = unread.pop() {
            self.below(&span, &mut below)?;
            for child in below.drain(..) {
                if labels.contains(child.label) {
                    found.push(child.clone());
                }
                let before = starts.partition_point(|start| place(start) <= place(&child));
                let last = starts[..before].last();
                if !last.is_some_and(|start| holds(start, &child)) {
                    unread.push(child);
                }
            }
        }
        found.sort_unstable_by_key(place);
        found.dedup_by(|inner, outer| holds(outer, inner));
        Some(found)
    }
}

/// Sorts a span before those within it.
fn place(span: &Span) -> impl Ord + use<> {
    (span.label, span.ranks.start, Reverse(span.ranks.end))
}

/// Whether `inner`, which does not sort before `outer`, lies within it.
fn holds(outer: &Span, inner: &Span) -> bool {
    outer.label == inner.label && inner.ranks.end <= outer.ranks.end
}

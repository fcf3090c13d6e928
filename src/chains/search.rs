//! The subpath search on the run automaton, with exact counts.
//!
//! The ends of a path are consecutive in the label-first order, so they are a range in each chain
//! of their label. Those ranges are the span's cuts. In a chain of the next label, the new range
//! starts after the nodes whose parents have a smaller label or lie before the cuts, and holds
//! those whose parents lie within them. A step costs O(P²) ranks at most.

use std::ops::Range;
use std::sync::OnceLock;

use foldhash::HashSet;

use super::automaton::run_ids;
use super::crossings::Crossings;
use super::positions::{Positions, range_at};
use super::{Automaton, ChainIndex};
use crate::bisect::partition_point;
use crate::label::LabelId;
use crate::layout::{Search, Span};
use crate::succinct::Packed;

/// The automaton, arranged for searching.
#[derive(Clone, Debug)]
pub(super) struct Tables {
    positions: Positions,
    crossings: Crossings,
    child_labels: OnceLock<ChildLabels>,
}

/// A span as ranges of positions.
struct Parents {
    before: Vec<Range<u32>>,
    within: Vec<Range<u32>>,
}

impl Tables {
    fn new(automaton: Automaton<'_>) -> Self {
        let (positions, seats) = Positions::new(automaton);
        Self {
            crossings: Crossings::new(automaton, &positions, &seats),
            positions,
            child_labels: OnceLock::new(),
        }
    }

    fn span(&self, label: LabelId, cut: impl FnMut(u32) -> Range<u32>) -> Option<Span> {
        let cuts: Vec<_> = self.positions.chains(label)?.map(cut).collect();
        let starts = cuts.iter().map(|cut| cut.start);
        let ranks = starts.sum()..cuts.iter().map(|cut| cut.end).sum();
        (!ranks.is_empty()).then_some(Span { label, ranks, cuts })
    }

    fn parents(&self, span: &Span) -> Option<Parents> {
        let chains = self.positions.chains(span.label)?;
        let (mut before, mut within) = (Vec::new(), Vec::new());
        join(&mut before, 0..self.positions.of_chain(chains.start).start);
        for (chain, cut) in chains.zip(&span.cuts) {
            let start = self.positions.of_chain(chain).start;
            join(&mut before, start..start + cut.start);
            join(&mut within, start + cut.start..start + cut.end);
        }
        Some(Parents { before, within })
    }

    fn children(&self, parents: &Parents, label: LabelId) -> Option<Span> {
        self.span(label, |chain| {
            let start = self.crossings.children_in(chain, &parents.before);
            start..start + self.crossings.children_in(chain, &parents.within)
        })
    }
}

/// Appends `range`, as part of the last if they touch: whole chains in a row then cost as one.
fn join(ranges: &mut Vec<Range<u32>>, range: Range<u32>) {
    match ranges.last_mut() {
        _ if range.is_empty() => {}
        Some(last) if last.end == range.start => last.end = range.end,
        _ => ranges.push(range),
    }
}

impl ChainIndex {
    fn tables(&self) -> &Tables {
        self.tables.get_or_init(|| Tables::new(self.automaton()))
    }
}

impl Search for ChainIndex {
    fn root_span(&self) -> Option<Span> {
        let (tables, label) = (self.tables(), self.dag.label(self.dag.root())?);
        let first = tables.positions.chains(label)?.start;
        tables.span(label, |chain| 0..u32::from(chain == first))
    }

    fn label_span(&self, label: LabelId) -> Option<Span> {
        let tables = self.tables();
        tables.span(label, |chain| {
            0..tables.positions.of_chain(chain).len() as u32
        })
    }

    fn extend(&self, span: &Span, label: LabelId) -> Option<Span> {
        let tables = self.tables();
        tables.children(&tables.parents(span)?, label)
    }

    fn spans_below(&self, span: &Span, below: &mut Vec<Span>) {
        let tables = self.tables();
        let Some(parents) = tables.parents(span) else {
            return;
        };
        let child_labels = tables
            .child_labels
            .get_or_init(|| ChildLabels::new(self.automaton()));
        let labels = child_labels.below(&parents.within).into_iter();
        below.extend(labels.filter_map(|label| tables.children(&parents, label)));
    }
}

/// The labels of each position's children, kept once for neighbours that have the same.
#[derive(Clone, Debug)]
struct ChildLabels {
    first_positions: Packed,
    starts: Packed,
    labels: Packed,
}

impl ChildLabels {
    fn new(automaton: Automaton<'_>) -> Self {
        let (_, seats) = Positions::new(automaton);
        let mut runs: Vec<_> = run_ids(automaton.runs).collect();
        runs.sort_by_key(|run| seats[run.index()].chain);
        let mut edges_of = vec![&[][..]; runs.len()];
        for edges in automaton.edges.chunk_by(|a, b| a.source == b.source) {
            edges_of[edges[0].source.index()] = edges;
        }

        let (mut first_positions, mut starts, mut labels) = (vec![0], vec![0], Vec::new());
        let mut own = Vec::new();
        for run in runs {
            let edges = edges_of[run.index()].iter();
            own.clear();
            own.extend(edges.map(|edge| automaton.label_of(edge.target).get()));
            own.sort_unstable();
            own.dedup();
            if own != labels[starts[starts.len() - 1] as usize..] {
                first_positions.push(seats[run.index()].position);
                starts.push(labels.len() as u32);
                labels.extend_from_slice(&own);
            }
        }
        starts.push(labels.len() as u32);
        Self {
            first_positions: Packed::new(&first_positions),
            starts: Packed::new(&starts),
            labels: Packed::new(&labels),
        }
    }

    /// The distinct labels below the positions in `ranges`, in order.
    fn below(&self, ranges: &[Range<u32>]) -> Vec<LabelId> {
        let groups_before = |position| {
            let before = |group| self.first_positions.get(group) < Some(position);
            partition_point(0..self.first_positions.len(), before)
        };
        let groups =
            |range: &Range<u32>| groups_before(range.start + 1) - 1..groups_before(range.end);
        let entries = ranges
            .iter()
            .flat_map(groups)
            .filter_map(|group| range_at(&self.starts, group));
        let distinct: HashSet<_> = entries
            .flatten()
            .filter_map(|entry| self.labels.get(entry))
            .collect();
        let mut labels: Vec<_> = distinct.into_iter().map(LabelId::new).collect();
        labels.sort_unstable();
        labels
    }
}

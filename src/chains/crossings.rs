//! How many nodes of a chain have their parents before a given position.
//!
//! Every node of a run has the same number of children in a given class, and they fill that class's
//! runs in order. So an edge takes children from consecutive parents at a steady rate, and the edges
//! into one chain, sorted by their last parents, overlap in one parent at most. A count is then the
//! weight of the edges that end before the position, and a part of the next edge: one Elias-Fano
//! rank and a prefix sum.

use std::ops::Range;

use vers_vecs::EliasFanoVec;

use super::Automaton;
use super::positions::{Positions, Seat};
use crate::succinct::Packed;

/// The edges of the automaton, by target chain and then by the position of their last parent.
#[derive(Clone, Debug)]
pub(super) struct Crossings {
    /// `chain * stride + position`, each once.
    keys: EliasFanoVec,
    stride: u64,
    /// The weight of all the edges before each, and then the total.
    totals: Packed,
    /// The children of each edge that are under earlier parents than its last.
    early: Packed,
    /// The children that each edge takes from one parent.
    rates: Packed,
}

#[derive(Clone, Copy)]
struct Crossing {
    key: u64,
    weight: u32,
    early: u32,
    rate: u32,
}

impl Crossings {
    pub fn new(automaton: Automaton<'_>, positions: &Positions, seats: &[Seat]) -> Self {
        let stride = u64::from(positions.end());
        let mut crossings = list(automaton, seats, stride);
        crossings.sort_unstable_by_key(|crossing| crossing.key);
        crossings.dedup_by(|next, kept| {
            let same = next.key == kept.key;
            if same {
                kept.weight += next.weight;
                (kept.early, kept.rate) = (kept.early, kept.rate).max((next.early, next.rate));
            }
            same
        });
        let column = |field: fn(&Crossing) -> u32| crossings.iter().map(field).collect::<Vec<_>>();
        let mut totals = Packed::with_max(positions.end());
        totals.push(0);
        crossings.iter().fold(0, |before, crossing| {
            totals.push(before + crossing.weight);
            before + crossing.weight
        });
        let keys: Vec<_> = crossings.iter().map(|crossing| crossing.key).collect();
        Self {
            keys: EliasFanoVec::from_slice(&keys),
            stride,
            totals,
            early: Packed::new(&column(|crossing| crossing.early)),
            rates: Packed::new(&column(|crossing| crossing.rate)),
        }
    }

    /// The number of nodes of `chain` whose parents lie in the sorted, disjoint `ranges`.
    ///
    /// Ranges that hold no such parent are skipped together, so that many chains with few edges
    /// between them cost little.
    pub fn children_in(&self, chain: u32, mut ranges: &[Range<u32>]) -> u32 {
        let origin = u64::from(chain) * self.stride;
        let key = |position: u32| origin + u64::from(position);
        let mut children = 0;
        while let Some(range) = ranges.split_off_first() {
            let (before, next_parent) = self.probe(key(range.start));
            if next_parent < key(range.end) {
                children += self.probe(key(range.end)).0 - before;
            } else {
                ranges = &ranges[ranges.partition_point(|range| key(range.end) <= next_parent)..];
            }
        }
        children
    }

    /// The weight of everything before `key`, and a key before which there is no more.
    #[inline]
    fn probe(&self, key: u64) -> (u32, u64) {
        let edge = self.keys.rank(key) as u32;
        let whole = self.totals.get(edge).unwrap_or(0);
        let (Some(last), Some(early), Some(rate)) = (
            self.keys.get(edge as usize),
            self.early.get(edge),
            self.rates.get(edge),
        ) else {
            return (whole, u64::MAX);
        };
        let part = u64::from(early).saturating_sub((last - key).saturating_mul(rate.into()));
        (whole + part as u32, last - u64::from(early.div_ceil(rate)))
    }
}

fn list(automaton: Automaton<'_>, seats: &[Seat], stride: u64) -> Vec<Crossing> {
    let mut crossings = Vec::with_capacity(automaton.edges.len() + 1);
    // The root hangs from position 0, which is before every node.
    crossings.push(Crossing {
        key: u64::from(seats[automaton.root().index()].chain) * stride,
        weight: 1,
        early: 0,
        rate: 1,
    });
    for fan in automaton.fans() {
        let source = fan[0].source.index();
        let children: u32 = fan.iter().map(|edge| edge.weight).sum();
        let rate = children / automaton.runs[source].length;
        let mut first = 0;
        for edge in fan {
            let last_parent = (first + edge.weight - 1) / rate;
            let chain = seats[edge.target.index()].chain;
            crossings.push(Crossing {
                key: u64::from(chain) * stride + u64::from(seats[source].position + last_parent),
                weight: edge.weight,
                early: (last_parent * rate).saturating_sub(first),
                rate,
            });
            first += edge.weight;
        }
    }
    crossings
}

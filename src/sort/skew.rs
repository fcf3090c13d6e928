//! PathSort: the upward paths of a forest in sorted order, by the skew algorithm.
//!
//! One residue of the levels modulo 3 holds at least a third of the nodes. The other nodes, the
//! sample, are named by the first three symbols of their paths and sorted as a forest a third as
//! high. The rest are sorted by their parents' ranks and merged in. Each round is linear and keeps
//! at most two thirds of the nodes, so the whole takes O(n) and recurses at most 53 times.
//!
//! Ferragina, Luccio, Manzini and Muthukrishnan's algorithm, as given in Tonetto, *A New
//! Compressing Technique for Labeled Trees*, section 3.4.

use super::counting_sort;

/// The node above every root. It is its own parent, and its symbol and rank are the smallest, so a
/// path sorts before those that extend it.
pub(super) const TOP: u32 = 0;

/// A forest in which parents come before their children, and no two upward paths are equal.
pub(super) struct Forest {
    symbols: Vec<u32>,
    parents: Vec<u32>,
    alphabet: usize,
}

impl Forest {
    /// A forest of [`TOP`] alone, for symbols from 1 to `max_symbol`.
    pub fn new(max_symbol: u32) -> Self {
        Self {
            symbols: vec![0],
            parents: vec![TOP],
            alphabet: max_symbol as usize + 1,
        }
    }

    #[inline]
    pub fn push(&mut self, parent: u32, symbol: u32) -> u32 {
        self.symbols.push(symbol);
        self.parents.push(parent);
        self.symbols.len() as u32 - 1
    }

    #[inline]
    pub fn parent(&self, node: u32) -> u32 {
        self.parents[node as usize]
    }

    #[inline]
    pub fn symbol(&self, node: u32) -> u32 {
        self.symbols[node as usize]
    }

    /// Each node's rank by its upward path, from 0 for [`TOP`].
    pub fn path_ranks(&self) -> Vec<u32> {
        self.ranks_in(&self.path_sort())
    }

    fn nodes(&self) -> std::ops::Range<u32> {
        1..self.symbols.len() as u32
    }

    fn ranks_in(&self, order: &[u32]) -> Vec<u32> {
        let mut ranks = vec![0; self.symbols.len()];
        for (rank, &node) in (1..).zip(order) {
            ranks[node as usize] = rank;
        }
        ranks
    }

    fn path_sort(&self) -> Vec<u32> {
        if let Some(order) = self.order_by_distinct_symbols() {
            return order;
        }
        let phases = self.phases();
        let sampled = |node: &u32| phases[*node as usize] != Phase::Dropped;
        let sample = self.sort_sample(self.nodes().filter(sampled).collect());
        let ranks = self.ranks_in(&sample);

        let dropped = self.nodes().filter(|node| !sampled(node));
        let parent_rank = |node| ranks[self.parent(node) as usize] as usize;
        let dropped = counting_sort(dropped, sample.len() + 1, parent_rank).items;
        let dropped = self.sort_by_symbol(&dropped, |node| node);
        self.merge(&sample, &dropped, &phases, &ranks)
    }

    /// The order of the paths, if their first symbols already tell them all apart.
    fn order_by_distinct_symbols(&self) -> Option<Vec<u32>> {
        let mut owners = vec![TOP; self.alphabet];
        for node in self.nodes() {
            if std::mem::replace(&mut owners[self.symbol(node) as usize], node) != TOP {
                return None;
            }
        }
        owners.retain(|&owner| owner != TOP);
        Some(owners)
    }

    fn phases(&self) -> Vec<Phase> {
        let mut residues = vec![0_u8; self.symbols.len()];
        let mut counts = [0_u32; 3];
        for node in self.nodes() {
            let residue = (residues[self.parent(node) as usize] + 1) % 3;
            residues[node as usize] = residue;
            counts[usize::from(residue)] += 1;
        }
        let fullest = (0..3).max_by_key(|&residue| counts[residue]).unwrap_or(0);
        let mut phases = [Phase::Dropped, Phase::Below, Phase::Above];
        phases.rotate_right(fullest);
        let phase = |residue| phases[usize::from(residue)];
        residues.into_iter().map(phase).collect()
    }

    fn sort_by_symbol(&self, nodes: &[u32], holder: impl Fn(u32) -> u32) -> Vec<u32> {
        let symbol = |node| self.symbol(holder(node)) as usize;
        counting_sort(nodes.iter().copied(), self.alphabet, symbol).items
    }

    fn sort_sample(&self, sample: Vec<u32>) -> Vec<u32> {
        let mut order = self.contract(&sample).path_sort();
        for node in &mut order {
            *node = sample[*node as usize - 1];
        }
        order
    }

    /// The forest of the `sample`, in which each step stands for three steps of this one.
    fn contract(&self, sample: &[u32]) -> Self {
        let parent = |node| self.parent(node);
        let grandparent = |node| parent(parent(node));
        let mut by_triple = self.sort_by_symbol(sample, grandparent);
        by_triple = self.sort_by_symbol(&by_triple, parent);
        by_triple = self.sort_by_symbol(&by_triple, |node| node);

        // A node's slot holds its name until it joins the new forest, and then its number there.
        let mut slots = vec![TOP; self.symbols.len()];
        let (mut name, mut named) = (0, [0; 3]);
        for node in by_triple {
            let triple = [node, parent(node), grandparent(node)].map(|node| self.symbol(node));
            name += u32::from(triple != named);
            named = triple;
            slots[node as usize] = name;
        }
        let mut contracted = Self::new(name);
        for &node in sample {
            let above = slots[parent(grandparent(node)) as usize];
            slots[node as usize] = contracted.push(above, slots[node as usize]);
        }
        contracted
    }

    fn merge(&self, sample: &[u32], dropped: &[u32], phases: &[Phase], ranks: &[u32]) -> Vec<u32> {
        // After one step or two, both paths stand on sampled nodes, whose ranks decide.
        let one_step = |node| (self.symbol(node), ranks[self.parent(node) as usize]);
        let two_steps = |node| (self.symbol(node), one_step(self.parent(node)));
        let mut merged = Vec::with_capacity(sample.len() + dropped.len());
        let mut dropped = dropped.iter().copied().peekable();
        for &node in sample {
            let precedes = |&other: &u32| match phases[node as usize] {
                Phase::Below => two_steps(other) < two_steps(node),
                _ => one_step(other) < one_step(node),
            };
            merged.extend(std::iter::from_fn(|| dropped.next_if(precedes)));
            merged.push(node);
        }
        merged.extend(dropped);
        merged
    }
}

/// A node's level modulo 3, relative to the levels left out of the sample.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    Dropped,
    Below,
    Above,
}

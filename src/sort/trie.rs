//! Merging the equal root paths of a tree's inner nodes.
//!
//! A document has few distinct root paths, and so has a phylogeny once its tips are left out. Only
//! those need sorting.

use foldhash::fast::RandomState;
use hashbrown::HashTable;
use std::hash::BuildHasher;

use super::skew::{Forest, TOP};
use crate::tree::Tree;

/// The trie of the inner nodes' root paths, and each inner node's place in it.
pub(super) fn merge_paths(tree: &Tree) -> (Forest, Vec<u32>) {
    let mut trie = Trie::new(tree.labels().count());
    // The root stands as its own parent, so it reads `TOP` here. Leaves keep that value.
    let mut paths = vec![TOP; tree.sizes().len()];
    let nodes = tree.parents().iter().zip(tree.node_labels());
    for (node, ((parent, label), &size)) in nodes.zip(tree.sizes()).enumerate() {
        if size > 1 {
            paths[node] = trie.child(paths[parent.index()], label.get() + 1);
        }
    }
    (trie.forest, paths)
}

struct Trie {
    forest: Forest,
    /// The first node with each symbol. Most symbols have no other, and never reach the table.
    firsts: Vec<u32>,
    others: HashTable<u32>,
    hasher: RandomState,
}

impl Trie {
    fn new(max_symbol: u32) -> Self {
        Self {
            forest: Forest::new(max_symbol),
            firsts: vec![TOP; max_symbol as usize + 1],
            others: HashTable::new(),
            hasher: RandomState::default(),
        }
    }

    /// The child of `parent` with `symbol`, which is added if there is none.
    #[inline]
    fn child(&mut self, parent: u32, symbol: u32) -> u32 {
        let first = &mut self.firsts[symbol as usize];
        if *first == TOP {
            *first = self.forest.push(parent, symbol);
        }
        if self.forest.parent(*first) == parent {
            return *first;
        }
        let key = |forest: &Forest, node| (forest.parent(node), forest.symbol(node));
        let hash = self.hasher.hash_one((parent, symbol));
        let wanted = |&node: &u32| key(&self.forest, node) == (parent, symbol);
        if let Some(&node) = self.others.find(hash, wanted) {
            return node;
        }
        let node = self.forest.push(parent, symbol);
        let rehash = |&node: &u32| self.hasher.hash_one(key(&self.forest, node));
        self.others.insert_unique(hash, node, rehash);
        node
    }
}

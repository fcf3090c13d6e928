//! Clusters, the merges that join them, and the table that keeps one copy of each.

use std::hash::BuildHasher;

use foldhash::fast::RandomState;
use hashbrown::HashTable;

use crate::id::define_id;
use crate::label::LabelId;

define_id! {
    /// A cluster: below the number of labels, the edge down to a node with that label; from there
    /// on, a merge.
    pub(super) struct ClusterId;
}

impl From<LabelId> for ClusterId {
    fn from(label: LabelId) -> Self {
        Self::new(label.get())
    }
}

/// How two clusters join, and which of them gives the result its bottom boundary node.
///
/// Every cluster has such a node here, which is a leaf of the tree where nothing hangs from it. So
/// three kinds do for the paper's five, and any two clusters can be joined by any kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Kind {
    /// The second hangs from the bottom of the first, and gives the bottom.
    Vertical,
    /// Side by side, with the bottom in the first.
    BottomLeft,
    /// Side by side, with the bottom in the second.
    BottomRight,
}

/// A cluster made of two earlier ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Merge {
    pub kind: Kind,
    pub first: ClusterId,
    pub second: ClusterId,
}

/// A top DAG's clusters, each after its parts. The last is the whole tree.
#[derive(Clone, Debug)]
pub(super) struct Clusters {
    pub labels: u32,
    pub merges: Vec<Merge>,
}

impl Clusters {
    pub fn new(labels: u32) -> Self {
        let merges = Vec::new();
        Self { labels, merges }
    }

    pub fn count(&self) -> u32 {
        self.labels + self.merges.len() as u32
    }

    pub fn root(&self) -> ClusterId {
        ClusterId::new(self.count() - 1)
    }

    /// The cluster's place among the merges, unless it is a single edge.
    #[inline]
    pub fn place(&self, cluster: ClusterId) -> Option<usize> {
        cluster.index().checked_sub(self.labels as usize)
    }

    #[inline]
    pub fn merge(&self, cluster: ClusterId) -> Option<Merge> {
        Some(self.merges[self.place(cluster)?])
    }

    pub fn push(&mut self, merge: Merge) -> ClusterId {
        self.merges.push(merge);
        self.root()
    }
}

/// Makes equal merges one cluster, which turns the top tree into its minimal DAG as it grows.
#[derive(Debug)]
pub(super) struct Merger {
    clusters: Clusters,
    /// Places among the merges.
    known: HashTable<u32>,
    hasher: RandomState,
}

impl Merger {
    pub fn new(labels: u32) -> Self {
        Self {
            clusters: Clusters::new(labels),
            known: HashTable::new(),
            hasher: RandomState::default(),
        }
    }

    pub fn join(&mut self, kind: Kind, first: ClusterId, second: ClusterId) -> ClusterId {
        let merge = Merge {
            kind,
            first,
            second,
        };
        let Clusters { labels, merges } = &mut self.clusters;
        let entry = self.known.entry(
            self.hasher.hash_one(merge),
            |&place| merges[place as usize] == merge,
            |&place| self.hasher.hash_one(merges[place as usize]),
        );
        let place = entry.or_insert_with(|| {
            merges.push(merge);
            merges.len() as u32 - 1
        });
        ClusterId::new(*labels + *place.get())
    }

    pub fn finish(mut self) -> Clusters {
        self.clusters.merges.shrink_to_fit();
        self.clusters
    }
}

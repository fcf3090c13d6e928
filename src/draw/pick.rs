//! Choosing the nodes that a picture shows. The parent of a chosen node is always chosen.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::tree::{Navigate, NodeId, Walk};

/// What it costs a document's node to stand a level lower, after a sibling, and after a sibling
/// with the same label. So the first of many records is opened furthest.
const LEVEL_COST: u64 = 8;
const SIBLING_COST: u64 = 1;
const REPEAT_COST: u64 = 14;

/// A clade a level lower must have this many more bits in its size to be shown as soon, or else
/// a ladder would show nothing but its spine.
const LEVEL_BITS: f64 = 0.25;

#[derive(Clone, Copy, Debug)]
pub(super) struct Limits {
    pub depth: u32,
    /// Not counting the top.
    pub nodes: usize,
}

impl Limits {
    /// Takes nodes from the best down. If they do not all fit, half the room is left for folds.
    fn fit(self, mut best: Vec<NodeId>) -> Vec<NodeId> {
        if best.len() > self.nodes.saturating_add(1) {
            best.truncate(1 + self.nodes / 2);
        }
        best.sort_unstable();
        best
    }

    /// The top, the nodes that fit, and one more to tell that there are too many.
    fn enough(self) -> usize {
        self.nodes.saturating_add(2)
    }
}

/// `top` and the nodes of a document that come first below it, in preorder.
pub(super) fn first_records(tree: &dyn Navigate, top: NodeId, limits: Limits) -> Vec<NodeId> {
    let mut best = Vec::new();
    let mut offers = BinaryHeap::from([Reverse((0, top, 0))]);
    while best.len() < limits.enough()
        && let Some(Reverse((cost, node, depth))) = offers.pop()
    {
        best.push(node);
        if let Some(child) = tree.first_child(node).filter(|_| depth < limits.depth) {
            offers.push(Reverse((cost + LEVEL_COST, child, depth + 1)));
        }
        if let Some(next) = tree.next_sibling(node).filter(|_| node != top) {
            let repeats = tree.label(next) == tree.label(node);
            let extra = if repeats { REPEAT_COST } else { SIBLING_COST };
            offers.push(Reverse((cost + extra, next, depth)));
        }
    }
    limits.fit(best)
}

/// `top` and the largest clades below it, in preorder. The root shows as many trees as fit whole,
/// or else the largest clades of the first.
pub(super) fn largest_clades(tree: &dyn Navigate, top: NodeId, limits: Limits) -> Vec<NodeId> {
    if top != NodeId::ROOT {
        return limits.fit(by_size(tree, top, limits));
    }
    let mut picked = vec![top];
    for first in tree.children(top).take_while(|_| limits.depth > 0) {
        let room = Limits {
            depth: limits.depth - 1,
            nodes: limits.nodes.saturating_sub(picked.len()),
        };
        let best = by_size(tree, first, room);
        let fits = picked.len() + best.len() <= limits.nodes.saturating_add(1);
        if fits || picked.len() == 1 {
            picked.extend(room.fit(best));
        }
        if !fits {
            break;
        }
    }
    picked
}

/// The best few nodes of the subtree, from the best down, by one pass in bounded memory.
fn by_size(tree: &dyn Navigate, top: NodeId, limits: Limits) -> Vec<NodeId> {
    let mut best = BinaryHeap::new();
    let (mut depth, mut last) = (0_u32, top);
    for visit in Walk::new(tree, top) {
        if visit.enters {
            (depth, last) = (depth + 1, visit.node);
            continue;
        }
        depth -= 1;
        let size = f64::from(last.get() - visit.node.get() + 1);
        let cost = ((f64::from(depth) * LEVEL_BITS - size.log2()) * 1024.0) as i64;
        let (offer, full) = ((cost, visit.node), best.len() == limits.enough());
        if depth <= limits.depth && !(full && best.peek() < Some(&offer)) {
            best.push(offer);
            if full {
                best.pop();
            }
        }
    }
    let sorted = best.into_sorted_vec().into_iter();
    sorted.map(|(_, node)| node).collect()
}

//! Navigation in preorder ids.

use std::ops::Range;

use super::shape::Moment;
use super::walker::Walker;
use super::{Node, Xbwt};
use crate::label::LabelId;
use crate::tree::{Navigate, NodeId, Sealed, Step};

impl Xbwt {
    /// Walks from the landmark before the node with this id.
    pub(super) fn node_with_id(&self, id: NodeId) -> Option<Node> {
        let shape = self.shape()?;
        let stretch = shape.stretch_entering(id)?;
        let passed = id
            .get()
            .checked_sub(shape.start(stretch)?.next_node().get())?;
        let steps = shape.walk(stretch)?.take(1 << shape.landmarks.shift);
        let (node, _) = steps.filter(|&(_, enters)| enters).nth(passed as usize)?;
        Some(node)
    }

    /// Walks from the node to the landmark after it, or to the end of the tour.
    pub(super) fn id_of(&self, node: Node) -> Option<NodeId> {
        let shape = self.shape()?;
        let mut next_node = NodeId::new(self.node_count());
        let mut entered = 0;
        for (node, enters) in Walker::new(self, node, true).take((1 << shape.landmarks.shift) + 1) {
            if let Some(landmark) = shape.landmarks.at(node.row, enters) {
                next_node = shape.start(landmark)?.next_node();
                break;
            }
            entered += u32::from(enters);
        }
        let id = next_node.get().checked_sub(entered)?;
        (id < self.node_count()).then_some(NodeId::new(id))
    }

    fn ancestor_at(&self, entry: Moment, depth: u32) -> Option<NodeId> {
        Some(self.shape()?.last_down_to(entry, depth)?.next_node())
    }
}

impl Sealed for Xbwt {}

impl Navigate for Xbwt {
    fn node_count(&self) -> u32 {
        self.directory.node_count()
    }

    fn label(&self, node: NodeId) -> Option<LabelId> {
        Some(self.node_with_id(node)?.label)
    }

    fn parent(&self, node: NodeId) -> Option<NodeId> {
        self.level_ancestor(node, 1).filter(|&parent| parent < node)
    }

    fn depth(&self, node: NodeId) -> Option<u32> {
        Some(self.shape()?.entry(node)?.level)
    }

    fn height(&self, node: NodeId) -> Option<u32> {
        let shape = self.shape()?;
        let entry = shape.entry(node)?;
        let (_, highest) = shape.extremes(entry.step, shape.exit(entry)?.step - 1)?;
        highest.checked_sub(entry.level)?.checked_sub(1)
    }

    fn size(&self, node: NodeId) -> Option<u32> {
        let shape = self.shape()?;
        let entry = shape.entry(node)?;
        Some((shape.exit(entry)?.step - entry.step) / 2)
    }

    fn level_ancestor(&self, node: NodeId, levels: u32) -> Option<NodeId> {
        let entry = self.shape()?.entry(node)?;
        self.ancestor_at(entry, entry.level.checked_sub(levels)?)
    }

    fn nearest_common_ancestor(&self, a: NodeId, b: NodeId) -> Option<NodeId> {
        let shape = self.shape()?;
        let (first, second) = (shape.entry(a.min(b))?, shape.entry(a.max(b))?);
        if a == b {
            return Some(a);
        }
        // Between the two, the tour dips to the level at which only common ancestors are open.
        let (lowest, _) = shape.extremes(first.step + 1, second.step)?;
        self.ancestor_at(first, lowest.checked_sub(1)?)
    }

    fn degree(&self, node: NodeId) -> Option<u32> {
        Some(self.family(self.node_with_id(node)?).degree)
    }

    fn child(&self, node: NodeId, k: u32) -> Option<NodeId> {
        self.id_of(self.child_in(&self.family(self.node_with_id(node)?), k)?)
    }

    fn labelled_child(&self, node: NodeId, label: LabelId, k: u32) -> Option<NodeId> {
        self.id_of(self.labelled_child_of(self.node_with_id(node)?, label, k)?)
    }

    fn tour(&self, range: Range<u32>, steps: &mut Vec<Step>) {
        let range = range.start..range.end.min(2 * self.node_count());
        let walker = self.shape().and_then(|shape| {
            let stretch = shape.stretch_of(range.start);
            let early = range.start - shape.start(stretch)?.step;
            Some(shape.walk(stretch)?.skip(early as usize))
        });
        let Some(walker) = walker else { return };
        steps.reserve(range.len());
        steps.extend(walker.take(range.len()).map(|(node, enters)| match enters {
            true => Step::enter(node.label),
            false => Step::leave(node.label),
        }));
    }
}

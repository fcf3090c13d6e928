//! The tour of the tree, from any step on.

use super::family::Link;
use super::{Node, Xbwt};

/// Yields each step's node and whether the step enters it, until the root has been left.
pub(super) struct Walker<'a> {
    xbwt: &'a Xbwt,
    step: (Node, bool),
    started: bool,
    /// The links of the current node and of its ancestors, as far up as they have been needed.
    links: Vec<Link<'a>>,
}

impl<'a> Walker<'a> {
    pub fn new(xbwt: &'a Xbwt, node: Node, enters: bool) -> Self {
        Self {
            xbwt,
            step: (node, enters),
            started: false,
            links: Vec::new(),
        }
    }

    #[inline]
    fn after_entering(&mut self, node: Node) -> (Node, bool) {
        let family = self.xbwt.family(node);
        let Some(child) = self.xbwt.child_in(&family, 0) else {
            return (node, false);
        };
        self.links.push(Link { family, index: 0 });
        (child, true)
    }

    #[inline]
    fn after_leaving(&mut self, node: Node) -> Option<(Node, bool)> {
        if self.links.is_empty() {
            self.links.push(self.xbwt.link(node.row)?);
        }
        let link = self.links.last_mut()?;
        link.index += 1;
        Some(match self.xbwt.child_in(&link.family, link.index) {
            Some(sibling) => (sibling, true),
            None => (self.links.pop()?.family.parent, false),
        })
    }
}

impl Iterator for Walker<'_> {
    type Item = (Node, bool);

    #[inline]
    fn next(&mut self) -> Option<(Node, bool)> {
        self.step = match self.step {
            first if !self.started => first,
            (node, true) => self.after_entering(node),
            (node, false) => self.after_leaving(node)?,
        };
        self.started = true;
        Some(self.step)
    }
}

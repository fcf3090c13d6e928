//! A skeleton as Newick, with each chain of one-child nodes merged into the node below it.

use super::skeleton::{Joint, Keep};
use super::{Extent, Phylogeny, into_string, rounded};
use crate::error::{Error, Result};
use crate::read::Role;
use crate::read::newick::token::parse_length;
use crate::text::Roles;
use crate::text::newick::{NEWICK_ROLES, NewickWriter};
use crate::tree::NodeId;

type Writer = NewickWriter<Vec<u8>>;

impl Phylogeny<'_> {
    pub(super) fn pruned(&self, tree: Extent, marked: &[NodeId], keep: Keep) -> Result<String> {
        let joints = self.skeleton(tree.root, marked, keep)?;
        if joints.is_empty() {
            let cause = format!("no tip of tree {} would be left", tree.number);
            return Err(Error::request(cause));
        }
        let mut writer = Writer::new(self.marks(tree)?);
        let mut open: Vec<(&Joint, &[Joint])> = Vec::new();
        for chain in chains(&joints) {
            let Some((joint, merged)) = chain.split_last() else {
                continue;
            };
            while let Some((done, merged)) = open.pop_if(|(open, _)| open.leave < joint.enter) {
                self.close(tree, done, merged, &mut writer)?;
            }
            writer.enter()?;
            if joint.enter + 1 < joint.leave {
                self.copy_text(joint.enter + 1, Roles::of(&[Role::Annotation]), &mut writer)?;
            }
            open.push((joint, merged));
        }
        while let Some((done, merged)) = open.pop() {
            self.close(tree, done, merged, &mut writer)?;
        }
        into_string(writer.finish()?)
    }

    /// Leaves `joint`, with the lengths of the `merged` nodes above it added to its own.
    fn close(
        &self,
        tree: Extent,
        joint: &Joint,
        merged: &[Joint],
        writer: &mut Writer,
    ) -> Result<()> {
        self.copy_text(joint.leave, NEWICK_ROLES, writer)?;
        if !merged.is_empty() {
            let mut sum = self.length(joint.leave)?;
            for above in merged.iter().rev() {
                // A root without a length has no branch, rather than one of unknown length.
                let no_branch = (above.node == tree.root).then_some(0.0);
                let length = self.length(above.leave)?.or(no_branch);
                sum = sum.zip(length).map(|(sum, length)| sum + length);
            }
            writer.set_length(sum.map(rounded));
        }
        Ok(writer.leave(self.document.dictionary().label(joint.label)?.bytes())?)
    }

    fn copy_text(&self, step: u32, roles: Roles, writer: &mut Writer) -> Result<()> {
        self.pieces_before(step, roles, |role, bytes| {
            writer.text(role, bytes);
            Ok(())
        })
    }

    /// The length of the branch above the node that the step `leave` leaves.
    pub(super) fn length(&self, leave: u32) -> Result<Option<f64>> {
        let mut length = None;
        self.pieces_before(leave, Roles::of(&[Role::Length]), |_, spelling| {
            length = parse_length(spelling);
            Ok(())
        })?;
        Ok(length)
    }
}

/// Cuts a skeleton into runs in which each joint is the only child of the one before it.
fn chains(joints: &[Joint]) -> impl Iterator<Item = &[Joint]> {
    let mut children = vec![0_u32; joints.len()];
    let mut open: Vec<usize> = Vec::new();
    for (place, joint) in joints.iter().enumerate() {
        while open
            .pop_if(|above| joints[*above].leave < joint.enter)
            .is_some()
        {}
        if let Some(&parent) = open.last() {
            children[parent] += 1;
        }
        open.push(place);
    }
    let mut children = children.into_iter();
    joints.split_inclusive(move |_| children.next() != Some(1))
}

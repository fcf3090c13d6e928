//! Joining a stretch of the tour to its templates and values.

use std::sync::Arc;

use super::block::Block;
use super::context::{Class, Site, Sites};
use crate::codec::Decoder;
use crate::error::{Error, Result, intact};
use crate::label::LabelId;
use crate::layout::Structure;
use crate::tree::{NodeId, Step};

/// A step of the tour, and all it takes to spell the text before it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Gap {
    pub step: Step,
    /// The number of nodes entered before the step, which is its node if it enters one.
    pub next_node: u32,
    /// The label of the innermost open node.
    pub owner: LabelId,
    pub template: u32,
    /// The index of its first value among the segment's.
    pub first_slot: u32,
    pub indent: u16,
}

/// Where one value lies.
#[derive(Clone, Copy, Debug)]
pub(super) struct Slot {
    pub column: u32,
    pub index: u32,
}

/// The gaps of one segment, each of which can be read in O(1).
pub(super) struct Segment {
    pub block: Arc<Block>,
    pub first_step: u32,
    pub gaps: Vec<Gap>,
    pub slots: Vec<Slot>,
}

fn misfit() -> Error {
    Error::damaged("the text does not fit the tree")
}

impl Segment {
    pub fn decode(block: Arc<Block>, index: usize, structure: &dyn Structure) -> Result<Self> {
        let entry = &block.segments[index];
        let mut steps = Vec::with_capacity(entry.steps.len() + 1);
        structure.tour(
            entry.steps.start.saturating_sub(1)..entry.steps.end,
            &mut steps,
        );
        let (previous, steps) = match steps.split_first() {
            Some((&previous, steps)) if entry.steps.start > 0 => (Some(previous), steps),
            _ => (None, &steps[..]),
        };
        intact(
            steps.len() == entry.steps.len(),
            "the text is longer than the tree",
        )?;
        let open = open_labels(structure, entry.steps.start, entry.first_node, steps);
        let sited = sites(&block, &open, previous, steps)?;
        let choices = Choices::decode(&block, &sited, &entry.choices)?;
        let mut segment = Self {
            first_step: entry.steps.start,
            gaps: Vec::with_capacity(steps.len()),
            slots: Vec::with_capacity(steps.len() / 2),
            block,
        };
        segment
            .fill(index, open, steps, &sited, choices)
            .ok_or_else(misfit)?;
        Ok(segment)
    }

    /// The values in one of its gaps.
    pub fn slots_of(&self, gap: &Gap) -> &[Slot] {
        let count = self.block.templates[gap.template as usize].holes.len();
        &self.slots[gap.first_slot as usize..][..count]
    }

    fn fill(
        &mut self,
        index: usize,
        mut open: Vec<LabelId>,
        steps: &[Step],
        sited: &[(Site, u32)],
        mut choices: Choices,
    ) -> Option<()> {
        let block = &*self.block;
        let unread = block
            .columns
            .iter()
            .map(|column| column.starts[index]..column.starts[index + 1]);
        let mut unread: Vec<_> = unread.collect();
        let entry = &block.segments[index];
        let (mut next_node, mut indent) = (entry.first_node, entry.indent);
        for (&step, &(site, rule)) in steps.iter().zip(sited) {
            let template = match block.rules[rule as usize][..] {
                [only] => only,
                ref several => *several.get(choices.next(rule)? as usize)?,
            };
            self.gaps.push(Gap {
                step,
                next_node,
                owner: open.last().copied().unwrap_or_default(),
                template,
                first_slot: self.slots.len().try_into().ok()?,
                indent,
            });
            let template = &block.templates[template as usize];
            indent = indent.wrapping_add(template.indent_change);
            for &role in &template.holes {
                let column = block.router.column(site.owner, site.parent, role)?;
                let index = unread[column as usize].next()?;
                self.slots.push(Slot { column, index });
            }
            if step.enters() {
                open.push(step.label());
                next_node = next_node.checked_add(1)?;
            } else {
                open.pop();
            }
        }
        unread.iter().all(|left| left.is_empty()).then_some(())
    }
}

/// The innermost node open before `step`, given the number of nodes entered by then.
pub(super) fn open_node(structure: &dyn Structure, step: u32, entered: u32) -> Option<NodeId> {
    let last = NodeId::new(entered.checked_sub(1)?);
    let depth = last.get().checked_sub(step.checked_sub(entered)?)?;
    structure.level_ancestor(last, structure.depth(last)?.checked_sub(depth)?)
}

/// The labels of the nodes open before `steps`, outermost first: those that the steps leave, which
/// the tour itself names, and two more.
fn open_labels(
    structure: &dyn Structure,
    start: u32,
    entered: u32,
    steps: &[Step],
) -> Vec<LabelId> {
    let (mut labels, mut depth) = (Vec::new(), 0_u32);
    for step in steps {
        match (step.enters(), depth) {
            (true, _) => depth += 1,
            (false, 0) => labels.push(step.label()),
            (false, _) => depth -= 1,
        }
    }
    let innermost = open_node(structure, start, entered);
    let stays = innermost.and_then(|node| structure.level_ancestor(node, labels.len() as u32));
    let above = stays.and_then(|node| structure.parent(node));
    labels.extend(
        [stays, above]
            .into_iter()
            .filter_map(|node| structure.label(node?)),
    );
    labels.reverse();
    labels
}

/// The site of each gap, and the index of its rule.
fn sites(
    block: &Block,
    open: &[LabelId],
    previous: Option<Step>,
    steps: &[Step],
) -> Result<Vec<(Site, u32)>> {
    let class = |step: Step| -> Class { block.class(step.label(), step.enters()) };
    let open = open.iter().map(|&label| block.class(label, true)).collect();
    let previous = previous.map(|step| (class(step), step.enters()));
    let mut sites = Sites::new(open, previous.unwrap_or_default());
    let mut sited = Vec::with_capacity(steps.len());
    for &step in steps {
        let site = sites.step(class(step), step.enters());
        sited.push((site, block.rule(site.context).ok_or_else(misfit)?));
    }
    Ok(sited)
}

/// The rank of the template at each gap whose rule has several, sorted by rule.
struct Choices {
    ranks: Vec<u32>,
    /// For each rule, the index of its next rank.
    cursors: Vec<u32>,
}

impl Choices {
    fn decode(block: &Block, sited: &[(Site, u32)], stored: &[u8]) -> Result<Self> {
        let mut cursors = vec![0; block.rules.len()];
        sited
            .iter()
            .for_each(|&(_, rule)| cursors[rule as usize] += 1);
        let mut total = 0;
        for (cursor, templates) in cursors.iter_mut().zip(&block.rules) {
            let uses = std::mem::replace(cursor, total);
            total += if templates.len() == 1 { 0 } else { uses };
        }
        let (mut ranks, mut input) = (vec![0; total as usize], Decoder::new(stored));
        let mut unset = ranks.iter_mut();
        while !input.rest().is_empty() {
            let rank = unset.nth(input.number()?).ok_or_else(misfit)?;
            *rank = input.number()?;
        }
        Ok(Self { ranks, cursors })
    }

    #[inline]
    fn next(&mut self, rule: u32) -> Option<u32> {
        let cursor = &mut self.cursors[rule as usize];
        *cursor += 1;
        self.ranks.get(*cursor as usize - 1).copied()
    }
}

//! Turning a draft into a stored block.

use super::draft::{Draft, Logged};
use super::gather::{gather, length_shapes};
use super::rules::Rules;
use super::survey::{Classes, Survey};
use super::{Settings, packing};
use crate::codec::Encoder;
use crate::label::Symbol;
use crate::read::Role;
use crate::text::frame;
use crate::text::template::Template;

/// A stored block, with what the section's directory says of it.
#[derive(Debug)]
pub(super) struct Sealed {
    pub steps: usize,
    pub nodes: usize,
    /// The labels with a class of their own, in the order of their classes.
    pub frequent: Vec<Symbol>,
    pub bytes: Vec<u8>,
}

pub(super) fn seal(mut draft: Draft, settings: Settings) -> Sealed {
    let stored_templates = std::mem::take(&mut draft.templates).into_strings();
    let decode = |bytes| Template::decode(bytes).expect("the recorder wrote this template");
    let templates: Vec<_> = stored_templates.iter().map(decode).collect();
    let classes = Classes::choose(&draft.steps, settings);
    let survey = Survey::new(&draft, &templates, &classes);
    let (keys, mut columns) = gather(&std::mem::take(&mut draft.values), &survey.holes, settings);
    if let Some(lengths) = keys.iter().position(|key| key.role == Role::Length) {
        columns[lengths].shapes = length_shapes(&draft.steps, &templates);
    }

    let mut head = Encoder::new();
    head.count(stored_templates.len());
    stored_templates.iter().for_each(|bytes| head.blob(bytes));
    let rules = Rules::learn(&survey.tally, &classes.kinds());
    rules.encode(&mut head);
    let value_ends = encode_segments(&draft, &templates, settings, &mut head);
    for pairs in survey.pairs.chunks(settings.segment_steps) {
        head.blob(rules.exceptions(pairs).bytes());
    }
    let (steps, nodes) = (draft.steps.len(), entered(&draft.steps));
    drop((draft, survey));

    let frames = packing::pack(&keys, columns, &value_ends, settings, &mut head);
    let mut out = Encoder::new();
    out.blob(&frame::pack(head.bytes(), settings.table_coder));
    frames.iter().for_each(|frame| out.raw(frame));
    Sealed {
        steps,
        nodes,
        frequent: classes.frequent.iter().map(|tag| tag.symbol).collect(),
        bytes: out.into_bytes(),
    }
}

fn entered(steps: &[Logged]) -> usize {
    steps.iter().filter(|step| step.enters).count()
}

/// Writes each segment's indentation and nodes. Returns the number of values up to each one's end.
fn encode_segments(
    draft: &Draft,
    templates: &[Template],
    settings: Settings,
    head: &mut Encoder,
) -> Vec<u32> {
    let (mut indent, mut values) = (draft.indent, 0);
    let encode = |steps: &[Logged]| {
        head.varint(indent);
        head.count(entered(steps));
        for template in steps.iter().map(|step| &templates[step.template as usize]) {
            indent = indent.wrapping_add(template.indent_change);
            values += template.holes.len() as u32;
        }
        values
    };
    draft
        .steps
        .chunks(settings.segment_steps)
        .map(encode)
        .collect()
}

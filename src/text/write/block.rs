//! Turning a draft into a stored block.

use std::cmp::Reverse;

use foldhash::HashMap;
use rayon::prelude::*;

use super::Settings;
use super::draft::{Draft, Logged, Tag};
use super::rules::{Rules, Tally};
use crate::codec::Encoder;
use crate::codec::coder::Coder;
use crate::label::Symbol;
use crate::read::Role;
use crate::text::column::{self, Coded, Column, STREAMS, Shape, Values};
use crate::text::context::{Class, ColumnKey, Router, Sites, class_kinds};
use crate::text::frame;
use crate::text::strings::Strings;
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

    let coded = column::encode(&columns, settings.effort);
    let order = guides_first(&coded);
    let frames = encode_columns(&keys, &coded, &order, settings, &mut head);
    for &column in &order {
        encode_counts(&columns[column].ranks, &value_ends, &mut head);
    }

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

/// The classes of one block's labels.
struct Classes {
    late_labels: bool,
    frequent: Vec<Tag>,
    own: HashMap<Symbol, Class>,
}

impl Classes {
    fn choose(steps: &[Logged], settings: Settings) -> Self {
        let mut counts: HashMap<Symbol, (Tag, u32)> = HashMap::default();
        if !settings.late_labels {
            for step in steps.iter().filter(|step| step.enters) {
                counts.entry(step.symbol).or_insert((step.tag(), 0)).1 += 1;
            }
        }
        let is_frequent = |&(_, count): &(Tag, u32)| count >= settings.frequent;
        let mut counts: Vec<_> = counts.into_values().filter(is_frequent).collect();
        counts.sort_unstable_by_key(|&(tag, count)| (Reverse(count), tag.symbol));
        counts.truncate(Class::MAX_OWN);
        counts.sort_unstable_by_key(|&(tag, _)| tag.symbol);
        let frequent: Vec<_> = counts.into_iter().map(|(tag, _)| tag).collect();
        let symbols = frequent.iter().map(|tag| tag.symbol);
        Self {
            late_labels: settings.late_labels,
            own: symbols
                .zip((Class::FIRST_OWN..=u8::MAX).map(Class))
                .collect(),
            frequent,
        }
    }

    #[inline]
    fn of(&self, tag: Tag, enters: bool) -> Class {
        match self.own.get(&tag.symbol) {
            Some(&class) => class,
            None if enters && self.late_labels => Class::default(),
            None => Class::of_kind(tag.kind),
        }
    }

    fn kinds(&self) -> [Class; 256] {
        class_kinds(self.frequent.iter().map(|tag| Class::of_kind(tag.kind)))
    }
}

/// What one pass over a draft's steps finds.
#[derive(Default)]
struct Survey {
    tally: Tally,
    /// For each gap, the number of its pair in the tally.
    pairs: Vec<u32>,
    /// For each value, the most specific key that it could have.
    holes: Vec<ColumnKey>,
}

impl Survey {
    fn new(draft: &Draft, templates: &[Template], classes: &Classes) -> Self {
        let class_step = |step: Logged| (classes.of(step.tag(), step.enters), step.enters);
        let open = draft.open.iter().map(|&tag| classes.of(tag, true));
        let previous = draft.previous.map(class_step).unwrap_or_default();
        let mut sites = Sites::new(open, previous);
        let mut survey = Self::default();
        survey.pairs.reserve(draft.steps.len());
        survey.holes.reserve(draft.values.len());
        for &step in &draft.steps {
            let site = sites.step(classes.of(step.tag(), step.enters), step.enters);
            (survey.pairs).push(survey.tally.add(site.context, step.template));
            for &role in &templates[step.template as usize].holes {
                let (owner, parent) = (site.owner, site.parent);
                survey.holes.push(ColumnKey {
                    owner,
                    parent,
                    role,
                });
            }
        }
        survey
    }
}

/// Gives a column to each label with enough values, and one to it under each parent where its
/// values are short and many. Long values are prose, which gains more from staying together.
fn choose_keys(values: &Strings, holes: &[ColumnKey], settings: Settings) -> Vec<ColumnKey> {
    const SHORT: usize = 40;
    struct Usage {
        first: usize,
        count: usize,
        bytes: usize,
    }
    let mut usages: HashMap<ColumnKey, Usage> = HashMap::default();
    for (first, (&key, value)) in holes.iter().zip(values.iter()).enumerate() {
        let (count, bytes) = (0, 0);
        let usage = usages.entry(key).or_insert(Usage {
            first,
            count,
            bytes,
        });
        usage.count += 1;
        usage.bytes += value.len();
    }
    let any_parent = |key| ColumnKey {
        parent: Class::ANY,
        ..key
    };
    let mut totals: HashMap<ColumnKey, (usize, usize)> = HashMap::default();
    for (&key, usage) in &usages {
        let total = totals.entry(any_parent(key)).or_default();
        *total = (total.0 + usage.count, total.1 + usage.bytes);
    }
    let frequent = settings.frequent as usize;
    let mut usages = Vec::from_iter(usages);
    usages.sort_unstable_by_key(|(_, usage)| usage.first);
    let mut seen = foldhash::HashSet::default();
    let chosen = usages.into_iter().map(|(key, usage)| {
        let (count, bytes) = totals[&any_parent(key)];
        if count < frequent {
            ColumnKey {
                owner: Class::ANY,
                ..any_parent(key)
            }
        } else if usage.count >= 8 * frequent && usage.count < count && bytes <= SHORT * count {
            key
        } else {
            any_parent(key)
        }
    });
    chosen.filter(|&key| seen.insert(key)).collect()
}

/// Deals the values into columns, which are in order of first appearance.
fn gather(
    values: &Strings,
    holes: &[ColumnKey],
    settings: Settings,
) -> (Vec<ColumnKey>, Vec<Column>) {
    let keys = choose_keys(values, holes, settings);
    let router = Router::new(keys.iter().copied());
    let mut ranks = vec![Vec::new(); keys.len()];
    for (rank, hole) in (0..).zip(holes) {
        let column = router.column(hole.owner, hole.parent, hole.role);
        ranks[column.expect("each value was given a key") as usize].push(rank);
    }
    let column = |ranks: Vec<u32>| Column {
        values: Values::of(ranks.iter().map(|&rank| values.get(rank as usize))),
        ranks,
        shapes: Vec::new(),
    };
    (
        keys,
        ranks.into_par_iter().with_max_len(1).map(column).collect(),
    )
}

/// Where the node with each branch length stands. Its length comes just before it is left.
fn length_shapes(steps: &[Logged], templates: &[Template]) -> Vec<Shape> {
    let (mut shapes, mut open, mut after_leave) = (Vec::new(), Vec::new(), false);
    for step in steps {
        let shape = Shape {
            has_children: after_leave,
            follows_sibling: !step.enters && open.pop().unwrap_or(false),
        };
        let holes = templates[step.template as usize].holes.iter();
        shapes.extend(holes.filter(|&&role| role == Role::Length).map(|_| shape));
        open.extend(step.enters.then_some(after_leave));
        after_leave = !step.enters;
    }
    shapes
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

/// Writes how many of a column's values each segment holds.
fn encode_counts(mut ranks: &[u32], value_ends: &[u32], head: &mut Encoder) {
    for &end in value_ends {
        let count = ranks.partition_point(|&rank| rank < end);
        head.count(count);
        ranks = &ranks[count..];
    }
}

/// The columns in their own order, except that each comes after its guide.
fn guides_first(coded: &[Coded]) -> Vec<usize> {
    let (mut order, mut placed) = (Vec::new(), vec![false; coded.len()]);
    for column in 0..coded.len() {
        let start = order.len();
        let chain = std::iter::successors(Some(column), |&column| coded[column].guide);
        order.extend(chain.take_while(|&column| !std::mem::replace(&mut placed[column], true)));
        order[start..].reverse();
    }
    order
}

/// Writes the tables of frames and columns, and returns the frames. Small streams share a frame.
fn encode_columns(
    keys: &[ColumnKey],
    coded: &[Coded],
    order: &[usize],
    settings: Settings,
    head: &mut Encoder,
) -> Vec<Vec<u8>> {
    const FRAME_BYTES: usize = 1 << 17;
    let (mut frames, mut current) = (Vec::<(Vec<u8>, Coder)>::new(), [None::<usize>; STREAMS]);
    let coders = [settings.column_coder, settings.column_coder, Coder::Plain];
    let mut table = Encoder::new();
    table.count(order.len());
    for (position, &column) in order.iter().enumerate() {
        let ColumnKey {
            owner,
            parent,
            role,
        } = keys[column];
        table.raw(&[owner.0, parent.0, role as u8]);
        let is_guide = |&other: &usize| Some(other) == coded[column].guide;
        let guide = order[..position].iter().rev().position(is_guide);
        table.count(guide.map_or(0, |back| back + 1));
        for ((bytes, current), coder) in coded[column].streams.iter().zip(&mut current).zip(coders)
        {
            table.count(bytes.len());
            if bytes.is_empty() {
                continue;
            }
            let fits = |&frame: &usize| frames[frame].0.len() + bytes.len() <= FRAME_BYTES;
            let frame = current.filter(fits).unwrap_or_else(|| {
                frames.push((Vec::new(), coder));
                frames.len() - 1
            });
            *current = Some(frame);
            table.count(frame);
            frames[frame].0.extend_from_slice(bytes);
        }
    }
    let pack = |(bytes, coder): (Vec<u8>, _)| frame::pack(&bytes, coder);
    let frames: Vec<_> = frames.into_par_iter().with_max_len(1).map(pack).collect();
    head.count(frames.len());
    frames.iter().for_each(|frame| head.count(frame.len()));
    head.raw(table.bytes());
    frames
}

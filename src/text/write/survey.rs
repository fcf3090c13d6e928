//! One pass over a draft: the classes of its labels, and the site of each gap and value.

use std::cmp::Reverse;

use foldhash::HashMap;

use super::Settings;
use super::draft::{Draft, Logged, Tag};
use super::rules::Tally;
use crate::label::Symbol;
use crate::text::context::{Class, ColumnKey, Sites, class_kinds};
use crate::text::template::Template;

/// The classes of one block's labels.
pub(super) struct Classes {
    late_labels: bool,
    pub frequent: Vec<Tag>,
    own: HashMap<Symbol, Class>,
}

impl Classes {
    pub fn choose(steps: &[Logged], settings: Settings) -> Self {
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

    pub fn kinds(&self) -> [Class; 256] {
        class_kinds(self.frequent.iter().map(|tag| Class::of_kind(tag.kind)))
    }
}

/// What one pass over a draft's steps finds.
#[derive(Default)]
pub(super) struct Survey {
    pub tally: Tally,
    /// For each gap, the number of its pair in the tally.
    pub pairs: Vec<u32>,
    /// For each value, the most specific key that it could have.
    pub holes: Vec<ColumnKey>,
}

impl Survey {
    pub fn new(draft: &Draft, templates: &[Template], classes: &Classes) -> Self {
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

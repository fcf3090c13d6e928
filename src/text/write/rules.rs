//! Learning which templates each context has, and coding the choices among them.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use foldhash::HashMap;

use crate::codec::Encoder;
use crate::text::context::{Class, Context};

/// A context met less often than this is not worth a rule, and goes by its coarse context's.
const MIN_USES: u32 = 8;

/// The distinct pairs of a context and a template in a block, with their counts.
#[derive(Debug, Default)]
pub(super) struct Tally {
    numbers: HashMap<(Context, u32), u32>,
    pairs: Vec<(Context, u32, u32)>,
}

impl Tally {
    /// Counts a gap, and returns the number of its pair.
    #[inline]
    pub fn add(&mut self, context: Context, template: u32) -> u32 {
        let number = *self.numbers.entry((context, template)).or_insert_with(|| {
            self.pairs.push((context, template, 0));
            self.pairs.len() as u32 - 1
        });
        self.pairs[number as usize].2 += 1;
        number
    }
}

/// For each context that has a rule, its templates, most frequent first.
#[derive(Debug)]
pub(super) struct Rules {
    rules: BTreeMap<Context, Vec<u32>>,
    /// For each pair whose rule has several templates, the rule's context and the template's rank.
    choices: Vec<Option<(Context, u32)>>,
}

type Counts = BTreeMap<Context, BTreeMap<u32, u32>>;

fn count_by(tally: &Tally, rule_of: impl Fn(Context) -> Context) -> Counts {
    let mut counts = Counts::new();
    for &(context, template, count) in &tally.pairs {
        let rule = counts.entry(rule_of(context)).or_default();
        *rule.entry(template).or_default() += count;
    }
    counts
}

impl Rules {
    pub fn learn(tally: &Tally, kinds: &[Class; 256]) -> Self {
        let fine = count_by(tally, |context| context);
        let coarse = count_by(tally, |context| context.coarse(kinds));
        let rule_of = |context: Context| {
            let rare = fine[&context].values().sum::<u32>() < MIN_USES;
            let inherits = rare || coarse[&context.coarse(kinds)].len() == 1;
            if inherits {
                context.coarse(kinds)
            } else {
                context
            }
        };
        let rule_of: HashMap<_, _> = fine.keys().map(|&fine| (fine, rule_of(fine))).collect();

        let (mut rules, mut ranks) = (BTreeMap::new(), HashMap::default());
        for (context, counts) in count_by(tally, |context| rule_of[&context]) {
            let mut templates: Vec<u32> = counts.keys().copied().collect();
            templates.sort_by_cached_key(|template| Reverse(counts[template]));
            if templates.len() > 1 {
                ranks.extend((templates.iter().map(|&id| (context, id))).zip(0..));
            }
            rules.insert(context, templates);
        }
        let choice = |&(context, template, _): &(Context, u32, u32)| {
            let rule = rule_of[&context];
            Some((rule, *ranks.get(&(rule, template))?))
        };
        let choices = tally.pairs.iter().map(choice).collect();
        Self { rules, choices }
    }

    pub fn encode(&self, out: &mut Encoder) {
        out.count(self.rules.len());
        let mut previous = 0;
        for context in self.rules.keys() {
            out.varint(context.0 - std::mem::replace(&mut previous, context.0));
        }
        for templates in self.rules.values() {
            out.count(templates.len());
            templates.iter().for_each(|&template| out.varint(template));
        }
    }

    /// The choices of one segment, whose gaps are these `pairs`. Sorting them by rule brings the
    /// long runs of first choices together.
    pub fn choices(&self, pairs: &[u32]) -> Encoder {
        let choices = pairs.iter().filter_map(|&pair| self.choices[pair as usize]);
        let mut by_rule: HashMap<Context, Vec<u32>> = HashMap::default();
        choices.for_each(|(rule, rank)| by_rule.entry(rule).or_default().push(rank));
        let mut by_rule = Vec::from_iter(by_rule);
        by_rule.sort_unstable_by_key(|&(rule, _)| rule);

        let (mut out, mut run) = (Encoder::new(), 0_u32);
        for rank in by_rule.into_iter().flat_map(|(_, ranks)| ranks) {
            if rank == 0 {
                run += 1;
            } else {
                out.varint(std::mem::take(&mut run));
                out.varint(rank);
            }
        }
        out
    }
}

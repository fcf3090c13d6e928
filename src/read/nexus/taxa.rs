//! The names that tips stand for: by `TRANSLATE`, or by position in a `TAXA` block.

use std::ops::Range;

use foldhash::{HashMap, HashSet};

use super::command::{Word, in_word, words};
use crate::read::newick::Names;
use crate::read::newick::token::is_word_byte;
use crate::read::scanner::excerpt;

type Name = Box<[u8]>;

/// A fault in a command: its offset there, and its cause.
pub(super) type Fault = (usize, String);

/// The labels of one `TAXLABELS` command.
struct Labels {
    in_order: Vec<Name>,
    /// A label that is itself a number means that taxon, not the one in that position.
    numeric: HashSet<Name>,
}

impl Labels {
    fn at_position(&self, token: &[u8]) -> Option<&[u8]> {
        let position = position(token).filter(|_| !self.numeric.contains(token))?;
        Some(self.in_order.get(position.checked_sub(1)?)?)
    }
}

fn position(token: &[u8]) -> Option<usize> {
    token.first().filter(|first| first.is_ascii_digit())?;
    str::from_utf8(token).ok()?.parse().ok()
}

/// What the file has said about taxa so far.
#[derive(Default)]
pub(super) struct Taxa {
    blocks: Vec<Labels>,
    /// Indices into `blocks`, by title in lower case.
    titles: HashMap<Vec<u8>, usize>,
    /// The block that the open `TREES` block links to. Otherwise it uses the latest.
    linked: Option<usize>,
    translation: HashMap<Name, Name>,
}

impl Taxa {
    /// Forgets what held only in the last `TREES` block.
    pub fn begin_trees(&mut self) {
        self.linked = None;
        self.translation = HashMap::default();
    }

    /// Reads `TITLE name`, which comes before the labels of its block.
    pub fn title(&mut self, command: &[u8]) {
        if let Some(title) = words(command, in_word).nth(1) {
            let title = title.label().to_ascii_lowercase();
            self.titles.insert(title, self.blocks.len());
        }
    }

    /// Reads `LINK TAXA = title`.
    pub fn link(&mut self, command: &[u8]) {
        let mut from_taxa = words(command, in_word).skip_while(|word| !word.is("taxa"));
        if let Some(title) = from_taxa.nth(2) {
            let title = title.label().to_ascii_lowercase();
            self.linked = self.titles.get(&title).copied();
        }
    }

    /// Reads `TAXLABELS name name ...`, and returns the places of the names.
    pub fn labels(&mut self, command: &[u8]) -> Vec<Range<usize>> {
        let in_label = |byte| byte > b' ' && byte != b'[';
        let labels = words(command, in_label).skip(1);
        let (in_order, places): (Vec<Name>, _) = labels
            .map(|word| (word.label().into(), word.inside()))
            .unzip();
        let numeric = in_order.iter().filter(|name| position(name).is_some());
        let numeric = numeric.cloned().collect();
        self.blocks.push(Labels { in_order, numeric });
        places
    }

    /// Reads `TRANSLATE key name, key name ...`, and returns the places of the names.
    pub fn translate(&mut self, command: &[u8]) -> Result<Vec<Range<usize>>, Fault> {
        let in_label = |byte| is_word_byte(byte) || b"():".contains(&byte);
        let mut words = words(command, in_label).skip(1);
        let fault = |word: &Word<'_>, what: &str| {
            let cause = format!("{} in TRANSLATE {what}", excerpt(word.written));
            Err((word.range.start, cause))
        };
        let mut places = Vec::new();
        while let Some(key) = words.find(|word| !word.is(",")) {
            let Some(name) = words.next().filter(|word| !word.is(",")) else {
                return fault(&key, "has no name after it");
            };
            if let Some(extra) = words.next().filter(|word| !word.is(",")) {
                return fault(
                    &extra,
                    "needs a `,` before it, or quotes round the whole name",
                );
            }
            places.push(name.inside());
            let name = name.label();
            let earlier = self.translation.insert(key.label().into(), (*name).into());
            if earlier.is_some_and(|earlier| *earlier != *name) {
                return fault(&key, "stands for two different names");
            }
        }
        Ok(places)
    }
}

impl Names for Taxa {
    #[inline]
    fn of_tip<'a>(&'a self, token: &'a [u8]) -> &'a [u8] {
        if let Some(name) = self.translation.get(token) {
            return name;
        }
        let linked = self.linked.and_then(|block| self.blocks.get(block));
        let labels = linked.or(self.blocks.last());
        (labels.and_then(|labels| labels.at_position(token))).unwrap_or(token)
    }
}

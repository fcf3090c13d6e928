//! What the comments before a tree say about it: `[&R]`, `[&U]` and `[&W 0.25]`.

use super::{Extent, Phylogeny, Rooting};
use crate::error::{Error, Result};
use crate::read::newick::token::parse_length;
use crate::read::{Role, excerpt};
use crate::text::newick::on_one_line;
use crate::text::{Event, Roles};
use crate::tree::Step;

const NOTES: Roles = Roles::of(&[Role::TreeNote]);

/// A tree's tour, with what its notes say.
pub(super) struct ReadTree {
    pub tour: Vec<Step>,
    pub marked: Option<Rooting>,
    pub weight: f64,
}

impl Phylogeny<'_> {
    pub(super) fn read_tree(&self, tree: Extent) -> Result<ReadTree> {
        let steps = tree.steps();
        let (mut tour, mut marked, mut weight) = (Vec::new(), None, 1.0);
        match self.text {
            Some(text) if text.may_have_before(steps.start, Role::TreeNote)? => {
                // Decoding the notes tours the tree anyway, so the steps come from the text too.
                text.replay(steps.start - 1..steps.end, NOTES, |event| {
                    match event {
                        Event::Enter(node, label) if node >= tree.root => {
                            tour.push(Step::enter(label))
                        }
                        Event::Leave(label) if !tour.is_empty() => tour.push(Step::leave(label)),
                        Event::Text(_, comment) => match Note::parse(comment) {
                            Some(Note::Rooting(mark)) => marked = Some(mark),
                            Some(Note::Weight(spelling)) => weight = weight_of(tree, spelling)?,
                            None => {}
                        },
                        _ => {}
                    }
                    Ok(())
                })?;
            }
            _ => self.document.structure().tour(steps, &mut tour),
        }
        Ok(ReadTree {
            tour,
            marked,
            weight,
        })
    }

    /// The notes before `tree`, each followed by a space.
    pub(super) fn marks(&self, tree: Extent) -> Result<Vec<u8>> {
        let mut marks = Vec::new();
        self.pieces_before(tree.steps().start, NOTES, |_, comment| {
            if Note::parse(comment).is_some() {
                marks.extend(on_one_line(comment).chain(*b" "));
            }
            Ok(())
        })?;
        Ok(marks)
    }
}

fn weight_of(tree: Extent, spelling: &[u8]) -> Result<f64> {
    parse_weight(spelling).ok_or_else(|| {
        Error::request(format_args!(
            "the weight {} of tree {} is not a number of 0 or more",
            excerpt(spelling),
            tree.number
        ))
    })
}

/// A comment before a tree that changes how the tree is counted.
#[derive(Debug, PartialEq)]
enum Note<'a> {
    Rooting(Rooting),
    /// A weight as it is spelled.
    Weight(&'a [u8]),
}

impl<'a> Note<'a> {
    /// Reads a comment with its brackets. Any other comment is `None`.
    fn parse(comment: &'a [u8]) -> Option<Self> {
        let inside = comment.strip_prefix(b"[&")?.strip_suffix(b"]")?;
        match inside.trim_ascii() {
            b"R" | b"r" => Some(Self::Rooting(Rooting::Rooted)),
            b"U" | b"u" => Some(Self::Rooting(Rooting::Unrooted)),
            [b'W' | b'w', next, ..] if next.is_ascii_alphabetic() || *next == b'_' => None,
            [b'W' | b'w', b'=', weight @ ..] | [b'W' | b'w', weight @ ..] => {
                Some(Self::Weight(weight.trim_ascii()))
            }
            _ => None,
        }
    }
}

/// The value of a weight, which is a number or a fraction.
fn parse_weight(spelling: &[u8]) -> Option<f64> {
    let parts = spelling.splitn(2, |&byte| byte == b'/');
    let mut numbers = parts.map(|part| parse_length(part.trim_ascii()));
    let weight = numbers.next()?? / numbers.next().unwrap_or(Some(1.0))?;
    (0.0..f64::INFINITY).contains(&weight).then_some(weight)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn weights_are_numbers_or_fractions() {
        for (comment, want) in [("[&W 0.5]", 0.5), ("[&w3]", 3.0), ("[&W 1 / 4 ]", 0.25)] {
            let Some(Note::Weight(spelling)) = Note::parse(comment.as_bytes()) else {
                panic!("{comment} is a weight");
            };
            assert_eq!(parse_weight(spelling).unwrap(), want);
        }
        for spelling in ["", "-1", "1/0", "0/0", "heavy", "1/2/3"] {
            assert!(parse_weight(spelling.as_bytes()).is_none(), "{spelling}");
        }
    }

    #[test]
    fn other_comments_are_no_notes() {
        for comment in ["[&width=2]", "[W 2]", "[&rate=1]", "[U]"] {
            assert_eq!(Note::parse(comment.as_bytes()), None, "{comment}");
        }
    }
}

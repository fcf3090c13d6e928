//! What the comments before a tree say about it: `[&R]`, `[&U]` and `[&W 0.25]`.

use super::Rooting;
use crate::error::{Error, Result};
use crate::read::excerpt;
use crate::read::newick::token::parse_length;

/// A comment before a tree that changes how the tree is counted.
#[derive(Debug, PartialEq)]
pub(super) enum Note<'a> {
    Rooting(Rooting),
    /// A weight as it is spelled.
    Weight(&'a [u8]),
}

impl<'a> Note<'a> {
    /// Reads a comment with its brackets. Any other comment is `None`.
    pub fn parse(comment: &'a [u8]) -> Option<Self> {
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
pub(super) fn parse_weight(spelling: &[u8]) -> Result<f64> {
    let mut parts = spelling.splitn(2, |&byte| byte == b'/');
    let mut number = || {
        parts
            .next()
            .map_or(Some(1.0), |part| parse_length(part.trim_ascii()))
    };
    let weight = number().zip(number()).map(|(above, below)| above / below);
    weight
        .filter(|weight| (0.0..f64::INFINITY).contains(weight))
        .ok_or_else(|| {
            let weight = excerpt(spelling);
            Error::request(format_args!(
                "the weight {weight} is not a number of 0 or more"
            ))
        })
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
            assert!(parse_weight(spelling.as_bytes()).is_err(), "{spelling}");
        }
    }

    #[test]
    fn other_comments_are_no_notes() {
        for comment in ["[&width=2]", "[W 2]", "[&rate=1]", "[U]"] {
            assert_eq!(Note::parse(comment.as_bytes()), None, "{comment}");
        }
    }
}

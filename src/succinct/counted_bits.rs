//! Bits whose rank is one load and one population count.
//!
//! A wavelet tree spends most of its time on ranks that depend on each other. The crates' ranks are
//! calls that cannot be compiled for the processor at hand, and take twice as long as these.

use std::hint::select_unpredictable;
use std::ops::Range;

use sucds::broadword::select_in_word;

/// 64 bits, with the ones before them modulo 2³².
#[derive(Clone, Copy, Debug)]
#[repr(C, packed(4))]
struct Word {
    bits: u64,
    before: u32,
}

/// Counts wrap, so they are only good for differences, over stretches of fewer than 2³² bits.
#[derive(Debug)]
pub(super) struct CountedBits {
    words: Vec<Word>,
}

impl CountedBits {
    pub fn new(words: impl Iterator<Item = u64>) -> Self {
        let mut ones = 0_u32;
        let count = |bits: u64| {
            let before = ones;
            ones = ones.wrapping_add(bits.count_ones());
            Word { bits, before }
        };
        // The spare word gives the end of the bits a rank.
        let words = words.chain([0]).map(count).collect();
        Self { words }
    }

    /// The bit at `position`, and the ones before it.
    #[inline(always)]
    pub fn get(&self, position: usize) -> Option<(bool, u32)> {
        let Word { bits, before } = *self.words.get(position / 64)?;
        let below = bits & ((1 << (position % 64)) - 1);
        Some((
            bits >> (position % 64) & 1 == 1,
            before.wrapping_add(below.count_ones()),
        ))
    }

    /// The position of the `bit` within `stretch` that has `rank` others before it there.
    #[inline]
    pub fn select(&self, stretch: Range<usize>, bit: bool, rank: u32) -> Option<usize> {
        let before = |position: usize, ones: u32| match bit {
            true => ones,
            false => (position as u32).wrapping_sub(ones),
        };
        let origin = before(stretch.start, self.get(stretch.start)?.1);
        let since_origin =
            |word: usize| before(word * 64, self.words[word].before).wrapping_sub(origin);
        // The answer is in the last word that starts at or before it.
        let mut word = stretch.start / 64;
        let mut candidates = stretch
            .end
            .div_ceil(64)
            .min(self.words.len())
            .checked_sub(word)?;
        while candidates > 1 {
            let half = candidates / 2;
            word = select_unpredictable(since_origin(word + half) <= rank, word + half, word);
            candidates -= half;
        }
        let bits = if bit {
            self.words[word].bits
        } else {
            !self.words[word].bits
        };
        let within = select_in_word(bits, rank.wrapping_sub(since_origin(word)) as usize)?;
        Some(word * 64 + within)
    }
}

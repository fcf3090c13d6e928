//! A permutation, of which only one direction is stored.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicU32, Ordering};

use super::Packed;
use crate::codec::{Decoder, Encoder, Stored};
use crate::error::Result;

/// Inverting costs about as much as this many scans, so waiting for them at most doubles the cost.
const SCANS_BEFORE_INVERTING: u32 = 8;

/// A permutation of `0..len`.
#[derive(Debug)]
pub(crate) struct Permutation {
    values: Packed,
    scans: AtomicU32,
    inverse: OnceLock<Vec<u32>>,
}

impl Permutation {
    pub fn encode(values: &[u32], out: &mut Encoder) {
        Packed::new(values).encode(out);
    }

    pub fn decode(input: &mut Decoder<'_>) -> Result<Self> {
        Ok(Self {
            values: Packed::decode(input)?,
            scans: AtomicU32::new(0),
            inverse: OnceLock::new(),
        })
    }

    pub fn len(&self) -> u32 {
        self.values.len()
    }

    /// The value at `index`, in O(1).
    #[inline]
    pub fn get(&self, index: u32) -> Option<u32> {
        self.values.get(index)
    }

    /// The index of `value`, in amortised O(1). The first few calls scan, so that a process that
    /// looks up one name never pays for the inverse.
    pub fn index_of(&self, value: u32) -> Option<u32> {
        let inverted = self.inverse.get().is_some();
        if !inverted && self.scans.fetch_add(1, Ordering::Relaxed) < SCANS_BEFORE_INVERTING {
            return (0..self.len()).find(|&index| self.get(index) == Some(value));
        }
        let inverse = self.inverse.get_or_init(|| self.invert());
        inverse.get(value as usize).copied()
    }

    fn invert(&self) -> Vec<u32> {
        let mut inverse = vec![0; self.len() as usize];
        for (index, value) in (0..).zip(self.values.iter()) {
            if let Some(slot) = inverse.get_mut(value as usize) {
                *slot = index;
            }
        }
        inverse
    }
}

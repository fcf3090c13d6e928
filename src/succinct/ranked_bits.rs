//! Bits with rank and select, stored compressed.

use bitvec::prelude::{BitVec, Lsb0};
use sucds::bit_vectors::{BitVector, Rank9Sel};

use super::words::push_bits;
use crate::codec::{Decoder, Encoder};
use crate::error::{Result, intact};

/// Bits while they are being set.
pub(super) type Bits = BitVec<u64, Lsb0>;

/// Long runs are all that there is to gain here, and the fastest levels find them.
const ZSTD_LEVEL: i32 = 1;

/// Writes the number of bits, then their bytes as a compressed field.
pub(super) fn encode(bits: &Bits, out: &mut Encoder) {
    let words = bits.as_raw_slice().iter();
    let mut bytes: Vec<u8> = words.flat_map(|word| word.to_le_bytes()).collect();
    bytes.truncate(bits.len().div_ceil(8));
    out.count(bits.len());
    out.compressed(&bytes, ZSTD_LEVEL);
}

/// Reads what [`encode`] wrote, and builds the directories for rank and select.
pub(super) fn decode(input: &mut Decoder<'_>) -> Result<Rank9Sel> {
    let length: usize = input.number()?;
    let bytes = input.compressed()?;
    intact(bytes.len() == length.div_ceil(8), "bits are missing")?;
    let mut bits = BitVector::with_capacity(length);
    let (words, rest) = bytes.as_chunks();
    let mut last = [0; 8];
    last[..rest.len()].copy_from_slice(rest);
    for &word in words.iter().chain([&last]) {
        let missing = length - bits.len();
        push_bits(&mut bits, u64::from_le_bytes(word), missing);
    }
    Ok(Rank9Sel::new(bits).select1_hints().select0_hints())
}

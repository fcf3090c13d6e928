//! A run of consecutive entries, decoded.

use std::ops::Range;

use crate::codec::{Decoder, Encoder};
use crate::error::{Result, intact};
use crate::label::{Label, LabelId, LabelKind, Labels};

/// A block takes no further entry once it has this many, or this many bytes.
const FULL_ENTRIES: u32 = 1 << 13;
const FULL_BYTES: usize = 1 << 18;

/// Entries laid end to end. There is at least one, and each starts with the code of a kind.
#[derive(Debug)]
pub(super) struct Block {
    bytes: Vec<u8>,
    /// The start of each entry, then the end of the last.
    starts: Vec<u32>,
}

pub(super) fn shared_prefix(a: &[u8], b: &[u8]) -> usize {
    a.iter().zip(b).take_while(|(a, b)| a == b).count()
}

/// The ids of each block.
pub(super) fn cut(labels: &Labels) -> Vec<Range<u32>> {
    let (mut ranges, mut start, mut bytes) = (Vec::new(), 0, 0);
    for (end, label) in (1..).zip(labels.iter()) {
        bytes += 1 + label.bytes().len();
        if bytes >= FULL_BYTES || end - start == FULL_ENTRIES || end == labels.count() {
            ranges.push(start..end);
            (start, bytes) = (end, 0);
        }
    }
    ranges
}

impl Block {
    fn new() -> Self {
        Self {
            bytes: Vec::new(),
            starts: vec![0],
        }
    }

    pub fn gather(labels: &Labels, ids: Range<u32>) -> Self {
        let mut block = Self::new();
        for label in ids.filter_map(|id| labels.get(LabelId::new(id))) {
            block.bytes.push(label.kind() as u8);
            block.bytes.extend_from_slice(label.bytes());
            block.starts.push(block.bytes.len() as u32);
        }
        block
    }

    pub fn len(&self) -> u32 {
        self.starts.len() as u32 - 1
    }

    #[inline]
    pub fn entry(&self, rank: u32) -> &[u8] {
        let rank = rank as usize;
        &self.bytes[self.starts[rank] as usize..self.starts[rank + 1] as usize]
    }

    pub fn entries(&self) -> impl Iterator<Item = &[u8]> {
        (0..self.len()).map(|rank| self.entry(rank))
    }

    #[inline]
    pub fn label(&self, rank: u32) -> Label<'_> {
        let entry = self.entry(rank);
        Label::borrowed(LabelKind::ALL[usize::from(entry[0])], &entry[1..])
    }

    pub fn encode(&self, best: bool) -> Vec<u8> {
        let (mut fields, mut before) = (Encoder::new(), &[][..]);
        for entry in self.entries() {
            let shared = shared_prefix(before, entry);
            fields.count(shared);
            fields.blob(&entry[shared..]);
            before = entry;
        }
        let mut out = Encoder::new();
        out.compressed(&fields.into_bytes(), if best { 19 } else { 6 });
        out.into_bytes()
    }

    pub fn decode(stored: &[u8], count: u32) -> Result<Self> {
        let fields = Decoder::new(stored).compressed()?;
        let mut fields = Decoder::new(&fields);
        let (mut block, mut before) = (Self::new(), 0);
        intact(count > 0, "a block of the dictionary is empty")?;
        for _ in 0..count {
            let (start, shared) = (block.bytes.len(), fields.number::<usize>()?);
            let fits = shared <= start - before && start < FULL_BYTES;
            intact(fits, "a label is too long")?;
            block.bytes.extend_from_within(before..before + shared);
            block.bytes.extend_from_slice(fields.blob()?);
            let kind = block.bytes.get(start).map(|&code| usize::from(code));
            let known = kind.is_some_and(|kind| kind < LabelKind::ALL.len());
            intact(known, "a label is of no known kind")?;
            block.starts.push(block.bytes.len() as u32);
            before = start;
        }
        Ok(block)
    }
}

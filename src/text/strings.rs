//! Lists of byte strings in one allocation.

use std::hash::BuildHasher;

use foldhash::fast::RandomState;
use hashbrown::HashTable;

/// Byte strings laid end to end.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Strings {
    bytes: Vec<u8>,
    /// Where each string starts, then where the last ends.
    bounds: Vec<usize>,
}

impl Default for Strings {
    fn default() -> Self {
        let (bytes, bounds) = (Vec::new(), vec![0]);
        Self { bytes, bounds }
    }
}

impl Strings {
    pub fn with_capacity(count: usize, bytes: usize) -> Self {
        let mut strings = Self::default();
        strings.bounds.reserve(count);
        strings.bytes.reserve(bytes);
        strings
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.bounds.len() - 1
    }

    /// All the strings, joined.
    #[inline]
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    #[inline]
    pub fn get(&self, index: usize) -> &[u8] {
        &self.bytes[self.bounds[index]..self.bounds[index + 1]]
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[u8]> + Clone {
        (self.bounds.array_windows()).map(|&[start, end]| &self.bytes[start..end])
    }

    #[inline]
    pub fn push(&mut self, string: &[u8]) {
        self.append(string);
        self.close();
    }

    /// Adds to the string that the next [`close`](Self::close) ends.
    #[inline]
    pub fn append(&mut self, part: &[u8]) {
        self.bytes.extend_from_slice(part);
    }

    #[inline]
    pub fn close(&mut self) {
        self.bounds.push(self.bytes.len());
    }
}

impl<'a> FromIterator<&'a [u8]> for Strings {
    fn from_iter<I: IntoIterator<Item = &'a [u8]>>(strings: I) -> Self {
        let mut list = Self::default();
        strings.into_iter().for_each(|string| list.push(string));
        list
    }
}

/// Numbers distinct strings in order of first appearance.
#[derive(Debug, Default)]
pub(super) struct Distinct {
    strings: Strings,
    /// Each number is kept with its hash, so that growing the table does not touch the strings.
    numbers: HashTable<(u32, u32)>,
    hasher: RandomState,
}

impl Distinct {
    #[inline]
    pub fn number(&mut self, string: &[u8]) -> u32 {
        // The table takes its bucket from one end of a hash and a tag from the other.
        let widen = |hash: u32| u64::from(hash) << 32 | u64::from(hash);
        let hash = self.hasher.hash_one(string) as u32;
        let same = |&(number, _): &(u32, u32)| self.strings.get(number as usize) == string;
        if let Some(&(number, _)) = self.numbers.find(widen(hash), same) {
            return number;
        }
        let number = self.strings.len() as u32;
        self.strings.push(string);
        (self.numbers).insert_unique(widen(hash), (number, hash), |&(_, hash)| widen(hash));
        number
    }

    pub fn into_strings(self) -> Strings {
        self.strings
    }
}

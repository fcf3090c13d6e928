//! Parts that are decoded on first use.

use std::sync::OnceLock;

use crate::codec::{Decoder, SharedBytes};
use crate::error::{Error, Result};

pub(super) struct Lazy<T> {
    bytes: SharedBytes,
    decoded: OnceLock<Option<Box<T>>>,
}

impl<T> Lazy<T> {
    /// Takes a blob from `input`, which reads the end of `whole`.
    pub fn take(whole: &SharedBytes, input: &mut Decoder<'_>) -> Result<Self> {
        let length = input.blob()?.len();
        let end = whole.len() - input.rest().len();
        let bytes = whole.slice(end - length..end);
        Ok(Self {
            bytes: bytes.ok_or_else(|| Error::damaged("a part lies outside its section"))?,
            decoded: OnceLock::new(),
        })
    }

    pub fn stored_bytes(&self) -> usize {
        self.bytes.len()
    }

    /// The part, or `None` if it does not decode. The section's checksum has held by now, so that
    /// takes a forged file; its tree then has nodes missing, which verifying it reports.
    #[inline]
    pub fn get(&self, decode: impl FnOnce(&mut Decoder<'_>) -> Result<T>) -> Option<&T> {
        let decode = || decode(&mut Decoder::new(&self.bytes)).ok().map(Box::new);
        self.decoded.get_or_init(decode).as_deref()
    }
}

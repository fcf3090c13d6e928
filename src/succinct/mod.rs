//! Stored forms of the succinct crates' structures, and thin structures over them.
//!
//! Only raw words are stored. The crates' directories are rebuilt from them, because their own
//! serialisations change between versions and are not safe on damaged bytes.

mod packed;
mod words;

pub(crate) use packed::{Packed, bits_for};

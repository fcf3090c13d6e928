//! What the fuzz targets share.

#[path = "../../library/answers.rs"]
pub mod answers;
#[path = "../../library/samples.rs"]
pub mod samples;
pub mod seals;

use xbwt::{ErrorKind, Format};

use crate::samples::{LAYOUTS, extracted, in_layout};

/// If `source` is accepted, it must come back byte for byte and answer as a phylogeny.
pub fn check_phylogeny(format: Format, source: &[u8]) {
    if may_be_compressed(source) {
        return;
    }
    let options =
        in_layout(LAYOUTS[source.len() % LAYOUTS.len()]).inner_names(source.len() % 2 == 1);
    let index = match options.format(format).build_from(source) {
        Ok(index) => index,
        Err(error) => return assert_ne!(error.kind(), ErrorKind::Damaged, "{error}"),
    };
    assert_eq!(extracted(&index), source);
    index.verify().unwrap();
    if let Err(error) = answers::ask_phylogeny(&index) {
        assert_ne!(error.kind(), ErrorKind::Damaged, "{error}");
    }
}

/// A compressed source comes back without its compression.
fn may_be_compressed(source: &[u8]) -> bool {
    matches!(
        source,
        [0x1F, 0x8B, ..]
            | [b'B', b'Z', b'h', ..]
            | [0xFD, b'7', b'z', ..]
            | [0x28, 0xB5, ..]
            | [_, 0x2A, 0x4D, 0x18, ..]
    )
}

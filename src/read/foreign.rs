//! Files that are given by mistake, told by their magic numbers.

use crate::error::{Error, Result};

const INDEX_ALREADY: &str = "an xbwt index already; give the file that it was built from";

/// An offset, the bytes there, and what they make the file.
const SIGNATURES: [(usize, &[u8], &str); 15] = [
    (0, b"\x89XBWT", INDEX_ALREADY),
    (0, b"%PDF-", "a PDF, not a tree-shaped text"),
    (0, b"\x89PNG\r\n", "a PNG image, not a tree-shaped text"),
    (0, b"\xFF\xD8\xFF", "a JPEG image, not a tree-shaped text"),
    (0, b"\x7FELF", "a program, not a tree-shaped text"),
    (0, b"SQLite format 3\0", "an SQLite database, not a text"),
    (0, b"\xD0\xCF\x11\xE0", "an Office document, not a text"),
    (0, br"{\rtf", "rich text (RTF); save it as plain text"),
    (
        0,
        b"PK\x03\x04",
        "a zip archive or an Office document; unpack it first",
    ),
    (0, b"7z\xBC\xAF", "a 7z archive; unpack it first"),
    (
        0,
        b"\x04\x22\x4D\x18",
        "compressed with lz4; unpack it first",
    ),
    (257, b"ustar\x0000", "a tar archive; unpack it first"),
    (257, b"ustar  \0", "a tar archive; unpack it first"),
    (0, b"\xFF\xFE\0\0", "in UTF-32; convert it to UTF-8 first"),
    (0, b"\0\0\xFE\xFF", "in UTF-32; convert it to UTF-8 first"),
];

/// Fails, saying what the file is, if `head` starts a kind of file that no reader takes.
pub(super) fn refuse(head: &[u8]) -> Result<()> {
    for (offset, magic, kind) in SIGNATURES {
        if head.get(offset..offset + magic.len()) == Some(magic) {
            return Err(Error::malformed(format_args!("the file is {kind}")));
        }
    }
    Ok(())
}

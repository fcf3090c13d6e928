//! Source files as they arrive: compressed, in other encodings, misnamed or broken.

use std::io::Write;

use flate2::write::GzEncoder;

use crate::harness::Folder;

/// A file of each format, and a path through its accented name that matches once.
const SAMPLES: [(&str, &str, &str); 6] = [
    ("a.xml", "<café>\n<crème/></café>\n", "café/crème"),
    ("a.json", "{\"café\":\n[1]}\n", "/café[]"),
    ("a.jsonl", "{\"café\":1}\n{}\n", "/[]/café"),
    ("a.nwk", "(café:1,\nthé:2);\n", "()/café"),
    (
        "a.nex",
        "#NEXUS\nbegin trees;\ntree t=(café,thé);\nend;\n",
        "()/café",
    ),
    ("a.paren", "(café\n(crème))\n", "café/crème"),
];

fn latin1(text: &str) -> Vec<u8> {
    text.chars().map(|c| u8::try_from(c).unwrap()).collect()
}

fn utf16(text: &str, order: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(order).collect()
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

/// Asserts that the index `out` matches `path` once, and extracts as `original`.
#[track_caller]
fn assert_indexes(folder: &Folder, path: &str, original: &[u8]) {
    assert_eq!(folder.xbwt(&["count", "out", path]).ok(), "1\n");
    assert_eq!(folder.xbwt(&["extract", "out"]).0.stdout, original);
}

#[test]
fn every_format_answers_alike_with_a_mark_in_utf16_and_with_other_line_ends() {
    let folder = Folder::new();
    for (name, text, path) in SAMPLES {
        let windows = format!("\u{FEFF}{}", text.replace('\n', "\r\n"));
        let variants = [
            utf16(&windows, u16::to_le_bytes),
            utf16(&text.replace('\n', "\r"), u16::to_be_bytes),
            windows.into_bytes(),
        ];
        for bytes in variants {
            folder.write(name, &bytes);
            folder.xbwt(&["build", name, "-o", "out"]).ok();
            assert_indexes(&folder, path, &bytes);
        }
    }
}

#[test]
fn undeclared_latin1_is_read_with_a_warning_except_where_a_standard_forbids_it() {
    let folder = Folder::new();
    for (name, text, path) in SAMPLES {
        let bytes = latin1(text);
        folder.write(name, &bytes);
        let guessed = folder.xbwt(&["build", name, "-o", "out"]);
        if name.contains("xml") || name.contains("json") {
            guessed.fails_with("--encoding");
        } else {
            assert!(guessed.stderr().contains("Windows-1252"));
            assert_indexes(&folder, path, &bytes);
        }
        folder
            .xbwt(&["build", name, "-o", "out", "--encoding", "latin1"])
            .ok();
        assert_indexes(&folder, path, &bytes);
    }
}

#[test]
fn matches_are_printed_in_utf8_whatever_the_source() {
    let folder = Folder::new();
    let document = b"<?xml version='1.0' encoding='Shift_JIS'?><a><b>\x90\x85\x87\x90</b></a>";
    folder.write("a.xml", document);
    folder.xbwt(&["build", "a.xml", "-o", "out"]).ok();
    assert_indexes(&folder, "a[b='水≒']", document);
    assert_eq!(folder.xbwt(&["find", "out", "b"]).ok(), "<b>水≒</b>\n");
}

#[test]
fn a_list_of_any_bytes_comes_back_as_its_sorted_keys() {
    let folder = Folder::new();
    folder.write("a.txt", b"\xFF\x81\nb\0\n\xC3\xA9\nb\0\n");
    folder
        .xbwt(&["build", "a.txt", "--encoding", "latin1"])
        .ok();
    let keys = folder.xbwt(&["extract", "a.txt.xbwt"]).0.stdout;
    assert_eq!(keys, b"b\0\n\xC3\xA9\n\xFF\x81\n");
}

#[test]
fn joined_archives_are_read_from_standard_input_with_no_name() {
    let folder = Folder::new();
    for (_, text, path) in SAMPLES {
        let (front, back) = text.as_bytes().split_at(6);
        let packed = [gzip(front), gzip(back)].concat();
        folder
            .xbwt_with_input(&["build", "-", "-o", "out"], packed)
            .ok();
        assert_indexes(&folder, path, text.as_bytes());
    }
}

#[test]
fn a_dtd_is_read_only_when_the_user_names_it() {
    let folder = Folder::new();
    folder.write("a.dtd", "<!ENTITY egrave '&#232;'>");
    folder.write("a.xml", "<!DOCTYPE a SYSTEM 'a.dtd'><a>cr&egrave;me</a>");
    let kept = folder.xbwt(&["find", "a.xml", "a", "--values"]);
    assert_eq!(kept.stdout(), "cr&egrave;me\n");
    assert!(kept.stderr().contains("--dtd"));

    folder
        .xbwt(&["build", "a.xml", "--dtd", "a.dtd", "-o", "out"])
        .ok();
    assert_indexes(&folder, "a[.='crème']", &folder.read("a.xml"));
    let missing = folder.xbwt(&["build", "a.xml", "--dtd", "b.dtd"]);
    missing.fails_with("b.dtd: ");
}

#[test]
fn a_refused_file_gets_its_cause_and_leaves_no_index() {
    let folder = Folder::new();
    let packed = gzip(&folder.read("data/library.xml"));
    let cases: [(&str, &[u8], &str); 7] = [
        ("a.xml", b"", "a.xml: the file is empty"),
        ("a.nwk", b"%PDF-1.5\n", "a.nwk: the file is a PDF"),
        ("a.xml.gz", &packed[..200], "gzip data is truncated"),
        ("a.xml", b"<a>\n  <b></a>", "a.xml:2:6: expected `</b>`"),
        ("a.json", b"{\n\"a\": [1,]}", "a.json:2:8: JSON allows no"),
        (
            "a.txt",
            b"<br>\nbreak\n",
            "if this is not xml, see --format",
        ),
        ("a.dat", b"pear\n", "choose one with --format"),
    ];
    for (name, bytes, cause) in cases {
        folder.write(name, bytes);
        let before = folder.names();
        folder.xbwt(&["build", name]).fails_with(cause);
        assert_eq!(folder.names(), before);
    }
}

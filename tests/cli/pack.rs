//! `pack` and `unpack`.

use crate::harness::Folder;

/// Packs `newick` with `options`, and returns what `unpack` prints and says.
fn round_trip(newick: &str, options: &[&str]) -> (String, String) {
    let folder = Folder::new();
    let packing = folder.xbwt_with_input(&[&["pack", "-", "-o", "-"], options].concat(), newick);
    assert_eq!(packing.status(), Some(0), "{packing:?}");
    let unpacking = folder.xbwt_with_input(&["unpack", "-"], &packing.0.stdout);
    assert_eq!(unpacking.status(), Some(0), "{unpacking:?}");
    assert_eq!(unpacking.stderr(), packing.stderr());
    (unpacking.stdout(), unpacking.stderr())
}

#[test]
fn each_model_keeps_what_it_says() {
    let newick = "((01:1,'a ':2)10[note],11)00;\n(ab,cd)ef;";
    let (trees, note) = round_trip(newick, &[]);
    assert_eq!(trees, "((,),);\n(,);\n");
    assert!(note.contains("not kept: names, branch lengths"));
    let (trees, note) = round_trip(newick, &["--model", "non-plane"]);
    assert_eq!(trees, "(,(,));\n(,);\n");
    assert!(note.contains("not kept: the order of children, names"));
    let (trees, note) = round_trip(newick, &["--names"]);
    assert_eq!(trees, "((01,'a ')10,11)00;\n(ab,cd)ef;\n");
    assert!(note.contains("not kept: branch lengths"));
}

#[test]
fn unpacked_shapes_pack_again() {
    let shapes = "(,(,));\n((,),(,));\n";
    assert_eq!(round_trip(shapes, &[]).0, shapes);
}

#[test]
fn a_tree_that_does_not_fit_is_named_and_leaves_the_output_alone() {
    let folder = Folder::new();
    folder.write("out", "before");
    for (newick, options, message) in [
        (
            "(a,(b,c,d));",
            &[][..],
            "t.nwk: node 3 (above b) has 3 children",
        ),
        ("(a,(b)c);", &[], "node 3 (c) has one child"),
        (
            "(aa,b)cc;",
            &["--names"],
            "node 3 (b) has a name of length 1, not 2",
        ),
        ("(a,b);", &["--names"], "node 1 (above a) has no name"),
        (
            "(a,b)c;",
            &["--names", "--model", "non-plane"],
            "--model plane",
        ),
        ("(a,b", &[], "t.nwk:1:"),
    ] {
        folder.write("t.nwk", newick);
        let args = [&["pack", "t.nwk", "-o", "out"], options].concat();
        folder.xbwt(&args).fails_with(message);
        assert_eq!(folder.read("out"), b"before");
    }
    folder
        .xbwt(&["pack", "t.nwk", "-o", "t.nwk"])
        .fails_with("also an input");
}

#[test]
fn a_damaged_file_prints_no_tree() {
    let folder = Folder::new();
    folder.xbwt(&["pack", "data/lineage.nwk", "-o", "packed"]);
    let mut bytes = folder.read("packed");
    bytes[9] ^= 1;
    folder.write("packed", bytes);
    let run = folder.xbwt(&["unpack", "packed"]);
    run.fails_with("packed: damaged file");
    assert_eq!(run.stdout(), "");
    folder
        .xbwt(&["unpack", "den.xml"])
        .fails_with("not a packed file");
}

#[test]
fn a_file_of_version_1_still_unpacks() {
    let file = [
        &b"\x89XBP\x01\x02"[..],
        b"\x02ab\x02\x06\x04\x00\x02\x04\x00",
        b"\x02\x05\x15\x0A\x8E\x18",
        b"\x30\x57\x8C\x94",
    ];
    let run = Folder::new().xbwt_with_input(&["unpack", "-"], file.concat());
    assert_eq!(run.stdout(), "((ab,bb)ab,ba)aa;\n(aa,ab)aa;\n");
}

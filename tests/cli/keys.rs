//! `keys`, and `extract` of a list.

use crate::harness::Folder;

const SORTED: &str = "-ing\nZebra\nsing\nsinging\nsong\nétang\n";

fn folder() -> Folder {
    let folder = Folder::new();
    folder.write(
        "list.txt",
        "song\nétang\nsinging\n\nsing\nZebra\nsong\n-ing",
    );
    folder
}

#[test]
fn a_list_comes_back_as_its_sorted_keys() {
    let folder = folder();
    assert_eq!(folder.xbwt(&["keys", "list.txt"]).ok(), SORTED);
    assert_eq!(folder.xbwt(&["extract", "list.txt"]).ok(), SORTED);
}

#[test]
fn searches_list_or_count_and_tell_when_nothing_is_found() {
    let folder = folder();
    let cases: [(&[&str], &str); 8] = [
        (&["--prefix", "sin"], "sing\nsinging\n"),
        (&["--contains", "ing"], "-ing\nsing\nsinging\n"),
        (&["--contains", "é"], "étang\n"),
        (&["--suffix", "-ing"], "-ing\n"),
        (&["--prefix", "s", "--suffix", "ong"], "song\n"),
        (&["--exact", "sing"], "sing\n"),
        (&["--exact", "sin"], ""),
        (&["--contains", "q"], ""),
    ];
    for (options, keys) in cases {
        let count = format!("{}\n", keys.lines().count());
        for (extra, output) in [(&[][..], keys), (&["--count"], &count)] {
            let run = folder.xbwt(&[&["keys", "list.txt"], options, extra].concat());
            assert_eq!(run.stdout(), output, "{options:?}");
            assert_eq!(run.status(), Some(keys.is_empty().into()));
        }
    }
}

#[test]
fn other_formats_have_no_keys() {
    (folder().xbwt(&["keys", "den.xml"])).fails_with("an index of xml, not of a list");
}

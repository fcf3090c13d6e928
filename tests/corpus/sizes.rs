//! The sizes of indexes, against those that other tools reach on the same files.

use xbwt::{BuildOptions, Index};

use crate::corpus;

/// Each XML file, and the bytes of its XBzipIndex.
const XML: [(&str, u64); 5] = [
    ("xml/kanjidic2.xml", 1_064_875),
    ("xml/mame-vgmplay.xml", 3_298_949),
    ("xml/nasa.xml", 3_453_146),
    ("xml/phyloxml-tol-life.xml", 1_637_997),
    ("xml/treebank-gnt-joined.xml", 2_344_716),
];

/// Each list, and the bytes of its marisa trie.
const LISTS: [(&str, u64); 2] = [
    ("lists/american-english-insane.txt", 1_850_976),
    ("lists/urls-fsst.txt", 831_360),
];

#[test]
#[ignore = "needs XBWT_CORPUS"]
fn indexes_are_a_fifth_smaller_than_other_searchable_ones() {
    for (file, peer) in XML.into_iter().chain(LISTS) {
        let bytes = Index::build(corpus().join(file))
            .unwrap()
            .stats()
            .file_bytes;
        assert!(5 * bytes <= 4 * peer, "{file} takes {bytes} bytes");
    }
}

#[test]
#[ignore = "needs XBWT_CORPUS"]
fn the_structure_of_xml_takes_under_a_bit_a_node() {
    let options = BuildOptions::new().structure_only(true);
    for (file, _) in XML {
        let stats = options.build(corpus().join(file)).unwrap().stats();
        assert!(
            8 * stats.file_bytes < stats.nodes.into(),
            "{file}: {stats:?}"
        );
    }
}

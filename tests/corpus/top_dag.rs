//! The size of top DAGs beside those of another implementation.

use std::fs::File;

use xbwt::BuildOptions;
use xbwt::top_dag::TopDag;

use crate::corpus;

/// Clusters by Hübschle-Schneider's `toptrees`.
const TOPTREES: [(&str, u32); 5] = [
    ("kanjidic2.xml", 29_399),
    ("mame-vgmplay.xml", 3_789),
    ("nasa.xml", 24_502),
    ("phyloxml-tol-life.xml", 12_952),
    ("treebank-gnt-joined.xml", 25_914),
];

#[test]
#[ignore = "needs XBWT_CORPUS"]
fn both_constructions_are_within_two_percent_of_toptrees_or_smaller() {
    for (name, theirs) in TOPTREES {
        let file = File::open(corpus().join("xml").join(name)).unwrap();
        let (tree, _) = BuildOptions::new().read_tree(file, None).unwrap();
        for ours in [TopDag::greedy(&tree), TopDag::optimal(&tree, 8)] {
            let ours = ours.cluster_count();
            assert!(ours <= theirs + theirs / 50, "{name}: {ours} for {theirs}");
        }
    }
}

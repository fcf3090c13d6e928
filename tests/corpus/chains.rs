//! The runs and the size of the chains layout.

use xbwt::{BuildOptions, Layout};

use crate::corpus;

#[test]
#[ignore = "needs XBWT_CORPUS"]
fn sixteen_chains_give_the_fewest_runs() {
    for (file, classes, runs) in [
        ("xml/mame-vgmplay.xml", 110, 883),
        ("xml/nasa.xml", 8749, 11_573),
        ("collections/ds6.mrbayes.trprobs", 83_069, 158_391),
        ("newick/gtdb-bac120.nwk", 91_110, 91_110),
    ] {
        let options = BuildOptions::new().structure_only(true).chains(16);
        let stats = options.build(corpus().join(file)).unwrap().stats();
        assert_eq!((stats.classes, stats.runs), (classes, Some(runs)), "{file}");
    }
}

#[test]
#[ignore = "needs XBWT_CORPUS"]
fn a_regular_document_takes_chains_and_under_a_tenth_of_a_bit_a_node() {
    let options = BuildOptions::new().structure_only(true);
    let stats = options
        .build(corpus().join("xml/mame-vgmplay.xml"))
        .unwrap()
        .stats();
    assert_eq!(stats.layout, Layout::Chains);
    assert!(stats.file_bytes * 80 < u64::from(stats.nodes), "{stats:?}");
}

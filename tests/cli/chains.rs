//! The options of the chains layout, and when `--layout auto` takes it.

use crate::harness::Folder;

/// The statistics of the index of a bracket tree with these children of its top node.
fn stats(children: impl Iterator<Item = String>, options: &[&str]) -> serde_json::Value {
    let folder = Folder::new();
    let source = format!("(r{})", children.collect::<String>());
    let build = [
        &["build", "-", "-o", "t.xbwt", "--format", "paren"],
        options,
    ]
    .concat();
    folder.xbwt_with_input(&build, source).ok();
    folder.json(&["stats", "t.xbwt"])
}

fn alternating(records: usize) -> impl Iterator<Item = String> {
    (0..records).map(|record| format!("(x(n{}))", record % 2))
}

#[test]
fn auto_takes_chains_only_where_subtrees_repeat() {
    assert_eq!(stats(alternating(5000), &[])["layout"], "chains");
    let distinct = (0..12_000).map(|name| format!("(n{name})"));
    assert_eq!(stats(distinct, &[])["layout"], "xbwt");
}

#[test]
fn a_second_chain_joins_alternating_records_with_either_solver() {
    for solver in ["belady", "hungarian"] {
        let runs = |chains| {
            stats(alternating(20), &["--chains", chains, "--solver", solver])["runs"].clone()
        };
        assert_eq!([runs("1"), runs("2")], [24, 6]);
    }
}

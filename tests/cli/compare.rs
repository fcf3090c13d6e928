//! `compare`.

use serde_json::Value;

use crate::harness::Folder;

fn scheme<'a>(comparison: &'a Value, name: &str) -> &'a Value {
    let mut schemes = comparison["schemes"].as_array().unwrap().iter();
    schemes.find(|scheme| scheme["name"] == name).unwrap()
}

#[test]
fn sizes_and_counts_are_those_of_real_indexes() {
    let folder = Folder::new();
    let comparison = folder.json(&["compare", "data/library.xml"]);
    let stats = |options: &[&str]| {
        folder
            .xbwt(&[&["build", "data/library.xml", "-o", "i"], options].concat())
            .ok();
        folder.json(&["stats", "i"])
    };
    let bytes = |name| scheme(&comparison, name)["bytes"].as_u64();
    let stored = |stats: &Value| stats["sections"]["structure"].as_u64();

    let xbwt = stats(&["--layout", "xbwt"]);
    assert_eq!(comparison["nodes"], xbwt["nodes"]);
    assert_eq!(
        scheme(&comparison, "minimal DAG")["classes"],
        xbwt["classes"]
    );
    assert_eq!(bytes("XBWT, compressed"), stored(&xbwt));
    let chains = stats(&["--chains", "4"]);
    assert_eq!(bytes("chains, P=4"), stored(&chains));
    assert_eq!(comparison["chains"][2]["runs"], chains["runs"]);
    let smaller = bytes("top DAG, greedy").min(bytes("top DAG, optimal, k=8"));
    assert_eq!(smaller, stored(&stats(&["--layout", "top-dag"])));
}

#[test]
fn bounds_are_marked_and_have_no_times() {
    let comparison = Folder::new().json(&["compare", "data/figure.paren"]);
    for scheme in comparison["schemes"].as_array().unwrap() {
        let is_bound = scheme["name"].as_str().unwrap().starts_with("bound");
        assert_eq!(scheme["bound"], is_bound);
        let untimed = scheme["build_seconds"].is_null() && scheme["count_seconds"].is_null();
        assert_eq!(untimed, is_bound);
    }
}

#[test]
fn a_lone_root_is_compared_and_plotted_under_its_escaped_name() {
    let folder = Folder::new();
    folder.write("R&D.json", "1");
    let table = folder.xbwt(&["compare", "R&D.json", "-o", "plot.svg"]).ok();
    assert!(table.contains("nodes: 1,") && table.contains("thesis runs"));
    let plot = String::from_utf8(folder.read("plot.svg")).unwrap();
    assert!(plot.contains(">R&amp;D.json<") && !plot.contains("NaN") && !plot.contains("inf\""));
    // The plot is well-formed XML with one root.
    assert_eq!(folder.json(&["node", "plot.svg", "0"])["degree"], 1);
}

#[test]
fn a_plot_is_not_written_under_the_name_of_another_kind_of_picture() {
    let run = Folder::new().xbwt(&["compare", "data/figure.paren", "-o", "plot.PNG"]);
    run.fails_with("ends in .svg");
}

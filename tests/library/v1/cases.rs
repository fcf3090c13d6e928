//! What each stored index holds.

use xbwt::Format;

use super::generated;

/// A source, and the answers of its indexes.
pub struct Case {
    pub name: &'static str,
    /// What generates the source, unless it is in `sources/`.
    pub rule: Option<fn() -> String>,
    pub format: Format,
    /// Each index is `files/NAME.VARIANT.xbwt`.
    pub variants: &'static [&'static str],
    pub node_count: u32,
    pub counts: &'static [(&'static str, u64)],
    pub counts_by_value: &'static [(&'static str, u64)],
    /// The id, path and value of a few nodes.
    pub nodes: &'static [(u32, &'static str, &'static str)],
}

const EACH_LAYOUT: &[&str] = &["xbwt", "chains", "top-dag"];

pub const DEN_XML: Case = Case {
    name: "den.xml",
    rule: None,
    format: Format::Xml,
    variants: EACH_LAYOUT,
    node_count: 14,
    counts: &[("fox/cub", 3), ("@*", 3)],
    counts_by_value: &[("fox[name='<Tod>']/cub", 1), ("*[.='Seen twice.']", 1)],
    nodes: &[
        (2, "/den/@place", "Oak & Ash"),
        (5, "/den/fox/name", "Renée of Oak & Ash"),
    ],
};

pub const CASES: &[Case] = &[
    DEN_XML,
    Case {
        name: "den.json",
        rule: None,
        format: Format::Json,
        variants: EACH_LAYOUT,
        node_count: 14,
        counts: &[("foxes[]/name", 2)],
        counts_by_value: &[("*[age='4.50']", 1)],
        nodes: &[
            (3, "/foxes/[]/name", "Renée"),
            (5, "/foxes/[]/cubs", "[1, 2]"),
        ],
    },
    Case {
        name: "den.jsonl",
        rule: None,
        format: Format::JsonLines,
        variants: EACH_LAYOUT,
        node_count: 11,
        counts: &[("/[]", 3)],
        counts_by_value: &[("*[name='Tod']", 1)],
        nodes: &[(2, "/[]/name", "Renée"), (10, "/[]/[]", "x")],
    },
    Case {
        name: "den.nwk",
        rule: None,
        format: Format::Newick,
        variants: EACH_LAYOUT,
        node_count: 15,
        counts: &[("()/lynx", 1), ("wolf", 2)],
        counts_by_value: &[],
        nodes: &[(7, "/()/Felidae/lynx", "lynx")],
    },
    Case {
        name: "den.nex",
        rule: None,
        format: Format::Nexus,
        variants: EACH_LAYOUT,
        node_count: 11,
        counts: &[("()/()/fox", 2), ("/()/wolf", 1)],
        counts_by_value: &[],
        nodes: &[(5, r#"/()/"wild cat""#, "wild cat")],
    },
    Case {
        name: "den.paren",
        rule: None,
        format: Format::Paren,
        variants: EACH_LAYOUT,
        node_count: 11,
        counts: &[("fox/cub", 5), ("den/fox", 2)],
        counts_by_value: &[],
        nodes: &[(9, "/den/owl/fox", "fox")],
    },
    Case {
        name: "den.txt",
        rule: None,
        format: Format::List,
        variants: EACH_LAYOUT,
        node_count: 25,
        counts: &[("$", 6), ("s/$", 2)],
        counts_by_value: &[],
        nodes: &[(17, "/f/o/x/e/s/$", "foxes")],
    },
    Case {
        name: "utf-16.json",
        rule: None,
        format: Format::Json,
        variants: &["xbwt"],
        node_count: 2,
        counts: &[("name", 1)],
        counts_by_value: &[],
        nodes: &[(1, "/name", "Renée 🦊")],
    },
    Case {
        name: "shift-jis.xml",
        rule: None,
        format: Format::Xml,
        variants: &["xbwt"],
        node_count: 3,
        counts: &[("巣/狐", 1)],
        counts_by_value: &[],
        nodes: &[(2, "/巣/狐", "きつね≒")],
    },
    Case {
        name: "iso-2022-jp.xml",
        rule: None,
        format: Format::Xml,
        variants: &["xbwt"],
        node_count: 3,
        counts: &[("巣/狐", 1)],
        counts_by_value: &[],
        nodes: &[(2, "/巣/狐", "きつね")],
    },
    Case {
        name: "stray.nwk",
        rule: None,
        format: Format::Newick,
        variants: &["xbwt"],
        node_count: 5,
        counts: &[("()/*", 3)],
        counts_by_value: &[],
        nodes: &[(2, "/()/Renée", "Renée"), (3, "/()/Zoë", "Zoë")],
    },
    Case {
        name: "few-records.xml",
        rule: Some(|| generated::records(200)),
        format: Format::Xml,
        variants: &["xbwt", "chains", "top-dag", "best"],
        node_count: 3_892,
        counts: &[("r", 200), ("marks/x", 110)],
        counts_by_value: &[("from[at='1297']", 1)],
        nodes: &[(3_885, "/all/r/cycle", "472586-199")],
    },
    Case {
        name: "records.xml",
        rule: Some(|| generated::records(2100)),
        format: Format::Xml,
        variants: &["xbwt"],
        node_count: 40_967,
        counts: &[("from/at", 2_100), ("marks/x", 1_082)],
        counts_by_value: &[("r[@id='2099']/marks/x", 3)],
        nodes: &[
            (20_485, "/all/r/marks/y", ""),
            (40_962, "/all/r/list", "+2099"),
        ],
    },
    Case {
        name: "long.xml",
        rule: Some(generated::long),
        format: Format::Xml,
        variants: &["xbwt"],
        node_count: 33_132,
        counts: &[("all/e", 33_000), ("e/n", 20)],
        counts_by_value: &[("e[n='19000']", 1)],
        nodes: &[(19_132, "/all/e/n", "19000"), (33_131, "/all/e", "")],
    },
    Case {
        name: "names.nwk",
        rule: Some(generated::names),
        format: Format::Newick,
        variants: &["xbwt", "best"],
        node_count: 9_902,
        counts: &[("()/()/*", 9_000), ("pad*", 225)],
        counts_by_value: &[],
        nodes: &[
            (3, "/()/()/pad000000", "pad000000"),
            (9_901, "/()/()/tip8999", "tip8999"),
        ],
    },
    Case {
        name: "dated.nwk",
        rule: Some(generated::dated),
        format: Format::Newick,
        variants: &["xbwt", "best", "one-chain"],
        node_count: 941,
        counts: &[("t6", 20), ("()", 460)],
        counts_by_value: &[],
        nodes: &[(940, "/()/()/()/()/()/()/()/t6", "t6")],
    },
];

//! Files that format version 1 wrote, which every later release must read.
//!
//! `files/` is never regenerated. If a test here fails, the reader has broken the format. Between
//! them the files hold each tag of `docs/format/`, and several pages, blocks and segments.

mod cases;
mod generated;

use std::fs;

use xbwt::pack::{Model, PackedTrees};
use xbwt::{ErrorKind, Index, NodeId};

use self::cases::{CASES, Case, DEN_XML};
use crate::samples::extracted;

fn read(path: &str) -> Vec<u8> {
    fs::read(format!("tests/library/v1/{path}")).unwrap()
}

impl Case {
    fn source(&self) -> Vec<u8> {
        match self.rule {
            Some(rule) => rule().into_bytes(),
            None => read(&format!("sources/{}", self.name)),
        }
    }

    /// Opens and verifies one of the files, and checks the answers that need no text.
    fn check_structure(&self, variant: &str) -> Index {
        let file = format!("files/{}.{variant}.xbwt", self.name);
        println!("{file}");
        let index = Index::from_bytes(read(&file)).unwrap();
        index.verify().unwrap();
        assert_eq!(index.format(), self.format);
        if let Ok(layout) = variant.parse() {
            assert_eq!(index.layout(), layout);
        }
        assert_eq!(index.node_count(), self.node_count);
        for &(path, count) in self.counts {
            assert_eq!(index.count(path).unwrap(), count, "{path}");
        }
        for &(id, path, _) in self.nodes {
            let id = NodeId::new(id);
            assert_eq!(index.node(id).unwrap().path().unwrap(), path);
            assert!(
                index
                    .find(path)
                    .unwrap()
                    .any(|node| node.unwrap().id() == id),
                "{path}"
            );
        }
        index
    }

    fn check_text(&self, index: &Index, source: &[u8]) {
        for &(id, _, value) in self.nodes {
            assert_eq!(index.node(NodeId::new(id)).unwrap().value().unwrap(), value);
        }
        for &(path, count) in self.counts_by_value {
            assert_eq!(index.count(path).unwrap(), count, "{path}");
        }
        assert!(extracted(index) == source, "the source has changed");
    }
}

#[test]
fn indexes_give_their_answers_and_their_sources() {
    for case in CASES {
        let source = case.source();
        for variant in case.variants {
            case.check_text(&case.check_structure(variant), &source);
        }
    }
}

#[test]
fn a_structure_only_index_answers_without_text() {
    let index = DEN_XML.check_structure("structure-only");
    assert_eq!(
        index.extract(Vec::new()).unwrap_err().kind(),
        ErrorKind::Request
    );
}

#[test]
fn packed_files_give_their_trees() {
    let unpack = |model: &str| {
        let packed =
            PackedTrees::from_bytes(&read(&format!("files/lineage.nwk.{model}.xbp"))).unwrap();
        assert_eq!((packed.tree_count(), packed.leaf_count()), (2, 10));
        let mut newick = Vec::new();
        packed.write_newick(&mut newick).unwrap();
        (packed.model().clone(), newick)
    };
    assert_eq!(
        unpack("plane"),
        (Model::Plane, b"(((,),(,(,))),(,));\n(,(,));\n".into())
    );
    assert_eq!(
        unpack("non-plane"),
        (Model::NonPlane, b"((,),((,),(,(,))));\n(,(,));\n".into())
    );
    assert_eq!(unpack("named").1, read("sources/lineage.nwk"));
}

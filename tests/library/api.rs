//! What the public types promise: the threads they may cross, and an answer to any argument.

use std::io;

use xbwt::chains::{self, ChainIndex, Division, RunId, Solver};
use xbwt::classes::{ClassId, Classes, Dag, Dfa, StateId};
use xbwt::pack::{Model, NameModel, PackedTrees, random_tree};
use xbwt::phylo::{Answers, Burnin, Clade, Clades, Phylogeny, Rooting, Summary};
use xbwt::top_dag::TopDag;
use xbwt::transform::{self, Position, Transform, Xbwt};
use xbwt::tree::{Navigate, Nodes, Tree, TreeBuilder};
use xbwt::{
    BuildOptions, Comparison, Cursor, Drawing, Error, Format, Index, KeyIter, Keys, LabelId,
    Matches, Node, NodeId, OutputFile, Query, RootPaths,
};

use crate::samples::{LAYOUTS, SAMPLES, in_layout};

const fn is_shared<T: Send + Sync>() {}
const fn is_sent<T: Send>() {}

const _: () = {
    is_shared::<(Index, BuildOptions, Error, Query, OutputFile, Comparison)>();
    is_shared::<(Node<'_>, Cursor<'_>, Keys<'_>, Drawing<'_>)>();
    is_shared::<(Phylogeny<'_>, Summary<'_>, Clades, Clade<'_>)>();
    is_shared::<(Tree, TreeBuilder, Classes<'_>, Dag, Dfa, PackedTrees)>();
    is_shared::<(Xbwt, transform::Cursor<'_>, Transform, ChainIndex, TopDag)>();
    is_sent::<(Matches<'_>, RootPaths<'_>, KeyIter<'_>, Nodes<'_>)>();
    is_sent::<Answers<'_, String>>();
};

/// Numbers past the end of every sample, where arithmetic on them overflows.
const HUGE: [u32; 4] = [i32::MAX as u32, 1 << 31, u32::MAX - 1, u32::MAX];

fn tree() -> Tree {
    random_tree(300, &Model::Plane, 1).unwrap()
}

#[test]
fn every_form_of_a_tree_declines_huge_numbers() {
    let tree = tree();
    let index = ChainIndex::new(&tree, &chains::Options::new()).unwrap();
    let forms: [&dyn Navigate; 4] = [&tree, &Xbwt::new(&tree), &index, &TopDag::new(&tree)];
    let (inner, label) = (NodeId::new(1), LabelId::new(1));
    for (form, huge) in forms.into_iter().flat_map(|form| HUGE.map(|n| (form, n))) {
        let node = NodeId::new(huge);
        let numbers = [form.depth(node), form.height(node), form.size(node)];
        assert_eq!((numbers, form.label(node)), ([None; 3], None));
        let nodes = [
            form.parent(node),
            form.first_child(node),
            form.next_sibling(node),
            form.child(inner, huge),
            form.level_ancestor(inner, huge),
            form.labelled_child(inner, label, huge),
            form.labelled_child(inner, LabelId::new(huge), 0),
            form.nearest_common_ancestor(inner, node),
        ];
        assert_eq!(nodes, [None; 8]);
        let all = form.children(node).chain(form.preorder(node));
        assert_eq!(all.chain(form.postorder(node)).count(), 0);

        let mut steps = Vec::new();
        for (start, end) in [(huge, u32::MAX), (huge, 3), (9, 3), (4, huge)] {
            form.tour(start..end, &mut steps);
        }
        assert_eq!(steps.len() as u32, 2 * tree.node_count() - 4);
    }
}

#[test]
fn the_transform_declines_huge_numbers() {
    let tree = tree();
    let (xbwt, plain) = (Xbwt::new(&tree), Transform::new(&tree));
    let (inner, known) = (Position::new(1), LabelId::new(1));
    for huge in HUGE {
        let (at, label) = (Position::new(huge), LabelId::new(huge));
        let positions = [
            xbwt.position(NodeId::new(huge)),
            xbwt.get_parent(at),
            xbwt.get_ranked_child(inner, huge),
            xbwt.get_char_ranked_child(inner, known, huge),
            xbwt.get_char_ranked_child(inner, label, 0),
        ];
        assert_eq!(positions, [None; 5]);
        assert_eq!((xbwt.id(at), xbwt.get_label(at)), (None, None));
        assert_eq!((xbwt.get_children(at), xbwt.get_subtree(at)), (None, None));
        assert_eq!(xbwt.get_degree(at), None);
        assert_eq!(xbwt.get_char_degree(inner, label), Some(0));
        for path in [&[][..], &[label], &[known, label], &[label, known]] {
            assert_eq!((xbwt.count(path), xbwt.sub_path_search(path)), (0, None));
        }
        assert!(xbwt.cursor(NodeId::new(huge)).is_none());
        assert_eq!((plain.is_last(at), plain.is_leaf(at)), (None, None));
    }
}

#[test]
fn the_other_algorithms_take_or_refuse_huge_numbers() {
    let tree = tree();
    for huge in HUGE {
        let (class, label) = (ClassId::new(huge), LabelId::new(huge));
        let index = ChainIndex::new(&tree, &chains::Options::new().chains(huge)).unwrap();
        assert_eq!(
            index.count(&[label]) + index.count(&[LabelId::new(1), label]),
            0
        );
        assert_eq!(index.automaton().label(RunId::new(huge)), None);
        let dag = index.dag();
        assert_eq!((dag.label(class), dag.size(class)), (None, None));
        assert_eq!(dag.children(class).count(), 0);
        for solver in [Solver::Belady, Solver::Hungarian] {
            let runs = |classes| Division::new(classes, huge, solver).unwrap().run_count();
            let classes = [class, ClassId::new(0), class];
            assert_eq!((runs(&[]), runs(&classes)), (0, 2));
        }
        let top_dag = TopDag::optimal(&tree, huge);
        assert!(
            top_dag
                .decompress(NodeId::new(huge), tree.labels())
                .is_err()
        );
        let state = StateId::new(huge);
        assert!(Dfa::new().add_transition(state, huge, state).is_err());
        assert!(random_tree(huge, &Model::Plane, 0).is_err());
        assert!(NameModel::new(b"a", huge as usize, &[1.0], &[[1.0]]).is_err());
    }
    assert_eq!(Dfa::new().classes(), []);
}

#[test]
fn an_index_takes_or_refuses_extreme_numbers() {
    for (sample, layout) in SAMPLES.iter().flat_map(|s| LAYOUTS.map(|l| (s, l))) {
        let index = sample.build(in_layout(layout));
        let root = index.root();
        for huge in HUGE {
            assert!(index.node(NodeId::new(huge)).is_err());
            assert_eq!((root.child(huge), root.level_ancestor(huge)), (None, None));
            assert_eq!(index.paths(Some(huge)).count(), index.paths(None).count());
            assert_eq!(index.count(format!("*[{huge}]")).unwrap(), 0);
            index.write_automaton(Some(huge), io::sink()).unwrap();
        }
        assert!(index.write_automaton(Some(0), io::sink()).is_err());
        for (depth, nodes) in [(0, 0), (0, u32::MAX), (u32::MAX, 0), (u32::MAX, u32::MAX)] {
            for top in root.preorder() {
                let drawing = Drawing::new(top).depth(depth).nodes(nodes);
                drawing.write_text(io::sink()).unwrap();
                drawing.write_svg(io::sink()).unwrap();
            }
        }
        if sample.format == Format::List {
            assert_eq!(index.keys().unwrap().key(u64::MAX), None);
        }
    }
}

#[test]
fn a_phylogeny_takes_or_refuses_extreme_numbers() {
    let index = Index::build("data/posterior.trees").unwrap();
    let all = || Phylogeny::new(&index).unwrap();
    let summary = all().summary(Rooting::Rooted).unwrap();
    for share in [f64::NAN, f64::INFINITY, -1.0] {
        assert!(all().burnin(Burnin::Percent(share)).is_err());
        assert!(summary.clades(share).is_err());
    }
    for huge in HUGE {
        assert!(all().burnin(Burnin::Trees(huge)).is_err());
        assert_eq!(all().every(huge).unwrap().trees().len(), 1);
        assert!(all().write_clade(NodeId::new(huge), io::sink()).is_err());
    }
}

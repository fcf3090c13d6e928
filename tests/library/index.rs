//! Building, saving and opening, and the nodes of an index.

use std::sync::{Arc, Barrier, Mutex};
use std::{fs, thread};

use xbwt::{BuildOptions, Cursor, ErrorKind, Format, Index, Label, Node, NodeId, Progress};

use crate::samples::{LAYOUTS, SAMPLES, extracted, file_of, in_layout, records};

#[test]
fn every_format_comes_back_from_every_layout() {
    for sample in &SAMPLES {
        for (layout, best) in LAYOUTS.into_iter().zip([true, false, false]) {
            let built = sample.build(in_layout(layout).best(best));
            let index = Index::from_bytes(file_of(&built)).unwrap();
            assert_eq!((index.format(), index.layout()), (sample.format, layout));
            assert_eq!(index.stats(), built.stats());
            assert_eq!(index.stats().source_bytes, sample.source.len() as u64);
            assert_eq!(extracted(&index), sample.source);
            index.verify().unwrap();
        }
    }
}

#[test]
fn the_bytes_do_not_depend_on_the_threads() {
    let source = records(3_000);
    for layout in LAYOUTS {
        let [one, four] = [1, 4].map(|threads| {
            let pool = rayon::ThreadPoolBuilder::new()
                .num_threads(threads)
                .build()
                .unwrap();
            pool.install(|| file_of(&in_layout(layout).build_from(source.as_bytes()).unwrap()))
        });
        assert!(one == four, "{layout}");
    }
}

#[test]
fn an_open_index_outlives_the_replacement_of_its_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("index");
    SAMPLES[0].build(BuildOptions::new()).save(&path).unwrap();
    let old = Index::open(&path).unwrap();
    SAMPLES[1].build(BuildOptions::new()).save(&path).unwrap();
    assert_eq!(extracted(&old), SAMPLES[0].source);
    assert_eq!(extracted(&Index::open(&path).unwrap()), SAMPLES[1].source);
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[test]
fn a_source_is_no_index_but_can_stand_for_one() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("source");
    fs::write(&path, SAMPLES[1].source).unwrap();
    assert_eq!(Index::open(&path).unwrap_err().kind(), ErrorKind::Damaged);
    assert_eq!(
        BuildOptions::new().open_or_build(&path).unwrap().format(),
        Format::Json
    );
    assert_eq!(
        Index::open(folder.path().join("absent"))
            .unwrap_err()
            .kind(),
        ErrorKind::Io
    );
}

#[test]
fn progress_runs_through_the_source_and_then_indexes() {
    let (source, reports) = (records(3_000), Arc::new(Mutex::new(Vec::new())));
    let log = Arc::clone(&reports);
    let options = BuildOptions::new().progress(move |report| log.lock().unwrap().push(report));
    options.build_from(source.as_bytes()).unwrap();
    assert!(matches!(
        reports.lock().unwrap()[..],
        [_, .., Progress::Reading { bytes, total: None, .. }, Progress::Indexing { nodes: 9_002, .. }]
            if bytes == source.len() as u64
    ));
}

#[test]
fn nodes_navigate_and_read() {
    fn ids<'a>(nodes: impl Iterator<Item = Node<'a>>) -> Vec<u32> {
        nodes.map(|node| node.id().get()).collect()
    }
    for layout in LAYOUTS {
        let index = SAMPLES[0].build(in_layout(layout));
        let node = |id| index.node(NodeId::new(id)).unwrap();
        let a = node(6);
        assert_eq!(a.label().unwrap(), Label::name("a"));
        assert_eq!((a.degree(), a.depth(), a.height(), a.size()), (3, 2, 1, 4));
        assert_eq!((a.parent(), a.next_sibling()), (Some(node(1)), None));
        assert_eq!(
            (a.first_child(), a.child(2), a.child(3)),
            (Some(node(7)), Some(node(9)), None)
        );
        assert_eq!(
            node(2).labelled_child(&Label::name("b"), 1).unwrap(),
            Some(node(5))
        );
        assert_eq!(a.labelled_child(&Label::name("absent"), 0).unwrap(), None);
        assert_eq!(
            (a.level_ancestor(2), a.level_ancestor(3)),
            (Some(index.root()), None)
        );
        assert_eq!(node(4).nearest_common_ancestor(node(8)), Some(node(1)));
        assert_eq!(ids(a.children()), [7, 8, 9]);
        assert_eq!(ids(a.preorder()), [6, 7, 8, 9]);
        assert_eq!(ids(a.postorder()), [7, 8, 9, 6]);
        assert_eq!(
            [node(0).path().unwrap(), node(7).path().unwrap()],
            ["/", "/r/a/@k"]
        );
        assert_eq!(node(2).value().unwrap(), "x12");
        assert_eq!(node(8).source().unwrap(), "<b>café</b>");
        assert_eq!(
            index.node(NodeId::new(10)).unwrap_err().kind(),
            ErrorKind::Request
        );

        let other = SAMPLES[0].build(in_layout(layout));
        assert_ne!(other.root(), index.root());
        assert_eq!(a.nearest_common_ancestor(other.root()), None);
    }
}

#[test]
fn many_threads_query_one_index() {
    let source = records(2_000);
    for layout in LAYOUTS {
        let built = in_layout(layout).build_from(source.as_bytes()).unwrap();
        let (index, start) = (Index::from_bytes(file_of(&built)).unwrap(), Barrier::new(8));
        let query = |thread: u32| {
            start.wait();
            if thread < 2 {
                assert!(extracted(&index) == source.as_bytes());
            }
            for id in (thread..2_000).step_by(701) {
                let path = format!("r[@id='{id}']/name{}", id % 50);
                let node = index.find(&*path).unwrap().next().unwrap().unwrap();
                assert_eq!(node.value().unwrap(), format!("fox {id}"));
                assert_eq!(index.count("r/name7").unwrap(), 40);
            }
        };
        thread::scope(|scope| {
            for thread in 0..8 {
                scope.spawn(move || query(thread));
            }
        });
    }
}

#[test]
fn a_million_levels_work_in_every_layout() {
    const LEVELS: u32 = 1_000_000;
    let source = "(a".repeat(LEVELS as usize) + &")".repeat(LEVELS as usize);
    for layout in LAYOUTS {
        let options = in_layout(layout).format(Format::Paren).structure_only(true);
        let built = options.build_from(source.as_bytes()).unwrap();
        let index = Index::from_bytes(file_of(&built)).unwrap();
        let (middle, leaf) = [LEVELS / 2, LEVELS]
            .map(|id| index.node(NodeId::new(id)).unwrap())
            .into();
        assert_eq!((index.root().height(), leaf.depth()), (LEVELS, LEVELS));
        assert_eq!(leaf.level_ancestor(LEVELS / 2), Some(middle));
        assert_eq!(leaf.nearest_common_ancestor(middle), Some(middle));
        assert_eq!(index.count("a/a/a").unwrap(), u64::from(LEVELS - 2));
    }
}

#[test]
fn a_fast_index_holds_the_same_text_in_more_bytes() {
    let source = records(3_000);
    let [usual, fast] = [false, true].map(|fast| {
        let options = BuildOptions::new().fast(fast);
        file_of(&options.build_from(source.as_bytes()).unwrap())
    });
    assert!(usual.len() < fast.len());
    let index = Index::from_bytes(fast).unwrap();
    assert_eq!(extracted(&index), source.as_bytes());
    assert_eq!(index.count(r#"r[@id="1234"]/name34"#).unwrap(), 1);
}

#[test]
fn a_cursor_moves_as_its_node_does() {
    fn check(node: Option<Node<'_>>, cursor: Option<Cursor<'_>>, moves: u32) {
        assert_eq!(cursor.map(|at| at.node().id()), node.map(Node::id));
        let (Some(node), Some(cursor), 1..) = (node, cursor, moves) else {
            return;
        };
        assert_eq!(cursor.label().unwrap(), node.label().unwrap());
        check(node.parent(), cursor.parent(), moves - 1);
        check(node.first_child(), cursor.first_child(), moves - 1);
        check(node.next_sibling(), cursor.next_sibling(), moves - 1);
    }
    for (sample, layout) in SAMPLES
        .iter()
        .flat_map(|sample| LAYOUTS.map(|layout| (sample, layout)))
    {
        let index = sample.build(in_layout(layout));
        for id in (0..index.node_count()).map(NodeId::new) {
            let node = index.node(id).unwrap();
            check(Some(node), Some(node.cursor()), 4);
        }
    }
}

#[test]
fn a_long_text_comes_back_from_within_a_pool_of_any_size() {
    let source = records(20_000);
    let index = BuildOptions::new().build_from(source.as_bytes()).unwrap();
    for threads in [1, 3] {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads);
        let text = pool.build().unwrap().install(|| extracted(&index));
        assert!(text == source.as_bytes(), "{threads} threads");
    }
}

//! The XBWT on the tree of the thesis's Tables 3.1 and 3.2: a uniformly random tree of 900,000
//! nodes, each labelled with its number.

use std::hint::black_box;
use std::time::Duration;

use criterion::{BatchSize, Criterion, SamplingMode, criterion_group, criterion_main};
use fastrand::Rng;
use xbwt::Label;
use xbwt::transform::{Position, Transform, Xbwt};
use xbwt::tree::{Navigate, Tree, TreeBuilder};

const NODES: usize = 900_000;

/// Each node's children, decoded from a random Prüfer sequence. The last node is the root.
fn random_children(rng: &mut Rng) -> Vec<Vec<usize>> {
    let sequence: Vec<usize> = (2..NODES).map(|_| rng.usize(..NODES)).collect();
    let mut missing = vec![0; NODES];
    sequence.iter().for_each(|&parent| missing[parent] += 1);
    let mut children = vec![Vec::new(); NODES];
    let mut parents = sequence.into_iter().chain([NODES - 1]);
    for smallest in 0..NODES - 1 {
        let mut leaf = smallest;
        while leaf <= smallest && missing[leaf] == 0 {
            let Some(parent) = parents.next() else { break };
            children[parent].push(leaf);
            missing[parent] -= 1;
            leaf = parent;
        }
    }
    children
}

fn thesis_tree(rng: &mut Rng) -> Tree {
    let children = random_children(rng);
    let mut builder = TreeBuilder::new();
    let mut pending = vec![Some(NODES - 1)];
    while let Some(next) = pending.pop() {
        let Some(node) = next else {
            builder.leave().unwrap();
            continue;
        };
        builder.enter(Label::name(&node.to_string())).unwrap();
        pending.push(None);
        pending.extend(children[node].iter().copied().map(Some));
    }
    builder.finish().unwrap()
}

fn thesis(criterion: &mut Criterion) {
    let mut rng = Rng::with_seed(1);
    let tree = thesis_tree(&mut rng);
    assert_eq!(tree.node_count() as usize, NODES);
    let xbwt = Xbwt::new(&tree);
    let bits = 8.0 * xbwt.stored_bytes() as f64 / NODES as f64;
    println!(
        "{} bytes, {bits:.2} bits a node, without the dictionary",
        xbwt.stored_bytes()
    );

    let mut group = criterion.benchmark_group("xbwt/build");
    group.sampling_mode(SamplingMode::Flat).sample_size(10);
    let numbers: Vec<u64> = (0..NODES).map(|_| rng.u64(..)).collect();
    group.bench_function("sort_unstable", |bencher| {
        let sort = |numbers: &mut Vec<u64>| numbers.sort_unstable();
        bencher.iter_batched_ref(|| numbers.clone(), sort, BatchSize::LargeInput);
    });
    group.bench_function("plain", |bencher| bencher.iter(|| Transform::new(&tree)));
    group.bench_function("compressed, to its first answer", |bencher| {
        bencher.iter(|| Xbwt::new(&tree).get_children(Position::new(0)));
    });
    group.finish();

    let mut group = criterion.benchmark_group("xbwt/query");
    let mut any_position = || Position::new(rng.u32(..NODES as u32));
    group.bench_function("get_parent", |bencher| {
        bencher.iter(|| xbwt.get_parent(black_box(any_position())));
    });
    let path_above = |position| {
        let upward = std::iter::successors(Some(position), |&below| xbwt.get_parent(below));
        let mut path: Vec<_> = upward.take(4).filter_map(|at| xbwt.get_label(at)).collect();
        path.reverse();
        path
    };
    let paths: Vec<_> = (0..10_000).map(|_| path_above(any_position())).collect();
    let mut paths = paths.iter().cycle();
    group.bench_function("sub_path_search of 4 labels", |bencher| {
        bencher.iter(|| xbwt.sub_path_search(paths.next()?));
    });
}

criterion_group! {
    name = benches;
    config = Criterion::default()
        .warm_up_time(Duration::from_millis(300))
        .measurement_time(Duration::from_secs(3));
    targets = thesis
}
criterion_main!(benches);

//! The top DAG's build at 1 and 10 million nodes, its peak memory, and queries on a short and a
//! long path.

mod memory;
mod trees;

use std::time::Duration;

use criterion::{
    BenchmarkId, Criterion, SamplingMode, Throughput, criterion_group, criterion_main,
};
use fastrand::Rng;
use xbwt::NodeId;
use xbwt::classes::{Classes, Dag};
use xbwt::top_dag::TopDag;
use xbwt::tree::Navigate;

use trees::{FAMILIES, PATH, generate};

/// What the plain tree takes, beside its labels.
const TREE_BYTES_A_NODE: f64 = 12.0;

fn build(criterion: &mut Criterion) {
    for (family, next) in FAMILIES {
        let mut group = criterion.benchmark_group(format!("top_dag/build/{family}"));
        group.sampling_mode(SamplingMode::Flat).sample_size(10);
        for nodes in [10_000_000, 1_000_000] {
            let tree = generate(nodes, next);
            // Smaller arrays could hide in memory that the allocator already holds.
            if nodes >= 10_000_000
                && let Some(bytes) = memory::peak_growth(|| TopDag::new(&tree))
            {
                let peak = TREE_BYTES_A_NODE + bytes / f64::from(nodes);
                println!("{family}: a peak of {peak:.1} bytes a node, the plain tree included");
            }
            group.throughput(Throughput::Elements(nodes.into()));
            group.bench_function(BenchmarkId::new("top DAG", nodes), |bencher| {
                bencher.iter(|| TopDag::new(&tree));
            });
            group.bench_function(BenchmarkId::new("minimal DAG", nodes), |bencher| {
                bencher.iter(|| Dag::new(&Classes::new(&tree)));
            });
        }
    }
}

fn query(criterion: &mut Criterion) {
    type Query = fn(&TopDag, NodeId, NodeId) -> Option<u32>;
    let queries: [(&str, Query); 3] = [
        ("size", |dag, a, _| dag.size(a)),
        ("parent", |dag, a, _| dag.parent(a).map(NodeId::get)),
        ("nca", |dag, a, b| {
            dag.nearest_common_ancestor(a, b).map(NodeId::get)
        }),
    ];
    let mut group = criterion.benchmark_group("top_dag/path");
    for nodes in [1_000, 1_000_000] {
        let dag = TopDag::new(&generate(nodes, PATH));
        for (name, query) in queries {
            let mut rng = Rng::with_seed(2);
            let mut any_node = move || NodeId::new(rng.u32(..nodes));
            group.bench_function(BenchmarkId::new(name, nodes), |bencher| {
                bencher.iter(|| query(&dag, any_node(), any_node()));
            });
        }
    }
}

criterion_group! {
    name = benches;
    config = Criterion::default()
        .warm_up_time(Duration::from_millis(200))
        .measurement_time(Duration::from_secs(1));
    targets = build, query
}
criterion_main!(benches);

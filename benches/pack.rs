//! The tree coders on the paper's random trees: their rates, and their time at two sizes beside
//! that of drawing the tree.

use std::time::Duration;

use criterion::{
    BenchmarkId, Criterion, SamplingMode, Throughput, criterion_group, criterion_main,
};
use xbwt::pack::{Model, NameModel, PackedTrees, random_tree};

fn coders(criterion: &mut Criterion) {
    let names = NameModel::new(b"ab", 4, &[0.4, 0.6], &[[0.7, 0.3], [0.2, 0.8]]).unwrap();
    let models = [
        ("plane", Model::Plane),
        ("non-plane", Model::NonPlane),
        ("named", Model::Named(names)),
    ];
    for (name, model) in models {
        let mut group = criterion.benchmark_group(format!("pack/{name}"));
        group.sampling_mode(SamplingMode::Flat).sample_size(10);
        for leaves in [100_000, 1_000_000] {
            let draw = || random_tree(leaves, &model, 1).unwrap();
            let tree = draw();
            let pack = || PackedTrees::new(&tree, model.clone()).unwrap();
            let packed = pack();
            let rate = packed.code().len() as f64 / f64::from(leaves);
            println!("{name}, {leaves} leaves: {rate:.4} bits a leaf");

            let id = |task| BenchmarkId::new(task, leaves);
            group.throughput(Throughput::Elements(leaves.into()));
            group.bench_function(id("draw"), |bencher| bencher.iter(draw));
            group.bench_function(id("pack"), |bencher| bencher.iter(pack));
            group.bench_function(id("unpack"), |bencher| bencher.iter(|| packed.unpack()));
        }
    }
}

criterion_group! {
    name = benches;
    config = Criterion::default()
        .warm_up_time(Duration::from_millis(200))
        .measurement_time(Duration::from_secs(1));
    targets = coders
}
criterion_main!(benches);

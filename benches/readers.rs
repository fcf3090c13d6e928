//! Each reader on deep, wide and long-valued input, at one size and at ten times that size.
//!
//! A case reads the source into a plain tree. Growth is linear if both sizes show about the same
//! throughput, and the same peak memory for each byte of the source.

mod memory;

use std::env;
use std::process::Command;
use std::time::Duration;

use criterion::{BenchmarkId, Criterion, SamplingMode, Throughput};
use xbwt::tree::Tree;
use xbwt::{BuildOptions, Format};

const SIZES: [usize; 2] = [100_000, 1_000_000];

/// Set in a child process, which then only reports the peak memory of that case and size.
const MEASURE: &str = "XBWT_BENCH_MEASURE";

/// A format, a shape, and the source of that shape for a size.
type Case = (Format, &'static str, fn(usize) -> String);

const CASES: [Case; 22] = [
    (Format::Xml, "deep", |n| nested("<a>", "", "</a>", n)),
    (Format::Xml, "wide", |n| {
        format!("<r>{}</r>", numbered("<a k='", "'>v</a>", n))
    }),
    (Format::Xml, "attributes", |n| {
        format!("<r{}/>", numbered(" k", "=''", n))
    }),
    (Format::Xml, "long", |n| {
        format!("<r>{}</r>", prose(100 * n))
    }),
    (Format::Json, "deep", |n| nested("{\"a\":", "0", "}", n)),
    (Format::Json, "wide", |n| {
        format!("[{}0]", numbered("{\"k\":", "},", n))
    }),
    (Format::Json, "long", |n| {
        format!("[\"{}\"]", prose(100 * n))
    }),
    (Format::JsonLines, "deep", |n| {
        nested("[", "0", "]", n) + "\n0"
    }),
    (Format::JsonLines, "wide", |n| numbered("{\"k\":", "}\n", n)),
    (Format::JsonLines, "long", |n| {
        format!("\"{}\"\n0", prose(100 * n))
    }),
    (Format::Newick, "deep", deep_newick),
    (Format::Newick, "wide", wide_newick),
    (Format::Newick, "long", long_newick),
    (Format::Nexus, "deep", |n| nexus(&deep_newick(n))),
    (Format::Nexus, "wide", |n| nexus(&wide_newick(n))),
    (Format::Nexus, "long", |n| nexus(&long_newick(n))),
    (Format::Paren, "deep", |n| nested("(a", "", ")", n)),
    (Format::Paren, "wide", |n| {
        format!("(r{})", numbered("(", ")", n))
    }),
    (Format::Paren, "long", |n| format!("({})", prose(10 * n))),
    (Format::List, "deep", |n| "a".repeat(n)),
    (Format::List, "wide", |n| numbered("", "\n", n)),
    (Format::List, "long", |n| {
        numbered("", &(prose(n / 10) + "\n"), 10)
    }),
];

fn nested(open: &str, middle: &str, close: &str, depth: usize) -> String {
    open.repeat(depth) + middle + &close.repeat(depth)
}

fn numbered(before: &str, after: &str, count: usize) -> String {
    (0..count).map(|n| format!("{before}{n}{after}")).collect()
}

fn prose(bytes: usize) -> String {
    "some text ".repeat(bytes / 10)
}

fn deep_newick(depth: usize) -> String {
    nested("(a:1,", "b:1", "):0.5", depth) + ";"
}

fn wide_newick(tips: usize) -> String {
    format!("({}last:1);", numbered("tip_", ":0.012345,", tips))
}

fn long_newick(size: usize) -> String {
    format!("(a[{}],b);", prose(100 * size))
}

fn nexus(tree: &str) -> String {
    format!("#NEXUS\nbegin trees;\ntree t = {tree}\nend;\n")
}

fn read(format: Format, source: &str) -> Tree {
    let options = BuildOptions::new().format(format);
    options.read_tree(source.as_bytes(), None).unwrap().0
}

fn report_memory((format, shape, generate): Case, size: usize) {
    let source = generate(size);
    if let Some(peak) = memory::peak_growth(|| read(format, &source)) {
        let (megabytes, ratio) = (peak / 1e6, peak / source.len() as f64);
        println!("{format}/{shape}/{size}: a peak of {megabytes:.1} MB, {ratio:.1} a source byte");
    }
}

fn main() {
    if let Ok(wanted) = env::var(MEASURE) {
        let (case, size) = wanted.split_once(' ').unwrap();
        return report_memory(CASES[case.parse::<usize>().unwrap()], size.parse().unwrap());
    }
    let mut criterion = Criterion::default()
        .warm_up_time(Duration::from_millis(100))
        .measurement_time(Duration::from_millis(500))
        .configure_from_args();
    for (case, (format, shape, generate)) in CASES.into_iter().enumerate() {
        let mut group = criterion.benchmark_group(format!("read/{format}/{shape}"));
        group.sampling_mode(SamplingMode::Flat).sample_size(10);
        for size in SIZES {
            // A fresh process, since this one's allocator keeps what earlier cases have freed.
            let mut child = Command::new(env::current_exe().unwrap());
            child.env(MEASURE, format!("{case} {size}"));
            assert!(child.status().unwrap().success());

            let source = generate(size);
            group.throughput(Throughput::Bytes(source.len() as u64));
            group.bench_function(BenchmarkId::from_parameter(size), |bencher| {
                bencher.iter(|| read(format, &source));
            });
        }
    }
    criterion.final_summary();
}

//! Any text as a path. If it parses, `count` and `find` must agree, and so must the layouts.

#![no_main]

use std::sync::LazyLock;

use xbwt::{ErrorKind, Index, NodeId, Query, Result};
use xbwt_fuzz::samples::{LAYOUTS, SAMPLES, in_layout};

/// Each source in every layout.
static INDEXES: LazyLock<Vec<[Index; LAYOUTS.len()]>> = LazyLock::new(|| {
    let library = include_bytes!("../../../../data/library.xml").as_slice();
    let library = LAYOUTS.map(|layout| in_layout(layout).build_from(library).unwrap());
    let samples = SAMPLES.map(|sample| LAYOUTS.map(|layout| sample.build(in_layout(layout))));
    samples.into_iter().chain([library]).collect()
});

fn matches(index: &Index, query: &Query) -> Result<Vec<NodeId>> {
    let found = index.find(query)?.map(|node| Ok(node?.id()));
    let found = found.collect::<Result<Vec<_>>>()?;
    assert_eq!(index.count(query).unwrap(), found.len() as u64);
    assert!(found.is_sorted_by(|a, b| a < b));
    Ok(found)
}

libfuzzer_sys::fuzz_target!(|path: &str| {
    let Ok(query) = Query::parse(path) else {
        return;
    };
    for layouts in INDEXES.iter() {
        let answer = |index| matches(index, &query).map_err(|error| error.kind());
        let [first, others @ ..] = layouts.each_ref().map(answer);
        assert!(
            matches!(first, Ok(_) | Err(ErrorKind::Request)),
            "{first:?}"
        );
        assert!(others.iter().all(|other| *other == first));
        layouts[0].hints(&query).unwrap();
    }
});

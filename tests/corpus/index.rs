//! Counts and extraction in every layout.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;

use xbwt::{BuildOptions, Format, Index, Layout};

use crate::corpus;

/// The paths and counts of each file.
fn expected() -> BTreeMap<String, Vec<(String, u64)>> {
    let mut files = BTreeMap::<_, Vec<_>>::new();
    for line in fs::read_to_string(corpus().join("expected.tsv"))
        .unwrap()
        .lines()
        .skip(1)
    {
        let [file, path, count] = line.split('\t').collect::<Vec<_>>()[..] else {
            panic!("not three fields: {line}");
        };
        files
            .entry(file.to_owned())
            .or_default()
            .push((path.to_owned(), count.parse().unwrap()));
    }
    assert!(!files.is_empty());
    files
}

/// The index as it is after saving and opening.
fn stored(file: &str, options: BuildOptions) -> Index {
    let mut bytes = Vec::new();
    options
        .build(corpus().join(file))
        .unwrap()
        .write_to(&mut bytes)
        .unwrap();
    Index::from_bytes(bytes).unwrap()
}

fn sorted_keys(list: &[u8]) -> Vec<u8> {
    let lines = list.split(|byte| b"\r\n".contains(byte));
    let keys: BTreeSet<_> = lines.filter(|key| !key.is_empty()).collect();
    keys.into_iter()
        .flat_map(|key| [key, b"\n"].concat())
        .collect()
}

#[test]
#[ignore = "needs XBWT_CORPUS"]
fn every_count_holds_in_every_layout() {
    let structure = || BuildOptions::new().structure_only(true);
    for (file, counts) in expected() {
        let layouts = [Layout::Xbwt, Layout::TopDag].map(|layout| structure().layout(layout));
        for options in layouts
            .into_iter()
            .chain([1, 4, 64].map(|p| structure().chains(p)))
        {
            let index = stored(&file, options);
            for (path, count) in &counts {
                let place = (&file, path, index.layout(), index.stats().chains);
                assert_eq!(index.count(&**path).unwrap(), *count, "{place:?}");
            }
        }
    }
}

#[test]
#[ignore = "needs XBWT_CORPUS"]
fn every_file_comes_back_from_every_layout() {
    for file in expected().keys() {
        let source = fs::read(corpus().join(file)).unwrap();
        for layout in [Layout::Xbwt, Layout::Chains, Layout::TopDag] {
            let index = stored(file, BuildOptions::new().layout(layout));
            let mut restored = Vec::new();
            index.extract(&mut restored).unwrap();
            let same = match index.format() {
                Format::List => restored == sorted_keys(&source),
                _ => restored == source,
            };
            assert!(same, "{file} in {layout}");
            index.verify().unwrap();
        }
    }
}

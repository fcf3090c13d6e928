//! Single operations of the library: against a plain tree, balanced parentheses and marisa.

use std::fs;
use std::path::Path;

use fastrand::Rng;
use vers_vecs::trees::bp::BpTree;
use vers_vecs::{BitVec, Tree as _};
use xbwt::tree::{Navigate, Tree};
use xbwt::{BuildOptions, Cursor, LabelId, NodeId, Query};

use crate::Result;
use crate::process::Run;
use crate::queries::{joined, three_steps};
use crate::race::{on_each, race};
use crate::sample::{Family, Sample};
use crate::table::by_family;

const RANDOM_NODES: usize = 20_000;

fn plain_tree(sample: &Sample) -> Result<Tree> {
    let source = fs::File::open(&sample.source)?;
    Ok(BuildOptions::new()
        .read_tree(source, Some(&sample.source))?
        .0)
}

fn parentheses(tree: &Tree) -> BpTree {
    let (mut steps, mut bits) = (Vec::new(), BitVec::new());
    tree.tour(0..2 * tree.node_count(), &mut steps);
    steps.iter().for_each(|step| bits.append(step.enters()));
    BpTree::from_bit_vector(bits)
}

fn count_by_scan(tree: &Tree, path: &[LabelId]) -> usize {
    let ends_path = |&node: &NodeId| {
        let mut above = std::iter::successors(Some(node), |&node| tree.parent(node));
        (path.iter().rev()).all(|&label| above.next().and_then(|n| tree.label(n)) == Some(label))
    };
    (0..tree.node_count())
        .map(NodeId::new)
        .filter(ends_path)
        .count()
}

pub fn navigate(samples: &[Sample], _: &Path) -> Result<()> {
    moves(samples)?;
    let columns = ["`Index::count`, ns", "Scan, µs", "Scan ÷ ours"];
    by_family(
        "A three-step count, against a scan of the plain tree",
        &columns,
        samples,
        |sample| {
            let steps = (sample.family == Family::Xml).then(|| three_steps(&sample.index));
            let Some(steps) = steps.transpose()?.flatten() else {
                return Ok(None);
            };
            let (tree, query) = (plain_tree(sample)?, Query::parse(&joined(&steps))?);
            let ids: Vec<_> = steps
                .iter()
                .filter_map(|step| tree.labels().id(step))
                .collect();
            if sample.index.count(&query)? != count_by_scan(&tree, &ids) as u64 {
                return Err("the scan counts another number".into());
            }
            let [ours, scan] = race([
                &on_each(&[&query; 1000], |&query| sample.index.count(query)),
                &on_each(&[ids], |ids| count_by_scan(&tree, ids)),
            ])?;
            Ok(Some(vec![ours, scan / 1e3, scan / ours]))
        },
    )
}

fn moves(samples: &[Sample]) -> Result<()> {
    let columns = [
        "Parent, ns",
        "÷ BpTree",
        "First child, ns",
        "÷ BpTree",
        "Next sibling, ns",
        "÷ BpTree",
        "All three ÷ BpTree",
    ];
    by_family(
        "Moves from random nodes, holding a cursor",
        &columns,
        samples,
        |sample| {
            let peer = parentheses(&plain_tree(sample)?);
            let mut rng = Rng::with_seed(1);
            let (mut cursors, mut handles) = (Vec::new(), Vec::new());
            for _ in 0..RANDOM_NODES {
                let id = NodeId::new(rng.u32(..sample.index.node_count()));
                cursors.push(sample.index.node(id)?.cursor());
                handles.push(peer.node_handle(id.index()));
            }
            let moves = [
                race([
                    &on_each(&cursors, Cursor::parent),
                    &on_each(&handles, |&node| peer.parent(node)),
                ])?,
                race([
                    &on_each(&cursors, Cursor::first_child),
                    &on_each(&handles, |&node| peer.first_child(node)),
                ])?,
                race([
                    &on_each(&cursors, Cursor::next_sibling),
                    &on_each(&handles, |&node| peer.next_sibling(node)),
                ])?,
            ];
            let each = moves.iter().flat_map(|&[ours, peer]| [ours, ours / peer]);
            let [ours, peer] =
                [0, 1].map(|side| moves.iter().map(|times| times[side]).sum::<f64>());
            let together = ours / peer;
            Ok(Some(each.chain([together]).collect()))
        },
    )
}

pub fn keys(samples: &[Sample], scratch: &Path) -> Result<()> {
    let columns = ["Ours, ns", "marisa, ns", "Time ÷ marisa", "Size ÷ marisa"];
    by_family(
        "Exact look-up of every key, shuffled",
        &columns,
        samples,
        |sample| {
            let Ok(keys) = sample.index.keys() else {
                return Ok(None);
            };
            let mut shuffled: Vec<Vec<u8>> = keys.iter().collect();
            Rng::with_seed(1).shuffle(&mut shuffled);
            if !shuffled.iter().all(|key| keys.contains(key)) {
                return Err("a key is not found".into());
            }
            let listed = scratch.join("shuffled.txt");
            fs::write(&listed, shuffled.join(&b'\n'))?;
            let (bytes, _) = marisa(&listed)?;
            let [ours, marisa] = race([&on_each(&shuffled, |key| keys.contains(key)), &|| {
                Ok(marisa(&listed)?.1)
            }])?;
            let size = sample.index.stats().file_bytes as f64;
            Ok(Some(vec![ours, marisa, ours / marisa, size / bytes]))
        },
    )
}

/// The bytes and the nanoseconds a look-up of marisa's default, three tries, by its own benchmark.
fn marisa(keys: &Path) -> Result<(f64, f64)> {
    let benchmark = Run::new("marisa-benchmark").arg("-N3").arg("-n3").arg("-s");
    let report = benchmark.arg(keys).text()?;
    let figures = |line: &str| {
        line.split_whitespace()
            .map_while(|word| word.parse().ok())
            .collect()
    };
    let mut rows = report.lines().map::<Vec<f64>, _>(figures);
    let row = rows
        .find(|row| row.len() >= 4)
        .ok_or("marisa-benchmark prints no figures")?;
    Ok((row[1], row[3]))
}

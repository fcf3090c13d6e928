//! Whole processes on phylogenies, against CompactTree and DendroPy.

use std::fs;
use std::path::Path;

use xbwt::{Format, Index, NodeId};

use crate::Result;
use crate::process::Run;
use crate::race::race;
use crate::sample::{Family, Sample};
use crate::table::{by_family, heading, row};

/// Runs a job of `phylo.py`, which prints the seconds that the job took after its imports.
fn python(job: &str, sample: &Sample) -> Run {
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/peers/phylo.py");
    let python = Run::new("python3").arg(script).arg(job);
    python.arg(&sample.source).arg(sample.index.format().name())
}

/// The name of the first tip from so many thirds of the way through the tree.
fn tip(index: &Index, thirds: u32) -> Result<String> {
    let inner = index.node(NodeId::new(index.node_count() / 3 * thirds))?;
    let tip = inner.postorder().next().ok_or("a subtree is empty")?;
    Ok(String::from_utf8(tip.label()?.bytes().to_vec())?)
}

pub fn phylo(samples: &[Sample], scratch: &Path) -> Result<()> {
    let columns = [
        "Ours, ms",
        "Peer, ms",
        "Peer ÷ ours",
        "Our peak, MB",
        "Peer's peak, MB",
    ];
    by_family(
        "The ancestor of two tips, against loading in CompactTree",
        &columns,
        samples,
        |sample| {
            if (sample.family, sample.index.format()) != (Family::Tree, Format::Newick) {
                return Ok(None);
            }
            let mrca = Run::xbwt("phylo mrca --ids").arg(&sample.saved);
            let ours = mrca.arg(tip(&sample.index, 1)?).arg(tip(&sample.index, 2)?);
            let peer = python("load", sample);
            let [seconds, load] = race([&|| ours.seconds(), &|| Ok(peer.text()?.parse()?)])?;
            let (our_peak, peer_peak) = (ours.peak_bytes()? / 1e6, peer.peak_bytes()? / 1e6);
            Ok(Some(vec![
                seconds * 1e3,
                load * 1e3,
                load / seconds,
                our_peak,
                peer_peak,
            ]))
        },
    )?;

    let columns = [
        "Index, ms",
        "Source, ms",
        "DendroPy, s",
        "DendroPy ÷ index",
        "DendroPy ÷ source",
    ];
    by_family(
        "Split frequencies, against DendroPy",
        &columns,
        samples,
        |sample| {
            if sample.family != Family::Collection {
                return Ok(None);
            }
            let clades = |file| Run::xbwt("phylo clades --unrooted").arg(file).seconds();
            let [index, source, peer] = race([
                &|| clades(&sample.saved),
                &|| clades(&sample.source),
                &|| Ok(python("splits", sample).text()?.parse()?),
            ])?;
            Ok(Some(vec![
                index * 1e3,
                source * 1e3,
                peer,
                peer / index,
                peer / source,
            ]))
        },
    )?;
    many_trees(scratch)
}

/// `clades` on random trees, which share the fewest subtrees.
fn many_trees(scratch: &Path) -> Result<()> {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut newick = String::new();
    for _ in 0..100_000 {
        let mut clades: Vec<String> = (0..100).map(|tip| format!("t{tip}")).collect();
        while clades.len() > 1 {
            let [left, right] = [(); 2].map(|()| clades.swap_remove(rng.usize(..clades.len())));
            clades.push(format!("({left},{right})"));
        }
        newick.extend([clades[0].as_str(), ";\n"]);
    }
    let source = scratch.join("random.nwk");
    fs::write(&source, newick)?;
    let clades = Run::xbwt("phylo clades").arg(&source);
    heading("Clades of many random trees", &["Time, s", "Peak, MB"]);
    let figures = [clades.seconds()?, clades.peak_bytes()? / 1e6];
    row("100,000 trees of 100 tips", &figures);
    Ok(())
}

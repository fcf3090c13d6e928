//! Size, build time and whole extraction, against xz.

use std::fs;
use std::path::{Path, PathBuf};

use crate::Result;
use crate::process::Run;
use crate::race::race;
use crate::sample::{Family, Sample};
use crate::table::by_family;

/// The sample under `xz -6`, which is made on first use.
fn xz_file(sample: &Sample) -> Result<PathBuf> {
    let path = sample.saved.with_extension("xz");
    if !path.exists() {
        fs::write(&path, xz(sample).output()?)?;
    }
    Ok(path)
}

fn xz(sample: &Sample) -> Run {
    Run::new("xz").arg("-6cT1").arg(&sample.source)
}

fn bytes(path: &Path) -> Result<f64> {
    Ok(fs::metadata(path)?.len() as f64)
}

pub fn size(samples: &[Sample], scratch: &Path) -> Result<()> {
    let columns = [
        "Index, bytes",
        "Index ÷ xz",
        "`--best` ÷ xz",
        "Structure only, bits a node",
        "Build, MB/s",
        "xz time ÷ build",
    ];
    let built = scratch.join("built.xbwt");
    by_family("Size and build", &columns, samples, |sample| {
        let build = |words| Run::xbwt(words).arg(&sample.source).arg("-o").arg(&built);
        let size = |words| build(words).output().and_then(|_| bytes(&built));
        let [seconds, xz_seconds] = race([&|| build("build").seconds(), &|| xz(sample).seconds()])?;
        let (xz, index) = (bytes(&xz_file(sample)?)?, bytes(&sample.saved)?);
        Ok(Some(vec![
            index,
            index / xz,
            size("build --best")? / xz,
            8.0 * size("build --structure-only")? / f64::from(sample.index.node_count()),
            bytes(&sample.source)? / 1e6 / seconds,
            xz_seconds / seconds,
        ]))
    })
}

pub fn extract(samples: &[Sample], _: &Path) -> Result<()> {
    let columns = ["`extract`, ms", "`xz -d`, ms", "xz ÷ ours"];
    by_family("Whole extraction", &columns, samples, |sample| {
        let ours = Run::xbwt("extract").arg(&sample.saved);
        if sample.family != Family::List && ours.output()? != fs::read(&sample.source)? {
            return Err(format!("{} does not come back identical", sample.name).into());
        }
        let xz = Run::new("xz").arg("-dcT1").arg(xz_file(sample)?);
        let [ours, xz] = race([&|| ours.seconds(), &|| xz.seconds()])?;
        Ok(Some(vec![ours * 1e3, xz * 1e3, xz / ours]))
    })
}

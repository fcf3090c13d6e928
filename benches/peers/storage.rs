//! Size, build time and whole extraction, against xz.

use std::fs;
use std::path::{Path, PathBuf};

use crate::Result;
use crate::process::{Run, median_seconds};
use crate::sample::{Family, Sample};
use crate::table::by_family;

fn xz_path(sample: &Sample) -> PathBuf {
    sample.saved.with_extension("xz")
}

fn compress_with_xz(sample: &Sample) -> Result<()> {
    let xz = Run::new("xz").arg("-6cT1").arg(&sample.source);
    Ok(fs::write(xz_path(sample), xz.output()?)?)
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
        let xz_seconds = median_seconds(|| compress_with_xz(sample))?;
        let (xz, index) = (bytes(&xz_path(sample))?, bytes(&sample.saved)?);
        let seconds = build("build").seconds()?;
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
        if !xz_path(sample).exists() {
            compress_with_xz(sample)?;
        }
        let ours = Run::xbwt("extract").arg(&sample.saved);
        if sample.family != Family::List && ours.output()? != fs::read(&sample.source)? {
            return Err(format!("{} does not come back identical", sample.name).into());
        }
        let ours = ours.seconds()?;
        let xz = Run::new("xz").arg("-dcT1").arg(xz_path(sample)).seconds()?;
        Ok(Some(vec![ours * 1e3, xz * 1e3, xz / ours]))
    })
}

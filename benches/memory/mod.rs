//! Peak memory, for the benchmarks that report it.

use std::fs;
use std::hint::black_box;

/// How far `work` raises the resident memory, in bytes. Only Linux tells.
pub fn peak_growth<T>(work: impl FnOnce() -> T) -> Option<f64> {
    let peak = || {
        let status = fs::read_to_string("/proc/self/status").ok()?;
        let (_, line) = status.split_once("VmHWM:")?;
        Some(1024.0 * line.split_whitespace().next()?.parse::<f64>().ok()?)
    };
    // This resets the peak to the present use.
    fs::write("/proc/self/clear_refs", "5").ok()?;
    let before = peak()?;
    black_box(work());
    Some(peak()? - before)
}

//! Timing rivals in turns, so that a change in the machine's load falls on all of them.

use std::hint::black_box;
use std::time::Instant;

use crate::Result;

/// A race ends when each rival has had so many turns and seconds, or has used up `MAX_SECONDS`.
const MIN_TURNS: usize = 5;
const MIN_SECONDS: f64 = 0.5;
const MAX_SECONDS: f64 = 4.0;

/// Does its work once, and returns the time that it took.
pub type Rival<'a> = &'a dyn Fn() -> Result<f64>;

/// The median time of each rival. The one that has used the least time so far goes next.
pub fn race<const N: usize>(rivals: [Rival<'_>; N]) -> Result<[f64; N]> {
    let (mut times, mut used) = ([const { Vec::new() }; N], [0.0_f64; N]);
    loop {
        let running = (0..N).filter(|&rival| used[rival] < MAX_SECONDS);
        let wants_more = |rival: usize| times[rival].len() < MIN_TURNS || used[rival] < MIN_SECONDS;
        let next = running.clone().min_by(|&a, &b| used[a].total_cmp(&used[b]));
        let Some(next) = next.filter(|_| running.clone().any(wants_more)) else {
            return Ok(times.map(median));
        };
        let start = Instant::now();
        times[next].push(rivals[next]()?);
        used[next] += start.elapsed().as_secs_f64();
    }
}

fn median(mut times: Vec<f64>) -> f64 {
    times.sort_by(f64::total_cmp);
    times[(times.len() - 1) / 2].midpoint(times[times.len() / 2])
}

/// A rival whose time is the nanoseconds that `operation` takes on one of `inputs`.
pub fn on_each<I, O>(inputs: &[I], operation: impl Fn(&I) -> O) -> impl Fn() -> Result<f64> {
    move || {
        let start = Instant::now();
        for input in inputs {
            black_box(operation(black_box(input)));
        }
        Ok(start.elapsed().as_secs_f64() * 1e9 / inputs.len() as f64)
    }
}

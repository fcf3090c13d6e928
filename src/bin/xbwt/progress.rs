//! The progress bar of a build.

use std::io::{self, IsTerminal};
use std::time::Duration;

use indicatif::{HumanCount, ProgressBar, ProgressDrawTarget, ProgressStyle};
use xbwt::{BuildOptions, Progress};

/// Work that ends sooner shows no bar.
const DELAY: Duration = Duration::from_millis(300);
const TICK: Duration = Duration::from_millis(100);

/// A bar on standard error that is cleared when dropped.
pub struct Bar(ProgressBar);

impl Bar {
    /// Has `options` report to a new bar, if standard error is a terminal.
    pub fn attach(options: BuildOptions) -> (BuildOptions, Option<Self>) {
        if !io::stderr().is_terminal() {
            return (options, None);
        }
        let bar = ProgressBar::hidden();
        let shown = bar.clone();
        let options = options.progress(move |progress| show(&shown, progress));
        (options, Some(Self(bar)))
    }
}

impl Drop for Bar {
    fn drop(&mut self) {
        self.0.finish_and_clear();
    }
}

fn show(bar: &ProgressBar, progress: Progress) {
    let template = match progress {
        _ if bar.elapsed() < DELAY => return,
        Progress::Reading { bytes, total, .. } => {
            bar.set_position(bytes);
            total.inspect(|&total| bar.set_length(total));
            match total {
                Some(_) => "{spinner} reading {wide_bar} {bytes}/{total_bytes} {elapsed}",
                None => "{spinner} reading {bytes} {elapsed}",
            }
        }
        Progress::Indexing { nodes, .. } => {
            bar.set_message(HumanCount(nodes.into()).to_string());
            "{spinner} indexing {msg} nodes {elapsed}"
        }
        _ => return,
    };
    if let Ok(style) = ProgressStyle::with_template(template) {
        bar.set_style(style);
    }
    if bar.is_hidden() {
        bar.set_draw_target(ProgressDrawTarget::stderr());
        bar.enable_steady_tick(TICK);
    }
}

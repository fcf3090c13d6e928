//! The progress bar of a build.

use std::io::{self, IsTerminal};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use indicatif::{HumanCount, ProgressBar, ProgressDrawTarget, ProgressStyle};
use xbwt::{BuildOptions, Progress};

/// Work that ends sooner shows no bar.
const DELAY: Duration = Duration::from_millis(300);
const TICK: Duration = Duration::from_millis(100);

/// A bar on standard error that appears after [`DELAY`], and is cleared when dropped.
pub struct Bar {
    bar: ProgressBar,
    /// Dropping the sender stops the thread that would reveal the bar.
    timer: Option<(Sender<()>, JoinHandle<()>)>,
}

impl Bar {
    /// Has `options` report to a new bar, if standard error is a terminal.
    pub fn attach(options: BuildOptions) -> (BuildOptions, Option<Self>) {
        if !io::stderr().is_terminal() {
            return (options, None);
        }
        let bar = ProgressBar::hidden().with_style(ProgressStyle::default_spinner());
        let (updated, revealed) = (bar.clone(), bar.clone());
        let (stop, stopped) = mpsc::channel();
        let timer = thread::Builder::new().spawn(move || {
            if stopped.recv_timeout(DELAY) == Err(RecvTimeoutError::Timeout) {
                revealed.set_draw_target(ProgressDrawTarget::stderr());
                revealed.enable_steady_tick(TICK);
            }
        });
        let timer = timer.ok().map(|timer| (stop, timer));
        let options = options.progress(move |progress| show(&updated, progress));
        (options, Some(Self { bar, timer }))
    }
}

impl Drop for Bar {
    fn drop(&mut self) {
        if let Some((stop, timer)) = self.timer.take() {
            drop(stop);
            let _ = timer.join();
        }
        self.bar.finish_and_clear();
    }
}

fn show(bar: &ProgressBar, progress: Progress) {
    let template = match progress {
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
}

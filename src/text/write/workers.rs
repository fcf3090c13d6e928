//! A bounded queue of jobs on the thread pool.

use std::collections::VecDeque;
use std::panic::{self, AssertUnwindSafe};
use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::Duration;

use rayon::Yield;

/// The most jobs at once, which bounds memory however many cores there are.
const MAX_RUNNING: usize = 4;

/// Runs jobs in the background, and keeps their results in order.
#[derive(Debug)]
pub(super) struct Workers<T> {
    running: VecDeque<Receiver<thread::Result<T>>>,
    done: Vec<T>,
}

impl<T: Send + 'static> Workers<T> {
    pub fn new() -> Self {
        let (running, done) = Default::default();
        Self { running, done }
    }

    /// Starts `job`, after waiting for an earlier one if too many are running.
    pub fn start(&mut self, job: impl FnOnce() -> T + Send + 'static) {
        if self.running.len() >= rayon::current_num_threads().min(MAX_RUNNING) {
            self.wait_for_oldest();
        }
        let (sender, receiver) = mpsc::channel();
        // Nobody listens once reading has failed.
        rayon::spawn(move || drop(sender.send(panic::catch_unwind(AssertUnwindSafe(job)))));
        self.running.push_back(receiver);
    }

    pub fn finish(mut self) -> Vec<T> {
        while !self.running.is_empty() {
            self.wait_for_oldest();
        }
        self.done
    }

    fn wait_for_oldest(&mut self) {
        let Some(receiver) = self.running.pop_front() else {
            return;
        };
        let mut patience = Duration::ZERO;
        let result = loop {
            if let Ok(result) = receiver.recv_timeout(patience) {
                break result;
            }
            // The caller may itself be a thread of the pool, and the only one free to do the job.
            patience = match rayon::yield_now() {
                Some(Yield::Executed) => Duration::ZERO,
                Some(Yield::Idle) => Duration::from_millis(1),
                None => Duration::MAX,
            };
        };
        (self.done).push(result.unwrap_or_else(|cause| panic::resume_unwind(cause)));
    }
}

//! Tests that run the `xbwt` command.

mod harness;

mod build;

#[cfg(unix)]
mod docs;

#[cfg(unix)]
mod faults;

mod inspect;

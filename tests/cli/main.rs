//! Tests that run the `xbwt` command.

mod harness;

mod build;

mod chains;
mod compare;

#[cfg(unix)]
mod docs;

#[cfg(unix)]
mod faults;

mod inspect;

mod pack;
mod phylo;
mod sources;

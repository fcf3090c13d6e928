//! Tests that run the `xbwt` command.

mod harness;

mod build;

mod chains;
mod compare;

#[cfg(unix)]
mod docs;

mod draw;

#[cfg(unix)]
mod faults;

mod inspect;

mod keys;

mod pack;
mod phylo;
mod sources;

mod query;

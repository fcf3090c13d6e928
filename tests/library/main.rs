//! Tests of the library through its public API.

mod api;

mod damage;

mod index;

mod phylo;

mod samples;

mod v1;

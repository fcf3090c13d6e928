//! Tests of the library through its public API.

mod damage;

mod index;

mod phylo;

mod samples;

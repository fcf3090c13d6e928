//! Tests of the library through its public API.

mod phylo;

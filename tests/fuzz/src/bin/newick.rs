//! Any bytes as a Newick file.

#![no_main]

libfuzzer_sys::fuzz_target!(|source: &[u8]| xbwt_fuzz::check_phylogeny(
    xbwt::Format::Newick,
    source
));

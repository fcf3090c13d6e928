//! Any bytes as a NEXUS file.

#![no_main]

libfuzzer_sys::fuzz_target!(|source: &[u8]| xbwt_fuzz::check_phylogeny(
    xbwt::Format::Nexus,
    source
));

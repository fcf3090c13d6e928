//! Any bytes as an index file with matching checksums. Any answer will do, but no panic or hang.

#![no_main]

use xbwt::Index;
use xbwt_fuzz::answers::Answers;
use xbwt_fuzz::seals;

/// A few bytes can validly describe a billion nodes, and a pass over those is no hang.
const MAX_NODES: u32 = 20_000;

libfuzzer_sys::fuzz_target!(|file: &[u8]| {
    let mut file = file.to_vec();
    seals::renew(&mut file);
    if let Ok(index) = Index::from_bytes(file)
        && index.node_count() <= MAX_NODES
    {
        let _ = index.verify();
        Answers::of(&index);
    }
});

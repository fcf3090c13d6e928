//! Seeded trees of several shapes.

use fastrand::Rng;
use xbwt::Label;
use xbwt::tree::{Tree, TreeBuilder};

/// From node `i` and a source of chance: the levels to climb before the node, and its label.
pub type Move = fn(u32, &mut Rng) -> (u32, u32);

pub const PATH: Move = |_, _| (0, 0);

pub const FAMILIES: [(&str, Move); 4] = [
    ("records", |node, rng| match node % 8 {
        0 => (2, 0),
        1 => (0, 1),
        field => (1, 2 * field + u32::from(rng.u8(..8) == 0)),
    }),
    ("random", |_, rng| (rng.u32(..3), rng.u32(..16))),
    ("distinct labels", |node, rng| (rng.u32(..3), node)),
    ("path", PATH),
];

pub fn generate(nodes: u32, next: Move) -> Tree {
    let mut rng = Rng::with_seed(1);
    let mut builder = TreeBuilder::new();
    let mut open = 0_u32;
    for node in 0..nodes {
        let (climb, label) = next(node, &mut rng);
        for _ in 0..climb.min(open.saturating_sub(1)) {
            builder.leave().unwrap();
            open -= 1;
        }
        builder.enter(Label::name(&label.to_be_bytes())).unwrap();
        open += 1;
    }
    while builder.leave().is_ok() {}
    builder.finish().unwrap()
}

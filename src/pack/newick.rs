//! Unpacked trees as Newick.

use std::io::{self, Write};

use super::binary;
use crate::read::newick::token::write_name;
use crate::tree::{NodeId, Tree};

/// Writes each child of the document's root as a line.
pub(super) fn write(document: &Tree, out: &mut impl Write) -> io::Result<()> {
    let mut after_sibling = false;
    let steps = document.tour_from(NodeId::ROOT);
    for (node, enters) in steps.filter(|&(node, _)| node != NodeId::ROOT) {
        let is_inner = document.sizes()[node.index()] > 1;
        let is_top = document.parents()[node.index()] == NodeId::ROOT;
        if enters && after_sibling {
            out.write_all(b",")?;
        }
        if is_inner {
            out.write_all(if enters { b"(" } else { b")" })?;
        }
        if !enters {
            write_name(binary::name(document, node), out)?;
            if is_top {
                out.write_all(b";\n")?;
            }
        }
        after_sibling = !enters && !is_top;
    }
    Ok(())
}

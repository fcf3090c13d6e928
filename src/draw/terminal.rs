//! A sketch as indented lines of text.

use std::io::{self, Write};

use super::sketch::Sketch;

pub(super) fn write(sketch: &Sketch, out: &mut impl Write) -> io::Result<()> {
    // What stands under each ancestor's branch: a line down to its next sibling, or nothing.
    let mut margins: Vec<&str> = Vec::new();
    for row in &sketch.rows {
        let (branch, margin) = match (row.depth, row.is_last_child) {
            (0, _) => ("", ""),
            (_, true) => ("└─ ", "   "),
            (_, false) => ("├─ ", "│  "),
        };
        margins.truncate(row.depth);
        let (name, details) = (row.name(), row.details());
        writeln!(out, "{}{branch}{name}{details}", margins.concat())?;
        margins.push(margin);
    }
    Ok(())
}

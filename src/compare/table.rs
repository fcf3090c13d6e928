//! A comparison as text.

use std::fmt;
use std::time::Duration;

use super::Comparison;

/// `value` to three significant digits, or all of its whole digits.
pub(super) fn rounded(value: f64) -> String {
    let decimals = if value > 0.0 {
        2.0 - value.log10().floor()
    } else {
        0.0
    };
    format!("{value:.*}", decimals as usize)
}

/// A time in the unit that suits it.
pub(super) fn in_units(seconds: f64, number: impl Fn(f64) -> String) -> String {
    let units = [(1.0, "s"), (1e3, "ms"), (1e6, "µs")];
    let fits = |&(per_second, _): &(f64, &str)| seconds * per_second >= 0.9995;
    let (per_second, unit) = units.into_iter().find(fits).unwrap_or((1e9, "ns"));
    format!("{} {unit}", number(seconds * per_second))
}

fn time(time: Option<Duration>) -> String {
    time.map_or("-".into(), |time| in_units(time.as_secs_f64(), rounded))
}

/// Writes rows in columns, the first aligned left and the others right.
fn write_table<const N: usize>(
    f: &mut fmt::Formatter<'_>,
    heads: [&str; N],
    rows: impl Iterator<Item = [String; N]>,
) -> fmt::Result {
    let rows: Vec<_> = [heads.map(String::from)].into_iter().chain(rows).collect();
    let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max();
    for row in &rows {
        write!(f, "\n{:1$}", row[0], width(0).unwrap_or(0))?;
        for (column, cell) in row.iter().enumerate().skip(1) {
            write!(f, "  {cell:>0$}", width(column).unwrap_or(0))?;
        }
    }
    Ok(())
}

impl fmt::Display for Comparison {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self {
            nodes,
            labels,
            dictionary_bytes,
            ..
        } = self;
        writeln!(f, "nodes: {nodes}, labels: {labels}")?;
        writeln!(
            f,
            "The sizes leave out the label dictionary of {dictionary_bytes} bytes."
        )?;
        let heads = [
            "scheme",
            "bytes",
            "bits/node",
            "build",
            "count",
            "parent",
            "holds",
        ];
        let rows = self.schemes.iter().map(|scheme| {
            let pieces = scheme
                .pieces
                .map(|(count, pieces)| format!("{count} {pieces}"));
            [
                scheme.name.clone(),
                scheme.bytes.to_string(),
                rounded(self.bits_a_node(scheme)),
                time(scheme.build),
                time(scheme.count),
                time(scheme.parent),
                pieces.unwrap_or_else(|| "-".into()),
            ]
        });
        write_table(f, heads, rows)?;
        writeln!(f)?;
        let heads = ["P", "bytes", "runs", "edges", "thesis runs", "thesis edges"];
        let rows = self.divisions.iter().map(|division| {
            [
                division.chains.to_string(),
                division.bytes.to_string(),
                division.ours.runs.to_string(),
                division.ours.edges.to_string(),
                division.thesis.runs.to_string(),
                division.thesis.edges.to_string(),
            ]
        });
        write_table(f, heads, rows)
    }
}

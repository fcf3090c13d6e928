//! Markdown tables, printed a row at a time, with the geometric mean of each family.

use crate::Result;
use crate::sample::Sample;

pub fn heading(title: &str, columns: &[&str]) {
    println!("\n### {title}\n\n| File | {} |", columns.join(" | "));
    println!("|---|{}", "--:|".repeat(columns.len()));
}

/// Three significant digits, or all those before the point.
pub fn row(name: &str, figures: &[f64]) {
    let decimals = |figure: f64| (2.0 - figure.log10().floor()).clamp(0.0, 3.0) as usize;
    let cell = |&figure: &f64| format!(" {figure:.0$} |", decimals(figure));
    println!("| {name} |{}", figures.iter().map(cell).collect::<String>());
}

/// A row for each sample that `measure` has figures for, and one for each family of several.
pub fn by_family(
    title: &str,
    columns: &[&str],
    samples: &[Sample],
    mut measure: impl FnMut(&Sample) -> Result<Option<Vec<f64>>>,
) -> Result<()> {
    heading(title, columns);
    for family in samples.chunk_by(|a, b| a.family == b.family) {
        let mut rows = Vec::new();
        for sample in family {
            if let Some(figures) = measure(sample)? {
                row(&format!("`{}`", sample.name), &figures);
                rows.push(figures);
            }
        }
        if rows.len() > 1 {
            let logs = |column: usize| rows.iter().map(|row| row[column].ln()).sum::<f64>();
            let mean = |column| (logs(column) / rows.len() as f64).exp();
            let means: Vec<_> = (0..columns.len()).map(mean).collect();
            row(&format!("**{}**", family[0].family.name()), &means);
        }
    }
    Ok(())
}

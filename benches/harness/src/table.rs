//! Markdown tables, printed row by row as the figures arrive.

use crate::timing::Sample;

/// Starts a table whose first column names the rows and whose others hold figures.
pub fn heading(title: &str, columns: &[&str]) {
    println!("\n### {title}\n\n| {} |", columns.join(" | "));
    println!("|---|{}", "--:|".repeat(columns.len() - 1));
}

/// Prints a row of the table that was last started.
pub fn row(name: &str, cells: impl IntoIterator<Item = String>) {
    println!(
        "| {name} | {} |",
        cells.into_iter().collect::<Vec<_>>().join(" | ")
    );
}

/// A figure to about three significant digits.
pub fn figure(value: f64) -> String {
    let decimals = match value {
        ..10.0 => 2,
        ..100.0 => 1,
        _ => 0,
    };
    format!("{value:.decimals$}")
}

/// Bytes as a figure in millions.
pub fn megabytes(bytes: u64) -> String {
    figure(bytes as f64 / 1e6)
}

/// `mean / median / 99th percentile`.
pub fn spread(sample: &Sample) -> String {
    [sample.mean(), sample.median(), sample.percentile(99)]
        .map(figure)
        .join(" / ")
}

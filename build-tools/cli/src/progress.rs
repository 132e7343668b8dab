//! Progress bars. They draw on standard error, and only when it is a terminal.

use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

/// A bar over the input's bytes, or only a rate where their total is unknown.
pub fn reading_style(total_known: bool) -> ProgressStyle {
    style(if total_known {
        "{spinner} [{bar:20}] {percent}%, {bytes_per_sec}, {eta} left, {wide_msg}"
    } else {
        "{spinner} {bytes}, {bytes_per_sec}, {wide_msg}"
    })
}

/// A bar over the topics of a run.
pub fn queries(total: usize) -> ProgressBar {
    let bar = ProgressBar::new(total as u64).with_finish(ProgressFinish::AndClear);
    bar.with_style(style(
        "[{bar:20}] {human_pos} of {human_len} queries, {per_sec:0}, {eta} left",
    ))
}

/// Shows that work goes on, until it is dropped.
pub fn spinner(message: &'static str) -> ProgressBar {
    let bar = ProgressBar::new_spinner()
        .with_message(message)
        .with_finish(ProgressFinish::AndClear);
    bar.enable_steady_tick(Duration::from_millis(120));
    bar.with_style(style("{spinner} {wide_msg}"))
}

fn style(template: &'static str) -> ProgressStyle {
    ProgressStyle::with_template(template)
        .expect("a fixed template")
        .progress_chars("=> ")
}

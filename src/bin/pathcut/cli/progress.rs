//! A progress bar, on a terminal only and for long work only.

use std::io::IsTerminal;
use std::sync::Mutex;
use std::time::{Duration, Instant};

use indicatif::{HumanCount, ProgressBar, ProgressStyle};
use pathcut::{Budget, Progress};

static BAR: Mutex<Option<ProgressBar>> = Mutex::new(None);

/// Shorter work shows no bar.
const QUIET: Duration = Duration::from_millis(500);
/// The bar's resolution.
const STEPS: f64 = 1000.0;

pub fn watch(budget: Budget) -> Budget {
    if !std::io::stderr().is_terminal() {
        return budget;
    }
    let start = Instant::now();
    budget.on_progress(move |progress| {
        if start.elapsed() > QUIET {
            draw(progress);
        }
    })
}

fn draw(
    Progress {
        task, done, total, ..
    }: Progress,
) {
    let Ok(mut bar) = BAR.lock() else { return };
    let bar = bar.get_or_insert_with(|| {
        let style = ProgressStyle::with_template("{bar:30} {elapsed} {wide_msg}");
        ProgressBar::new(STEPS as u64)
            .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
    });
    let of = total.map_or(String::new(), |total| {
        format!(" of about {}", HumanCount(total as u64))
    });
    bar.set_message(format!("{task}: {}{of}", HumanCount(done as u64)));
    bar.set_position(total.map_or(0.0, |total| STEPS * done / total) as u64);
}

pub fn clear() {
    if let Some(bar) = BAR.lock().ok().and_then(|mut bar| bar.take()) {
        bar.finish_and_clear();
    }
}

//! The last resort, for work that outruns its time limit between two of the library's checks.

use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use crate::cli::output::{self, IS_PRINTING, LIMIT_REACHED};

/// The time that the library gets to stop by itself, with its better message and any partial
/// result.
const GRACE: Duration = Duration::from_millis(750);

/// Ends the process soon after `limit`, unless its result is already on the way out.
pub fn watch(limit: Duration) {
    let watch = move || {
        std::thread::sleep(limit.saturating_add(limit / 10).saturating_add(GRACE));
        if !IS_PRINTING.load(Relaxed) {
            let seconds = limit.as_secs_f64();
            output::tell(
                pathcut::Error::input(format!("the time limit of {seconds} s was reached"))
                    .help("raise --timeout"),
            );
            std::process::exit(LIMIT_REACHED.into());
        }
    };
    // Without a thread, the library's own checks remain.
    _ = std::thread::Builder::new().spawn(watch);
}

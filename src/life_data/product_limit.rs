//! The product-limit estimate (Kaplan and Meier 1958) for exact times of units that enter late, in
//! one pass over the events.
//!
//! Such units have no ranks, but each rank formula is also a product over the risk sets: among N
//! units from new, 1 − (i − less)/(N + more) is (N + s)/(N + more) times the product of
//! (at risk − failed + s)/(at risk + s), where s = less + more. That product is what is computed.

use super::nonparametric::{Fall, RankFormula};
use super::options::Estimator;
use super::sample::Sample;

/// One fall at each failure time.
pub(super) fn falls(estimator: Estimator, sample: &Sample) -> Vec<Fall> {
    let RankFormula { less, more } = estimator.formula();
    let mut falls = Vec::new();
    for (event, at_risk) in sample.at_risk() {
        if event.failed == 0.0 {
            continue;
        }
        let left = at_risk - event.failed + less + more;
        // The first factor cancels N + s.
        let lost = if falls.is_empty() {
            event.failed - less
        } else {
            event.failed
        };
        falls.push(Fall {
            from: event.time,
            to: event.time,
            hazard: (lost / left).ln_1p(),
        });
    }
    falls
}

//! Chooses each module's method, by what each is predicted to cost.
//!
//! A prediction comes from a search for an order or a tree, and that search costs time too. So each
//! search gets a share of the cheapest work that is known so far, and a small module gets none.
//! Costs are in steps, never in seconds, so the same method is chosen on any machine.

mod gates;
mod networks;
mod pairs;

use std::sync::OnceLock;

pub(super) use gates::ForGates;
pub(super) use networks::{ForNetwork, Forecast};

pub(super) use pairs::ForPairs;

use serde::{Deserialize, Serialize};

use super::Structure;
use super::contraction::Contraction;
use super::preprocess::Body;

/// Work of more steps than this, which is some half an hour's, is not begun.
const MOST_STEPS: f64 = 5e10;

/// An exact method. Of those that a system's modules take, the last in this order is reported.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) enum Algorithm {
    /// A decision diagram, built or only swept; and the small recurrences that stand in for one.
    #[default]
    Diagram,
    Twins,
    Elimination,
    Contraction,
}

/// What has been planned for one module.
#[derive(Debug, Default)]
pub(super) struct Plans {
    forecast: OnceLock<Box<Forecast>>,
    contraction: OnceLock<Box<Contraction>>,
}

impl Structure {
    /// Whether some module can take this method.
    pub fn admits(&self, algorithm: Algorithm) -> bool {
        self.modules
            .iter()
            .any(|module| match (algorithm, &module.body) {
                (Algorithm::Diagram, _)
                | (Algorithm::Twins | Algorithm::Elimination, Body::Network(_)) => true,
                (Algorithm::Contraction, Body::Gates(logic)) => Contraction::applies(logic),
                _ => false,
            })
    }
}

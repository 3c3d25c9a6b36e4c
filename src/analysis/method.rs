//! The ways to find a reliability.

use std::fmt;
use std::str::FromStr;

use itertools::Itertools;
use serde::{Serialize, Serializer};

use crate::error::Error;

/// How a reliability is found. The exact methods all give the same answer.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// The fastest exact method.
    #[default]
    Auto,
    /// A decision diagram: keystone decomposition that shares equal subproblems.
    Diagram,
    /// Inclusion–exclusion over the minimal path or cut sets.
    InclusionExclusion,
    /// Bayes keystone decomposition with series-parallel reduction.
    Keystone,
    /// A sum of disjoint products.
    DisjointProducts,
    /// An estimate from random samples.
    Simulation,
}

const NAMES: [(Method, &str); 6] = [
    (Method::Auto, "auto"),
    (Method::Diagram, "diagram"),
    (Method::InclusionExclusion, "inclusion-exclusion"),
    (Method::Keystone, "keystone"),
    (Method::DisjointProducts, "disjoint-products"),
    (Method::Simulation, "simulation"),
];

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(NAMES[*self as usize].1)
    }
}

impl FromStr for Method {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let known = NAMES.iter().find(|(_, known)| *known == name).map(|&(method, _)| method);
        let names = || NAMES.iter().map(|(_, name)| name).join(", ");
        known.ok_or_else(|| {
            Error::input(format!("no method is named `{name}`")).help(format!("choose from {}", names()))
        })
    }
}

impl Serialize for Method {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        to.collect_str(self)
    }
}

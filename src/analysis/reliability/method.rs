//! The ways to find a reliability.

use crate::options::choice;
use crate::structure::Algorithm;

/// How a reliability is found. The exact methods all give the same answer.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// The fastest exact method.
    #[default]
    Auto,
    /// A binary decision diagram (BDD): keystone decomposition that shares equal subproblems.
    Diagram,
    /// Inclusion–exclusion over the minimal path or cut sets.
    InclusionExclusion,
    /// Bayes keystone decomposition, also called pivotal decomposition or factoring, with
    /// series-parallel reduction.
    Keystone,
    /// A sum of disjoint products.
    DisjointProducts,
    /// A Monte Carlo estimate.
    Simulation,
    /// For networks: elimination of the vertices along a tree decomposition.
    Elimination,
    /// For gates that share inputs: contraction of a tensor network.
    Contraction,
    /// For networks: counting the vertices that have the same neighbours and the same chances.
    Twins,
}

choice!(
    Method,
    "method",
    [
        Auto = "auto",
        Diagram = "diagram" | "bdd",
        Elimination = "elimination",
        Contraction = "contraction",
        Twins = "twins",
        InclusionExclusion = "inclusion-exclusion",
        Keystone = "keystone" | "pivotal" | "factoring",
        DisjointProducts = "disjoint-products",
        Simulation = "simulation",
    ]
);

impl Method {
    /// The engine's methods, which it can choose from for each module.
    const ENGINE: [(Self, Algorithm); 4] = [
        (Self::Diagram, Algorithm::Diagram),
        (Self::Elimination, Algorithm::Elimination),
        (Self::Contraction, Algorithm::Contraction),
        (Self::Twins, Algorithm::Twins),
    ];

    /// The engine's method of this name, if it is one.
    pub(crate) fn algorithm(self) -> Option<Algorithm> {
        Self::ENGINE
            .into_iter()
            .find_map(|(method, algorithm)| (method == self).then_some(algorithm))
    }

    /// Whether the engine does the work, and so follows every dependence rule.
    pub(crate) fn is_by_engine(self) -> bool {
        self == Self::Auto || self.algorithm().is_some()
    }

    pub(crate) fn of(algorithm: Algorithm) -> Self {
        let found = Self::ENGINE.into_iter().find(|&(_, own)| own == algorithm);
        found.map_or(Self::Diagram, |(method, _)| method)
    }
}

//! Questions about a system, each with a typed answer.
//!
//! A question is a file or a folder that adds a method to [`System`]. It asks `properties` what it
//! may assume.

mod assumptions;
pub(crate) mod availability;
mod bounds;
mod causes_over_time;
pub(crate) mod compare;
mod convert;
pub(crate) mod dependence;
mod dual;
pub(crate) mod importance;
mod life;
pub(crate) mod lifetime;
mod modules;
mod monte_carlo;
mod overview;
mod pairs;
mod part;
pub(crate) mod plant;
mod properties;
pub(crate) mod reliability;
pub(crate) mod repair;
mod scenario;
mod sets;
pub(crate) mod signature;
pub mod split;
pub(crate) mod supply;
mod system;
pub(crate) mod uncertainty;
mod unused;
mod what_if;

pub use exports::*;
pub(crate) use life::Life;
pub(crate) use modules::Branch;
pub(crate) use properties::{Obstacle, Property};

/// What the crate's root offers of this folder.
pub(crate) mod exports {
    pub use super::bounds::{Bound, BoundKind, Bounds, BoundsOptions};
    pub use super::modules::{Arrangement, Module, Modules};
    pub use super::overview::{Outline, Overview};
    pub use super::pairs::{Pairs, PairsOptions, VertexPair};
    pub use super::part::Part;
    pub use super::reliability::{Interval, Method, Reliability, ReliabilityOptions};
    pub use super::scenario::Scenario;
    pub use super::sets::{Approximations, SetOptions, SetStream, Sets, Sort};
    pub use super::split;
    pub use super::supply::{LikelyCut, Load, RiskyLink, Supply, SupplyOptions};
    pub use super::system::System;
    pub use super::unused::{Scope, Unused};

    /// Design answers: importance, signatures and comparisons.
    ///
    /// See [`System::importance`], [`System::signature`] and [`compare`](design::compare).
    pub mod design {
        pub use crate::analysis::compare::{Comparison, Design, compare, compare_under};
        #[doc(hidden)]
        pub use crate::analysis::importance::one_evaluation;
        pub use crate::analysis::importance::{
            ComponentImportance, Importance, ImportanceOptions, Measure,
        };
        pub use crate::analysis::signature::{Fraction, Signature, Survival, SurvivalRow};
    }

    /// Whole plants: the sequences of event trees, gates, and uncertain parameters.
    ///
    /// See [`System::sequences`], [`System::gates`] and [`System::uncertainty`].
    pub mod plant {
        pub use crate::analysis::plant::{
            EventSequence, GateChance, Gates, GatesOptions, Sequences, Total,
        };
        pub use crate::analysis::uncertainty::{
            Bin, Quantiles, Spread, Uncertainty, UncertaintyOptions,
        };
    }

    /// Reliability over time: curves, mean life, production and availability.
    ///
    /// See [`System::lifetime`], [`System::curve`] and [`System::availability`].
    pub mod time {
        pub use crate::analysis::availability::{
            Availability, AvailabilityOptions, AvailabilityPoint, Sil,
        };
        pub use crate::analysis::lifetime::{
            Between, Curve, Lifetime, LifetimeMethod, LifetimeOptions, Output, Point,
        };
    }
}

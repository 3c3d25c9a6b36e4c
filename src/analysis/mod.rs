//! Questions about a system, each with a typed answer.

mod bounds;
pub(crate) mod classical;
pub(crate) mod dependence;
pub mod design;
mod method;
mod overview;
mod pairs;
mod part;
mod reliability;
mod scenario;
mod sets;
pub(crate) mod simulation;
pub mod split;
mod system;
pub mod time;
mod unused;

pub use bounds::{Bound, BoundKind, Bounds, BoundsOptions};
pub use method::Method;
pub use overview::{Outline, Overview};
pub use pairs::{Pairs, PairsOptions, VertexPair};
pub use part::Part;
pub use reliability::{Interval, Reliability, ReliabilityOptions};
pub use scenario::Scenario;
pub use sets::{SetOptions, SetStream, Sets, Sort};
pub(crate) use system::Life;
pub use system::System;
pub use unused::{Scope, Unused};

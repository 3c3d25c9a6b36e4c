//! Questions about a system, each with a typed answer.

pub(crate) mod classical;
pub(crate) mod dependence;
pub mod design;
mod method;
mod scenario;
mod system;
pub mod time;

pub use method::Method;
pub use scenario::Scenario;
pub(crate) use system::Life;
pub use system::System;

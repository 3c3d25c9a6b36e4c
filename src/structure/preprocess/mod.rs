//! From the success-path graph to small, independent modules, in about linear time.
//!
//! 1. `lower` turns each graph into gates or a network, and `reduce` shrinks the network.
//! 2. `rewrite` simplifies the gates.
//! 3. `modules` splits the whole into parts that share no variable.
//!
//! Every rule is a Boolean identity. So it holds for a component that appears in several places,
//! and sets and importance still speak of the user's components.

mod draft;
mod logic;
mod lower;
mod modules;
mod reduce;
mod rewrite;
mod sample;

use draft::Draft;
pub(crate) use logic::{Builder, Kind, Literal, Logic, Term};
pub(crate) use lower::{lower, lower_vertices};
pub(crate) use modules::{Body, Module, split};
pub(crate) use rewrite::simplify;

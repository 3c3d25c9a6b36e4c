//! Special functions, roots and integrals.

mod quadrature;
mod roots;
pub(crate) mod special;

pub(crate) use quadrature::{Panel, Quadrature, Span};
pub(crate) use roots::{crossing, root};

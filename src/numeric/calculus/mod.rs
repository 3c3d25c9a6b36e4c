//! Special functions, roots, integrals and interpolation.

mod cycles;
mod interpolation;
mod quadrature;
mod real;
mod roots;
pub(crate) mod special;
mod tanh_sinh;

pub(crate) use cycles::{Stretch, sampled_cycles};
pub(crate) use interpolation::Interpolant;
pub(crate) use quadrature::{Panel, Quadrature, Span, graded};
pub(crate) use real::Real;
pub(crate) use roots::{crossing, root};
pub(crate) use tanh_sinh::{TanhSinh, from_either_end};

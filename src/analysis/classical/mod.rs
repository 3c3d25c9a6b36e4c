//! The textbook methods, which work from the minimal sets and can record their steps.

use super::System;
use crate::error::Result;
use crate::numeric::{Decimal, Pair};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Classical {
    InclusionExclusion,
    Keystone,
    DisjointProducts,
}

/// R and Q in exact arithmetic.
pub(crate) fn solve(_system: &System, _method: Classical) -> Result<Pair<Decimal>> {
    todo!()
}

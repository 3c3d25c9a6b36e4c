//! Systems whose components are repaired and tested.
//!
//! Rules and crews tie components into a `group`. Its `state` says who works, who waits and who is in
//! repair, and changes at each failure, repair and proof test. With constant rates the states form a
//! Markov `chain`, which `markov` solves. The groups are independent, so `joint` puts them through
//! the decision diagram for the availability, and `first_failure` multiplies those that are in
//! series. With any laws, a `history` follows the same states by chance.

mod calendar;
mod chain;
mod course;
mod first_failure;
mod group;
mod history;
mod joint;
mod kinds;
mod markov;
mod patterns;
mod periods;
mod state;

pub(crate) use calendar::Calendar;
pub(crate) use course::Regime;
pub(crate) use first_failure::FirstFailure;
pub(crate) use history::Simulator;
pub(crate) use joint::{Joint, Moment};
pub(crate) use periods::Periods;

use crate::error::{Error, Setting, say};

/// Offers a simulation where no chain can be solved.
pub(crate) fn left_to_simulation(error: Error) -> Error {
    error.advise(say!(
        "{} gives an interval",
        Setting::Method.to("simulation")
    ))
}

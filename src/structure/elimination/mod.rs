//! A network's reliability by eliminating its vertices along a tree decomposition.
//!
//! Give each vertex one of c colours, and let a link weigh 1 if its ends have the same colour and
//! its q if not. The sum over all colourings is that over the links' states of their probability
//! times c for each connected part (Fortuin and Kasteleyn 1972). With two terminals held at
//! different colours, c = 1 makes that sum Q. Only which vertices share a colour matters, so a
//! table has one entry for each partition of its scope, and c can be any number.
//!
//! The work is linear in the links, and grows as Bell's numbers with the treewidth. `factors` sets
//! the question, `plan` lays out the tables, and `passes` runs each `join`. The sums cancel, so the
//! numbers grow wider until a bound on their error vouches for both R and Q.

mod bag;
mod factors;
mod join;
mod numbers;
mod partitions;
mod passes;
mod patterns;
mod plan;
mod prices;
mod tangent;
#[cfg(test)]
mod tests;

use std::fmt;

use factors::{Factors, Goal};
use join::Workspace;
use passes::{Passes, Readings};
use plan::Plan;
use prices::Prices;
use tangent::Direction;

use super::decomposition;
use super::network::Network;
use crate::budget::Budget;
use crate::budget::cost::limit;
use crate::error::{Error, Result};
use crate::numeric::{Conditional, DoubleDouble, FixedPoint, Precise};

/// A greedy tree with a wider table than this is past saving.
const WIDEST_AT_FIRST: usize = 26;
/// The relative error that R and Q may have, with a digit to spare.
const TOLERANCE: f64 = 1e-11;

/// A kind of number.
struct Width {
    run: fn(&Passes) -> Result<Readings>,
    bytes: usize,
    /// The binary logarithm of one rounding.
    log_error: i32,
    /// Its time, against that of double-doubles.
    slowdown: f64,
}

impl Width {
    const fn fixed<const WORDS: usize>(slowdown: f64) -> Self {
        Self {
            run: |passes| passes.run::<FixedPoint<WORDS>>(),
            bytes: size_of::<FixedPoint<WORDS>>(),
            log_error: FixedPoint::<WORDS>::LOG_ERROR,
            slowdown,
        }
    }
}

/// The last reaches below the least double.
const WIDTHS: [Width; 4] = [
    Width {
        run: |passes| passes.run::<DoubleDouble>(),
        bytes: size_of::<DoubleDouble>(),
        log_error: -104,
        slowdown: 1.0,
    },
    Width::fixed::<4>(8.0),
    Width::fixed::<8>(25.0),
    Width::fixed::<20>(100.0),
];

/// The search for a good decomposition of one network.
pub(super) struct Search {
    factors: Factors,
    prices: Prices,
    pub trees: decomposition::Search<Prices, 4>,
}

impl Search {
    /// For whether the network works, or for each vertex whether the source reaches it. None if the
    /// network is far too wide.
    pub fn new(network: &Network, to_each: bool, budget: &Budget) -> Result<Option<Self>> {
        let goal = if to_each {
            Goal::EachApart
        } else {
            Goal::of(network)
        };
        let (factors, hypergraph) = Factors::new(network, goal);
        let prices = Prices::new(to_each);
        let trees = decomposition::Search::new(hypergraph, prices, WIDEST_AT_FIRST, budget)?;
        Ok(trees.map(|trees| Self {
            factors,
            prices,
            trees,
        }))
    }

    /// The vertices in the largest table, and its bytes.
    pub fn largest_table(&self) -> (u32, f64) {
        let table = |(operands, result, _)| {
            let counts = self.trees.hypergraph().counts(operands, result);
            let entries = self.prices.sizes(counts)[1];
            (
                counts.result - u32::from(counts.is_flagged),
                entries * WIDTHS[0].bytes as f64,
            )
        };
        let tables = self.trees.priced_joins().map(table);
        tables
            .max_by(|a, b| a.1.total_cmp(&b.1))
            .unwrap_or_default()
    }

    /// None if the best tree is still too wide.
    pub fn finish(self) -> Option<Elimination> {
        let plan = Plan::new(
            self.factors,
            self.trees.hypergraph(),
            &self.trees.tree(),
            self.prices,
        )?;
        Some(Elimination {
            work: self.trees.cost(),
            plan,
            workspace: Workspace::default(),
        })
    }
}

/// How many digits a caller needs.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Digits {
    /// An error of this size does not matter, however small R or Q is.
    pub floor: f64,
    /// Whether each small Birnbaum measure is worth wider numbers too, if they come cheaply.
    pub of_each_measure: bool,
}

impl Digits {
    /// Those of R and Q.
    pub const FULL: Self = Self {
        floor: 0.0,
        of_each_measure: false,
    };
}

/// What is known of each vertex that the source may reach.
pub(super) struct Reach {
    /// The chance that it is reached, if it works.
    pub chances: Vec<Precise>,
    /// How often it is cut off, if the inputs' frequencies were given.
    pub frequencies: Vec<f64>,
    /// If the vertices have weights, the slope of the sum of weight × Q by each input's q.
    pub slopes: Vec<(usize, f64)>,
}

/// One question about one network, ready to run at any probabilities.
pub(super) struct Elimination {
    plan: Plan,
    /// The steps of a pass up the tree, in double-doubles.
    pub work: f64,
    workspace: Workspace,
}

impl fmt::Debug for Elimination {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.plan.fmt(f)
    }
}

impl Elimination {
    /// The bytes of the tables in double-doubles.
    pub fn bytes(&self, goes_back: bool) -> f64 {
        self.plan.peaks[usize::from(goes_back)] * WIDTHS[0].bytes as f64
    }

    /// R and Q. It is refused if they need numbers so wide that it takes over `most_steps`.
    pub fn chance(
        &self,
        network: &Network,
        inputs: &[Precise],
        digits: Digits,
        most_steps: f64,
        budget: &Budget,
    ) -> Result<Precise> {
        if let Some(works) = network.sure_state(inputs) {
            return Ok(Precise::certain(works));
        }
        let mut chance = Precise::certain(true);
        for width in &WIDTHS {
            if width.slowdown > 1.0 && self.work * width.slowdown > most_steps {
                return Err(Error::limit("elimination would lose too many digits"));
            }
            chance = self.run(width, inputs, None, budget)?.whole;
            if self.vouches(width, &chance, digits.floor) {
                break;
            }
        }
        Ok(chance)
    }

    /// R and Q, and each input's effect on them. A Birnbaum measure that has fewer digits than R
    /// and Q is off by at most the last number; that is 0 if there is no such measure.
    pub fn conditionals(
        &self,
        network: &Network,
        inputs: &[Precise],
        digits: Digits,
        budget: &Budget,
    ) -> Result<(Precise, Vec<Conditional>, f64)> {
        let sure = network.sure_state(inputs).map(Precise::certain);
        let mut level = 0;
        loop {
            let width = &WIDTHS[level];
            let mut readings = self.run(width, inputs, Some(&[]), budget)?;
            let inputs = readings.inputs.iter_mut();
            let doubts = inputs.map(|input| input.doubt(self.error(width, &input.fails, true)));
            let doubt = doubts.fold(0.0, f64::max);
            level += 1;
            let is_needed = sure.is_none() && !self.vouches(width, &readings.whole, digits.floor);
            let is_wanted = |wider: &Width| {
                let is_cheap = self.work * wider.slowdown < limit::SMALL_MEASURES as f64;
                is_needed || digits.of_each_measure && doubt > 0.0 && is_cheap
            };
            if !WIDTHS.get(level).is_some_and(is_wanted) {
                return Ok((sure.unwrap_or(readings.whole), readings.inputs, doubt));
            }
        }
    }

    /// For each vertex, the chance that the source reaches it if it works.
    pub fn reach(
        &self,
        network: &Network,
        inputs: &[Precise],
        budget: &Budget,
    ) -> Result<Vec<Precise>> {
        Ok(self
            .reach_along(network, inputs, None, None, budget)?
            .chances)
    }

    /// The same with what follows from the inputs' `frequencies` of failure, and from the vertices'
    /// `weights`.
    pub fn reach_along(
        &self,
        network: &Network,
        inputs: &[Precise],
        frequencies: Option<&[f64]>,
        weights: Option<&[f64]>,
        budget: &Budget,
    ) -> Result<Reach> {
        let directions = [
            frequencies.map(Direction::Frequencies),
            weights.map(Direction::Weights),
        ];
        let directions: Vec<Direction> = directions.into_iter().flatten().collect();
        let sure = network.sure_arrivals(inputs);
        let mut level = 0;
        let mut readings = loop {
            let width = &WIDTHS[level];
            let mut readings = self.run(width, inputs, Some(&directions), budget)?;
            let mut is_done = true;
            for (chance, sure) in readings.vertices.iter_mut().zip(&sure) {
                match sure {
                    Some(arrives) => *chance = Precise::certain(*arrives),
                    None => is_done &= self.vouches(width, chance, 0.0),
                }
            }
            if is_done || level + 1 == WIDTHS.len() {
                break readings;
            }
            level += 1;
        };

        let mut slopes = Vec::new();
        if let Some((weights, by_factor)) =
            weights.and_then(|weights| Some((weights, readings.tangents.pop()?)))
        {
            let errors = readings
                .vertices
                .iter()
                .map(|chance| self.error(&WIDTHS[level], chance, true));
            let noise: f64 = errors
                .zip(weights)
                .map(|(error, weight)| error * weight)
                .sum();
            for (factor, slope) in self.plan.factors.list.iter().zip(by_factor) {
                let matters = |&input: &usize| slope * inputs[input].q.get() > noise;
                slopes.extend(factor.condition.filter(matters).map(|input| (input, slope)));
            }
        }
        let mut frequencies = readings.tangents.pop().unwrap_or_default();
        for (frequency, sure) in frequencies.iter_mut().zip(sure) {
            if sure == Some(false) {
                *frequency = 0.0;
            }
        }
        Ok(Reach {
            chances: readings.vertices,
            frequencies,
            slopes,
        })
    }

    /// Makes the reverse pass too if it has `directions`, be there none of them.
    fn run(
        &self,
        width: &Width,
        inputs: &[Precise],
        directions: Option<&[Direction]>,
        budget: &Budget,
    ) -> Result<Readings> {
        let goes_back = directions.is_some();
        let directions = directions.unwrap_or_default();
        let peak = self.plan.peaks[usize::from(goes_back)];
        let along = |direction: &Direction| match direction {
            Direction::Frequencies(_) => 2.0 * peak,
            Direction::Weights(_) => 2.0 * self.plan.entries_with_ground,
        };
        let entries = peak + directions.iter().map(along).sum::<f64>();
        budget.make_room((entries * width.bytes as f64) as usize)?;
        let passes = Passes {
            plan: &self.plan,
            inputs,
            goes_back,
            directions,
            slowdown: width.slowdown * (1 + 2 * directions.len()) as f64,
            workspace: &self.workspace,
            budget,
        };
        (width.run)(&passes)
    }

    /// How far this result can be off. Where Q is summed, no term is larger than Q itself, so in
    /// floating point the error is a share of Q.
    fn error(&self, width: &Width, chance: &Precise, went_back: bool) -> f64 {
        let sums_q = matches!(self.plan.factors.goal, Goal::Apart | Goal::EachApart);
        let floats = width.bytes == size_of::<DoubleDouble>();
        let largest_term = if sums_q && floats {
            chance.q.get()
        } else {
            1.0
        };
        libm::scalbn(
            self.plan.magnification[usize::from(went_back)],
            width.log_error,
        ) * largest_term
    }

    fn vouches(&self, width: &Width, chance: &Precise, floor: f64) -> bool {
        let smaller = chance.p.get().min(chance.q.get());
        let went_back = self.plan.factors.goal == Goal::EachApart;
        self.error(width, chance, went_back) <= floor.max(TOLERANCE * smaller)
    }
}

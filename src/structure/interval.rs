//! An interval that is sure to hold Q, for when the exact value is out of reach.
//!
//! States and branches lighter than a floor are given up, and count as working in one bound and as
//! failed in the other. The floor sinks until the interval is narrow enough. A module is solved
//! exactly once the planner knows that to cost little more.
//!
//! Each round is one sweep or one apply, whose cost follows the floor and not the size of the exact
//! diagram.

use foldhash::HashMap;

use super::contraction::Contraction;
use super::diagram::Bdd;
use super::frontier::{Flow, Sweep};
use super::network::{Effort, Network};
use super::planner::{Algorithm, ForNetwork};
use super::preprocess::{Body, Logic};
use super::probability::rounded;
use super::{Structure, gates};
use crate::budget::Budget;
use crate::budget::cost::limit;
use crate::error::{Error, ErrorKind, Result, Setting, say};
use crate::numeric::{DoubleDouble, Precise, Probability};

/// The chances in the best and in the worst case.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Enclosure<T = f64> {
    pub best: Probability<T>,
    pub worst: Probability<T>,
    /// Whether the two differ by rounding only.
    pub exact: bool,
}

impl Enclosure {
    fn certain(works: bool) -> Self {
        Self {
            best: Probability::certain(works),
            worst: Probability::certain(works),
            exact: true,
        }
    }

    pub fn relative_width(&self) -> f64 {
        if self.worst.q == 0.0 {
            0.0
        } else {
            (self.worst.q - self.best.q) / self.worst.q
        }
    }

    /// The same with twice the digits, where each larger side is the rest of the smaller.
    fn completed(self) -> Enclosure<DoubleDouble> {
        Enclosure {
            best: Probability::from_smaller(self.best),
            worst: Probability::from_smaller(self.worst),
            exact: self.exact,
        }
    }

    /// Makes room for so many roundings, and for underflow.
    fn widened(self, roundings: u64) -> Self {
        /// Those of this function itself, with some to spare.
        const OWN_ROUNDINGS: u64 = 4;
        let slack = (roundings + OWN_ROUNDINGS) as f64 * f64::EPSILON;
        let down = |value: f64| (value * (1.0 - slack) - f64::MIN_POSITIVE).max(0.0);
        let up = |value: f64| (value * (1.0 + slack) + f64::MIN_POSITIVE).min(1.0);
        let best = Probability {
            p: up(self.best.p),
            q: down(self.best.q),
        };
        let worst = Probability {
            p: down(self.worst.p),
            q: up(self.worst.q),
        };
        Self {
            best,
            worst,
            ..self
        }
    }
}

/// A network of up to this many states is simply solved.
const AFFORDABLE: f64 = 2e6;
/// The same for a recurrence over subsets, which cannot stop short.
const AFFORDABLE_BY_SUBSETS: f64 = 200.0 * AFFORDABLE;
/// Once a round has taken so many steps, the next is worth a thorough search for an order.
const WORTH_A_SEARCH: f64 = 10.0 * AFFORDABLE;
/// An exact method takes over once it costs at most so many times the last round.
const BEFORE_EXACT: u64 = 100;
/// If it is refused, it is tried again with so many times the steps.
const AGAIN: u64 = 4;
/// Such a method keeps eleven digits, which is so many roundings.
const ROUNDINGS_OF_EXACT: u64 = 50_000;
/// A tolerance below this has no room for them.
const NARROWEST_PLANNED: f64 = 1e-10;
/// The first floor is this share of the tolerance, within these ends.
const FIRST_FLOOR: (f64, [f64; 2]) = (1e-2, [1e-7, 1e-5]);
/// A round aims at this share of the tolerance, and lowers the floor by a factor within these ends.
const STRIDE: (f64, [f64; 2]) = (0.9, [0.04, 0.4]);
/// While Q has not shown at all, a round of fewer steps than this lowers the floor by as much as
/// this factor.
const LONG_STRIDE: (u64, f64) = (100_000, 1e-10);

impl Structure {
    /// The narrowest enclosure reached, the method to report and, if it misses the tolerance, why.
    /// Unless it `plans`, it uses diagrams alone.
    pub fn enclose(
        &self,
        chances: &[Probability],
        tolerance: f64,
        plans: bool,
        budget: &Budget,
    ) -> Result<(Enclosure, Algorithm, Option<Error>)> {
        let (share, [lowest, highest]) = FIRST_FLOOR;
        let mut round = Round {
            floor: (tolerance * share).clamp(lowest, highest),
            earlier_steps: 0,
            steps: 0,
            plans: plans && tolerance >= NARROWEST_PLANNED,
            refused: HashMap::default(),
            reported: Algorithm::Diagram,
            budget,
        };
        let (enclosure, shortfall) = self.narrow(chances, tolerance, &mut round)?;
        Ok((enclosure, round.reported, shortfall))
    }

    fn narrow(
        &self,
        chances: &[Probability],
        tolerance: f64,
        round: &mut Round,
    ) -> Result<(Enclosure, Option<Error>)> {
        if self.coherent && self.works_at_best(chances) == self.works_at_worst(chances) {
            return Ok((Enclosure::certain(self.works_at_best(chances)), None));
        }
        let variables = Probability::widen(chances);
        let mut reached = Enclosure {
            best: Probability::certain(true),
            worst: Probability::certain(false),
            exact: false,
        };
        loop {
            reached = match round.run(self, &variables) {
                Ok(next) => next.widened(2 * self.variables as u64),
                Err(error) if error.kind() == ErrorKind::Limit => {
                    return Ok((reached, Some(error)));
                }
                Err(error) => return Err(error),
            };
            // The room for underflow is all the width there is, unless Q is truly 0.
            if reached.exact && reached.best.q == 0.0 && !self.can_fail(chances, round.budget)? {
                return Ok((Enclosure::certain(true), None));
            }
            if reached.relative_width() <= tolerance {
                return Ok((reached, None));
            }
            if reached.exact || round.floor == 0.0 {
                let error = Error::limit("rounding alone is wider than the tolerance");
                return Ok((
                    reached,
                    Some(error.advise(say!("raise {}", Setting::Tolerance))),
                ));
            }
            round.go_on(&reached, tolerance);
        }
    }

    /// Whether the system works when every variable works that can.
    fn works_at_best(&self, chances: &[Probability]) -> bool {
        self.sample(|variable| {
            [if chances[variable].p > 0.0 {
                u64::MAX
            } else {
                0
            }]
        }) != [0]
    }

    /// Whether it works when every variable has failed that can.
    fn works_at_worst(&self, chances: &[Probability]) -> bool {
        self.sample(|variable| {
            [if chances[variable].q > 0.0 {
                0
            } else {
                u64::MAX
            }]
        }) != [0]
    }

    /// Whether some state of positive probability fails the system.
    fn can_fail(&self, chances: &[Probability], budget: &Budget) -> Result<bool> {
        if self.coherent {
            return Ok(!self.works_at_worst(chances));
        }
        let possible: Vec<_> = chances
            .iter()
            .map(|chance| Probability {
                p: chance.p > 0.0,
                q: chance.q > 0.0,
            })
            .collect();
        Ok(self.bdd(budget)?.evaluate(&possible, budget)?.q)
    }
}

/// One pass over the modules, at one floor.
struct Round<'a> {
    floor: f64,
    /// The steps of truncated work in the round before, and in this one so far.
    earlier_steps: u64,
    steps: u64,
    /// Whether other methods than diagrams may be used, and the one to report.
    plans: bool,
    reported: Algorithm,
    /// For a module that no such method could solve, the steps that it had.
    refused: HashMap<usize, u64>,
    budget: &'a Budget,
}

impl Round<'_> {
    fn go_on(&mut self, reached: &Enclosure, tolerance: f64) {
        // The width goes about as the square root of the floor. Until Q shows at all, long strides
        // cost little.
        let (aim, [longest, shortest]) = STRIDE;
        let (few_steps, longest_at_first) = LONG_STRIDE;
        let stride = if reached.best.q == 0.0 && self.steps < few_steps {
            self.floor.sqrt().max(longest_at_first)
        } else {
            (aim * tolerance / reached.relative_width())
                .powi(2)
                .clamp(longest, shortest)
        };
        self.floor *= stride;
        self.earlier_steps = std::mem::take(&mut self.steps);
    }

    fn run(&mut self, structure: &Structure, variables: &[Precise]) -> Result<Enclosure> {
        let sure = |&chance: &Precise| Enclosure {
            best: chance,
            worst: chance,
            exact: true,
        };
        let variables: Vec<_> = variables.iter().map(sure).collect();
        let mut modules = Vec::with_capacity(structure.modules.len());
        for (index, module) in structure.modules.iter().enumerate() {
            let inputs: Vec<_> = module
                .inputs
                .iter()
                .map(|input| *input.pick(&variables, &modules))
                .collect();
            let (best, worst): (Vec<_>, Vec<_>) =
                inputs.iter().map(|input| (input.best, input.worst)).unzip();
            let mut enclosure = match &module.body {
                _ if self.plans
                    && let Some(solved) = self.exactly(structure, index, [&best, &worst])? =>
                {
                    solved
                }
                Body::Vote(_) => Enclosure {
                    best: structure.chance_of(index, &best, self.budget)?,
                    worst: structure.chance_of(index, &worst, self.budget)?,
                    exact: true,
                },
                Body::Network(network) => {
                    let high = self.of_network(network, &best)?;
                    let low = if best == worst {
                        high
                    } else {
                        self.of_network(network, &worst)?
                    };
                    Enclosure {
                        best: high.best,
                        worst: low.worst,
                        exact: high.exact && low.exact,
                    }
                }
                Body::Gates(logic) => {
                    // The exact diagram gets one try. If that succeeds, it is kept.
                    let steps = if self.earlier_steps == 0 {
                        limit::EXACT_MODULE
                    } else {
                        0
                    };
                    match structure.diagram(index, &self.budget.with_step_limit(steps)) {
                        Ok(bdd) => between(bdd, bdd, &inputs, true),
                        Err(_) => self.of_truncated_gates(logic, &inputs, &worst)?,
                    }
                }
            };
            enclosure.exact &= inputs.iter().all(|input| input.exact);
            modules.push(enclosure);
        }
        let Enclosure { best, worst, exact } = modules[modules.len() - 1];
        Ok(Enclosure {
            best: best.rounded(),
            worst: worst.rounded(),
            exact,
        })
    }

    /// A module by a method that knows its cost, once that is small or near the last round's.
    fn exactly(
        &mut self,
        structure: &Structure,
        module: usize,
        [best, worst]: [&[Precise]; 2],
    ) -> Result<Option<Enclosure<DoubleDouble>>> {
        let steps = limit::EXACT_MODULE.max(self.earlier_steps.saturating_mul(BEFORE_EXACT));
        if self
            .refused
            .get(&module)
            .is_some_and(|&had| steps / AGAIN < had)
        {
            return Ok(None);
        }
        let solve = |inputs| {
            let allowed = self.budget.with_step_limit(steps);
            let algorithm = match &structure.modules[module].body {
                Body::Network(network) => match structure.plans[module]
                    .for_network(network, inputs, None, &allowed)?
                {
                    ForNetwork::Elimination(elimination, _) if elimination.work < steps as f64 => {
                        None
                    }
                    ForNetwork::Twins(_) => None,
                    _ => return Ok(None),
                },
                // The diagram has the first round, and an enclosure needs a monotone function.
                Body::Gates(logic)
                    if self.earlier_steps > 0
                        && structure.diagrams[module].get().is_none()
                        && Contraction::applies(logic)
                        && (best == worst || logic.is_coherent()) =>
                {
                    Some(Algorithm::Contraction)
                }
                _ => return Ok(None),
            };
            // The search has had its steps, and the work gets its own.
            let allowed = self.budget.with_step_limit(steps.saturating_mul(2));
            structure
                .solve(module, inputs, algorithm, &allowed)
                .map(Some)
        };
        let high = match self.budget.if_affordable(solve(best))? {
            Some(Some(high)) => high,
            Some(None) => return Ok(None),
            None => {
                self.refused.insert(module, steps);
                return Ok(None);
            }
        };
        let low = if best == worst {
            Some(high)
        } else {
            self.budget.if_affordable(solve(worst))?.flatten()
        };
        Ok(low.map(|low| {
            self.reported = self.reported.max(high.1);
            Enclosure {
                best: high.0.rounded(),
                worst: low.0.rounded(),
                exact: true,
            }
            .widened(ROUNDINGS_OF_EXACT)
            .completed()
        }))
    }

    fn of_truncated_gates(
        &mut self,
        logic: &Logic,
        inputs: &[Enclosure<DoubleDouble>],
        worst: &[Precise],
    ) -> Result<Enclosure<DoubleDouble>> {
        let ([under, over], steps) =
            gates::truncate(logic, &rounded(worst), self.floor, true, self.budget)?;
        self.steps += 1 + steps;
        Ok(between(&under, &over, inputs, false))
    }

    fn of_network(
        &mut self,
        network: &Network,
        inputs: &[Precise],
    ) -> Result<Enclosure<DoubleDouble>> {
        let budget = self.budget;
        let solved = |chance: Precise| {
            let ends = chance.rounded();
            Enclosure {
                best: ends,
                worst: ends,
                exact: true,
            }
            .widened(1)
            .completed()
        };
        let rounded = rounded(inputs);
        let undirected = network.as_undirected(&rounded);
        let network = undirected.as_ref().unwrap_or(network);
        let by_sweep = network.order(Effort::Quick, budget)?.work;
        if network
            .subset_work()
            .is_some_and(|work| work < by_sweep.min(AFFORDABLE_BY_SUBSETS))
        {
            return network.by_subsets(inputs, budget).map(solved);
        }

        let effort = if self.earlier_steps as f64 > WORTH_A_SEARCH {
            Effort::Thorough
        } else {
            Effort::Quick
        };
        let sweep = Sweep::in_order(network, network.order(effort, budget)?)?;
        if sweep.work() < AFFORDABLE {
            return Ok(solved(sweep.flow(inputs, 0.0, budget)?.ends));
        }
        let Flow {
            ends,
            dropped,
            states,
            roundings,
        } = sweep.flow(&rounded, self.floor, budget)?;
        self.steps += states;
        let best = Probability {
            p: ends.p + dropped,
            ..ends
        };
        let worst = Probability {
            q: ends.q + dropped,
            ..ends
        };
        Ok(Enclosure {
            best,
            worst,
            exact: dropped == 0.0,
        }
        .widened(roundings)
        .completed())
    }
}

/// The worst that one diagram can do, and the best that another can.
fn between(
    under: &Bdd,
    over: &Bdd,
    inputs: &[Enclosure<DoubleDouble>],
    exact: bool,
) -> Enclosure<DoubleDouble> {
    Enclosure {
        best: extreme(over, inputs, true),
        worst: extreme(under, inputs, false),
        exact,
    }
}

/// The best or the worst that a diagram can do when, at each node, the input takes either end of
/// its enclosure.
fn extreme(bdd: &Bdd, inputs: &[Enclosure<DoubleDouble>], best: bool) -> Precise {
    let values = bdd.values([false, true].map(Precise::certain), |mut level| {
        let input = &inputs[level.input.index()];
        level.each(|low, high| {
            let helps = if high.q.get() < 0.5 {
                high.q <= low.q
            } else {
                high.p >= low.p
            };
            let end = if helps == best {
                input.best
            } else {
                input.worst
            };
            end.decide(high, low)
        });
    });
    values[bdd.root as usize]
}

//! Random *witnesses* of an outcome: implicants, drawn from the top of the logic down, in time
//! linear in their gates' inputs.
//!
//! A gate that needs only some of its inputs picks the likelier ones more often. So a witness
//! reaches each way of failing in about its share, however rare it is and whatever must go on
//! working beside it.
//!
//! A state can also be explained backwards, by the same walk over only those inputs that hold in
//! it. The ratio of the two walks' probabilities is what importance sampling needs to weigh a state
//! that a witness was forced into.

use itertools::Itertools;

use super::preprocess::{Kind, Literal, Logic};
use crate::sorting::Arranged;

/// A walk that takes more steps gives up.
const LONGEST_WALK: usize = 100_000;

/// What becomes of a network, for which only all its inputs are sure to be enough.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Networks {
    Forced,
    LeftToChance,
}

/// Draws witnesses of one outcome.
pub(crate) struct Witnesses<'a> {
    logic: &'a Logic,
    goal: Literal,
    networks: Networks,
    /// For each literal, roughly the logarithm of its probability, as if no two gates shared an
    /// input.
    scores: Vec<f64>,
    /// For each literal, how readily a gate picks it.
    weights: Vec<f64>,
}

/// One witness. Its lists are kept from one walk to the next.
#[derive(Default)]
pub(crate) struct Witness {
    /// The variables, each with its state.
    pub assignments: Vec<(usize, bool)>,
    /// The work of all walks so far.
    pub steps: usize,
    is_taken: Vec<bool>,
    taken: Vec<Literal>,
}

/// Whether each term holds in each of many states, one state in each bit.
pub(crate) struct States<const N: usize>(Vec<[u64; N]>);

impl<const N: usize> States<N> {
    fn holds(&self, literal: Literal, state: usize) -> bool {
        (self.0[literal.term()][state / 64] >> (state % 64) & 1 == 1) != literal.is_negated()
    }
}

impl<'a> Witnesses<'a> {
    /// For the system in the state `works`. `log_chance` gives the logarithm of a variable's being
    /// in a state.
    ///
    /// An input's chance of being picked goes as its probability to the power `greed`. Shared
    /// inputs are likelier than their scores say, so a low greed finds what a high one misses.
    pub fn new(
        logic: &'a Logic,
        works: bool,
        log_chance: impl Fn(usize, bool) -> f64,
        greed: f64,
        networks: Networks,
    ) -> Self {
        let goal = logic.root.negated_if(!works);
        let mut witnesses = Self {
            logic,
            goal,
            networks,
            scores: Vec::new(),
            weights: Vec::new(),
        };
        for literal in
            (0..logic.terms.len()).flat_map(|term| [Literal::of(term), !Literal::of(term)])
        {
            let score = match logic.terms[literal.term()].kind {
                Kind::True => f64::from(!literal.is_negated()).ln(),
                Kind::Variable(variable) => log_chance(variable, !literal.is_negated()),
                // Few networks have a lighter cut or path.
                Kind::Network(_) => witnesses.score_of_vote(2, literal),
                _ => witnesses.score_of_vote(witnesses.needs(literal), literal),
            };
            witnesses.scores.push(score);
            witnesses.weights.push(if score.is_finite() {
                (greed * score).exp().max(f64::MIN_POSITIVE)
            } else {
                0.0
            });
        }
        witnesses
    }

    /// Each variable with each state in which it can help to bring the outcome about.
    pub fn assignments(&self) -> Vec<(usize, bool)> {
        self.logic.assignments(self.goal)
    }

    /// The steps that one evaluation of the logic takes.
    pub fn size(&self) -> usize {
        self.logic
            .terms
            .iter()
            .map(|term| 1 + term.inputs.len())
            .sum()
    }

    fn inputs(&self, literal: Literal) -> impl ExactSizeIterator<Item = Literal> {
        self.logic.terms[literal.term()]
            .inputs
            .iter()
            .map(move |input| input.negated_if(literal.is_negated()))
    }

    /// How many of its inputs make a literal hold.
    fn needs(&self, literal: Literal) -> usize {
        let count = self.inputs(literal).len();
        match (&self.logic.terms[literal.term()].kind, literal.is_negated()) {
            (Kind::All, true) => 1,
            (&Kind::AtLeast(needs), false) => needs,
            (&Kind::AtLeast(needs), true) => count + 1 - needs,
            (Kind::Network(_), _) if self.networks == Networks::LeftToChance => 0,
            _ => count,
        }
    }

    /// The likeliest inputs but one, and then any of the others.
    fn score_of_vote(&self, needs: usize, literal: Literal) -> f64 {
        let scores = self
            .inputs(literal)
            .map(|input| self.scores[input.index()])
            .arranged_by(|a, b| b.total_cmp(a));
        let (likeliest, others) = scores
            .as_slice()
            .split_at(needs.min(scores.len()).saturating_sub(1));
        let any = match others.first() {
            Some(&best) if best.is_finite() => {
                best + others
                    .iter()
                    .map(|score| (score - best).exp())
                    .sum::<f64>()
                    .ln()
            }
            _ => f64::NEG_INFINITY,
        };
        likeliest.iter().sum::<f64>() + any.min(0.0)
    }

    /// Every term's value, given the states in which each variable works.
    pub fn evaluate<const N: usize>(&self, variable: impl Fn(usize) -> [u64; N]) -> States<N> {
        States(self.logic.sample_terms(variable))
    }

    /// Draws a witness. False if it contradicts itself or is too long, and so is none.
    pub fn draw(&self, uniform: impl FnMut() -> f64, witness: &mut Witness) -> bool {
        self.walk(uniform, |_| true, false, witness).is_some()
    }

    /// Draws the witness again that the same `uniform` gave, and then gives its
    /// [ratio](Self::explain) in a state.
    pub fn redraw<const N: usize>(
        &self,
        uniform: impl FnMut() -> f64,
        (states, state): (&States<N>, usize),
        witness: &mut Witness,
    ) -> Option<f64> {
        self.walk(
            uniform,
            |literal| states.holds(literal, state),
            false,
            witness,
        )
    }

    /// Draws a witness among those that hold in a state. Gives the logarithm of how much likelier
    /// [`draw`](Self::draw) is to find it than this is, or none if `draw` would not.
    pub fn explain<const N: usize>(
        &self,
        uniform: impl FnMut() -> f64,
        (states, state): (&States<N>, usize),
        witness: &mut Witness,
    ) -> Option<f64> {
        self.walk(
            uniform,
            |literal| states.holds(literal, state),
            true,
            witness,
        )
    }

    /// One walk from the goal down, which fails where a literal does not `hold`. Going `backwards`,
    /// a gate picks only among inputs that do. Gives the logarithm of the ratio that
    /// [`explain`](Self::explain) describes.
    fn walk(
        &self,
        mut uniform: impl FnMut() -> f64,
        holds: impl Fn(Literal) -> bool,
        backwards: bool,
        witness: &mut Witness,
    ) -> Option<f64> {
        let Witness {
            assignments,
            steps,
            is_taken,
            taken,
        } = witness;
        is_taken.resize(self.scores.len(), false);
        for literal in taken.drain(..) {
            is_taken[literal.index()] = false;
        }
        assignments.clear();
        let mut pending = vec![self.goal];
        let mut undecided = Vec::new();
        let last_step = *steps + LONGEST_WALK;
        let mut ratio = 0.0;
        while *steps < last_step {
            // What must hold comes first, so that the choices can keep clear of it.
            if let Some(literal) = pending.pop() {
                *steps += 1;
                if is_taken[(!literal).index()] || !holds(literal) {
                    return None;
                }
                if !std::mem::replace(&mut is_taken[literal.index()], true) {
                    taken.push(literal);
                    if let Some(variable) = self.logic.terms[literal.term()].variable() {
                        assignments.push((variable, !literal.is_negated()));
                    }
                    match self.needs(literal) {
                        all if all == self.inputs(literal).len() => {
                            pending.extend(self.inputs(literal))
                        }
                        _ => undecided.push(literal),
                    }
                }
                continue;
            }
            if undecided.is_empty() {
                return Some(ratio);
            }
            let gate = undecided.swap_remove((uniform() * undecided.len() as f64) as usize);
            let held = self
                .inputs(gate)
                .filter(|input| is_taken[input.index()])
                .count();
            if held >= self.needs(gate) {
                continue;
            }
            *steps += 2 * self.inputs(gate).len();
            let open = || {
                self.inputs(gate)
                    .filter(|&input| !is_taken[input.index()] && !is_taken[(!input).index()])
            };
            let weight = |input: Literal| self.weights[input.index()];
            let all = open().map(weight).sum::<f64>();
            let holding = open()
                .filter(|&input| holds(input))
                .map(weight)
                .sum::<f64>();
            let mut left = uniform() * if backwards { holding } else { all };
            let candidates =
                open().filter(|&input| weight(input) > 0.0 && (!backwards || holds(input)));
            pending.push(candidates.find_or_last(|&input| {
                left -= weight(input);
                left < 0.0
            })?);
            ratio += if holding < all {
                (holding / all).ln()
            } else {
                0.0
            };
            if held + 1 < self.needs(gate) {
                undecided.push(gate);
            }
        }
        None
    }
}

//! The probabilities of a chain's states in the long run.
//!
//! A small chain has its states eliminated one by one (Grassmann, Taksar and Heyman 1985), in at most
//! n³ products. A large one is swept by Gauss–Seidel until no probability changes, which takes few
//! sweeps while repairs are quicker than failures.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

use super::{
    Generator, MOST_DENSE, MOST_PRODUCTS, PRODUCTS_PER_STEP, change, has_settled, normalise,
    unsettled,
};
use crate::budget::{Budget, cost};
use crate::error::Result;

/// A large chain whose sweeps do not settle is still eliminated, up to so many states.
const MOST_ELIMINATED: usize = 5000;

impl Generator {
    /// `start` matters only if some states cannot reach each other.
    pub fn stationary(&self, start: &[f64], budget: &Budget) -> Result<Vec<f64>> {
        let Some(recurrent) = self.only_closed_class() else {
            return self.advance(start.to_vec(), f64::MAX, budget);
        };
        let cube = (recurrent.len() as f64).powi(3);
        if recurrent.len() > MOST_ELIMINATED {
            return self
                .sweep(&recurrent, MOST_PRODUCTS, budget)?
                .ok_or_else(unsettled);
        }
        if recurrent.len() > MOST_DENSE
            && let Some(chances) = self.sweep(&recurrent, cube / 100.0, budget)?
        {
            return Ok(chances);
        }
        self.eliminate(&recurrent, budget)
    }

    /// The states among which the chain stays in the end; none if that depends on chance.
    fn only_closed_class(&self) -> Option<Vec<usize>> {
        let ways =
            (0..self.len()).flat_map(|to| self.ways_into(to).map(move |(from, _)| (from, to)));
        let mut graph = DiGraph::<(), ()>::with_capacity(self.len(), self.rates.len());
        for _ in 0..self.len() {
            graph.add_node(());
        }
        graph.extend_with_edges(ways.map(|(from, to)| (from as u32, to as u32)));

        let mut classes = kosaraju_scc(&graph);
        let mut class_of = vec![0; self.len()];
        for (class, states) in classes.iter().enumerate() {
            states
                .iter()
                .for_each(|state| class_of[state.index()] = class);
        }
        classes.retain(|states| {
            let mut next = states.iter().flat_map(|&state| graph.neighbors(state));
            next.all(|state| class_of[state.index()] == class_of[states[0].index()])
        });
        let [mut only] = <[_; 1]>::try_from(classes).ok()?;
        only.sort_unstable();
        Some(only.into_iter().map(NodeIndex::index).collect())
    }

    fn eliminate(&self, states: &[usize], budget: &Budget) -> Result<Vec<f64>> {
        let count = states.len();
        budget.make_room(cost::bytes::<f64>(count * count))?;
        let mut rates = vec![vec![0.0; count]; count];
        for (to, &state) in states.iter().enumerate() {
            for (source, rate) in self.ways_into(state) {
                if let Ok(from) = states.binary_search(&source) {
                    rates[from][to] += rate;
                }
            }
        }

        // The last state goes first. What led to it now leads on, as it would have.
        for last in (1..count).rev() {
            let (earlier, rest) = rates.split_at_mut(last);
            let onward = &rest[0][..last];
            let leaving: f64 = onward.iter().sum();
            for row in earlier.iter_mut().filter(|row| row[last] > 0.0) {
                row[last] /= leaving;
                let share = row[last];
                row.iter_mut()
                    .zip(onward)
                    .for_each(|(rate, more)| *rate += share * more);
                budget.spend(last / PRODUCTS_PER_STEP)?;
            }
        }
        let mut weights = vec![1.0];
        for state in 1..count {
            weights.push(
                weights
                    .iter()
                    .zip(&rates)
                    .map(|(weight, row)| weight * row[state])
                    .sum(),
            );
            // Among many members, the intact state can be too rare for a double.
            normalise(&mut weights);
        }
        let mut chances = vec![0.0; self.len()];
        for (&state, weight) in states.iter().zip(weights) {
            chances[state] = weight;
        }
        Ok(chances)
    }

    /// None if that takes more than so many products.
    fn sweep(&self, states: &[usize], most: f64, budget: &Budget) -> Result<Option<Vec<f64>>> {
        let mut chances = vec![0.0; self.len()];
        chances[states[0]] = 1.0;
        let mut earlier_change = 1.0;
        for _ in 0..(most / self.size() as f64) as u64 {
            budget.spend(self.size() / PRODUCTS_PER_STEP)?;
            let before = chances.clone();
            for &state in states[1..].iter().chain(&states[..1]) {
                chances[state] = self.inflow(state, &chances) / self.leaving[state];
            }
            // A part of the old values keeps the sweeps from going round in a cycle.
            const KEPT: f64 = 0.125;
            normalise(&mut chances);
            chances
                .iter_mut()
                .zip(&before)
                .for_each(|(new, old)| *new = (1.0 - KEPT) * *new + KEPT * old);

            // If the changes go on shrinking so, they add up to this many of the last.
            let change = change(&before, &chances);
            if has_settled(change, earlier_change / (earlier_change - change).max(0.0)) {
                return Ok(Some(chances));
            }
            earlier_change = change;
        }
        Ok(None)
    }
}

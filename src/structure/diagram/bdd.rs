//! The probability that a function holds, and its gradient. Each takes time linear in the diagram's
//! size.
//!
//! The probability is the Shannon expansion at every node (Rauzy 1993), which only adds and
//! multiplies, so R and Q each keep their relative precision.

use std::mem::replace;

use super::{Bdd, FALSE, Input, ModularBdd, TRUE};
use crate::budget::{Budget, cost};
use crate::error::Result;
use crate::numeric::{Differentiable, Probability, Semiring, vectorised};

impl Bdd {
    /// R and Q, which are the reach of the two terminals. Each input's p and q must add up to one.
    pub fn evaluate<T: Semiring>(
        &self,
        mut chance: impl FnMut(Input) -> Probability<T>,
        budget: &Budget,
    ) -> Result<Probability<T>> {
        budget.make_room(self.bytes_for::<T>())?;
        let mut reach = self.reverse(T::one(), |mut level| {
            let Probability { p, q } = chance(level.input);
            level.pay(budget)?;
            level.each(|_, reach| [reach.times(&q), reach.times(&p)]);
            Ok(())
        })?;
        let p = reach.swap_remove(TRUE as usize);
        Ok(Probability {
            p,
            q: reach.swap_remove(FALSE as usize),
        })
    }

    /// R and Q of each of some nodes.
    pub fn evaluate_nodes<T: Semiring>(
        &self,
        nodes: &[u32],
        chance: impl Fn(Input) -> Probability<T>,
        budget: &Budget,
    ) -> Result<Vec<Probability<T>>> {
        budget.make_room(self.bytes_for::<Probability<T>>())?;
        let all = self.values([false, true].map(Probability::certain), |mut level| {
            let by = chance(level.input);
            level.each(|low, high| by.decide(high, low));
        });
        Ok(nodes
            .iter()
            .map(|&node| all[node as usize].clone())
            .collect())
    }

    /// Each node's R and Q.
    #[inline(always)]
    fn chances<T: Differentiable>(
        &self,
        variables: &[Probability<T>],
        modules: &[Probability<T>],
    ) -> Vec<Probability<T>> {
        self.values(
            [false, true].map(Probability::certain),
            #[inline(always)]
            |mut level| {
                let by = *level.input.pick(variables, modules);
                level.each(
                    #[inline(always)]
                    |low, high| by.decide(high, low),
                );
            },
        )
    }
}

impl ModularBdd {
    /// The system's R and Q from those of its variables.
    pub fn evaluate<T: Semiring>(
        &self,
        variables: &[Probability<T>],
        budget: &Budget,
    ) -> Result<Probability<T>> {
        let mut modules = Vec::with_capacity(self.modules.len());
        for diagram in &self.modules {
            // A module is used once, so its value can be given up.
            let chance = |input| match input {
                Input::Variable(index) => variables[index].clone(),
                Input::Module(index) => replace(&mut modules[index], Probability::certain(false)),
            };
            let value = diagram.evaluate(chance, budget)?;
            modules.push(value);
        }
        Ok(modules.pop().unwrap_or_else(|| Probability::certain(true)))
    }

    /// R and Q, and ∂R/∂p for each variable, which is its Birnbaum measure: one fold and one
    /// reverse pass.
    pub fn gradient<T: Differentiable>(
        &self,
        variables: &[Probability<T>],
        budget: &Budget,
    ) -> Result<(Probability<T>, Vec<T>)> {
        budget.make_room(cost::bytes::<(Probability<T>, T)>(self.size()))?;
        budget.spend(self.size())?;
        vectorised(
            #[inline(always)]
            || self.fold_and_reverse(variables),
        )
    }

    #[inline(always)]
    fn fold_and_reverse<T: Differentiable>(
        &self,
        variables: &[Probability<T>],
    ) -> Result<(Probability<T>, Vec<T>)> {
        let mut values = Vec::new();
        let mut modules = Vec::new();
        for diagram in &self.modules {
            let chances = diagram.chances(variables, &modules);
            modules.push(chances[diagram.root as usize]);
            values.push(chances);
        }

        // By the chain rule, a module's own slope is the reach of its root.
        let mut slopes = vec![T::zero(); variables.len()];
        let mut module_slopes = vec![T::one(); modules.len()];
        for (module, (diagram, values)) in self.modules.iter().zip(&values).enumerate().rev() {
            diagram.reverse(
                module_slopes[module],
                #[inline(always)]
                |mut level| {
                    let by = *level.input.pick(variables, &modules);
                    let mut slope = T::zero();
                    level.each(
                        #[inline(always)]
                        |node, reach| {
                            let gap =
                                T::gap(&values[node.high as usize], &values[node.low as usize]);
                            slope.add(reach.times(&gap));
                            [reach.times(&by.q), reach.times(&by.p)]
                        },
                    );
                    match level.input {
                        Input::Variable(index) => slopes[index] = slope,
                        Input::Module(index) => module_slopes[index] = slope,
                    }
                    Ok(())
                },
            )?;
        }
        Ok((
            modules.pop().unwrap_or_else(|| Probability::certain(true)),
            slopes,
        ))
    }
}

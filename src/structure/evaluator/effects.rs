//! Every variable's effect on Q, by the chain rule from the top module down.

use foldhash::HashMap;

use super::{Evaluator, Role};
use crate::error::Result;
use crate::numeric::{Conditional, Probability};
use crate::structure::diagram::{Effect, Input};
use crate::structure::elimination::Digits;

pub(crate) struct Effects {
    /// Without a wide module, this has only its Q.
    pub chance: Probability,
    /// Those on which the system does not depend have none.
    pub variables: Vec<Option<Effect>>,
    pub modules: Vec<Option<Effect>>,
    /// The smallest Birnbaum measures of a wide network may be off by so much, and are 0 if they
    /// are less. It is 0 if every measure has all its digits.
    pub doubt: f64,
}

impl Evaluator<'_> {
    pub fn effects(&self, variables: &[Probability]) -> Result<Effects> {
        let digits = Digits {
            of_each_measure: true,
            ..Digits::FULL
        };
        self.effects_to(variables, digits)
    }

    pub(super) fn effects_to(&self, variables: &[Probability], digits: Digits) -> Result<Effects> {
        let mut wide = HashMap::default();
        // Without a wide module only Q is needed, and the top module's own passes find that.
        let top = self.roles.len() - 1;
        let count = top + usize::from(self.roles.contains(&Role::Wide));
        let modules = self.upwards(variables, count, &mut |module, inputs| {
            let found = self.conditionals(module, inputs, digits)?;
            Ok(found.map(|(chance, inputs, doubt)| {
                wide.insert(module, (inputs, doubt));
                chance
            }))
        })?;

        let mut effects = Effects {
            chance: modules
                .get(top)
                .copied()
                .unwrap_or(Probability::certain(true)),
            variables: vec![None; variables.len()],
            modules: vec![None; top + 1],
            doubt: 0.0,
        };
        effects.modules[top] = Some(Effect {
            works: 0.0,
            fails: 1.0,
            birnbaum: 1.0,
        });
        for index in (0..=top).rev() {
            let Some(outer) = effects.modules[index] else {
                continue;
            };
            // The system's Q is a floor, plus a multiple of the chance that the module is in its
            // worse state.

            let floor = outer.works.min(outer.fails);
            let scale = outer.birnbaum.abs();
            let worse_state = outer.birnbaum < 0.0;

            let inputs = &self.structure.modules[index].inputs;
            let own_effects: Vec<(usize, Effect)> = match wide.remove(&index) {
                Some((conditionals, doubt)) => {
                    effects.doubt = effects.doubt.max(scale * doubt);
                    conditionals
                        .iter()
                        .map(|input| effect(input, worse_state))
                        .enumerate()
                        .collect()
                }
                None => {
                    let diagram = self.structure.diagram(index, self.budget)?;
                    let chance = |input: Input| *inputs[input.index()].pick(variables, &modules);
                    let (chance, levels) = diagram.effects(chance, worse_state, self.budget)?;
                    if index == top {
                        effects.chance.q = chance;
                    }
                    diagram.inputs().map(Input::index).zip(levels).collect()
                }
            };
            for (position, own) in own_effects {
                let effect = Effect {
                    works: floor + scale * own.works,
                    fails: floor + scale * own.fails,
                    birnbaum: scale * own.birnbaum,
                };
                match inputs[position] {
                    Input::Variable(variable) => effects.variables[variable] = Some(effect),
                    Input::Module(module) => effects.modules[module] = Some(effect),
                }
            }
        }
        Ok(effects)
    }
}

/// An input's effect on the chance that its module is in a state.
fn effect(input: &Conditional, state: bool) -> Effect {
    Effect {
        works: input.works.of(state).get(),
        fails: input.fails.of(state).get(),
        birnbaum: if state {
            -input.birnbaum
        } else {
            input.birnbaum
        },
    }
}

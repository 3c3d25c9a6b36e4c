//! From the draws of the uncertain parameters to the components' data.
//!
//! The expressions are compiled once, to the steps that a draw can change. All others are constants.

use std::collections::BTreeMap;

use foldhash::HashMap;

use super::hypercube::{Column, Hypercube};
use crate::analysis::System;
use crate::error::{Error, Result};
use crate::model::expression::{Deviate, Number, Operation, Terms, Written};
use crate::model::{Failure, Value};
use crate::numeric::Probability;

/// Each `usize` is the slot of an earlier value.
enum Step {
    Draw(Deviate, Column),
    /// A deviate whose own arguments are drawn.
    DrawWith(Operation, Vec<usize>, Column),
    Apply(Operation, Vec<usize>),
}

/// What a value is to its component.
#[derive(Clone, Copy, PartialEq)]
enum Meaning {
    Q,
    P,
    Rate,
}

/// A component's data in one sample.
#[derive(Clone, Copy)]
pub(super) enum Drawn {
    Chance(Probability),
    Rate(f64),
}

/// How often each value had to be moved into its range, by the name of what it belongs to.
pub(crate) type Clamps = BTreeMap<String, u64>;

pub(super) struct Program {
    /// The names of the uncertain parameters, in the order of the hypercube's columns.
    pub parameters: Vec<String>,
    /// A slot for each constant and each step, with the constants filled in.
    slots: Vec<Number>,
    /// For each slot, the first component that needs it.
    owners: Vec<usize>,
    steps: Vec<(usize, Step)>,
    /// Each uncertain component, with the slot of its datum.
    results: Vec<(usize, usize, Meaning)>,
}

/// The scratch space of one thread.
pub(super) struct Run<'a> {
    program: &'a Program,
    system: &'a System,
    slots: Vec<Number>,
    arguments: Vec<Number>,
    /// For each slot, how often it or its arguments were clamped.
    clamps: Vec<u64>,
}

impl Program {
    /// For those components that `matter`.
    pub fn new(system: &System, matter: &[bool], cube: Hypercube) -> Result<Self> {
        let mut compiler = Compiler {
            program: Self {
                parameters: Vec::new(),
                slots: Vec::new(),
                owners: Vec::new(),
                steps: Vec::new(),
                results: Vec::new(),
            },
            system,
            cube,
            component: 0,
            symbols: HashMap::default(),
        };
        let components = system.model.components.iter().enumerate();
        let mut terms = Vec::new();
        for (index, component) in components {
            if matter[index] && system.forced[index].is_none() {
                compiler.component = index;
                compiler.add_symbol(system.written(component));
                terms.extend(component.term.map(|term| (index, term)));
            }
        }
        compiler.add_terms(&terms)?;
        Ok(compiler.program)
    }

    pub fn start<'a>(&'a self, system: &'a System) -> Run<'a> {
        Run {
            program: self,
            system,
            slots: self.slots.clone(),
            arguments: Vec::new(),
            clamps: vec![0; self.slots.len()],
        }
    }

    /// The work of one sample, in steps of the budget.
    pub fn cost(&self) -> usize {
        self.steps.len()
    }
}

impl Run<'_> {
    /// Gives each uncertain component's data in one sample.
    pub fn draw(&mut self, sample: u64, mut give: impl FnMut(usize, Drawn)) -> Result<()> {
        for (slot, step) in &self.program.steps {
            self.slots[*slot] = match step {
                Step::Draw(deviate, column) => deviate.draw(column.level(sample)).into(),
                Step::DrawWith(operation, arguments, column) => {
                    let values: Vec<f64> =
                        arguments.iter().map(|&at| self.slots[at].value).collect();
                    let deviate = Deviate::of(*operation, &values);
                    deviate
                        .map_or(f64::NAN, |deviate| deviate.draw(column.level(sample)))
                        .into()
                }
                Step::Apply(operation, arguments) => self.apply(*operation, arguments, *slot),
            };
        }

        for &(component, slot, meaning) in &self.program.results {
            let mut number = self.slots[slot];
            let most = if meaning == Meaning::Rate {
                f64::MAX
            } else {
                1.0
            };
            if number.value.is_nan() {
                return Err(self.undefined(component));
            }
            if !(0.0..=most).contains(&number.value) {
                self.clamps[slot] += 1;
                number = number.value.clamp(0.0, most).into();
            }
            let chance = Probability {
                p: number.rest.clamp(0.0, 1.0),
                q: number.value,
            };
            give(
                component,
                match meaning {
                    Meaning::Q => Drawn::Chance(chance),
                    Meaning::P => Drawn::Chance(chance.swapped()),
                    Meaning::Rate => Drawn::Rate(number.value),
                },
            );
        }
        Ok(())
    }

    /// NaN for a fault, which does no harm in a branch that is not taken.
    fn apply(&mut self, operation: Operation, arguments: &[usize], slot: usize) -> Number {
        self.arguments.clear();
        self.arguments
            .extend(arguments.iter().map(|&at| self.slots[at]));
        let result = operation.apply(&self.arguments).or_else(|_| {
            self.clamps[slot] += 1;
            operation.clamp(&mut self.arguments);
            operation.apply(&self.arguments)
        });
        result.unwrap_or(f64::NAN.into())
    }

    fn undefined(&self, component: usize) -> Error {
        let name = self.system.name(component);
        Error::input(format!(
            "some draws leave the probability of `{name}` undefined"
        ))
        .help(
            "keep each deviate within what its expression can take, and give a lognormal's error \
             factor at a level above 0.5",
        )
    }

    pub fn add_clamps_to(&self, all: &mut Clamps) {
        for (&count, &owner) in self.clamps.iter().zip(&self.program.owners) {
            if count > 0 {
                *all.entry(self.system.name(owner).to_owned()).or_default() += count;
            }
        }
    }
}

struct Compiler<'a> {
    program: Program,
    system: &'a System,
    cube: Hypercube,
    /// The one whose data are being compiled.
    component: usize,
    /// The slot of each symbol that is drawn.
    symbols: HashMap<&'a str, usize>,
}

impl<'a> Compiler<'a> {
    fn constant(&mut self, number: Number) -> usize {
        self.program.slots.push(number);
        self.program.owners.push(self.component);
        self.program.slots.len() - 1
    }

    fn step(&mut self, step: Step) -> usize {
        let slot = self.constant(f64::NAN.into());
        self.program.steps.push((slot, step));
        slot
    }

    fn column(&mut self, name: String) -> Column {
        self.program.parameters.push(name);
        self.cube.column(self.program.parameters.len() - 1)
    }

    /// A datum of a model file, if it is a multiple of an uncertain symbol.
    fn add_symbol(&mut self, failure: &'a Failure) {
        let (Value { factor, symbol }, meaning) = match failure {
            Failure::Fails(value) => (value, Meaning::Q),
            Failure::Works(value) => (value, Meaning::P),
            Failure::Rate(value) => (value, Meaning::Rate),
            _ => return,
        };
        let deviates = &self.system.model.deviates;
        let Some((name, deviate)) = symbol
            .as_deref()
            .and_then(|name| deviates.get_key_value(name))
        else {
            return;
        };
        if !self.symbols.contains_key(name.as_str()) {
            let column = self.column(name.clone());
            let slot = self.step(Step::Draw(deviate.clone(), column));
            self.symbols.insert(name, slot);
        }
        let arguments = vec![
            self.constant(factor.to_f64().into()),
            self.symbols[name.as_str()],
        ];
        let slot = self.step(Step::Apply(Operation::MUL, arguments));
        self.program.results.push((self.component, slot, meaning));
    }

    /// The data of Open-PSA's events, each given with its term.
    fn add_terms(&mut self, components: &[(usize, usize)]) -> Result<()> {
        let plant = &self.system.model.plant;
        let written = &plant.terms;
        let mut is_drawn: Vec<bool> = Vec::with_capacity(written.len());
        for term in written {
            is_drawn.push(term.is_deviate() || term.arguments().iter().any(|&each| is_drawn[each]));
        }

        // From the results down, each term that is needed learns its component and its parameter.
        let components = components.iter().filter(|&&(_, term)| is_drawn[term]);
        let mut owners: Vec<Option<usize>> = vec![None; written.len()];
        let mut names: Vec<Option<&str>> = vec![None; written.len()];
        for &(component, term) in components.clone() {
            owners[term].get_or_insert(component);
        }
        for (index, term) in written
            .iter()
            .enumerate()
            .rev()
            .filter(|(index, _)| is_drawn[*index])
        {
            let name = match term {
                Written::Parameter(name, _) => Some(name.as_str()),
                _ => names[index],
            };
            for &argument in term.arguments() {
                owners[argument] = owners[argument].or(owners[index]);
                names[argument] = names[argument].or(name);
            }
        }

        let mut folded = plant.folded_terms()?;
        let mut slots = vec![0; written.len()];
        for (index, term) in written.iter().enumerate() {
            let Some(owner) = owners[index] else { continue };
            self.component = owner;
            let arguments = term.arguments().iter().map(|&each| slots[each]).collect();
            slots[index] = match term {
                _ if !is_drawn[index] => self.fixed_term(&mut folded, index)?,
                Written::Apply(operation, own) if operation.is_deviate() => {
                    let is_fixed = own.iter().all(|&each| !is_drawn[each]);
                    let name = names[index].unwrap_or(self.system.name(owner));
                    self.deviate(*operation, arguments, is_fixed, name)
                }
                Written::Apply(operation, _) => self.step(Step::Apply(*operation, arguments)),
                _ => slots[term.arguments()[0]],
            };
        }
        let results = components.map(|&(component, term)| (component, slots[term], Meaning::Q));
        self.program.results.extend(results);
        Ok(())
    }

    fn fixed_term(&mut self, folded: &mut Terms, term: usize) -> Result<usize> {
        let number = match folded.number(term) {
            Some(number) => number,
            None => folded
                .expression(term, "")?
                .evaluate(self.system.time_for(self.component)?),
        };
        Ok(self.constant(number))
    }

    fn deviate(
        &mut self,
        operation: Operation,
        arguments: Vec<usize>,
        is_fixed: bool,
        name: &str,
    ) -> usize {
        let column = self.column(name.to_owned());
        let values: Vec<f64> = arguments
            .iter()
            .map(|&at| self.program.slots[at].value)
            .collect();
        self.step(match Deviate::of(operation, &values) {
            Ok(deviate) if is_fixed => Step::Draw(deviate, column),
            _ => Step::DrawWith(operation, arguments, column),
        })
    }
}

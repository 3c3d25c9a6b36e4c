//! The exact probability and frequency of each sequence of the event trees.

use foldhash::HashMap;
use itertools::Itertools;
use serde::Serialize;

use crate::analysis::System;
use crate::error::{Error, Result, Sentence, Setting, say};
use crate::model::expression::Terms;
use crate::model::plant::{Case, Consequence, Initiator};
use crate::sorting::Arrange;

/// The sequences of a model's event trees, and their totals.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Sequences {
    /// The sequences, the likeliest first.
    pub sequences: Vec<EventSequence>,
    /// The sums over each initiating event's sequences.
    pub initiating_events: Vec<Total>,
    /// The sums over the sequences of each consequence, and of each group of them.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub consequences: Vec<Total>,
    /// The sum of all the probabilities.
    pub total_probability: f64,
    /// The sum of all the frequencies. There is none unless every sequence has one.
    pub total_frequency: Option<f64>,
    /// The mission time.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub time: Option<f64>,
    /// The unit of that time.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unit: Option<String>,
}

/// One way in which an initiating event can end.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct EventSequence {
    /// The name of the initiating event.
    pub initiating_event: String,
    /// The name of the sequence.
    pub sequence: String,
    /// Its probability given the initiating event, times the expressions that it collects.
    pub probability: f64,
    /// That times the initiating event's frequency, if it has one.
    pub frequency: Option<f64>,
    /// Its description.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub label: Option<String>,
}

/// The sums over some sequences.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Total {
    /// The initiating event or the consequence that they share.
    pub name: String,
    /// How many they are.
    pub count: usize,
    /// The sum of their probabilities.
    pub probability: f64,
    /// The sum of their frequencies. There is none unless each has one.
    pub frequency: Option<f64>,
}

impl Total {
    fn of<'a>(name: &str, sequences: impl IntoIterator<Item = &'a EventSequence>) -> Self {
        let sequences = sequences.into_iter().collect_vec();
        Self {
            name: name.to_owned(),
            count: sequences.len(),
            probability: sequences.iter().map(|each| each.probability).sum(),
            frequency: sequences.iter().map(|each| each.frequency).sum(),
        }
    }
}

/// The values of some cases, and of the plant's expressions.
pub(crate) struct Values<'a> {
    system: &'a System,
    terms: Terms,
    /// For each case's vertex, the probability that it has occurred.
    occurred: HashMap<usize, f64>,
}

impl<'a> Values<'a> {
    pub fn new(system: &'a System, cases: impl Iterator<Item = &'a Case>) -> Result<Self> {
        let vertices = cases.map(|case| case.vertex).unique().collect_vec();
        let chances = system.chances_of_vertices(&vertices)?;
        let occurred = chances.iter().map(|chance| chance.q.min(1.0));
        Ok(Self {
            system,
            terms: system.model.plant.folded_terms()?,
            occurred: vertices.into_iter().zip(occurred).collect(),
        })
    }

    /// The sum over some cases of the sequence that has this name.
    pub fn sum(&mut self, cases: &[Case], name: &str) -> Result<f64> {
        let what = format!("an expression that `{name}` collects");
        let mut sum = 0.0;
        for case in cases {
            let mut value = self.occurred[&case.vertex];
            for &factor in &case.factors {
                value *= self.number(factor, &what)?;
            }
            sum += value;
        }
        Ok(sum)
    }

    pub fn frequency(&mut self, initiator: &Initiator) -> Result<Option<f64>> {
        let what = format!("the frequency of `{}`", initiator.name);
        initiator
            .frequency
            .map(|term| self.number(term, &what))
            .transpose()
    }

    fn number(&mut self, term: usize, what: &str) -> Result<f64> {
        let number = match (self.terms.number(term), self.system.time) {
            (Some(number), _) => number,
            (None, Some(time)) => self.terms.expression(term, what)?.evaluate(time),
            (None, None) => {
                let remedy = say!("give the mission time with {}", Setting::Time);
                return Err(Error::input(format!("{what} depends on time")).advise(remedy));
            }
        };
        match number.value {
            value @ 0.0..f64::INFINITY => Ok(value),
            value => Err(Error::input(format!("{what} comes to {value}"))
                .help("it must be finite, and 0 or more")),
        }
    }
}

impl System {
    /// Every sequence of every event tree, exactly, with its success branches.
    ///
    /// ```
    /// use pathcut::{Model, Scenario, System};
    ///
    /// let plant = System::new(Model::load("fixtures/cooling.xml")?, &Scenario::default())?;
    /// let all = plant.sequences()?;
    /// assert_eq!(all.sequences[0].sequence, "safe");
    /// assert!((all.total_probability - 1.0).abs() < 1e-15);
    /// # Ok::<(), pathcut::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// - [`Input`](crate::ErrorKind::Input) if the model has no event tree, an event lacks data, or
    ///   a frequency or a collected expression is negative.
    /// - [`Limit`](crate::ErrorKind::Limit) if the budget runs out.
    pub fn sequences(&self) -> Result<Sequences> {
        let plant = &self.model.plant;
        if plant.initiators.is_empty() {
            let remedy = say!(
                "give the Open-PSA file with its <define-event-tree> too; {} answers for fault trees",
                Sentence::call("gates", &[])
            );
            return Err(Error::input("the model has no event tree").advise(remedy));
        }
        let all = plant.initiators.iter().flat_map(|tree| &tree.sequences);
        let mut values = Values::new(self, all.flat_map(|sequence| &sequence.cases))?;
        let trees: Vec<Vec<EventSequence>> = plant
            .initiators
            .iter()
            .map(|tree| rows(tree, &mut values))
            .try_collect()?;

        let of_consequence = |Consequence { name, sequences }: &Consequence| {
            Total::of(
                name,
                sequences.iter().map(|&(tree, place)| &trees[tree][place]),
            )
        };
        let consequences = plant.consequences.iter().map(of_consequence).collect();
        let initiators = plant.initiators.iter().zip(&trees);
        let initiating_events = initiators
            .map(|(tree, rows)| Total::of(&tree.name, rows))
            .collect();
        let total = Total::of("", trees.iter().flatten());

        let mut sequences = trees.concat();
        // Only frequencies can rank the sequences of different initiating events.
        let rank = |row: &EventSequence| total.frequency.and(row.frequency).unwrap_or(0.0);
        sequences.arrange_by(|a, b| {
            rank(b)
                .total_cmp(&rank(a))
                .then(b.probability.total_cmp(&a.probability))
        });
        Ok(Sequences {
            sequences,
            initiating_events,
            consequences,
            total_probability: total.probability,
            total_frequency: total.frequency,
            time: self.time,
            unit: self.model.unit.clone(),
        })
    }
}

fn rows(tree: &Initiator, values: &mut Values) -> Result<Vec<EventSequence>> {
    let frequency = values.frequency(tree)?;
    let mut rows = Vec::new();
    for sequence in &tree.sequences {
        let probability = values.sum(&sequence.cases, &sequence.name)?;
        rows.push(EventSequence {
            initiating_event: tree.name.clone(),
            sequence: sequence.name.clone(),
            probability,
            frequency: frequency.map(|frequency| frequency * probability),
            label: sequence.label.clone(),
        });
    }
    Ok(rows)
}

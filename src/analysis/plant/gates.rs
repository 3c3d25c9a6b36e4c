//! The probability of each top gate, or of every gate.

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use crate::analysis::System;
use crate::error::{Error, Result, Sentence, say};
use crate::model::plant::Gate;
use crate::numeric::{Chance, Probability};
use crate::options::setters;
use crate::sorting::Arrange;

/// Which gates to give.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct GatesOptions {
    /// Every gate, and not only those that no other uses.
    pub all: bool,
}

setters!(GatesOptions { all: bool });

/// Gates with their probabilities.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Gates {
    /// The gates, the likeliest first.
    pub gates: Vec<GateChance>,
    /// The mission time.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub time: Option<f64>,
    /// The unit of that time.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unit: Option<String>,
}

/// One gate of a fault tree.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct GateChance {
    /// Its name. That of a private gate follows its fault tree's.
    pub gate: String,
    /// Q, the probability that it has occurred.
    pub unreliability: f64,
    /// R, the probability that it has not.
    pub reliability: f64,
    /// Its description.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub label: Option<String>,
}

impl System {
    /// The exact probability of each gate that no other gate uses.
    ///
    /// ```
    /// use pathcut::{Model, Scenario, System};
    ///
    /// let model = Model::from_toml("[gates]\ndry = 'a & b'\ndark = 'a | c'")?;
    /// let gates = System::new(model, &Scenario::default().q(0.1))?.gates()?.gates;
    /// assert_eq!((gates[0].gate.as_str(), gates[0].unreliability), ("dark", 0.19));
    /// # Ok::<(), pathcut::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// - [`Input`](crate::ErrorKind::Input) if the model is no fault tree, or an event lacks data.
    /// - [`Limit`](crate::ErrorKind::Limit) if the budget runs out.
    pub fn gates(&self) -> Result<Gates> {
        self.gates_with(&GatesOptions::default())
    }

    /// The same, or of every gate.
    ///
    /// ```
    /// use pathcut::plant::GatesOptions;
    /// use pathcut::{Model, Scenario, System};
    ///
    /// let model = Model::from_toml("[gates]\ndry = 'pumps | c'\npumps = 'a & b'")?;
    /// let system = System::new(model, &Scenario::default().q(0.1))?;
    /// assert_eq!(system.gates_with(&GatesOptions::default().all(true))?.gates.len(), 2);
    /// # Ok::<(), pathcut::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`gates`](Self::gates).
    pub fn gates_with(&self, options: &GatesOptions) -> Result<Gates> {
        let all = &self.model.plant.gates;
        if all.is_empty() {
            let remedy = say!(
                "give an Open-PSA fault tree or a model file with [gates], or use {}",
                Sentence::call("reliability", &[])
            );
            return Err(Error::input("the model has no gates").advise(remedy));
        }
        // The gates of one sequence have no top among them.
        let wants_all = options.all || all.iter().all(|gate| !gate.is_top);
        let wanted = all
            .iter()
            .filter(|gate| wants_all || gate.is_top)
            .collect_vec();
        let chances =
            self.chances_of_vertices(&wanted.iter().map(|gate| gate.vertex).collect_vec())?;

        let row = |(gate, chance): (&Gate, Probability)| {
            let chance = Chance::from(chance);
            GateChance {
                gate: self.model.gate_name(gate).to_owned(),
                unreliability: chance.unreliability,
                reliability: chance.reliability,
                label: gate.label.clone(),
            }
        };
        let mut gates = wanted.into_iter().zip(chances).map(row).collect_vec();
        gates.arrange_by(|a, b| b.unreliability.total_cmp(&a.unreliability));
        Ok(Gates {
            gates,
            time: self.time,
            unit: self.model.unit.clone(),
        })
    }
}

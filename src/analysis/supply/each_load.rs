//! One load as a system of its own, which works when some source reaches it.

use std::sync::Arc;

use petgraph::graph::NodeIndex;

use super::{Data, Ends, LikelyCut, Load};
use crate::analysis::importance::{ImportanceOptions, Measure};
use crate::analysis::{Property, System};
use crate::budget::cost::limit;
use crate::error::{Error, Result};
use crate::model::{Model, Terminals};
use crate::numeric::Probability;
use crate::structure::Served;

/// Loads between two reports of progress. Their results are added up in order.
const ROUND: usize = 64;

/// One load's chance, how often it is cut off, and by how much each component's repair for good
/// would lower its Q.
struct Solved {
    chance: Probability,
    frequency: f64,
    improvements: Vec<f64>,
}

impl System {
    fn to_load(&self, ends: &Ends, vertex: usize) -> Self {
        let mut model = Model::clone(&self.model);
        Arc::make_mut(&mut model.wiring).system.terminals = Some(Terminals {
            sources: ends.sources.iter().copied().map(NodeIndex::new).collect(),
            sinks: vec![NodeIndex::new(vertex)],
        });
        self.rewired(model)
            .within(self.budget.shared(rayon::current_num_threads()))
    }

    pub(super) fn serve_one_by_one(&self, ends: &Ends, data: Option<&Data>) -> Result<Served> {
        let mut served = Served {
            loads: Vec::new(),
            at_risk: vec![0.0; self.forced.len()],
        };
        for round in ends.loads.chunks(ROUND) {
            let (done, all) = (served.loads.len() as f64, ends.loads.len() as f64);
            self.budget.report("loads", done, Some(all));
            let solve = |load: usize| {
                let system = self.to_load(ends, round[load].0);
                data.map_or_else(
                    || system.solve_load_under_rules(),
                    |data| system.solve_load(data),
                )
            };
            let solutions = self.budget.try_map_parallel(round.len(), solve)?;
            for (solved, &(_, weight)) in solutions.into_iter().zip(round) {
                served.loads.push((solved.chance, solved.frequency));
                for (sum, improvement) in served.at_risk.iter_mut().zip(solved.improvements) {
                    *sum += weight * improvement;
                }
            }
        }
        Ok(served)
    }

    fn solve_load(
        &self,
        Data {
            chances,
            frequencies,
        }: &Data,
    ) -> Result<Solved> {
        self.require(Property::Coherence, |_| {
            Error::input("supply needs a network without negations")
                .help("ask for one load's reliability")
        })?;
        let (chance, slopes) = self.evaluator()?.gradient(chances)?;
        let outages = frequencies.iter().flatten().zip(&slopes);
        Ok(Solved {
            chance,
            frequency: outages.map(|(frequency, slope)| frequency * slope).sum(),
            improvements: slopes
                .iter()
                .zip(chances)
                .map(|(slope, own)| slope * own.q)
                .collect(),
        })
    }

    fn solve_load_under_rules(&self) -> Result<Solved> {
        let result = self.reliability()?;
        let options = ImportanceOptions::default().measure(Measure::Improvement);
        let find = self.model.finder();
        let mut improvements = vec![0.0; self.forced.len()];
        for component in self.importance_with(&options)?.components {
            improvements[find(&component.name)?] =
                component.get(Measure::Improvement).unwrap_or(0.0);
        }
        Ok(Solved {
            chance: Probability {
                p: result.reliability,
                q: result.unreliability,
            },
            frequency: 0.0,
            improvements,
        })
    }

    /// Gives these loads, at the first of the `vertices`, up to so many cuts each. Tells why if it
    /// leaves some out.
    pub(super) fn add_cuts(
        &self,
        ends: &Ends,
        loads: &mut [Load],
        vertices: &[usize],
        count: usize,
        data: Option<&Data>,
    ) -> Result<Option<String>> {
        if count == 0 || loads.is_empty() {
            return Ok(None);
        }
        let Some(Data { chances, .. }) = data else {
            return Ok(Some(
                "cuts are left out, since rules tie their members together".into(),
            ));
        };
        let cuts_of = |load: usize| {
            let system = self.to_load(ends, vertices[load]);
            let system = system.with_step_limit(limit::LIKELIEST_CUT.saturating_mul(count as u64));
            let cuts = system
                .structure()
                .and_then(|structure| structure.likeliest_cuts(count, chances, &system.budget));
            self.budget.if_affordable(cuts)
        };
        let found = self.budget.try_map_parallel(loads.len(), cuts_of)?;
        let is_whole = found.iter().all(Option::is_some);
        for (load, cuts) in loads.iter_mut().zip(found) {
            // A load that nothing leads to has only the empty cut.
            for cut in cuts.into_iter().flatten().filter(|cut| !cut.is_empty()) {
                load.cuts.push(LikelyCut {
                    probability: cut.iter().map(|&member| chances[member].q).product(),
                    members: self.names(&cut),
                });
            }
        }
        Ok((!is_whole)
            .then(|| "the cuts of some loads are left out, since they cost too much".into()))
    }
}

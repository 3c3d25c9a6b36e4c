//! Every load of a network at once: its chance of being cut off, and under repair its outages, with
//! the customer indices of IEEE 1366.
//!
//! A plain network is solved for all loads together. Any other is solved one load at a time, and
//! so are the cuts of the weakest loads.

mod each_load;
mod result;

use itertools::Itertools;
pub use result::{LikelyCut, Load, RiskyLink, Supply};
use serde::{Deserialize, Serialize};

use super::{Property, System};
use crate::error::{Error, Result, Sentence, Setting, say};
use crate::model::units::{Base, HOUR, YEAR};
use crate::model::{self, Model, Style};
use crate::numeric::{Chance, Probability};
use crate::options::setters;
use crate::sorting::Arrange;
use crate::structure::{Served, SupplyQuestion};
use crate::text::some_of;

const ASSUMPTION: &str = "A load is served whenever some source reaches it. Only connection counts: \
                          there is no capacity, protection or switching.";

/// So many loads get their likeliest cuts, unless more is said.
const WEAKEST: usize = 5;
/// So many cuts each.
const CUTS: usize = 3;

/// What to find out about the loads.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct SupplyOptions {
    /// Components are repaired, and the answer is for the long run.
    pub repair: bool,
    /// How many of the weakest loads get their likeliest cuts: 5 by default.
    pub weakest: Option<usize>,
    /// How many cuts each of them gets: 3 by default.
    pub cuts: Option<usize>,
    /// Leaves out the cuts and the ranking of the links. On a meshed network, that saves about two
    /// thirds of the time.
    pub loads_only: bool,
}

setters!(SupplyOptions {
    repair: bool,
    weakest: usize,
    cuts: usize,
    loads_only: bool
});

impl SupplyOptions {
    /// What this question reads of a system.
    pub fn scope(&self) -> super::Scope {
        if self.repair {
            super::Scope::RepairedSupply
        } else {
            super::Scope::Supply
        }
    }
}

/// The vertices between which supply is sought.
struct Ends {
    sources: Vec<usize>,
    /// Each load's vertex, and its weight: its demand, or else its customers.
    loads: Vec<(usize, f64)>,
    /// For each load.
    customers: Vec<f64>,
    has_demand: bool,
}

/// The components' data, where no rule binds them.
struct Data {
    chances: Vec<Probability>,
    /// None without repair, or if some component does not say how long its outages last.
    frequencies: Option<Vec<f64>>,
}

impl Model {
    /// Whether it is a network with sources and no sink, so that its question is
    /// `supply`.
    pub(crate) fn is_supply_network(&self) -> bool {
        let system = &self.wiring.system;
        system.style == Style::Network && system.terminals.is_some() && !system.has_terminals()
    }
}

impl System {
    /// For each load of a network, the chance that no source reaches it. The loads are the vertices
    /// with customers or demand, or else all but the sources.
    ///
    /// ```
    /// use pathcut::{Reader, Scenario, System};
    ///
    /// let feeder = Reader::default().source("grid").parse("grid a\na b\n")?;
    /// let supply = System::new(feeder, &Scenario::default().p(0.9))?.supply()?;
    /// assert_eq!((&*supply.loads[0].vertex, supply.loads[0].reliability), ("b", Some(0.81)));
    /// assert_eq!(supply.links[0].name, "grid-a");
    /// # Ok::<(), pathcut::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// - [`Input`](crate::ErrorKind::Input) if the model is no network, it has no source or no load,
    ///   or a component lacks data.
    /// - [`Limit`](crate::ErrorKind::Limit) if the budget runs out.
    pub fn supply(&self) -> Result<Supply> {
        self.supply_with(&SupplyOptions::default())
    }

    /// The same, or under repair with each load's outages and SAIFI, SAIDI and CAIDI.
    ///
    /// ```
    /// use pathcut::{Reader, Scenario, SupplyOptions, System};
    ///
    /// let feeder = Reader::default().source("grid").parse("grid a\n")?;
    /// let system = System::new(feeder, &Scenario::default().rate("0.2/year").mttr("4 h"))?;
    /// let supply = system.supply_with(&SupplyOptions::default().repair(true))?;
    /// assert!((supply.caidi.unwrap() - 4.0).abs() < 1e-12);
    /// # Ok::<(), pathcut::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`supply`](Self::supply). Under repair, also if a component with a lifetime law has no
    /// `mttr`, or the model has rules of dependence or duty cycles.
    pub fn supply_with(&self, options: &SupplyOptions) -> Result<Supply> {
        if options.loads_only && options.weakest.or(options.cuts).is_some() {
            return Err(
                Error::input("the loads alone have no cuts").help("ask for either of the two")
            );
        }
        let ends = self.supply_ends()?;
        let mut notes = Vec::new();
        let data = if options.repair {
            Some(self.data_under_repair(&mut notes)?)
        } else if self.has(Property::NoRules)? {
            Some(Data {
                chances: self
                    .for_each_placed(Probability::certain(true), |each| self.chance(each))?,
                frequencies: None,
            })
        } else {
            None
        };
        let mut served = self.serve(&ends, data.as_ref(), !options.loads_only, &mut notes)?;
        if options.loads_only {
            served.at_risk.clear();
        }

        let has_frequencies = data.as_ref().is_some_and(|data| data.frequencies.is_some());
        let mut supply = self.summary(&ends, &served, options.repair, has_frequencies);
        supply.notes = notes;
        if options.repair {
            self.add_indices(&mut supply, &ends, has_frequencies);
        }

        let mut loads = supply
            .loads
            .into_iter()
            .zip(&ends.loads)
            .zip(served.loads)
            .collect_vec();
        loads.arrange_by(|(_, (a, _)), (_, (b, _))| b.q.total_cmp(&a.q).then(a.p.total_cmp(&b.p)));
        let (mut loads, vertices): (Vec<Load>, Vec<usize>) = loads
            .into_iter()
            .map(|((load, &(vertex, _)), _)| (load, vertex))
            .unzip();
        let weakest = options.weakest.unwrap_or(WEAKEST).min(loads.len());
        let cuts = if options.loads_only {
            0
        } else {
            options.cuts.unwrap_or(CUTS)
        };
        let note = self.add_cuts(&ends, &mut loads[..weakest], &vertices, cuts, data.as_ref())?;
        supply.notes.extend(note);
        supply.loads = loads;
        Ok(supply)
    }

    fn supply_ends(&self) -> Result<Ends> {
        self.require(Property::Network, |_| {
            Error::input("supply needs a network")
                .help("give a graph file, or a model with `links`")
        })?;
        let network = &self.model.wiring.system;
        let Some(terminals) = &network.terminals else {
            let remedy = say!("name them with {}", Setting::Sources.to("a,b"));
            return Err(Error::input("the network has no sources").advise(remedy));
        };
        let sources = terminals
            .sources
            .iter()
            .map(|source| source.index())
            .collect_vec();

        let all = || {
            network
                .graph
                .node_weights()
                .map(|vertex| vertex.load)
                .enumerate()
        };
        let mut loads = all().filter(|(_, load)| load.is_some()).collect_vec();
        if loads.is_empty() {
            let mut is_source = vec![false; network.graph.node_count()];
            for &source in &sources {
                is_source[source] = true;
            }
            loads.extend(all().filter(|&(vertex, _)| !is_source[vertex]));
        }
        if loads.is_empty() {
            return Err(Error::input("every vertex is a source, and none is a load")
                .help("name fewer sources"));
        }

        let has_demand = loads.iter().any(|(_, load)| load.demand > 0.0);
        let has_customers = loads.iter().any(|(_, load)| load.customers > 0.0);
        let customers = |load: model::Load| if has_customers { load.customers } else { 1.0 };
        let weight = |load: model::Load| {
            if has_demand {
                load.demand
            } else {
                customers(load)
            }
        };
        if !loads
            .iter()
            .map(|&(_, load)| load.demand + load.customers)
            .sum::<f64>()
            .is_finite()
        {
            return Err(
                Error::input("the loads add up to more than a number can hold")
                    .help("use a larger unit"),
            );
        }
        Ok(Ends {
            sources,
            customers: loads.iter().map(|&(_, load)| customers(load)).collect(),
            loads: loads
                .iter()
                .map(|&(vertex, load)| (vertex, weight(load)))
                .collect(),
            has_demand,
        })
    }

    /// Something for each component. One that the network does not hold needs no data.
    fn for_each_placed<T: Clone>(
        &self,
        idle: T,
        of: impl Fn(usize) -> Result<T>,
    ) -> Result<Vec<T>> {
        let placed = self
            .model
            .wiring
            .placed(self.forced.len())
            .into_iter()
            .enumerate();
        placed
            .map(|(component, is_placed)| {
                if is_placed {
                    of(component)
                } else {
                    Ok(idle.clone())
                }
            })
            .collect()
    }

    fn data_under_repair(&self, notes: &mut Vec<String>) -> Result<Data> {
        self.require(Property::NoRules, |_| {
            Error::input(
                "supply under repair needs components that fail and are repaired by themselves",
            )
            .help("remove the rules of dependence and the duty cycles; shared risks may stay")
        })?;
        let mut components = self.model.components.iter();
        if !self.model.dependence.crews.is_empty() || components.any(|each| each.test.is_some()) {
            let remedy = say!(
                "remove them, or ask {} about one load",
                Sentence::call("availability", &[])
            );
            return Err(
                Error::input("supply under repair follows no crews and no proof tests")
                    .advise(remedy),
            );
        }
        let services =
            self.for_each_placed((Probability::certain(true), Some(0.0)), |component| {
                let service = self.service(component, &self.life(component)?, None)?;
                Ok((
                    service.chance,
                    Some(service.density).filter(|frequency| !frequency.is_nan()),
                ))
            })?;

        let untimed = services
            .iter()
            .positions(|(_, frequency)| frequency.is_none());
        let untimed = some_of(untimed.map(|component| self.name(component)));
        if !untimed.is_empty() {
            notes.push(format!(
                "the outages' frequencies and durations are left out, since a fixed probability \
                 needs an `mttr` to say how long they last: {untimed}"
            ));
        }
        Ok(Data {
            chances: services.iter().map(|&(chance, _)| chance).collect(),
            frequencies: services.iter().map(|&(_, frequency)| frequency).collect(),
        })
    }

    /// All loads together if that can be done, if need be without the ranking.
    fn serve(
        &self,
        ends: &Ends,
        data: Option<&Data>,
        wants_ranks: bool,
        notes: &mut Vec<String>,
    ) -> Result<Served> {
        if let Some(data) = data.filter(|_| self.has(Property::PlainNetwork).unwrap_or(false)) {
            for ranks in [wants_ranks, false].into_iter().dedup() {
                let question = SupplyQuestion {
                    sources: &ends.sources,
                    loads: &ends.loads,
                    chances: &data.chances,
                    frequencies: data.frequencies.as_deref(),
                    ranks,
                };
                match self.model.wiring.system.serve(&question, &self.budget) {
                    Err(error) if self.budget.is_stated_limit(&error) => {}
                    Ok(mut served) if wants_ranks && !ranks => {
                        notes.push("the links are not ranked, since that needs more memory".into());
                        served.at_risk.clear();
                        return Ok(served);
                    }
                    outcome => return outcome,
                }
            }
        }
        self.serve_one_by_one(ends, data)
    }

    /// The answer with its loads in the order of `ends`, and without indices or cuts.
    fn summary(&self, ends: &Ends, served: &Served, repair: bool, has_frequencies: bool) -> Supply {
        let vertices = self.model.wiring.system.graph.raw_nodes();
        let load = |(&(vertex, _), &(chance, frequency)): (&(usize, f64), &(Probability, f64))| {
            let vertex = &vertices[vertex].weight;
            let Chance {
                reliability: up,
                unreliability: down,
            } = chance.into();
            let frequency = has_frequencies.then_some(frequency);
            Load {
                vertex: vertex.name.clone(),
                reliability: (!repair).then_some(up),
                unreliability: (!repair).then_some(down),
                availability: repair.then_some(up),
                unavailability: repair.then_some(down),
                failure_frequency: frequency,
                mean_down_time: frequency
                    .map(|frequency| down / frequency)
                    .filter(|time| !time.is_nan()),
                customers: vertex.load.customers,
                demand: vertex.load.demand,
                cuts: Vec::new(),
            }
        };
        let loads = ends.loads.iter().zip(&served.loads).map(load).collect_vec();
        let unserved = weighted(
            ends.loads.iter().map(|(_, weight)| weight),
            &loads,
            Load::risk,
        );

        let mut links = Vec::new();
        for (component, &at_risk) in served
            .at_risk
            .iter()
            .enumerate()
            .filter(|(_, risk)| **risk > 0.0)
        {
            links.push(RiskyLink {
                name: self.name(component).to_owned(),
                at_risk,
                share: (at_risk / unserved).min(1.0),
            });
        }
        links.arrange_by(|a, b| b.at_risk.total_cmp(&a.at_risk));

        Supply {
            sources: ends
                .sources
                .iter()
                .map(|&source| vertices[source].weight.name.clone())
                .collect(),
            unserved_demand: ends.has_demand.then_some(unserved),
            unserved_customers: weighted(&ends.customers, &loads, Load::risk),
            loads,
            saifi: None,
            saidi: None,
            caidi: None,
            links,
            assumption: ASSUMPTION.into(),
            time: self.time.filter(|_| !repair),
            unit: self.model.unit.clone(),
            demand_unit: self.model.demand_unit.clone().filter(|_| ends.has_demand),
            notes: Vec::new(),
        }
    }

    /// Adds SAIFI, SAIDI and CAIDI, while the loads are still in the order of `ends`.
    fn add_indices(&self, supply: &mut Supply, ends: &Ends, has_frequencies: bool) {
        let unit = self.model.unit().map_or(HOUR, Base::named);
        let Some(units_a_year) = YEAR.in_terms_of(&unit) else {
            let unit = unit.symbol();
            supply.notes.push(format!(
                "SAIFI, SAIDI and CAIDI are left out, since `{unit}` is no time"
            ));
            return;
        };
        let customers: f64 = ends.customers.iter().sum();
        let hours_a_year = YEAR
            .in_terms_of(&HOUR)
            .map_or(f64::NAN, |ratio| ratio.to_f64());
        let saidi = hours_a_year * supply.unserved_customers / customers;
        supply.saidi = Some(saidi);
        if !has_frequencies {
            return;
        }
        let outages = weighted(&ends.customers, &supply.loads, |load| {
            load.failure_frequency.unwrap_or(0.0)
        });
        let saifi = units_a_year.to_f64() * outages / customers;
        supply.saifi = Some(saifi);
        supply.caidi = Some(saidi / saifi).filter(|hours| !hours.is_nan());
        if self.model.unit.is_none() {
            supply
                .notes
                .push("no unit of time is set, so SAIFI and CAIDI take it to be hours".into());
        }
    }
}

fn weighted<'a>(
    weights: impl IntoIterator<Item = &'a f64>,
    loads: &[Load],
    of: fn(&Load) -> f64,
) -> f64 {
    weights
        .into_iter()
        .zip(loads)
        .map(|(weight, load)| weight * of(load))
        .sum()
}

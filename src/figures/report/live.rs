//! What the script of a report computes with: decision diagrams, and the probabilities of their
//! variables at each stop of the slider.
//!
//! A member of a standby or load-sharing rule is called tied, since its failure changes how the
//! others age. So each set of failed tied components is a case of its own, solved here with those
//! components forced. Any other failure only sets one variable to zero.

use foldhash::HashMap;
use itertools::Itertools;
use serde::Serialize;

use super::contents::{Omission, Report, Topic};
use crate::analysis::Property;
use crate::error::{Error, Result};
use crate::figures::sweep::{Sweep, Variable};
use crate::structure::{Input, ModularBdd};

/// Diagram nodes in one page, at about nine bytes each.
const MOST_NODES: usize = 250_000;

/// Pairs (p, q) in one page, at about forty bytes each.
const MOST_PROBABILITIES: usize = 40_000;

const MOST_CASES: usize = 32;

/// The intervals of the slider. It has fewer for a system of many components.
const FINE_INTERVALS: usize = 100;
const COARSE_INTERVALS: usize = 20;
const MANY_COMPONENTS: usize = 300;

/// Where a slider over p starts.
const STARTING_P: f64 = 0.9;

/// Nodes 0 and 1 of a decision diagram are its terminals.
const TERMINALS: u32 = 2;

/// The `Module` of page.js: one decision diagram.
#[derive(Debug, Serialize)]
pub(crate) struct Module {
    /// From the bottom up: a variable, or !m for module m, with its count of nodes.
    levels: Vec<(i64, usize)>,
    /// Two for each node: a terminal, or 1 more than how far back the child is, which takes fewer
    /// digits than its place.
    children: Vec<u32>,
    root: u32,
}

/// The `Case` of page.js: the system with some of its tied components failed.
#[derive(Debug, Serialize)]
pub(crate) struct Case {
    down: Vec<usize>,
    /// Over independent variables, where that is not the structure itself.
    bdd: Option<Vec<Module>>,
    /// Each variable's column. Variables that are alike share one.
    sources: Vec<usize>,
    /// A pair (p, q) for each stop of the slider, or one for all.
    columns: Vec<Vec<(f64, f64)>>,
}

#[derive(Debug)]
pub(crate) struct Slider {
    pub variable: Variable,
    /// The values at which it can stand.
    pub stops: Vec<f64>,
    /// The index of the stop at which it stands first.
    pub start: usize,
    /// Where the axis of the curve ends.
    pub end: f64,
}

#[derive(Debug, Default)]
pub(crate) struct Live {
    pub is_coherent: bool,
    /// The structure function. Without it, clicks do nothing.
    pub structure: Option<Vec<Module>>,
    pub tied: Vec<usize>,
    pub cases: Vec<Case>,
    pub slider: Option<Slider>,
    pub omission: Option<Omission>,
    node_count: usize,
    probability_count: usize,
}

impl Live {
    /// Next to nothing is needed for a page without a drawing to click on.
    pub fn gather(report: &Report, has_drawing: bool) -> Result<Self> {
        let mut live = Self {
            is_coherent: report.is_coherent,
            tied: tied_components(report),
            ..Self::default()
        };
        if report.has_bdd && has_drawing {
            live.omission = live.fill(report).err();
        }
        report.system.budget.check()?;
        Ok(live)
    }

    fn fill(&mut self, report: &Report) -> Result<(), Omission> {
        let structure = report.limited().bdd().and_then(|bdd| self.encode(bdd));
        self.structure = Some(structure.map_err(|why| Omission {
            topic: Topic::Clicks,
            why,
        })?);

        let sweep = match &report.sweep {
            Some(sweep) => {
                self.slider = Some(slider(report, sweep));
                sweep.clone()
            }
            None => Sweep::over_time(&report.system, 0.0),
        };
        let sweep = sweep.with_step_limit(report.options.steps());

        // The smallest sets of failures come first.
        for down in self.tied.clone().into_iter().powerset().take(MOST_CASES) {
            match self.solve_case(&sweep, down) {
                Ok(case) => self.cases.push(case),
                Err(why) if self.cases.is_empty() => {
                    return Err(Omission {
                        topic: Topic::NumbersAfterClick,
                        why,
                    });
                }
                // The page itself tells of a further case that is missing, when a reader meets it.
                Err(_) => break,
            }
        }
        Ok(())
    }

    fn encode(&mut self, bdd: &ModularBdd) -> Result<Vec<Module>> {
        self.node_count += bdd.size();
        if self.node_count > MOST_NODES {
            let count = self.node_count;
            return Err(Error::limit(format!(
                "the decision diagram has {count} nodes, and a page holds {MOST_NODES}"
            )));
        }
        Ok(modules(bdd))
    }

    fn solve_case(&mut self, sweep: &Sweep, down: Vec<usize>) -> Result<Case> {
        let mut sweep = sweep.clone();
        for &component in &down {
            sweep = sweep.without(component);
        }
        let system = &sweep.system;

        let mut bdd = None;
        if !down.is_empty() || !system.has(Property::Independence)? {
            bdd = Some(self.encode(system.independent_structure()?.bdd(&system.budget)?)?);
        }

        let mut rows = Vec::new();
        match &self.slider {
            Some(slider) => {
                for &stop in &slider.stops {
                    rows.push(sweep.at(stop)?.moment()?.variables()?);
                }
            }
            None => rows.push(system.moment()?.variables()?),
        }

        let mut columns = Columns::default();
        let mut sources = Vec::new();
        for variable in 0..rows[0].len() {
            let column = rows.iter().map(|row| (row[variable].p, row[variable].q));
            sources.push(columns.index_of(column.collect()));
        }

        let columns = columns.distinct;
        self.probability_count += columns.iter().map(Vec::len).sum::<usize>();
        if self.probability_count > MOST_PROBABILITIES {
            return Err(Error::limit(format!(
                "a page holds {MOST_PROBABILITIES} probabilities"
            )));
        }
        Ok(Case {
            down,
            bdd,
            sources,
            columns,
        })
    }
}

/// Columns of probabilities, each kept once.
#[derive(Default)]
struct Columns {
    distinct: Vec<Vec<(f64, f64)>>,
    indices_by_bits: HashMap<Vec<u64>, usize>,
}

impl Columns {
    fn index_of(&mut self, mut column: Vec<(f64, f64)>) -> usize {
        if column.iter().all_equal() {
            column.truncate(1);
        }
        let mut bits = Vec::new();
        for (p, q) in &column {
            bits.extend([p.to_bits(), q.to_bits()]);
        }

        let index = *self
            .indices_by_bits
            .entry(bits)
            .or_insert(self.distinct.len());
        if index == self.distinct.len() {
            self.distinct.push(column);
        }
        index
    }
}

fn modules(bdd: &ModularBdd) -> Vec<Module> {
    let mut modules = Vec::new();
    for diagram in bdd.modules.iter() {
        let mut levels = Vec::new();
        for (input, nodes) in diagram.levels.iter() {
            let code = match *input {
                Input::Variable(variable) => variable as i64,
                Input::Module(module) => !(module as i64),
            };
            levels.push((code, nodes.len()));
        }

        let mut children = Vec::new();
        for (node, place) in diagram.nodes.iter().zip(0..).skip(TERMINALS as usize) {
            for child in [node.low, node.high] {
                children.push(if child < TERMINALS {
                    child
                } else {
                    place - child + 1
                });
            }
        }
        modules.push(Module {
            levels,
            children,
            root: diagram.root,
        });
    }
    modules
}

/// The tied components that a click can fail, in rising order.
fn tied_components(report: &Report) -> Vec<usize> {
    let rules = &report.model.dependence;
    let mut tied: Vec<usize> = Vec::new();
    for rule in &rules.standby {
        tied.extend(
            rule.members
                .iter()
                .flat_map(|&member| report.model.wiring.components_of(member)),
        );
    }
    for rule in &rules.load_sharing {
        tied.extend(&rule.failed);
        tied.push(rule.member);
    }
    tied.retain(|&component| report.forced[component].is_none());
    tied.sort_unstable();
    tied.dedup();
    tied
}

/// Even stops along the sweep, and one at the value of which the page speaks.
fn slider(report: &Report, sweep: &Sweep) -> Slider {
    let variable = sweep.variable();
    let first_value = match variable {
        Variable::Time => report.system.time.unwrap_or(0.0),
        Variable::P => STARTING_P,
    };
    let is_large = report.model.components.len() > MANY_COMPONENTS;
    let mut stops = sweep.values(if is_large {
        COARSE_INTERVALS
    } else {
        FINE_INTERVALS
    });

    stops.retain(|&value| value != first_value);
    let start = stops.partition_point(|&value| value < first_value);
    stops.insert(start, first_value);
    Slider {
        variable,
        stops,
        start,
        end: sweep.end,
    }
}

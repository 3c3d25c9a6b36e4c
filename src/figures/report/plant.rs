//! The report on a plant whose top event is not chosen.

use super::contents::Inputs;
use super::options::ReportOptions;
use crate::analysis::plant::{Gates, Sequences};
use crate::analysis::{Part, System};
use crate::error::{Error, Result, Setting, say};
use crate::figures::EventTree;

/// The sequences and the gates that are listed unless the options say otherwise.
const ROWS: usize = 100;

pub(crate) struct PlantReport<'a> {
    pub options: &'a ReportOptions,
    /// None without event trees.
    pub sequences: Option<Part<Sequences>>,
    pub event_trees: Part<Vec<EventTree<'a>>>,
    /// None without top gates.
    pub gates: Option<Part<Gates>>,
    /// How many sequences and gates to list.
    pub rows: usize,
    pub inputs: Inputs<'a>,
}

impl<'a> PlantReport<'a> {
    pub fn gather(system: &'a System, options: &'a ReportOptions) -> Result<Self> {
        options.check()?;
        if options.until.is_some() {
            let remedy = say!(
                "leave out {}, or choose a top event with {} or {}",
                Setting::Until,
                Setting::Sequence,
                Setting::Top
            );
            return Err(Error::input("a report on a whole plant has no time axis").advise(remedy));
        }
        let plant = &system.model().plant;
        let has_trees = !plant.initiators.is_empty();
        let has_tops = plant.gates.iter().any(|gate| gate.is_top);
        let report = Self {
            options,
            sequences: has_trees
                .then(|| Part::new(system.sequences(), ""))
                .transpose()?,
            event_trees: Part::new(EventTree::gather_all(system), "")?,
            gates: has_tops
                .then(|| Part::new(system.gates(), ""))
                .transpose()?,
            rows: options
                .limit
                .unwrap_or(if options.full { usize::MAX } else { ROWS }),
            inputs: Inputs::of(system),
        };
        system.budget.check().map(|()| report)
    }
}

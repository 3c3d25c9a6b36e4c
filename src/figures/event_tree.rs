//! What the drawing of an event tree shows besides its forks: the value of each path.

use crate::analysis::System;
use crate::analysis::plant::Values;
use crate::error::{Error, ErrorKind, Result, Sentence, say};
use crate::model::plant::Initiator;

/// The most paths that are drawn, in all the trees together.
const MOST_PATHS: usize = 2000;

pub(crate) struct EventTree<'a> {
    pub initiator: &'a Initiator,
    pub frequency: Option<f64>,
    /// Each path's probability, times what it collects. Empty without data.
    pub probabilities: Vec<f64>,
}

impl<'a> EventTree<'a> {
    /// One for each initiating event.
    pub fn gather_all(system: &'a System) -> Result<Vec<Self>> {
        let initiators = &system.model().plant.initiators;
        let cases = || {
            initiators
                .iter()
                .flat_map(|tree| &tree.paths)
                .map(|path| &path.case)
        };
        let count = cases().count();
        if count > MOST_PATHS {
            let cause =
                format!("the event trees have {count} paths, and a picture holds {MOST_PATHS}");
            return Err(Error::limit(cause).advise(say!(
                "{} lists their sequences",
                Sentence::call("sequences", &[])
            )));
        }

        let weighed = Values::new(system, cases()).and_then(|mut values| {
            initiators
                .iter()
                .map(|initiator| Self::weighed(initiator, &mut values))
                .collect()
        });
        let bare = |initiator| Self {
            initiator,
            frequency: None,
            probabilities: Vec::new(),
        };
        match weighed {
            Err(error) if error.kind() == ErrorKind::Input => {
                Ok(initiators.iter().map(bare).collect())
            }
            other => other,
        }
    }

    fn weighed(initiator: &'a Initiator, values: &mut Values) -> Result<Self> {
        let mut probabilities = Vec::new();
        for path in &initiator.paths {
            let name = &initiator.sequences[path.sequence].name;
            probabilities.push(values.sum(std::slice::from_ref(&path.case), name)?);
        }
        Ok(Self {
            initiator,
            frequency: values.frequency(initiator)?,
            probabilities,
        })
    }
}

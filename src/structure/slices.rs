//! A system whose hardest module is contracted, as slices that other processes can add up.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::Structure;
use super::contraction::{Contraction, Slicing, rarer_state};
use super::planner::ForGates;
use super::preprocess::Body;
use super::probability::rounded;
use crate::budget::Budget;
use crate::error::Result;
use crate::numeric::{DoubleDouble, Precise, Probability};

/// One module's contraction, with the chances of its inputs.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Slices {
    module: usize,
    slicing: Slicing,
    inputs: Vec<Probability>,
    /// The module's state whose chance the slices add up to.
    works: bool,
}

/// The way from the sum of all slices to the system's R and Q.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Outcome {
    works: bool,
    /// The system's chance if the module has failed, and if it works.
    given: [Precise; 2],
}

impl Outcome {
    pub fn of(&self, sum: DoubleDouble) -> Probability {
        Precise::completing(self.works, sum)
            .decide(&self.given[1], &self.given[0])
            .rounded()
    }
}

impl Slices {
    pub fn count(&self) -> u64 {
        self.slicing.slices()
    }
}

impl Structure {
    /// The slices of the first module that the planner contracts in slices, if there is one. All
    /// other modules are solved here.
    pub fn slices(
        &self,
        variables: &[Probability],
        budget: &Budget,
    ) -> Result<Option<(Slices, Outcome)>> {
        let mut sliced = None;
        for (index, module) in self.modules.iter().enumerate() {
            if let Body::Gates(logic) = &module.body
                && let ForGates::Contraction(contraction) =
                    self.plan_gates(index, logic, None, budget)?
                && contraction.slicing.slices() > 1
            {
                sliced = Some((index, logic, contraction));
                break;
            }
        }
        let Some((module, logic, contraction)) = sliced else {
            return Ok(None);
        };

        let variables = Probability::widen(variables);
        let mut own_inputs = Vec::new();
        let mut given = |works: bool| {
            self.fold(&variables, &mut |index, inputs| {
                if index != module {
                    return self.chance_of(index, inputs, budget);
                }
                own_inputs = rounded(inputs);
                Ok(Precise::certain(works))
            })
        };
        let given = [given(false)?, given(true)?];
        let works = rarer_state(logic, &own_inputs);
        let slices = Slices {
            module,
            slicing: contraction.slicing.clone(),
            inputs: own_inputs,
            works,
        };
        Ok(Some((slices, Outcome { works, given })))
    }

    /// The sum of some of the slices; none if they are not this structure's.
    pub fn sum_of(
        &self,
        slices: &Slices,
        range: Range<u64>,
        budget: &Budget,
    ) -> Result<Option<DoubleDouble>> {
        let module = self
            .modules
            .get(slices.module)
            .filter(|module| module.inputs.len() == slices.inputs.len());
        let Some(Body::Gates(logic)) = module.map(|module| &module.body) else {
            return Ok(None);
        };
        let contraction = Contraction::new(logic, slices.slicing.clone(), budget)?;
        let contraction = contraction.filter(|_| range.end <= slices.count());
        contraction
            .map(|own| own.sum(&slices.inputs, slices.works, range, budget))
            .transpose()
    }
}

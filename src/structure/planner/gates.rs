//! Gates: a diagram, or contraction.
//!
//! Nothing foretells a diagram's size, but contraction knows its cost. So the diagram is begun, and
//! is given up once it has taken a fair share of what contraction would. Whichever is the quicker,
//! the whole then takes a small multiple of it.

use super::{Algorithm, MOST_STEPS};
use crate::budget::Budget;
use crate::cache::cached;
use crate::error::{Error, Result, Setting, say};
use crate::structure::contraction::{Contraction, Search};
use crate::structure::diagram::Bdd;
use crate::structure::preprocess::Logic;
use crate::structure::{Structure, gates};

/// A first search takes so many steps for each input of a gate. It waits until the diagram has taken
/// as many.
const FIRST_SEARCH: f64 = 50.0;
/// So many of them need not wait, as a second thread takes them in a few milliseconds.
const SEARCHED_AT_ONCE: f64 = 250_000.0;
/// The diagram is given up once contraction is only so many times what it has taken: the first
/// number, and the second times the square of the share of terms that are still to build. A step of
/// contraction is several times quicker than one of a large diagram, which waits for memory.
const PATIENCE: [f64; 2] = [2.0, 250.0];
/// While contraction is dearer by more than this, the search for it rests.
const OUT_OF_SIGHT: f64 = 2000.0;
/// Otherwise it gets this share of the diagram's steps.
const SHARE_OF_DIAGRAM: f64 = 0.3;
/// It never takes more than this share of the work that it predicts.
const SHARE_OF_WORK: f64 = 0.03;
/// The most steps of a search, and the share of them that it takes again for each sliced index.
const LONGEST_SEARCH: f64 = 1e8;
const SHARE_PER_SLICE: f64 = 0.1;

pub(crate) enum ForGates<'a> {
    Diagram(&'a Bdd),
    Contraction(&'a Contraction),
}

impl Structure {
    /// The way to one probability of a module's gates. What was built on the way is kept.
    pub(in crate::structure) fn plan_gates(
        &self,
        module: usize,
        logic: &Logic,
        forced: Option<Algorithm>,
        budget: &Budget,
    ) -> Result<ForGates<'_>> {
        let planned = &self.plans[module].contraction;
        let contraction = |search: Search| {
            let contraction = cached(planned, || finish(search, logic, budget).map(Box::new))?;
            Ok(ForGates::Contraction(contraction))
        };
        match (forced, planned.get()) {
            (Some(Algorithm::Diagram), _) => {
                return self.diagram(module, budget).map(ForGates::Diagram);
            }
            (_, Some(planned)) => return Ok(ForGates::Contraction(planned)),
            (Some(Algorithm::Contraction), _) if Contraction::applies(logic) => {
                return contraction(Search::new(logic, budget)?.ok_or_else(too_tangled)?);
            }
            _ => {}
        }
        if let Some(bdd) = self.diagrams[module].get() {
            return Ok(ForGates::Diagram(bdd));
        }

        let mut rival = Rival::new(logic, budget);
        let failure = match gates::compile_unless(
            logic,
            &mut |steps, done| rival.wins(steps, done),
            budget,
        ) {
            Ok(Some(bdd)) => {
                return Ok(ForGates::Diagram(self.diagrams[module].get_or_init(|| bdd)));
            }
            Ok(None) => None,
            // Slices may fit where the diagram did not.
            Err(error) if budget.is_stated_limit(&error) => Some(error),
            Err(error) => return Err(error),
        };
        let found = rival
            .into_search()?
            .ok_or_else(too_tangled)
            .and_then(contraction);
        match (budget.if_affordable(found)?, failure) {
            (Some(contraction), _) => Ok(contraction),
            (None, Some(error)) => Err(error),
            (None, None) => self.diagram(module, budget).map(ForGates::Diagram),
        }
    }
}

fn too_tangled() -> Error {
    Error::limit("the gates are too tangled for contraction")
        .advise(say!("use {}", Setting::Method.to("diagram")))
}

/// Searches for as long as that pays, and refuses work that is too long.
fn finish(mut search: Search, logic: &Logic, budget: &Budget) -> Result<Contraction> {
    /// Until the search is done, only what is so many times too long is refused.
    const MARGIN: f64 = 100.0;
    let most = MOST_STEPS.min(budget.steps_left() as f64);
    let first = FIRST_SEARCH * size(logic);
    let worthwhile = |work: f64| {
        (SHARE_OF_WORK * work).min(if work > MARGIN * most {
            first
        } else {
            LONGEST_SEARCH
        })
    };
    search.improve(&worthwhile, budget)?;

    search
        .finish(logic, SHARE_PER_SLICE, most, budget)?
        .ok_or_else(too_tangled)
}

fn size(logic: &Logic) -> f64 {
    logic
        .terms
        .iter()
        .map(|term| term.inputs.len() as f64)
        .sum()
}

/// The search for a contraction, while a diagram is being built.
struct Rival<'a> {
    logic: &'a Logic,
    size: f64,
    /// What the budget had at the start. The diagram spends from it while the search runs.
    affordable: f64,
    /// None until it has begun.
    search: Option<Option<Search>>,
    budget: &'a Budget,
}

impl<'a> Rival<'a> {
    fn new(logic: &'a Logic, budget: &'a Budget) -> Self {
        Self {
            logic,
            size: size(logic),
            affordable: budget.steps_left() as f64,
            search: None,
            budget,
        }
    }

    /// Whether to give up a diagram that has taken so many steps for this share of its terms.
    fn wins(&mut self, steps: f64, done: f64) -> Result<bool> {
        let first = FIRST_SEARCH * self.size;
        if steps + SEARCHED_AT_ONCE < first {
            return Ok(false);
        }
        if self.search.is_none() {
            self.search = Some(Search::new(self.logic, self.budget)?);
        }
        let Some(Some(search)) = &mut self.search else {
            return Ok(false);
        };
        let worthwhile = |work: f64| {
            let allowed = if work > OUT_OF_SIGHT * steps {
                first
            } else {
                first.max(SHARE_OF_DIAGRAM * steps)
            };
            allowed.min(SHARE_OF_WORK * work)
        };
        search.improve(&worthwhile, self.budget)?;
        let patience = PATIENCE[0] + PATIENCE[1] * (1.0 - done).powi(2);
        Ok(search.work() < (patience * steps).min(self.affordable - steps))
    }

    fn into_search(self) -> Result<Option<Search>> {
        self.search
            .map_or_else(|| Search::new(self.logic, self.budget), Ok)
    }
}

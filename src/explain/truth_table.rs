//! The truth table of a small system, shrunk to the states that matter.

use itertools::Itertools;

use super::document::{Line, phrase};
use super::subject::Subject;
use super::{Section, Solution};
use crate::error::Result;
use crate::numeric::algebra::Expr;

/// The most components that get a table, and that get every row of it.
const TABULATED: usize = 10;
const IN_FULL: usize = 3;
const MOST_ROWS: usize = 20;

/// Whether the system works in each state. The first component is the highest bit.
pub(super) struct TruthTable {
    pub size: usize,
    pub works: Vec<bool>,
}

impl TruthTable {
    pub fn of(subject: &Subject) -> Result<Option<Self>> {
        let size = subject.members.len();
        if !(1..=TABULATED).contains(&size) {
            return Ok(None);
        }
        let structure = subject.system.structure()?;
        let works = |state: usize| {
            let has_failed = |component| {
                let place = subject.members.binary_search(&component);
                place.is_ok_and(|place| state >> (size - 1 - place) & 1 == 0)
            };
            structure.sample(|component| [u64::from(!has_failed(component))])[0] & 1 == 1
        };
        Ok(Some(Self {
            size,
            works: (0..1 << size).map(works).collect(),
        }))
    }
}

/// The states with one outcome, where `None` stands for either state of a component.
fn patterns(works: &[bool], outcome: bool) -> Vec<Vec<Option<bool>>> {
    if let [only] = works {
        return if *only == outcome {
            vec![Vec::new()]
        } else {
            Vec::new()
        };
    }
    let (failed, working) = works.split_at(works.len() / 2);
    let halves = if failed == working {
        vec![(None, working)]
    } else {
        vec![(Some(true), working), (Some(false), failed)]
    };
    let mut all = Vec::new();
    for (state, half) in halves {
        all.extend(
            patterns(half, outcome)
                .into_iter()
                .map(|rest| [vec![state], rest].concat()),
        );
    }
    all
}

pub(super) fn write(subject: &Subject, table: Option<&TruthTable>, out: &mut Solution) {
    let Some(TruthTable { size, works }) = table else {
        return;
    };
    out.section(Section::Table, "Truth table");
    let working = works.iter().filter(|&&works| works).count();
    let mut about = format!(
        "The system works in {working} of its {} states.",
        works.len()
    );
    let rows: Vec<Vec<Option<bool>>> = if *size <= IN_FULL {
        let bits = |state: usize| (0..*size).rev().map(move |bit| Some(state >> bit & 1 == 1));
        let states = (0..works.len()).rev();
        states
            .map(|state| bits(state).chain([Some(works[state])]).collect())
            .collect()
    } else {
        let [when_working, when_failed] = [true, false].map(|outcome| patterns(works, outcome));
        let outcome = when_working.len() <= when_failed.len();
        let rows = if outcome { when_working } else { when_failed };
        if rows.len() > MOST_ROWS {
            return out.say(phrase![about]);
        }
        let [these, others] = if outcome {
            ["works", "has failed"]
        } else {
            ["has failed", "works"]
        };
        about += &format!(" It {these} in those below, and {others} in all others.");
        if rows.iter().flatten().contains(&None) {
            about += " A dash stands for both 0 and 1.";
        }
        rows.into_iter()
            .map(|row| [row, vec![Some(outcome)]].concat())
            .collect()
    };
    out.say(phrase![about]);

    let symbols = subject
        .members
        .iter()
        .map(|&member| subject.names.of("X", member));
    let header: Vec<Line> = symbols
        .chain([Expr::letter("phi")])
        .map(|symbol| phrase![&symbol])
        .collect();
    let cell =
        |state: Option<bool>| phrase![state.map_or("–", |works| if works { "1" } else { "0" })];
    out.table(
        header,
        rows.into_iter()
            .map(|row| row.into_iter().map(cell).collect()),
        0,
        "",
    );
}

//! The questions by name. Each is one entry: its options, what it reads, and the call that answers
//! it.

use std::sync::Arc;

use pathcut::design::ImportanceOptions;
use pathcut::pictures::{Against, DrawOptions, ReportOptions};
use pathcut::time::LifetimeOptions;
use pathcut::{BoundsOptions, Error, Result, Scope, SetOptions, SupplyOptions, System};
use pyo3::prelude::*;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::answer::Answer;
use crate::call::exception;
use crate::options::parse;

type Ask = dyn Fn(&System) -> Result<Answer> + Send + Sync;

/// A question with its options, ready for any system.
pub struct Question {
    pub scope: Box<dyn Fn(&System) -> Scope>,
    pub ask: Box<Ask>,
}

/// What Python gave: options as JSON and, for a question about lifetimes, times as an array.
pub struct Given<'a> {
    pub options: &'a str,
    pub times: Vec<f64>,
}

type Entry = (&'static str, fn(Given) -> PyResult<Question>);

/// The questions whose answer is a result, and which a sweep can ask.
pub const RESULTS: &[Entry] = &[
    ("analyze", |given| {
        given.plain(Scope::Moment, System::analyze)
    }),
    ("availability", |given| {
        given.with(
            |_| Scope::Repair,
            |system, options| Answer::of(system.availability_with(options)?),
        )
    }),
    ("bounds", |given| {
        given.with(
            |_| Scope::Moment,
            |system, options| Answer::of(system.bounds_with(options)?),
        )
    }),
    ("cuts", |given| {
        given.with(SetOptions::scope, |system, options| {
            Answer::of(system.cuts_with(options)?)
        })
    }),
    ("explain", |given| {
        given.with(
            |_| Scope::Life,
            |system, options| Answer::solution(system.explain_with(options)?),
        )
    }),
    ("gates", |given| {
        given.with(
            |_| Scope::Plant,
            |system, options| Answer::of(system.gates_with(options)?),
        )
    }),
    ("importance", |given| {
        given.with(ImportanceOptions::scope, |system, options| {
            Answer::of(system.importance_with(options)?)
        })
    }),
    ("lifetime", |given| given.timed(Answer::lifetime)),
    ("modules", |given| {
        given.plain(Scope::Structure, System::modules)
    }),
    ("pairs", |given| {
        given.with(
            |_| Scope::Pairs,
            |system, options| Answer::of(system.pairs_with(options)?),
        )
    }),
    ("paths", |given| {
        given.with(SetOptions::scope, |system, options| {
            Answer::of(system.paths_with(options)?)
        })
    }),
    ("reliability", |given| {
        given.with(
            |_| Scope::Moment,
            |system, options| Answer::reliability(system.reliability_with(options)?),
        )
    }),
    ("sequences", |given| {
        given.plain(Scope::Plant, System::sequences)
    }),
    ("signature", |given| {
        given.plain(Scope::Structure, System::signature)
    }),
    ("supply", |given| {
        given.with(SupplyOptions::scope, |system, options| {
            Answer::of(system.supply_with(options)?)
        })
    }),
    ("uncertainty", |given| {
        given.with(
            |_| Scope::Moment,
            |system, options| Answer::uncertainty(system.uncertainty_with(options)?),
        )
    }),
];

/// The others. `check` runs as a system is read, when any question may yet follow, so it reads
/// everything.
const OTHERS: &[Entry] = &[
    ("check", |given| {
        given.plain(Scope::Repair, |system| Ok(system.model().inventory()))
    }),
    ("convert", |given| {
        given.with(
            |Target { to }| to.parse().map_or(Scope::Data, Scope::Conversion),
            |system, Target { to }| system.convert(to.parse()?).map(Answer::text),
        )
    }),
    ("curve", |given| given.timed(Answer::curve)),
    ("draw", |given| {
        given.by_system(DrawOptions::scope, |system, options| {
            system.draw_with(options).map(Answer::text)
        })
    }),
    ("plot_availability", |given| {
        given.with(
            |_| Scope::Repair,
            |system, options| system.availability_plot(options).map(Answer::text),
        )
    }),
    ("plot_bounds", |given| {
        given.with(
            |_| Scope::Moment,
            |system, BoundsPlot { bounds, against }| {
                system.bounds_plot(bounds, *against).map(Answer::text)
            },
        )
    }),
    ("plot_importance", |given| {
        given.with(ImportanceOptions::scope, |system, options| {
            Ok(Answer::text(system.importance_with(options)?.plot()))
        })
    }),
    ("plot_lifetime", |given| {
        given.timed(|system, options| system.lifetime_plot(options).map(Answer::text))
    }),
    ("report", |given| {
        given.by_system(ReportOptions::scope, |system, options| {
            system.report_with(options).map(Answer::text)
        })
    }),
];

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Nothing {}

#[derive(Deserialize)]
struct Target {
    to: String,
}

#[derive(Deserialize)]
struct BoundsPlot {
    #[serde(default)]
    bounds: BoundsOptions,
    against: Against,
}

pub fn question(name: &str, options: &str, times: Vec<f64>) -> PyResult<Question> {
    match RESULTS
        .iter()
        .chain(OTHERS)
        .find(|(known, _)| *known == name)
    {
        Some((_, read)) => read(Given { options, times }),
        None => Err(exception(Error::input(format!(
            "no question is named `{name}`"
        )))),
    }
}

impl Given<'_> {
    /// A question without options.
    fn plain<T: Serialize + std::fmt::Display + 'static>(
        self,
        scope: Scope,
        ask: fn(&System) -> Result<T>,
    ) -> PyResult<Question> {
        let Nothing {} = parse(self.options)?;
        Ok(Question {
            scope: Box::new(move |_| scope),
            ask: Box::new(move |system| Answer::of(ask(system)?)),
        })
    }

    fn with<T: DeserializeOwned + Send + Sync + 'static>(
        self,
        scope: fn(&T) -> Scope,
        ask: fn(&System, &T) -> Result<Answer>,
    ) -> PyResult<Question> {
        self.by_system(move |options, _| scope(options), ask)
    }

    /// A question whose scope depends on the system too.
    fn by_system<T: DeserializeOwned + Send + Sync + 'static>(
        self,
        scope: impl Fn(&T, &System) -> Scope + 'static,
        ask: fn(&System, &T) -> Result<Answer>,
    ) -> PyResult<Question> {
        let options: Arc<T> = Arc::new(parse(self.options)?);
        let shared = options.clone();
        Ok(Question {
            scope: Box::new(move |system| scope(&shared, system)),
            ask: Box::new(move |system| ask(system, &options)),
        })
    }

    /// A question about lifetimes.
    fn timed(self, ask: fn(&System, &LifetimeOptions) -> Result<Answer>) -> PyResult<Question> {
        let mut options: LifetimeOptions = parse(self.options)?;
        options.time.extend(self.times);
        let scope = options.scope();
        Ok(Question {
            scope: Box::new(move |_| scope),
            ask: Box::new(move |system| ask(system, &options)),
        })
    }
}

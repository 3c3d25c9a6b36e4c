//! Asks the questions of a report. Each has a limit on its steps, and one that is refused becomes
//! an omission. Only the caller's own time limit or interruption ends the report.

use super::contents::{Curves, Inputs, LeadingSets, Omission, Report, Topic};
use super::options::ReportOptions;
use crate::analysis::{BoundKind, Property, SetOptions, Sort, System};
use crate::design::{Importance, ImportanceOptions, Measure};
use crate::error::{Error, Result, Sentence, Setting, say};
use crate::explain::{ExplainOptions, Section, Solution};
use crate::figures::availability_curve;
use crate::figures::drawing::{Drawing, View};
use crate::figures::plot::{Plot, exact_curve};
use crate::figures::rounding::to_digits;
use crate::figures::sweep::{Sweep, end_of_time_axis};
use crate::model::{Component, Failure};
use crate::structure::SetKind;
use crate::time::{AvailabilityOptions, Lifetime, LifetimeOptions};

/// The sets of each kind that are listed unless the options say otherwise.
const LEADING_SETS: usize = 12;

/// A worked solution is for a system of up to so many components.
const MOST_EXPLAINED_COMPONENTS: usize = 12;

/// Without a mission time, a report speaks of about the time at which R falls to this.
const TELLING_RELIABILITY: f64 = 0.9;

/// The measures of importance that take one pass over the decision diagram.
const QUICK_MEASURES: [Measure; 5] = [
    Measure::Birnbaum,
    Measure::Criticality,
    Measure::Raw,
    Measure::Rrw,
    Measure::Structural,
];

impl<'a> Report<'a> {
    pub fn gather(system: &'a System, options: &'a ReportOptions) -> Result<Self> {
        options.check()?;
        let mut report = Self::empty(system, options)?;
        report.gather_answers()?;
        report.sweep = report.choose_sweep(system)?;

        let layout_budget = system.budget.with_step_limit(options.steps());
        report.drawing = report.keep(Topic::Drawing, Drawing::for_page(system, layout_budget))?;
        if let Some(drawing) = &mut report.drawing {
            drawing.weigh_gates(&report.system.with_step_limit(options.steps()), View::Auto)?;
            drawing.weigh_blocks(&system.with_step_limit(options.steps()), View::Auto)?;
        }
        report.gather_sets(SetKind::Paths, Topic::Paths)?;
        report.gather_sets(SetKind::Cuts, Topic::Cuts)?;
        report.single_points = report.system.single_points()?;
        report.fatal_common_causes = report.system.fatal_common_causes()?;

        if report.has_numbers && report.is_coherent {
            let bounds = report.limited().bounds_allowing(None, options.steps());
            report.bounds = report.keep(Topic::Bounds, bounds)?;
        }
        report.curves = report.gather_curves()?;
        if report.has_bdd {
            report.importance = report.keep(Topic::Importance, report.rank_components())?;
        }
        report.solution = report.keep(Topic::Solution, report.work_solution())?;
        Ok(report)
    }

    fn empty(system: &'a System, options: &'a ReportOptions) -> Result<Self> {
        Ok(Self {
            model: system.model(),
            options,
            forced: &system.forced,
            time: None,
            is_time_picked: false,
            has_numbers: false,
            reliability: None,
            lifetime: None,
            availability: None,
            repaired_lifetime: None,
            drawing: None,
            sets: Vec::new(),
            single_points: Vec::new(),
            fatal_common_causes: Vec::new(),
            bounds: None,
            curves: None,
            importance: None,
            solution: None,
            inputs: Inputs::of(system),
            omissions: Vec::new(),
            system: system.clone(),
            is_coherent: system.has(Property::Coherence)?,
            has_bdd: false,
            sweep: None,
        })
    }

    /// The system with the steps of one part.
    pub(super) fn limited(&self) -> System {
        self.system.with_step_limit(self.options.steps())
    }

    /// The answer, or else a note that it was left out.
    fn keep<T>(&mut self, topic: Topic, answer: Result<T>) -> Result<Option<T>> {
        match answer {
            Ok(answer) => Ok(Some(answer)),
            Err(why) => self.omit(topic, why).map(|()| None),
        }
    }

    fn omit(&mut self, topic: Topic, why: Error) -> Result<()> {
        self.system.budget.check()?;
        self.omissions.push(Omission { topic, why });
        Ok(())
    }

    /// Settles what the data allow and at which time, and finds the lifetime and the reliability.
    fn gather_answers(&mut self) -> Result<()> {
        let bdd = self.limited().evaluator().map(drop);
        self.has_bdd = self.keep(Topic::Bdd, bdd)?.is_some();
        let numbers = require_numbers(&self.limited());
        self.has_numbers = self.keep(Topic::Numbers, numbers)?.is_some();

        let is_timed = self.system.has(Property::TimeDependence)?;
        if is_timed && self.has_numbers && self.has_bdd && self.is_coherent {
            self.gather_lifetime()?;
        }
        if self.has_numbers && self.has_bdd && self.system.has_repairs() {
            self.gather_repairs()?;
        }
        if is_timed && self.has_numbers && self.system.time.is_none() {
            let remedy = say!("give the mission time with {}", Setting::Time);
            self.omit(
                Topic::Numbers,
                Error::input("they depend on time").advise(remedy),
            )?;
            self.has_numbers = false;
        }
        self.time = self.system.time.filter(|_| is_timed);

        if self.has_numbers {
            self.reliability = self.keep(Topic::Reliability, self.limited().reliability())?;
        }
        Ok(())
    }

    fn gather_repairs(&mut self) -> Result<()> {
        let limited = || {
            let mut system = self.limited();
            system.time = None;
            system
        };
        // Each point of a law that ages takes a renewal equation, which is too dear for a curve.
        let ages = |component: &Component| matches!(&component.failure, Failure::Law(law) if law.constant_rate().is_none());
        let availability = if self.model.components.iter().any(ages) {
            limited().availability()
        } else {
            availability_curve(&limited(), &AvailabilityOptions::default())
        };
        let options = LifetimeOptions::default().repair(true).time(&[0.0]);
        let lifetime =
            (availability.is_ok() && self.is_coherent).then(|| limited().lifetime_with(&options));
        self.availability = self.keep(Topic::Availability, availability)?;
        if let Some(lifetime) = lifetime {
            self.repaired_lifetime = self.keep(Topic::RepairedLifetime, lifetime)?;
        }
        Ok(())
    }

    /// Without a mission time, this also picks one.
    fn gather_lifetime(&mut self) -> Result<()> {
        let options = LifetimeOptions {
            reliability: Some(TELLING_RELIABILITY),
            ..LifetimeOptions::default()
        };
        self.lifetime = self.keep(Topic::Lifetime, self.limited().lifetime_with(&options))?;
        if let Some(lifetime) = &self.lifetime
            && self.system.time.is_none()
        {
            self.system = self.system.at(telling_time(lifetime))?;
            self.is_time_picked = true;
        }
        Ok(())
    }

    /// The axis follows the system `as_given`, so that a time that the report picked does not
    /// shorten it.
    fn choose_sweep(&mut self, as_given: &System) -> Result<Option<Sweep>> {
        if !self.has_bdd {
            return Ok(None);
        }
        if !self.has_numbers {
            return Sweep::over_p(&self.system).map(Some);
        }
        if self.time.is_none() {
            return Ok(None);
        }

        let end = match self.options.until {
            Some(end) => Ok(end),
            None => end_of_time_axis(&as_given.with_step_limit(self.options.steps())),
        };
        let end = self.keep(Topic::Slider, end)?;
        Ok(end.map(|end| Sweep::over_time(&self.system, end)))
    }

    fn gather_sets(&mut self, kind: SetKind, topic: Topic) -> Result<()> {
        let options = SetOptions {
            sort: if self.has_numbers {
                Sort::Probability
            } else {
                Sort::Order
            },
            limit: self.options.limit.or(Some(LEADING_SETS)),
            ..SetOptions::default()
        };
        let Some(sets) = self.keep(topic, self.limited().bare_sets(kind, &options))? else {
            return Ok(());
        };

        let find = self.model.finder();
        let mut members = Vec::new();
        for names in &sets.sets {
            members.push(names.iter().map(|name| find(name)).collect::<Result<_>>()?);
        }
        self.sets.push(LeadingSets { sets, members });
        Ok(())
    }

    fn gather_curves(&mut self) -> Result<Option<Curves>> {
        let Some(sweep) = &self.sweep else {
            return Ok(None);
        };
        let steps = self.options.steps();

        if self.lifetime.is_some() {
            let options = LifetimeOptions {
                until: Some(sweep.end),
                ..LifetimeOptions::default()
            };
            let plot = Plot::of_lifetime(&self.limited(), options, steps);
            return self.keep(Topic::LifetimeCurves, plot.map(Curves::Lifetime));
        }

        let kinds: &[BoundKind] = if self.is_coherent {
            &[BoundKind::MinMax, BoundKind::Product]
        } else {
            &[]
        };
        let band_steps = steps / 4;
        let plot =
            exact_curve(sweep, steps).and_then(|exact| Plot::new(sweep, &exact, kinds, band_steps));
        self.keep(Topic::SweepCurve, plot.map(Curves::Sweep))
    }

    fn rank_components(&self) -> Result<Importance> {
        let measure = if self.has_numbers {
            QUICK_MEASURES.to_vec()
        } else {
            vec![Measure::Structural]
        };
        self.limited().importance_with(&ImportanceOptions {
            repair: false,
            measure,
        })
    }

    fn work_solution(&self) -> Result<Solution> {
        if !self.is_coherent {
            return Err(left_to_explain("the system has negations"));
        }
        if self.model.components.len() > MOST_EXPLAINED_COMPONENTS && !self.options.full {
            let why = format!("the system has more than {MOST_EXPLAINED_COMPONENTS} components");
            return Err(left_to_explain(&why));
        }
        // The page has the rest in sections of its own.
        let elsewhere = [
            Section::Diagram,
            Section::Forms,
            Section::Dual,
            Section::Importance,
        ];
        let options = ExplainOptions {
            sections: Section::ALL
                .into_iter()
                .filter(|section| !elsewhere.contains(section))
                .collect(),
            ..ExplainOptions::default()
        };
        self.limited().explain_with(&options)
    }
}

/// Why a report has no worked solution, and where to get one.
pub(crate) fn left_to_explain(why: &str) -> Error {
    Error::limit(say!("{why}; {} gives it", Sentence::call("explain", &[])))
}

/// Fails unless the data come to numbers, given a time.
fn require_numbers(system: &System) -> Result<()> {
    system.at(system.time.unwrap_or(0.0))?.moment().map(drop)
}

/// A round time at which the system is neither sure to work nor sure to have failed.
fn telling_time(lifetime: &Lifetime) -> f64 {
    let first_step = lifetime.points.get(1).map(|point| point.time);
    let candidates = [
        lifetime.time_to_reliability,
        Some(lifetime.median),
        first_step,
    ];
    let time = candidates
        .into_iter()
        .flatten()
        .find(|time| time.is_normal());
    to_digits(time.unwrap_or(1.0), 1)
}

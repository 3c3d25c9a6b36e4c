//! The series of a plot: exact values, the bands of their bounds, and the hazard.

use super::sweep::{Sweep, Variable, end_of_time_axis};
use crate::analysis::{Bound, BoundKind, BoundsOptions, Part, Property, System};
use crate::error::{Error, Result, Setting, say};
use crate::options::choice;
use crate::time::{Curve, LifetimeMethod, LifetimeOptions};

/// Steps for all the points of one series, unless it is asked for by name.
const STEPS_PER_SERIES: u64 = 100_000_000;

/// Intervals along a lifetime curve.
const LIFETIME_INTERVALS: usize = 200;

/// Intervals along a band. The exact values between the bands get twice as many.
const BAND_INTERVALS: usize = 50;

/// While Q stays below this, a plot of R would be a flat line.
const RARE: f64 = 0.1;

const ALL_BOUNDS: [BoundKind; 3] = [BoundKind::MinMax, BoundKind::Product, BoundKind::Bonferroni];

/// What a plot of bounds has on its horizontal axis.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Against {
    /// Time if some component's reliability depends on it, else p.
    #[default]
    Auto,
    /// One reliability for every component, in place of its own data.
    P,
    /// The mission time.
    Time,
}

choice!(Against, "axis", [Auto = "auto", P = "p", Time = "time"]);

/// What a plot has on its vertical axis.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Quantity {
    Reliability,
    /// For a logarithmic axis, where R stays near 1.
    Unreliability,
}

/// R or Q along an axis.
#[derive(Debug)]
pub(crate) struct Plot {
    pub variable: Variable,
    /// The variable runs from 0 to here.
    pub end: f64,
    pub quantity: Quantity,
    /// None if the exact values cost too much.
    pub exact: Option<Vec<(f64, f64)>>,
    pub bands: Vec<Band>,
    /// The bounds that do not hold or cost too much.
    pub refused: Vec<(BoundKind, Error)>,
    /// None unless the system has a lifetime with a density.
    pub hazard: Option<Vec<(f64, f64)>>,
}

/// One kind of bounds along the axis.
#[derive(Debug)]
pub(crate) struct Band {
    pub kind: BoundKind,
    /// Values of the variable, each with the lower and the upper bound there.
    pub spans: Vec<(f64, f64, f64)>,
}

impl Plot {
    /// For [`System::lifetime_plot`].
    pub fn gather_lifetime(system: &System, options: &LifetimeOptions) -> Result<Self> {
        let latest = options.time.iter().copied().reduce(f64::max);
        let last_of_several = latest.filter(|&time| time > 0.0 && options.time.len() > 1);
        let mut options = options.clone();
        options.until = options.until.or(options.horizon).or(last_of_several);
        Self::of_lifetime(system, options, STEPS_PER_SERIES)
    }

    /// For [`System::bounds_plot`].
    pub fn gather_bounds(
        system: &System,
        options: &BoundsOptions,
        against: Against,
    ) -> Result<Self> {
        let sweep = sweep_against(system, against)?;
        let exact = exact_curve(&sweep, STEPS_PER_SERIES).unwrap_or_default();
        let mut plot = match options.kind {
            Some(kind) => Self::new(&sweep, &exact, &[kind], u64::MAX)?,
            None => Self::new(&sweep, &exact, &ALL_BOUNDS, STEPS_PER_SERIES)?,
        };
        if plot.bands.is_empty() {
            let (_, why) = plot.refused.swap_remove(0);
            return Err(why);
        }
        Ok(plot)
    }

    /// R(t) inside its min-max band, which may take `band_steps`, and the hazard.
    pub(super) fn of_lifetime(
        system: &System,
        mut options: LifetimeOptions,
        band_steps: u64,
    ) -> Result<Self> {
        options.time.clear();
        options.points = Some(LIFETIME_INTERVALS + 1);
        let curve = system.curve_with(&options)?;
        let sweep = Sweep::over_time(system, curve.time.last().copied().unwrap_or(1.0));

        let has_band =
            options.age.is_none() && !options.repair && options.method == LifetimeMethod::Auto;
        let kinds: &[BoundKind] = if has_band { &[BoundKind::MinMax] } else { &[] };
        let mut plot = Self::new(&sweep, &curve, kinds, band_steps)?;

        if curve.hazard.iter().any(|hazard| hazard.is_finite()) {
            let mut points = paired(&curve.time, &curve.hazard);
            points.retain(|&(_, hazard)| hazard != f64::INFINITY);
            plot.hazard = Some(points);
        }
        Ok(plot)
    }

    /// The exact values among the bands of some kinds of bounds, each of which may take
    /// `band_steps`.
    pub(super) fn new(
        sweep: &Sweep,
        exact: &Curve,
        kinds: &[BoundKind],
        band_steps: u64,
    ) -> Result<Self> {
        let mut found = Vec::new();
        let mut refused = Vec::new();
        for &kind in kinds {
            match bounds_along(&sweep.with_step_limit(band_steps), kind) {
                Ok(bounds) => found.push((kind, bounds)),
                Err(why) => {
                    // The caller's own time limit ends the whole plot.
                    sweep.system.budget.check()?;
                    refused.push((kind, why));
                }
            }
        }

        let first_bounds = found.first().map_or(&[][..], |(_, bounds)| bounds);
        let quantity = quantity_to_show(exact, first_bounds);
        let mut plot = Self {
            variable: sweep.variable(),
            end: sweep.end,
            quantity,
            exact: None,
            bands: Vec::new(),
            refused,
            hazard: None,
        };
        if !exact.time.is_empty() {
            plot.exact = Some(plot.line(exact));
        }
        for (kind, bounds) in &found {
            plot.bands.push(plot.band(*kind, bounds));
        }
        Ok(plot)
    }

    /// Nothing has failed at time 0, which a logarithmic axis cannot show. So there all series
    /// start at a band's second point, with a margin for its rounding.
    fn shows(&self, value: f64) -> bool {
        self.quantity == Quantity::Reliability || value >= 0.99 * self.end / BAND_INTERVALS as f64
    }

    fn line(&self, exact: &Curve) -> Vec<(f64, f64)> {
        let heights = match self.quantity {
            Quantity::Reliability => &exact.reliability,
            Quantity::Unreliability => &exact.unreliability,
        };
        let mut points = paired(&exact.time, heights);
        points.retain(|&(value, _)| self.shows(value));
        points
    }

    fn band(&self, kind: BoundKind, bounds: &[(f64, Bound)]) -> Band {
        let mut spans = Vec::new();
        for (value, bound) in bounds {
            if !self.shows(*value) {
                continue;
            }
            let on_q = &bound.unreliability;
            spans.push(match self.quantity {
                Quantity::Reliability => (*value, bound.lower, bound.upper),
                Quantity::Unreliability => (*value, on_q.lower, on_q.upper),
            });
        }
        Band { kind, spans }
    }
}

fn sweep_against(system: &System, against: Against) -> Result<Sweep> {
    match (against, system.has(Property::TimeDependence)?) {
        (Against::P, _) | (Against::Auto, false) => Sweep::over_p(system),
        (Against::Time, false) => {
            let remedy = say!(
                "give {}, or plot {}",
                Setting::Rate,
                Setting::Against.to("p")
            );
            Err(Error::input("no component has a lifetime law").advise(remedy))
        }
        (_, true) => match end_of_time_axis(&system.with_step_limit(STEPS_PER_SERIES)) {
            Ok(end) => Ok(Sweep::over_time(system, end)),
            Err(why) => {
                let remedy = say!("give a {}, and the axis ends at twice that", Setting::Time);
                Err(why.advise(remedy))
            }
        },
    }
}

/// R and Q along a sweep, within so many steps. The curve's `time` holds the variable.
pub(super) fn exact_curve(sweep: &Sweep, steps: u64) -> Result<Curve> {
    let sweep = sweep.with_step_limit(steps);
    // Planned first, the modules serve every point.
    sweep.system.evaluator()?;

    let mut curve = Curve::default();
    for value in sweep.values(2 * BAND_INTERVALS) {
        let answer = sweep.at(value)?.reliability()?;
        curve.time.push(value);
        curve.reliability.push(answer.reliability);
        curve.unreliability.push(answer.unreliability);
    }
    Ok(curve)
}

fn bounds_along(sweep: &Sweep, kind: BoundKind) -> Result<Vec<(f64, Bound)>> {
    let options = BoundsOptions { kind: Some(kind) };
    let mut along = Vec::new();
    for value in sweep.values(BAND_INTERVALS) {
        let bounds = sweep.at(value)?.bounds_with(&options)?;
        match bounds.kinds().next() {
            Some((_, Part::Done(bound))) => along.push((value, bound.clone())),
            Some((_, Part::Skipped(why))) => return Err(why.clone()),
            None => return Err(Error::input(format!("there are no {kind} bounds"))),
        }
    }
    Ok(along)
}

/// Decided by the exact values, or by the bounds if there are none.
fn quantity_to_show(exact: &Curve, bounds: &[(f64, Bound)]) -> Quantity {
    let worst_exact = exact.unreliability.iter().copied().reduce(f64::max);
    let upper_bounds = bounds.iter().map(|(_, bound)| bound.unreliability.upper);
    match worst_exact.or(upper_bounds.reduce(f64::max)) {
        Some(worst) if 0.0 < worst && worst < RARE => Quantity::Unreliability,
        _ => Quantity::Reliability,
    }
}

fn paired(values: &[f64], heights: &[f64]) -> Vec<(f64, f64)> {
    values
        .iter()
        .copied()
        .zip(heights.iter().copied())
        .collect()
}

//! Plots of a system's life, its bounds, its components' importance and its uncertainty.

use super::axis::Axis;
use super::chart::Chart;
use super::svg::{Picture, shortened, shortened_apart};
use crate::analysis::BoundKind;
use crate::analysis::uncertainty::{Quantiles, Uncertainty};
use crate::design::{Importance, Measure};
use crate::figures::{Plot, Quantity, Variable};
use crate::model::Model;
use crate::render::text::number;
use crate::time::{Availability, AvailabilityPoint, LifetimeMethod, LifetimeOptions};

/// The components that a plot or a table of importance shows.
pub(super) const MOST_RANKS: usize = 25;

/// R(t), with the hazard below it, as an SVG file.
pub(super) fn lifetime_file(plot: &Plot, model: &Model, options: &LifetimeOptions) -> String {
    let mut remarks = Vec::new();
    if let Some(title) = model.title() {
        remarks.push(title.to_owned());
    }
    if let Some(age) = options.age {
        remarks.push(format!("from the age of {}", number(age, 6)));
    }
    if options.repair {
        remarks.push("until the first failure under repair".to_owned());
    }
    if options.method == LifetimeMethod::Simulation {
        remarks.push("simulated".to_owned());
    }

    let upper = reliability(plot, model, &remarks.join(", "));
    match hazard(plot, model) {
        Some(lower) => upper.above(&lower).document(),
        None => upper.document(),
    }
}

/// The bounds as an SVG file, whose title names what is missing.
pub(super) fn bounds_file(plot: &Plot, model: &Model) -> String {
    let mut missing = Vec::new();
    if plot.exact.is_none() {
        missing.push("the exact value".to_owned());
    }
    for (kind, _) in &plot.refused {
        missing.push(format!("{kind} bounds"));
    }

    let mut title = model.title().unwrap_or_default().to_owned();
    if !missing.is_empty() {
        title = format!(
            "{} (left out: {})",
            shortened(&title, 100),
            missing.join(", ")
        );
    }
    reliability(plot, model, &title).document()
}

/// The exact values inside their bands.
pub(super) fn reliability(plot: &Plot, model: &Model, title: &str) -> Picture {
    let y = match plot.quantity {
        Quantity::Reliability => Axis::linear("reliability, R").from(0.0).to(1.0),
        Quantity::Unreliability => Axis::log("unreliability, Q").of_probability(),
    };
    let mut chart = Chart::new(title, horizontal_axis(plot, model), y);
    if let Some(exact) = &plot.exact {
        // A line that is alone needs no legend.
        chart.line(if plot.bands.is_empty() { "" } else { "exact" }, exact);
    }
    for band in &plot.bands {
        // A reader who sees a band thinks of sampling error, unless told.
        let remark = if plot.bands.len() == 1 {
            " (certain limits, not a confidence band)"
        } else {
            ""
        };
        chart.band(
            &format!("{} bounds{remark}", bounds_name(band.kind)),
            &band.spans,
        );
    }
    chart.picture()
}

pub(super) fn hazard(plot: &Plot, model: &Model) -> Option<Picture> {
    let points = plot.hazard.as_ref()?;
    let y = match model.unit() {
        Some(unit) => Axis::linear(&format!("hazard (per {unit})")),
        None => Axis::linear("hazard"),
    };
    let mut chart = Chart::new("", horizontal_axis(plot, model), y.from(0.0));
    chart.line("hazard", points);
    Some(chart.picture())
}

fn horizontal_axis(plot: &Plot, model: &Model) -> Axis {
    let axis = match plot.variable {
        Variable::P => Axis::linear("reliability of each component, p"),
        Variable::Time => time_axis(model.unit()),
    };
    axis.from(0.0).to(plot.end)
}

fn time_axis(unit: Option<&str>) -> Axis {
    Axis::linear(&unit.map_or("time".into(), |unit| format!("time ({unit})")))
}

/// The curve of a repaired system, and its long-run average.
pub(super) fn unavailability(answer: &Availability, title: &str) -> Picture {
    let end = answer.points.last().map_or(1.0, |point| point.time);
    let x = time_axis(answer.unit.as_deref()).from(0.0).to(end);
    let mut chart = Chart::new(
        title,
        x,
        Axis::linear("unavailability").from(0.0).of_probability(),
    );
    let points: Vec<_> = answer
        .points
        .iter()
        .map(|point| (point.time, point.unavailability))
        .collect();
    chart.line("from new", &points);

    let mean = answer.long_run_unavailability;
    let name = if answer.sil.is_some() {
        "PFDavg"
    } else {
        "in the long run"
    };
    chart.line(
        &format!("{name}: {}", number(mean, 3)),
        &[(0.0, mean), (end, mean)],
    );
    let span = |point: &AvailabilityPoint| {
        point
            .interval
            .map(|sure| (point.time, sure.lower, sure.upper))
    };
    if let Some(spans) = answer.points.iter().map(span).collect::<Option<Vec<_>>>() {
        chart.band("95 % interval", &spans);
    }
    chart.picture()
}

/// As a legend or a table has it.
pub(super) fn bounds_name(kind: BoundKind) -> String {
    match kind {
        BoundKind::Bonferroni | BoundKind::Frechet => kind.title().to_owned(),
        other => other.to_string(),
    }
}

impl Importance {
    /// The leading components as bars of the first measure, as an SVG file.
    ///
    /// ```
    /// use pathcut::{Model, Scenario, System};
    ///
    /// let system = System::new(Model::from_formula("A & (B | C)")?, &Scenario::default().p(0.9))?;
    /// assert!(system.importance()?.plot().contains(">0.99<"));
    /// # Ok::<(), pathcut::Error>(())
    /// ```
    pub fn plot(&self) -> String {
        importance_bars(self).document()
    }
}

pub(super) fn importance_bars(importance: &Importance) -> Picture {
    let measure = importance
        .measures
        .first()
        .copied()
        .unwrap_or(Measure::Birnbaum);
    let mut names = Vec::new();
    let mut lengths = Vec::new();
    for component in importance.components.iter().take(MOST_RANKS) {
        names.push(component.name.as_str());
        lengths.push(component.get(measure).unwrap_or(f64::NAN));
    }

    let count = importance.components.len();
    let title = if count > MOST_RANKS {
        format!("The {MOST_RANKS} most important of {count} components")
    } else {
        String::new()
    };

    let mut label = format!("{} importance", measure.title());
    let is_timeless = matches!(measure, Measure::Structural | Measure::BarlowProschan);
    if let Some(time) = importance.time
        && !is_timeless
    {
        let unit = importance.unit.as_deref().unwrap_or_default();
        label += &format!(" at t = {} {unit}", number(time, 6));
    }

    let mut chart = Chart::new(
        &title,
        Axis::linear(&label),
        Axis::rows(shortened_apart(&names, 28)),
    );
    chart.bars(&lengths);
    chart.picture()
}

impl Uncertainty {
    /// The histogram of Q, and below it the parameters that carry its spread, as an SVG file.
    ///
    /// ```
    /// use pathcut::{Model, Scenario, System};
    ///
    /// let system = System::new(Model::load("fixtures/cooling.toml")?, &Scenario::default())?;
    /// assert!(system.uncertainty()?.plot().contains("share of the variance"));
    /// # Ok::<(), pathcut::Error>(())
    /// ```
    pub fn plot(&self) -> String {
        const LEADING: usize = 10;
        let histogram = self.histogram_picture();
        if self.parameters.is_empty() {
            return histogram.document();
        }
        let leading = self.parameters.iter().take(LEADING);
        let (names, shares): (Vec<&str>, Vec<f64>) =
            leading.map(|each| (each.name.as_str(), each.share)).unzip();
        let mut chart = Chart::new(
            "",
            Axis::linear("share of the variance"),
            Axis::rows(shortened_apart(&names, 28)),
        );
        chart.bars(&shares);
        histogram.above(&chart.picture()).document()
    }

    fn histogram_picture(&self) -> Picture {
        let label = "unreliability, Q";
        let x = if self.logarithmic {
            Axis::log(label)
        } else {
            Axis::linear(label)
        };
        let title = format!("Q in {} samples", self.samples);
        let mut chart = Chart::new(
            &title,
            x.of_probability(),
            Axis::linear("share of the samples").from(0.0),
        );

        // The outer bins take in the tails, and are drawn no wider than their neighbours.
        let mut bins = self.histogram.clone();
        if let [first, second, .., next_to_last, last] = &mut bins[..] {
            let beyond = |from: f64, edge: f64| {
                if self.logarithmic {
                    edge / from * edge
                } else {
                    2.0 * edge - from
                }
            };
            first.lower = beyond(second.upper, second.lower);
            last.upper = beyond(next_to_last.lower, next_to_last.upper);
        }
        let steps = bins
            .iter()
            .flat_map(|bin| [bin.lower, bin.upper].map(|x| (x, 0.0, bin.share)));
        chart.band("", &steps.collect::<Vec<_>>());

        let top = bins.iter().map(|bin| bin.share).fold(0.0, f64::max);
        let Quantiles { p05, p50, p95 } = self.quantiles;
        for (name, x) in [
            ("mean", self.mean),
            ("5 %", p05),
            ("median", p50),
            ("95 %", p95),
        ] {
            chart.line(&format!("{name}: {}", number(x, 3)), &[(x, 0.0), (x, top)]);
        }
        chart.picture()
    }
}

//! Probability paper: the records, a law's line and its confidence band.

use super::axis::{Axis, Tick};
use super::chart::Chart;
use crate::error::Result;
use crate::figures::round_step;
use crate::life_data::{Distribution, Estimator, Fit, LawFit, ProbabilityPlot};
use crate::render::text::number;

/// The width of the whole paper, and the height of its plot.
const WIDTH: f64 = 680.0;
const HEIGHT: f64 = 440.0;

impl Fit {
    /// The probability paper of a fitted law, or of the best one, as an SVG file.
    ///
    /// ```
    /// use pathcut::life_data::{Distribution, FitOptions, Records};
    ///
    /// let records = Records::from_times(&[410.0, 620.0, 705.0, 880.0, 950.0], None, None)?;
    /// let fit = records.fit_with(&FitOptions::default().no_test(true))?;
    /// assert!(fit.paper(Some(Distribution::Weibull))?.contains("Weibull paper"));
    /// # Ok::<(), pathcut::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Input`](crate::ErrorKind::Input) if that law was not fitted.
    pub fn paper(&self, law: Option<Distribution>) -> Result<String> {
        Ok(file(self, self.probability_plot(law)?))
    }
}

fn file(fit: &Fit, plot: ProbabilityPlot) -> String {
    let x = time_axis(&plot, fit.unit.as_deref());
    let y = probability_axis(&plot);
    let mut chart = Chart::new(&title(plot.fit), x, y).sized(WIDTH, HEIGHT);

    chart.line(fit.method.in_words(), &plot.line);
    let mut source = match fit.plotted {
        Some(Estimator::Turnbull) => "Turnbull's estimate",
        Some(_) => "median ranks",
        None => "table",
    }
    .to_owned();
    if plot.is_adjusted {
        source += ", adjusted for entry";
    }
    chart.points(&source, plot.points);
    if !plot.band.is_empty() {
        let percent = number(100.0 * fit.confidence, 6);
        chart.band(&format!("{percent} % confidence"), &plot.band);
    }
    chart.picture().document()
}

fn title(fit: &LawFit) -> String {
    let paper = match fit.law {
        Distribution::Exponential => "Exponential law, semi-log paper",
        Distribution::Weibull | Distribution::Weibull3 => "Weibull paper",
        Distribution::Gamma => "Gamma paper",
        Distribution::Normal => "Normal paper",
        Distribution::Lognormal => "Lognormal paper",
        Distribution::Loglogistic => "Log-logistic paper",
    };
    format!("{paper}: {}", fit.parameters_in_words(4))
}

fn time_axis(plot: &ProbabilityPlot, unit: Option<&str>) -> Axis {
    let mut label = "time".to_owned();
    if plot.paper.location != 0.0 {
        label += " since the location";
    }
    if let Some(unit) = unit {
        label += &format!(" ({unit})");
    }

    let (first, last) = plot.times;
    let axis = if !plot.paper.is_logarithmic() {
        Axis::linear(&label)
    } else if (4.0..30.0).contains(&(last / first)) {
        Axis::transformed(&label, f64::ln, dense_time_ticks(first))
    } else {
        Axis::log(&label)
    };
    axis.from(first).to(last)
}

/// Over about one decade, labels at 1, 2 and 5 alone would be too few to read a time from.
fn dense_time_ticks(first: f64) -> Vec<Tick> {
    let mut ticks = Vec::new();
    for factor in [1.0, 2.0, 5.0, 3.0, 4.0, 7.0, 1.5, 6.0, 8.0, 9.0] {
        for decade in [0.0, 1.0, 2.0] {
            let time = factor * 10_f64.powf(first.log10().floor() + decade);
            ticks.push((time, number(time, 3)));
        }
    }
    ticks
}

fn probability_axis(plot: &ProbabilityPlot) -> Axis {
    let (low, high) = plot.heights;
    let paper = plot.paper;
    let mut ticks = Vec::new();
    let label = if paper.shows_reliability() {
        for percent in working_percents(-low) {
            let hazard = -(percent / 100.0).ln();
            ticks.push((paper.height(hazard), number(percent, 15)));
        }
        "still working, R (%)"
    } else {
        for percent in failed_percents() {
            let hazard = -(-percent / 100.0).ln_1p();
            ticks.push((paper.height(hazard), number(percent, 9)));
        }
        "failed, F (%)"
    };
    Axis::transformed(label, |height| height, ticks)
        .from(low)
        .to(high)
}

/// `first`, a tenth of it, a hundredth, and so on.
fn tenths(first: f64, count: i32) -> Vec<f64> {
    (0..count)
        .map(|power| first * 10_f64.powi(-power))
        .collect()
}

/// Where to put ticks for F, the most wanted first.
fn failed_percents() -> Vec<f64> {
    let mut percents = vec![50.0, 10.0, 90.0];
    percents.extend(tenths(1.0, 14));
    percents.extend(tenths(1.0, 6).iter().map(|rest| 100.0 - rest));
    percents.extend([20.0, 30.0, 70.0]);
    percents.extend(tenths(5.0, 4));
    percents.extend(tenths(2.0, 4));
    percents.extend([80.0, 95.0, 40.0, 60.0, 3.0]);
    percents
}

/// Where to put ticks for R, down to the cumulative hazard `deepest`.
fn working_percents(deepest: f64) -> Vec<f64> {
    /// The cumulative hazard over which R halves, and that over which it falls to a tenth.
    const HALVING: f64 = 0.7;
    const DECADE: f64 = 2.3;

    let mut percents = Vec::new();
    if deepest < HALVING {
        let step = round_step(-100.0 * (-deepest).exp_m1());
        percents.extend((0..10).map(|count| 100.0 - step * f64::from(count)));
        percents.retain(|&percent| percent > 0.0);
        return percents;
    }

    let factors: &[f64] = match deepest {
        ..6.0 => &[100.0, 50.0, 20.0, 30.0, 70.0, 40.0, 80.0, 60.0, 90.0],
        ..14.0 => &[100.0, 50.0, 20.0],
        _ => &[100.0],
    };
    let decades = ((deepest / DECADE) as i32).min(-f64::MIN_10_EXP);
    for &factor in factors {
        percents.extend(tenths(factor, decades + 1));
    }
    percents
}

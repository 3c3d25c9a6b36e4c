//! What a law's probability paper shows: the records, the law's line and its confidence band.
//!
//! A point is a time since the paper's location, with a [`Paper::height`].

use super::options::Distribution;
use super::probability_paper::{Paper, PlottingPosition};
use super::result::{Fit, LawFit};
use crate::error::{Error, Result};

/// Intervals along the line and the band.
const INTERVALS: u32 = 80;

/// The shares of the records' range by which the paper reaches beyond them.
const TIME_MARGIN: f64 = 0.08;
const HEIGHT_MARGIN: f64 = 0.18;

pub(crate) struct ProbabilityPlot<'a> {
    pub fit: &'a LawFit,
    pub paper: Paper,
    pub points: Vec<(f64, f64)>,
    /// Whether the heights of some points rest on the law too.
    pub is_adjusted: bool,
    pub line: Vec<(f64, f64)>,
    /// Times, each with the heights at the lower and the upper confidence limit of the cumulative
    /// hazard. Empty if there are no limits.
    pub band: Vec<(f64, f64, f64)>,
    /// The ends of the paper.
    pub times: (f64, f64),
    pub heights: (f64, f64),
}

impl Fit {
    /// The plot of a fitted law, or of the best one.
    pub(crate) fn probability_plot(
        &self,
        law: Option<Distribution>,
    ) -> Result<ProbabilityPlot<'_>> {
        if let Some(fit) = law.or(self.best).and_then(|law| self.law(law)) {
            return Ok(ProbabilityPlot::new(fit, &self.positions));
        }

        let mut cause = "there is no fit to draw".to_owned();
        let is_meant =
            |(unfitted, _): &&(Distribution, String)| law.is_none_or(|law| law == *unfitted);
        if let Some((law, reason)) = self.unfitted.iter().find(is_meant) {
            cause += &format!(" ({law}: {reason})");
        }
        Err(Error::input(cause).help("choose another law"))
    }
}

impl<'a> ProbabilityPlot<'a> {
    fn new(fit: &'a LawFit, positions: &[PlottingPosition]) -> Self {
        let paper = Paper::of(fit.law, fit.fitted_law());
        let mut points = Vec::new();
        for position in positions {
            // The law supplies the hazard of the ages at which no unit was seen.
            let unseen = position
                .since
                .map(|age| fit.fitted_law().at(age).cumulative);
            let height = paper.height(position.hazard + unseen.unwrap_or(0.0));
            if paper.x(position.time).is_finite() && height.is_finite() {
                points.push((position.time - paper.location, height));
            }
        }

        let mut shown: Vec<f64> = points.iter().map(|&(time, _)| time).collect();
        if shown.is_empty() {
            // An estimate that falls to 0 at once has no point, but still tells where to look.
            shown.extend(positions.iter().map(|at| at.time - paper.location));
        }
        let times = times_across(paper, &shown);
        let mut line = Vec::new();
        for &time in &times {
            let hazard = fit.fitted_law().at(time + paper.location).cumulative;
            line.push((time, paper.height(hazard)));
        }

        // The frame follows the middle of the line, since a bad fit's ends may be anywhere.
        let framed = points.iter().chain([&line[line.len() / 2]]);
        let (low, high) = widened(framed.map(|&(_, height)| height).collect(), HEIGHT_MARGIN);
        let high = if paper.shows_reliability() { 0.0 } else { high };

        let near_frame = |hazard: f64| {
            paper
                .height(hazard)
                .clamp(2.0 * low - high, 2.0 * high - low)
        };
        let mut band = Vec::new();
        for &time in &times {
            if let Some(limits) = fit.hazard_interval(time + paper.location) {
                band.push((time, near_frame(limits.lower), near_frame(limits.upper)));
            }
        }
        Self {
            fit,
            paper,
            points,
            is_adjusted: positions.iter().any(|at| at.since.is_some()),
            line,
            band,
            times: (times[0], times[times.len() - 1]),
            heights: (low, high),
        }
    }
}

/// Times that are evenly spread on the paper, from a little before those shown to a little
/// after.
fn times_across(paper: Paper, shown: &[f64]) -> Vec<f64> {
    let places = shown.iter().map(|time| paper.x(time + paper.location));
    let (mut first, mut last) = widened(places.collect(), TIME_MARGIN);
    if paper.shows_reliability() {
        // That line starts at time 0.
        first = 0.0;
        last = shown.last().map_or(last, |time| (1.0 + TIME_MARGIN) * time);
    } else if !paper.is_logarithmic() {
        first = first.max(0.0);
    }

    let mut times = Vec::new();
    for step in 0..=INTERVALS {
        let x = first + (last - first) * f64::from(step) / f64::from(INTERVALS);
        times.push(if paper.is_logarithmic() { x.exp() } else { x });
    }
    times
}

/// The range of the finite values, with a share of it added at both ends.
fn widened(mut values: Vec<f64>, share: f64) -> (f64, f64) {
    values.retain(|value| value.is_finite());
    let low = values.iter().copied().reduce(f64::min).unwrap_or(0.0);
    let high = values.iter().copied().reduce(f64::max).unwrap_or(1.0);
    let margin = if high > low {
        share * (high - low)
    } else {
        0.5
    };
    (low - margin, high + margin)
}

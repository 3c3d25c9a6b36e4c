//! Probability paper: the axes on which a law is a straight line, and the records' places there.

use super::law::{gamma_quantile, parameters};
use super::location_scale::LocationScale;
use super::nonparametric::{Fall, JOHNSONS_SPARE, Point, Step, ranks};
use super::options::Distribution;
use super::sample::Sample;
use crate::model::law::Law;

/// A point to plot or to regress on.
#[derive(Clone, Copy, Debug)]
pub(super) struct PlottingPosition {
    pub time: f64,
    /// The cumulative hazard −ln R.
    pub hazard: f64,
    /// The failures that it stands for.
    pub weight: f64,
    /// The age from which `hazard` counts, if the records tell nothing of the hazard before it.
    pub since: Option<f64>,
}

impl PlottingPosition {
    fn new(point: Point, weight: f64) -> Self {
        // From the smaller of R and F, which has all its digits.
        let hazard = if point.unreliability < 0.5 {
            -(-point.unreliability).ln_1p()
        } else {
            -point.reliability.ln()
        };
        Self {
            time: point.time,
            hazard,
            weight,
            since: None,
        }
    }

    /// One at the end of each fall. The hazard counts anew wherever the estimate breaks off: after
    /// ages at which no unit was watched, and after a fall to 0.
    pub fn of_falls(falls: &[Fall], sample: &Sample) -> Vec<Self> {
        let mut gaps = sample.gaps().into_iter().peekable();
        let mut since = sample.earliest_entry();
        let mut hazard = 0.0;
        let mut positions = Vec::with_capacity(falls.len());
        for fall in falls {
            while let Some((_, end)) = gaps.next_if(|&(_, end)| end < fall.to) {
                since = Some(end);
                hazard = 0.0;
            }
            hazard += fall.hazard;
            positions.push(Self {
                time: fall.to,
                hazard,
                weight: 1.0,
                since,
            });
            if hazard.is_infinite() {
                since = Some(fall.to);
                hazard = 0.0;
            }
        }
        positions
    }

    /// Those of a table of R(t).
    pub fn of_table(steps: &[Step]) -> Vec<Self> {
        steps
            .iter()
            .map(|step| Self::new(step.point, 1.0))
            .collect()
    }

    /// Median ranks by Johnson's method: one for each failure, or for each interval's end.
    pub fn of_sample(sample: &Sample) -> Vec<Self> {
        let most_parts = sample.most_parts_per_event();
        let mut positions = Vec::new();
        for rank in ranks(sample, JOHNSONS_SPARE) {
            let failed = rank.event.failed;
            if failed == 0.0 {
                continue;
            }
            if sample.is_grouped() {
                positions.push(Self::new(rank.median(failed, sample.units), 1.0));
                continue;
            }
            // Where counts are huge, evenly spaced ranks stand for their neighbours.
            let parts = failed.min(most_parts);
            let each = failed / parts;
            for part in 0..parts as u32 {
                let place = 0.5 + each * (f64::from(part) + 0.5);
                positions.push(Self::new(rank.median(place, sample.units), each));
            }
        }
        positions
    }
}

/// One law's paper. Two of them depend on a parameter.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Paper {
    pub(super) law: Distribution,
    pub(super) gamma_shape: f64,
    /// Time is counted from here.
    pub location: f64,
}

impl Paper {
    pub(super) fn of(law: Distribution, fitted: &Law) -> Self {
        let [gamma_shape, _, location] = parameters(fitted);
        Self {
            law,
            gamma_shape,
            location,
        }
    }

    /// Whether its time axis is.
    pub fn is_logarithmic(self) -> bool {
        !matches!(self.law, Distribution::Exponential | Distribution::Normal)
    }

    /// The exponential law's paper has R on a logarithmic axis, so its line falls. All others have
    /// F, and their lines rise.
    pub fn shows_reliability(self) -> bool {
        self.law == Distribution::Exponential
    }

    /// The straightened time; not finite if the paper has no place for it.
    pub(super) fn x(self, time: f64) -> f64 {
        if self.is_logarithmic() {
            (time - self.location).ln()
        } else {
            time
        }
    }

    /// The straightened probability at a cumulative hazard, with which it rises; not finite if the
    /// paper has no place for it.
    pub(super) fn y(self, hazard: f64) -> f64 {
        match LocationScale::of(self.law) {
            Some(family) => family.quantile(hazard),
            None if self.law == Distribution::Gamma => {
                gamma_quantile(self.gamma_shape, hazard).ln()
            }
            None => hazard,
        }
    }

    /// How high on the paper a cumulative hazard lies.
    pub fn height(self, hazard: f64) -> f64 {
        if self.shows_reliability() {
            -self.y(hazard)
        } else {
            self.y(hazard)
        }
    }
}

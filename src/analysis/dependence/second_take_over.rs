//! A sojourn in which the members' ages depend on two take-overs, as with two running and two spares.
//!
//! Each of its outputs at a time is a double integral over the moments of those take-overs. That takes
//! some ten thousand points, so it is not tabulated, but found for each time that is asked for.

use itertools::Itertools;

use super::renewal::CUT_POWERS;
use super::sojourn::Sojourn;
use crate::budget::Budget;
use crate::error::Result;
use crate::numeric::calculus::{Quadrature, TanhSinh, from_either_end};

/// The fine rule of tanh-sinh has about twice the digits of the coarse one, whose error this is.
const ACCURACY: Quadrature = Quadrature {
    relative: 1e-4,
    absolute: 1e-35,
    splits: 100,
};
/// What one point costs the budget.
const STEPS_PER_POINT: usize = 16;

/// The sojourn between the two take-overs.
pub(super) struct First<'a> {
    pub sojourn: &'a Sojourn,
    /// The rate at which it begins at a time.
    pub entering: &'a (dyn Fn(f64) -> f64 + Sync),
    /// Its output that leads to the second.
    pub output: usize,
    /// The times at which its outputs, or that rate, are not smooth.
    pub kinks: &'a [f64],
}

/// What the second sojourn's outputs at a time owe to this first one.
pub(super) fn outputs(
    first: &First,
    second: &Sojourn,
    time: f64,
    budget: &Budget,
) -> Result<Vec<f64>> {
    let mut cuts = first.cuts(time);
    for (past, speed, age) in second.turns() {
        // The first take-over may come at once, or just before the second.
        for before in [past.early, past.late] {
            let since = (age - before * time) / (speed - before);
            cuts.push((time - since, since));
        }
    }
    ACCURACY.vector(
        TanhSinh::between(time, cuts),
        second.outputs.len(),
        |points| {
            let rows = budget.try_map_parallel(points.len(), |index| {
                let (began, since) = from_either_end(points[index], time);
                first.leading_to(second, began, since, budget)
            });
            Ok(rows?.concat())
        },
    )
}

impl First<'_> {
    /// Where to cut an integral from 0 to `end`, each as its distances from both.
    fn cuts(&self, end: f64) -> Vec<(f64, f64)> {
        let mut cuts = self
            .kinks
            .iter()
            .map(|&kink| (kink, end - kink))
            .collect_vec();
        // Lives that are short beside the whole matter only near its ends.
        let scale = self.sojourn.scale().unwrap_or(end);
        for power in CUT_POWERS.into_iter().filter(|&power| power > 0.0) {
            let near = scale * power.exp();
            if near < end / 4.0 {
                cuts.extend([(near, end - near), (end - near, near)]);
            }
        }
        cuts
    }

    /// The second sojourn's outputs, for each unit of time in which it `began`, when it has gone on `since`.
    fn leading_to(
        &self,
        second: &Sojourn,
        began: f64,
        since: f64,
        budget: &Budget,
    ) -> Result<Vec<f64>> {
        let mut cuts = self.cuts(began);
        for (past, speed, age) in self.sojourn.turns() {
            let late = (age - past.late * began) / (speed - past.late);
            cuts.push((began - late, late));
        }
        for (past, speed, age) in second.turns() {
            let late = (age - speed * since - past.early * began) / (past.late - past.early);
            cuts.push((began - late, late));
        }

        let width = second.outputs.len();
        let mut ending = vec![0.0; self.sojourn.outputs.len()];
        let mut sums = ACCURACY.vector(TanhSinh::between(began, cuts), width, |points| {
            budget.spend(points.len() * STEPS_PER_POINT)?;
            let mut values = vec![0.0; points.len() * width];
            for (&point, row) in points.iter().zip(values.chunks_mut(width)) {
                let (early, late) = from_either_end(point, began);
                self.sojourn
                    .spread((self.entering)(early), [early, 0.0], late, &mut ending);
                second.spread(ending[self.output], [early, late], since, row);
            }
            Ok(values)
        })?;
        // The flow came multiplied by its time.
        sums.iter_mut().for_each(|sum| *sum /= began);
        Ok(sums)
    }
}

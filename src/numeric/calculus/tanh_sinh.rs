//! Tanh-sinh quadrature (Takahasi and Mori 1974), whose nodes crowd towards both ends of a range.
//!
//! It takes a density that is infinite at an end in a few dozen points, where Gauss–Kronrod panels
//! take hundreds. That counts in a double integral.

use std::f64::consts::PI;

use itertools::Itertools;

use super::Panel;
use crate::sorting::Arrange;

/// The nodes reach to within exp(−π sinh `REACH`), or 1e-37, of each end.
const REACH: i32 = 4;
/// Nodes in a unit of that reach, at first and before a panel is halved.
const FEWEST: i32 = 8;
const MOST: i32 = 32;

/// A point of the range, as its distances from the start and from the end.
type Place = (f64, f64);

/// A node as a [`Place`] in the range from 0 to `end`. Those in the later half are negative, and count
/// back from the end, so that they keep their digits.
pub(crate) fn from_either_end(node: f64, end: f64) -> Place {
    if node > 0.0 {
        (node, end - node)
    } else {
        (end + node, -node)
    }
}

/// A part of a range that starts at 0.
#[derive(Clone, Copy, Debug)]
pub(crate) struct TanhSinh {
    from: Place,
    to: Place,
    density: i32,
}

impl TanhSinh {
    /// The range from 0 to `end`, divided at those of the cuts that lie inside it.
    pub fn between(end: f64, mut cuts: Vec<Place>) -> Vec<Self> {
        cuts.retain(|&(before, after)| before > 0.0 && after > 0.0);
        cuts.extend([(0.0, end), (end, 0.0)]);
        cuts.arrange_by(|a, b| a.0.total_cmp(&b.0).then(b.1.total_cmp(&a.1)));
        let panels = cuts.into_iter().tuple_windows().map(|(from, to)| Self {
            from,
            to,
            density: FEWEST,
        });
        panels.filter(|panel| panel.length() > 0.0).collect()
    }

    fn length(&self) -> f64 {
        if self.to.0 < self.from.1 {
            self.to.0 - self.from.0
        } else {
            self.from.1 - self.to.1
        }
    }
}

impl Panel for TanhSinh {
    fn nodes(&self, mut visit: impl FnMut(f64, f64, f64)) {
        let (length, step) = (self.length(), 1.0 / f64::from(self.density));
        for index in 0..=REACH * self.density {
            let growth = (f64::from(index) * step).exp();
            let odds = (-0.5 * PI * (growth - growth.recip())).exp();
            let far = length / (1.0 + odds);
            let near = far * odds;
            let fine = step * 0.5 * PI * (growth + growth.recip()) * near / (1.0 + odds);
            let coarse = if index % 2 == 0 { 2.0 * fine } else { 0.0 };
            for (left, right) in
                [(near, far), (far, near)]
                    .into_iter()
                    .take(if index == 0 { 1 } else { 2 })
            {
                let (before, after) = (self.from.0 + left, self.to.1 + right);
                if before.min(after) > 0.0 {
                    visit(if before < after { before } else { -after }, fine, coarse);
                }
            }
        }
    }

    fn split(&self) -> Vec<Self> {
        if self.density < MOST {
            return vec![Self {
                density: 2 * self.density,
                ..*self
            }];
        }
        let half = 0.5 * self.length();
        let middle = (self.from.0 + half, self.to.1 + half);
        [(self.from, middle), (middle, self.to)]
            .map(|(from, to)| Self { from, to, ..*self })
            .to_vec()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::calculus::Quadrature;

    #[test]
    fn a_density_may_be_infinite_at_both_ends() {
        let arcsine = |node| {
            let (before, after) = from_either_end(node, 3.0);
            (before * after).sqrt().recip()
        };
        for cuts in [vec![], vec![(1.0, 2.0), (4.0, -1.0)]] {
            let area = Quadrature::FINE
                .scalar(TanhSinh::between(3.0, cuts), arcsine)
                .unwrap();
            assert!((area - PI).abs() < 1e-13, "{area}");
        }
    }
}

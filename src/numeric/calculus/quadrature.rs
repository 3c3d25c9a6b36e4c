//! Adaptive Gauss–Kronrod quadrature (Piessens and others 1983) of vectors, with the integrand
//! asked for many points at once. Each panel takes 21 of them.

use itertools::Itertools;

use crate::error::{Error, Result};

/// The upper half of the 21-point Kronrod rule: a node, its weight, and its weight in the 10-point
/// Gauss rule.
const KRONROD: [(f64, f64, f64); 11] = [
    (0.0, 0.1494455540029169, 0.0),
    (
        0.14887433898163122,
        0.14773910490133849,
        0.29552422471475287,
    ),
    (0.2943928627014602, 0.14277593857706009, 0.0),
    (0.4333953941292472, 0.13470921731147334, 0.26926671930999635),
    (0.5627571346686047, 0.12349197626206584, 0.0),
    (0.6794095682990244, 0.10938715880229764, 0.21908636251598204),
    (0.7808177265864169, 0.0931254545836976, 0.0),
    (0.8650633666889845, 0.07503967481091996, 0.1494513491505806),
    (0.9301574913557082, 0.054755896574351995, 0.0),
    (
        0.9739065285171717,
        0.032558162307964725,
        0.06667134430868814,
    ),
    (0.9956571630258081, 0.011694638867371874, 0.0),
];

/// Values asked for in one call, which bounds the memory.
const BATCH: usize = 1 << 16;

/// A piece of the range, with a fine rule and a coarse one that gauges its error.
pub(crate) trait Panel: Sized {
    /// Visits each node with its fine and its coarse weight.
    fn nodes(&self, visit: impl FnMut(f64, f64, f64));

    /// Smaller panels that cover the same range.
    fn split(&self) -> Vec<Self>;
}

/// An interval. Its ends are never evaluated, so the integrand may jump there.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Span {
    Linear(f64, f64),
    /// Nodes spread evenly in ln x, between two ends of one sign: for powers of x, and for unknown
    /// scales.
    Logarithmic(f64, f64),
}

impl Span {
    /// Spans between `points` of 0 or more, given in any order. Those only a few roundings wide are
    /// left out.
    pub fn between(mut points: Vec<f64>) -> Vec<Self> {
        points.sort_by(f64::total_cmp);
        points
            .into_iter()
            .tuple_windows()
            .filter(|(from, to)| to - from > 4.0 * f64::EPSILON * to)
            .map(|(from, to)| Self::new(from, to))
            .collect()
    }

    /// The kind that suits these ends.
    pub fn new(from: f64, to: f64) -> Self {
        let wide = from > 0.0 && to > 2.0 * from || to < 0.0 && from < 2.0 * to;
        if wide {
            Self::Logarithmic(from, to)
        } else {
            Self::Linear(from, to)
        }
    }

    pub fn ends(self) -> (f64, f64) {
        let (Self::Linear(from, to) | Self::Logarithmic(from, to)) = self;
        (from, to)
    }

    /// The same span on the other side of 0.
    pub fn mirrored(self) -> Self {
        Self::new(-self.ends().1, -self.ends().0)
    }

    fn middle(self) -> f64 {
        match self {
            Self::Linear(from, to) => from.midpoint(to),
            Self::Logarithmic(from, to) => (from.abs().sqrt() * to.abs().sqrt()).copysign(to),
        }
    }
}

/// Rising edges, with more after each: at the distance `first`, and then at `growth` times the last.
/// What an edge sets off may be over in a moment, which a long span would step over.
pub(crate) fn graded(edges: &[f64], first: f64, growth: f64) -> Vec<f64> {
    let mut all = edges[..1].to_vec();
    for (&from, &to) in edges.iter().tuple_windows() {
        let mut offset = first;
        while 2.0 * offset < to - from {
            all.push(from + offset);
            offset *= growth;
        }
        all.push(to);
    }
    all.dedup();
    all
}

impl Panel for Span {
    fn nodes(&self, mut visit: impl FnMut(f64, f64, f64)) {
        let mirrored = KRONROD[1..]
            .iter()
            .map(|&(node, fine, coarse)| (-node, fine, coarse));
        let middle = self.middle();
        let half = match *self {
            Self::Linear(from, to) => 0.5 * (to - from),
            Self::Logarithmic(_, to) => (to / middle).ln(),
        };
        for (node, fine, coarse) in mirrored.chain(KRONROD) {
            let (x, stretch) = match self {
                Self::Linear(..) => (middle + half * node, half),
                Self::Logarithmic(..) => {
                    let x = middle * (half * node).exp();
                    (x, half * x)
                }
            };
            visit(x, fine * stretch, coarse * stretch);
        }
    }

    fn split(&self) -> Vec<Self> {
        let (from, to) = self.ends();
        let middle = self.middle();
        vec![Self::new(from, middle), Self::new(middle, to)]
    }
}

/// How closely to integrate. Each entry's error is held to `relative` times its size, plus
/// `absolute`.
///
/// The error is that of the coarse rule, so a smooth integrand comes out several digits better than
/// asked.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Quadrature {
    pub relative: f64,
    pub absolute: f64,
    /// Splits allowed before giving up, besides one for each starting panel.
    pub splits: usize,
}

impl Default for Quadrature {
    fn default() -> Self {
        Self::FINE
    }
}

/// Behind a reference, so that the loop is compiled once for all integrands.
type Integrand<'a> = &'a mut dyn FnMut(&[f64]) -> Result<Vec<f64>>;

/// A panel with each entry's integral and error.
struct Estimate<P>(P, Vec<(f64, f64)>);

impl Quadrature {
    /// Near the last digit, for a smooth integrand.
    pub const FINE: Self = Self {
        relative: 1e-11,
        absolute: 1e-300,
        splits: 4000,
    };

    /// The integral of a function of one value.
    pub fn scalar(&self, panels: Vec<impl Panel>, mut f: impl FnMut(f64) -> f64) -> Result<f64> {
        Ok(self.vector(panels, 1, |points| {
            Ok(points.iter().map(|&x| f(x)).collect())
        })?[0])
    }

    /// The integrals of `width` functions. `f` gives `width` values for its first point, then for
    /// the next, and so on.
    pub fn vector<P: Panel>(
        &self,
        panels: Vec<P>,
        width: usize,
        mut f: impl FnMut(&[f64]) -> Result<Vec<f64>>,
    ) -> Result<Vec<f64>> {
        Ok(self.refine(panels, width, &mut f)?.0)
    }

    /// The nodes and weights that integrate those functions, for others that are as smooth.
    pub fn rule<P: Panel>(
        &self,
        panels: Vec<P>,
        width: usize,
        mut f: impl FnMut(&[f64]) -> Result<Vec<f64>>,
    ) -> Result<Vec<(f64, f64)>> {
        let mut nodes = Vec::new();
        for Estimate(panel, _) in self.refine(panels, width, &mut f)?.1 {
            panel.nodes(|x, weight, _| nodes.push((x, weight)));
        }
        Ok(nodes)
    }

    /// The integrals, and the panels that were fine enough for them.
    fn refine<P: Panel>(
        &self,
        mut panels: Vec<P>,
        width: usize,
        f: Integrand,
    ) -> Result<(Vec<f64>, Vec<Estimate<P>>)> {
        let mut done = Vec::new();
        let mut splits_left = self.splits + panels.len();
        loop {
            estimate(panels, width, f, &mut done)?;
            let mut totals = vec![(0.0, 0.0); width];
            for Estimate(_, entries) in &done {
                for (sum, part) in totals.iter_mut().zip(entries) {
                    *sum = (sum.0 + part.0, sum.1 + part.1);
                }
            }
            let allowed = |entry: usize| self.relative * totals[entry].0.abs() + self.absolute;
            let open = (0..width)
                .filter(|&entry| totals[entry].1 > allowed(entry))
                .collect_vec();
            let finite = totals.iter().all(|(value, _)| value.is_finite());
            if finite && open.is_empty() {
                return Ok((totals.iter().map(|(value, _)| *value).collect(), done));
            }
            let blame = |panel: &Estimate<P>| {
                open.iter()
                    .map(|&i| panel.1[i].1 / allowed(i))
                    .fold(0.0, f64::max)
            };
            let worst = done.iter().map(blame).fold(0.0, f64::max);
            let rough = done
                .extract_if(.., |panel| blame(panel) >= worst / 8.0)
                .collect_vec();
            if !finite || rough.len() > splits_left {
                return Err(Error::limit(
                    "an integral does not settle to the stated accuracy",
                ));
            }
            splits_left -= rough.len();
            panels = rough.iter().flat_map(|panel| panel.0.split()).collect();
        }
    }
}

fn estimate<P: Panel>(
    panels: Vec<P>,
    width: usize,
    f: Integrand,
    done: &mut Vec<Estimate<P>>,
) -> Result<()> {
    let mut panels = panels.into_iter().peekable();
    while panels.peek().is_some() {
        let mut points = Vec::new();
        let mut weights = Vec::new();
        let first = done.len();
        while let Some(panel) = panels.next_if(|_| points.len() * width < BATCH) {
            panel.nodes(|x, fine, coarse| {
                points.push(x);
                weights.push((done.len(), fine, fine - coarse));
            });
            done.push(Estimate(panel, vec![(0.0, 0.0); width]));
        }
        for (values, (panel, fine, excess)) in f(&points)?.chunks(width.max(1)).zip(weights) {
            for (sum, value) in done[panel].1.iter_mut().zip(values) {
                *sum = (sum.0 + fine * value, sum.1 + excess * value);
            }
        }
        for entry in done[first..].iter_mut().flat_map(|panel| &mut panel.1) {
            entry.1 = entry.1.abs();
        }
    }
    Ok(())
}

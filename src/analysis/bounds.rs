//! Bounds on R from the minimal sets, each under its own assumption.
//!
//! - Min-max bounds (Barlow and Proschan 1975) take the likeliest path and cut, and need no family.
//! - Product bounds (Esary and Proschan 1963) take a few passes over each family, however many sets
//!   it holds.
//! - Bonferroni's bounds take the pairs of nodes in the diagram of the cuts.
//! - Fréchet's bounds take the path and the cut with the least sums, and need no family either.

use serde::{Deserialize, Serialize};

use super::{Interval, Part, Property, System};
use crate::budget::cost::limit;
use crate::error::{Error, Result, Sentence, Setting, say};
use crate::numeric::calculus::Real;
use crate::numeric::{DoubleDouble, Probability, ScaledFloat, Semiring};
use crate::options::{choice, setters};
use crate::structure::{ByWeight, Family, SetKind, weight_of};

/// A kind of bounds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum BoundKind {
    /// From the likeliest path and the likeliest cut.
    MinMax,
    /// Esary and Proschan's, from all paths and all cuts.
    Product,
    /// From the first two inclusion–exclusion sums over the cuts.
    Bonferroni,
    /// Fréchet's, from the components' own probabilities under any dependence.
    Frechet,
}

choice!(
    BoundKind,
    "kind of bounds",
    [
        MinMax = "min-max",
        Product = "product" | "esary-proschan",
        Bonferroni = "bonferroni",
        Frechet = "frechet" | "fréchet"
    ]
);

/// Which bounds to give.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct BoundsOptions {
    /// This kind alone, at any cost. Without it, a kind that is too costly is skipped.
    pub kind: Option<BoundKind>,
}

setters!(BoundsOptions { kind: BoundKind });

/// A lower and an upper bound on R.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Bound {
    /// R is at least this.
    pub lower: f64,
    /// R is at most this.
    pub upper: f64,
    /// The same bounds on Q, to their own precision.
    pub unreliability: Interval,
    /// What must be true of the components for the bounds to hold.
    pub assumption: &'static str,
    /// The likeliest path, which gives the lower min-max bound.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub path: Option<Vec<String>>,
    /// The likeliest cut, which gives the upper min-max bound.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cut: Option<Vec<String>>,
}

/// The kinds of bounds that were asked for.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Bounds {
    /// max over paths of ∏p ≤ R ≤ min over cuts of (1 − ∏q).
    #[serde(skip_serializing_if = "Option::is_none")]
    pub min_max: Option<Part<Bound>>,
    /// ∏ over cuts of (1 − ∏q) ≤ R ≤ 1 − ∏ over paths of (1 − ∏p).
    #[serde(skip_serializing_if = "Option::is_none")]
    pub product: Option<Part<Bound>>,
    /// S1 − S2 ≤ Q ≤ S1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub bonferroni: Option<Part<Bound>>,
    /// max over paths of 1 − Σq ≤ R ≤ min over cuts of Σp, within 0 and 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub frechet: Option<Part<Bound>>,
}

impl Bounds {
    /// The kinds that are there, from those that assume least.
    pub(crate) fn kinds(&self) -> impl Iterator<Item = (BoundKind, &Part<Bound>)> {
        let kinds = [
            (BoundKind::Frechet, &self.frechet),
            (BoundKind::MinMax, &self.min_max),
            (BoundKind::Product, &self.product),
            (BoundKind::Bonferroni, &self.bonferroni),
        ];
        kinds
            .into_iter()
            .filter_map(|(kind, part)| Some((kind, part.as_ref()?)))
    }
}

impl Bound {
    /// R and Q at the lower bound, and at the upper.
    pub(crate) fn ends(&self) -> [Probability; 2] {
        [
            Probability {
                p: self.lower,
                q: self.unreliability.upper,
            },
            Probability {
                p: self.upper,
                q: self.unreliability.lower,
            },
        ]
    }

    fn new(worst: Probability, best: Probability, assumption: &'static str) -> Self {
        let unreliability = Interval {
            lower: best.q,
            upper: worst.q,
        };
        Self {
            lower: worst.p,
            upper: best.p,
            unreliability,
            assumption,
            path: None,
            cut: None,
        }
    }
}

/// A family of up to so many sets is multiplied out set by set.
const FEW_SETS: u32 = 256;
/// e to the minus this is 0 in doubles.
const UNDERFLOW: f64 = 746.0;
/// A series whose ratio is at most ½ has reached the last digit after so many terms.
const MOST_TERMS: i32 = 64;
const LAST_DIGIT: f64 = 1e-17;
/// What the joint probability of two cuts costs, beside a step for each word of their members.
const STEPS_PER_PAIR: usize = 16;
const UNDER_ANY_DEPENDENCE: &str = "Bonferroni's and Fréchet's bounds hold under any dependence";
/// Under dependence, each pair of cuts is solved by itself.
const MOST_JOINT_CUTS: usize = 5000;

impl System {
    /// Every kind of bounds that is not too costly.
    ///
    /// ```
    /// use pathcut::{Model, Scenario, System};
    ///
    /// let model = Model::load("fixtures/bridge.toml")?;
    /// let bridge = System::new(model, &Scenario::default().p(0.9))?;
    /// let min_max = bridge.bounds()?.min_max.unwrap();
    /// assert_eq!(min_max.get().map(|bound| (bound.lower, bound.upper)), Some((0.81, 0.99)));
    /// # Ok::<(), pathcut::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// - [`Input`](crate::ErrorKind::Input) if the system has negations, or a component lacks data.
    /// - [`Limit`](crate::ErrorKind::Limit) if the budget runs out.
    pub fn bounds(&self) -> Result<Bounds> {
        self.bounds_with(&BoundsOptions::default())
    }

    /// One kind of bounds, or all.
    ///
    /// ```
    /// use pathcut::{BoundKind, BoundsOptions, Model, Scenario, System};
    ///
    /// let model = Model::load("fixtures/bridge.toml")?;
    /// let bridge = System::new(model, &Scenario::default().p(0.9))?;
    /// let bounds = bridge.bounds_with(&BoundsOptions::default().kind(BoundKind::Product))?;
    /// assert!(bounds.product.is_some() && bounds.min_max.is_none());
    /// # Ok::<(), pathcut::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`bounds`](Self::bounds), and also if the kind that is asked for does not hold for
    /// this system.
    pub fn bounds_with(&self, options: &BoundsOptions) -> Result<Bounds> {
        self.bounds_allowing(options.kind, limit::BOUNDS)
    }

    /// Unless `only` one kind is asked for, each may take so many steps.
    pub(crate) fn bounds_allowing(&self, only: Option<BoundKind>, steps: u64) -> Result<Bounds> {
        self.require(Property::Coherence, |_| {
            Error::input("these bounds need a coherent system, and this one has negations").advise(
                say!(
                    "{} gives the exact value, or a sure interval with {}",
                    Sentence::call("reliability", &[]),
                    Setting::Tolerance
                ),
            )
        })?;
        let chances = self.marginal_chances()?;
        let part = |kind, steps, find: fn(&Self, &[Probability]) -> Result<Bound>| match only {
            None => {
                let found = find(&self.with_step_limit(steps), &chances);
                Part::new(
                    found,
                    say!(
                        "ask for it with {}",
                        Sentence::call("bounds", &[&Setting::Kind.to(kind)])
                    ),
                )
                .map(Some)
            }
            Some(only) if only == kind => find(self, &chances).map(|bound| Some(Part::Done(bound))),
            Some(_) => Ok(None),
        };
        Ok(Bounds {
            min_max: part(BoundKind::MinMax, steps, Self::min_max)?,
            product: part(BoundKind::Product, steps, Self::product)?,
            bonferroni: part(BoundKind::Bonferroni, steps, Self::bonferroni)?,
            frechet: part(BoundKind::Frechet, steps, Self::frechet)?,
        })
    }

    /// A path fails with at most the sum of its members' q, and a cut holds with at most the sum of
    /// their p.
    fn frechet(&self, chances: &[Probability]) -> Result<Bound> {
        let wide = Probability::widen(chances);
        let side = |kind: SetKind| -> Result<Probability> {
            let works = kind.works();
            // The least sum of x is the greatest product of e⁻ˣ.
            let stand_in = |chance: &Probability| {
                let holds = Probability::from_cumulative_hazard(*chance.of(!works));
                if works { holds } else { holds.swapped() }
            };
            let stand_ins: Vec<_> = chances.iter().map(stand_in).collect();
            let set = self
                .structure()?
                .likeliest(kind, &stand_ins, &self.budget)?;
            let sum = set.map(|set| {
                set.iter().fold(DoubleDouble::from(0.0), |sum, &member| {
                    sum.plus(wide[member].of(!works))
                })
            });
            // The stated probabilities are exact to about 32 digits.
            Ok(match sum {
                Some(sum) if DoubleDouble::from(1.0).minus(sum).get() > 1e-28 => {
                    Probability::completing(!works, sum).rounded()
                }
                _ => Probability::certain(!works),
            })
        };
        Ok(Bound::new(
            side(SetKind::Paths)?,
            side(SetKind::Cuts)?,
            "any dependence",
        ))
    }

    /// The likeliest minimal path bounds R from below, and the likeliest minimal cut bounds it from
    /// above.
    fn min_max(&self, chances: &[Probability]) -> Result<Bound> {
        self.require(Property::Association, |_| {
            Error::input(
                "min-max bounds need positively associated components, and under this load \
                 sharing one failure may make another less likely",
            )
            .help(UNDER_ANY_DEPENDENCE)
        })?;
        let wide = Probability::widen(chances);
        let side = |kind: SetKind| -> Result<_> {
            let set = self.structure()?.likeliest(kind, chances, &self.budget)?;
            let chance = set
                .as_ref()
                .map_or(Probability::certain(!kind.works()), |set| {
                    of_set(set, kind, &wide)
                });
            Ok((chance.rounded(), set.map(|set| self.names(&set))))
        };
        let (worst, path) = side(SetKind::Paths)?;
        let (best, cut) = side(SetKind::Cuts)?;
        Ok(Bound {
            path,
            cut,
            ..Bound::new(
                worst,
                best,
                "independent or positively associated components",
            )
        })
    }

    /// The system as if its cuts were independent and in series, and as if its paths were and in
    /// parallel.
    fn product(&self, chances: &[Probability]) -> Result<Bound> {
        self.require(Property::Independence, |_| {
            Error::input("product bounds need independent components").help(UNDER_ANY_DEPENDENCE)
        })?;
        let worst = self.as_if_independent(self.family(SetKind::Cuts)?, SetKind::Cuts, chances)?;
        let best = self.as_if_independent(self.family(SetKind::Paths)?, SetKind::Paths, chances)?;
        Ok(Bound::new(worst, best, "independent components"))
    }

    /// ln ∏(1 − w) = −Σₖ Σ wᵏ/k, and each inner sum is one pass over the family, however many sets
    /// it holds.
    ///
    /// The series is slow for w near 1, so sets with w > ½ are taken one by one, as are all sets of
    /// a small family.
    pub(super) fn as_if_independent(
        &self,
        family: &Family,
        kind: SetKind,
        chances: &[Probability],
    ) -> Result<Probability> {
        let works = kind.works();
        let power_sum = |k: i32| {
            let power = |member: usize| match k {
                1 => ScaledFloat::from(*chances[member].of(works)),
                _ => ScaledFloat::from((chances[member].ln(works) * f64::from(k)).exp()),
            };
            family.sum(power, &self.budget).map(|sum| sum.value())
        };
        let first = power_sum(1)?;
        if first > UNDERFLOW {
            return Ok(Probability::certain(works));
        }

        let is_small = *family.count() <= FEW_SETS.into();
        let mut taken = Vec::new();
        let mut result = Probability::<DoubleDouble>::certain(!works);
        if is_small || first > 0.5 {
            let wide = Probability::widen(chances);
            let weights = chances
                .iter()
                .map(|chance| weight_of(chance, works))
                .collect();
            // Their sum is below the underflow, so no more sets than this can have w > ½.
            let most = 2 * UNDERFLOW as usize + 2;
            let mut likeliest = ByWeight::new(
                family.flat(&self.budget)?.clone(),
                weights,
                most,
                &self.budget,
            )?;
            while let Some(set) = likeliest.next(&self.budget)? {
                let chance = of_set(&set, kind, &wide);
                if !is_small && chance.of(works).get() <= 0.5 {
                    break;
                }
                taken.push(chance.of(works).get());
                result = result.both(&chance, !works);
            }
        }

        let mut hazard = 0.0;
        let terms = if is_small { 0 } else { MOST_TERMS - 1 };
        for k in 1..=terms {
            let all = if k == 1 { first } else { power_sum(k)? };
            let term = (all - taken.iter().map(|w| w.powi(k)).sum::<f64>()).max(0.0) / f64::from(k);
            hazard += term;
            if term <= LAST_DIGIT * hazard.max(taken.len() as f64) {
                break;
            }
        }
        let rest = Probability::from_cumulative_hazard(hazard);
        let rest = if works { rest.swapped() } else { rest };
        Ok(result
            .both(
                &Probability {
                    p: rest.p.into(),
                    q: rest.q.into(),
                },
                !works,
            )
            .rounded())
    }

    /// S1 − S2 ≤ Q ≤ S1, from the first two sums of inclusion–exclusion over the cuts.
    fn bonferroni(&self, chances: &[Probability]) -> Result<Bound> {
        let ((first, second), assumption) = if !self.has(Property::Independence)? {
            (
                self.joint_sums()?,
                "any dependence, as the cuts' probabilities are joint",
            )
        } else {
            let sums = self
                .family(SetKind::Cuts)?
                .first_two_sums(|i| chances[i].q, &self.budget)?;
            (sums, "independent components, for the cuts' probabilities")
        };
        let with = |q: f64| {
            if q > 0.0 {
                Probability {
                    p: 1.0 - q.min(1.0),
                    q: q.min(1.0),
                }
            } else {
                Probability::certain(true)
            }
        };
        Ok(Bound::new(with(first), with(first - second), assumption))
    }

    /// S1 and S2 from the joint probability of each cut and of each two.
    fn joint_sums(&self) -> Result<(f64, f64)> {
        let family = self.family(SetKind::Cuts)?;
        let moment = self.moment()?;
        if *family.count() > MOST_JOINT_CUTS.into() {
            return Err(Error::limit(format!(
                "under dependence, Bonferroni's bounds take at most {MOST_JOINT_CUTS} cuts"
            )));
        }
        let cuts = family.list(MOST_JOINT_CUTS, &self.budget)?;
        let mut first = 0.0;
        let mut second = 0.0;
        for (index, cut) in cuts.iter().enumerate() {
            self.budget
                .spend(index * (STEPS_PER_PAIR + cut.len() / 64))?;
            let with = |other| moment.together(&cut.union(other).collect::<Vec<_>>(), false);
            first += with(cut)?;
            second += cuts[..index].iter().map(with).sum::<Result<f64>>()?;
        }
        Ok((first, second))
    }
}

/// A path as a series system, or a cut as a parallel one.
fn of_set(
    set: &[usize],
    kind: SetKind,
    chances: &[Probability<DoubleDouble>],
) -> Probability<DoubleDouble> {
    set.iter()
        .fold(Probability::certain(kind.works()), |all, &member| {
            all.both(&chances[member], kind.works())
        })
}

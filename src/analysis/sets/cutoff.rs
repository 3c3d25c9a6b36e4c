//! The sets above a probability, and the estimates of Q that other tools make from them.

use std::sync::Arc;

use itertools::Itertools;
use serde::Serialize;

use super::{SetOptions, SetStream, Sort};
use crate::analysis::{Property, System};
use crate::budget::cost;
use crate::error::{Error, Result, Setting, say};
use crate::numeric::calculus::Real;
use crate::numeric::{Probability, ScaledFloat};
use crate::structure::{Family, SetKind, weight_of};

/// A set that is just at the cut-off stays, however its product is rounded.
const ROUNDING: f64 = 1e-12;

/// Estimates of Q from minimal cuts. With all the cuts of a coherent system, neither is below Q.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Approximations {
    /// The sum of the cuts' probabilities.
    pub rare_event: f64,
    /// The probability of some cut, if the cuts were independent: 1 − ∏ (1 − P(cut)).
    pub min_cut_upper_bound: f64,
}

impl System {
    /// The sets that pass the cut-off. Those past the highest order are still in it, and mean nothing.
    pub(super) fn narrowed_family(
        &self,
        kind: SetKind,
        options: &SetOptions,
    ) -> Result<Arc<Family>> {
        let structure = self.structure()?;
        let small =
            || structure.family_up_to(kind, options.max_order.unwrap_or(usize::MAX), &self.budget);
        let cutoff = match options.cutoff {
            None | Some(0.0) => return small(),
            Some(cutoff @ 0.0..=1.0) => cutoff * (1.0 - ROUNDING),
            Some(other) => {
                let rule = "a probability lies between 0 and 1";
                return Err(Error::invalid(Setting::Cutoff.subject(), other, rule)
                    .help("give one such as 1e-9"));
            }
        };
        if !self.has(Property::Independence)? {
            return self
                .jointly_likely(kind, &*small()?, cutoff, options)
                .map(Arc::new);
        }

        let chances = self.marginal_chances()?;
        let family = if kind == SetKind::Cuts && options.max_order.is_none() {
            structure.likely_cuts(&chances, cutoff, &self.budget)?
        } else {
            small()?
        };
        let weights = chances
            .iter()
            .map(|chance| weight_of(chance, kind.works()))
            .collect_vec();
        let bound = weight_of(
            &Probability {
                p: cutoff,
                q: 1.0 - cutoff,
            },
            true,
        );
        family
            .up_to_weight(&weights, bound, &self.budget)
            .map(Arc::new)
    }

    /// Under dependence a set's probability is no product, so the likeliest are listed in turn.
    fn jointly_likely(
        &self,
        kind: SetKind,
        family: &Family,
        cutoff: f64,
        options: &SetOptions,
    ) -> Result<Family> {
        let likeliest_first = SetOptions {
            sort: Sort::Probability,
            limit: None,
            ..options.clone()
        };
        let mut stream = SetStream::new(self, kind, family, &likeliest_first)?;
        let moment = self.moment()?;
        let mut sets = Vec::new();
        let mut bytes = 0;
        while let Some(set) = stream.next_indices()?
            && moment.together(&set, kind.works())? >= cutoff
        {
            bytes += cost::LIST_OVERHEAD + cost::bytes::<usize>(set.len());
            self.budget.hold(bytes)?;
            sets.push(set);
        }
        Family::of_sets(&sets, self.forced.len(), &self.budget)
    }

    pub(super) fn approximations(
        &self,
        kind: SetKind,
        cuts: &Family,
        options: &SetOptions,
    ) -> Result<Approximations> {
        let flag = Setting::Approximations;
        if kind == SetKind::Paths {
            return Err(Error::refused(say!("{} is for cuts", flag.subject())).help("leave it out"));
        }
        self.require(Property::Independence, |_| {
            let cause = say!("{} needs independent components", flag.subject());
            Error::refused(cause)
                .help("leave it out; Bonferroni's bounds hold under any dependence")
        })?;
        let small = options
            .max_order
            .map(|order| cuts.up_to_order(order, &self.budget))
            .transpose()?;
        let cuts = small.as_ref().unwrap_or(cuts);
        let chances = self.marginal_chances()?;
        Ok(Approximations {
            rare_event: cuts
                .sum(|member| ScaledFloat::from(chances[member].q), &self.budget)?
                .value(),
            min_cut_upper_bound: self.as_if_independent(cuts, kind, &chances)?.q,
        })
    }
}

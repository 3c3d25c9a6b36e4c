//! Open-PSA's common-cause groups, for questions about lifetimes and repairs.
//!
//! The standard gives each event of a group a share of the group's *probability*. That suits one
//! mission, but is no lifetime law, since it never reaches 1. Over time, the event takes that share
//! of the *hazard* instead, as the β-factor model does. The two agree while failures are rare.

use std::borrow::Cow;
use std::sync::Arc;

use super::System;
use crate::model::law::Law;
use crate::model::{Failure, Model};
use crate::numeric::Decimal;

fn as_law(failure: &Failure) -> Option<Failure> {
    let Failure::Curve(curve) = failure else {
        return None;
    };
    Some(match curve.as_share_of_hazard.clone()? {
        Law::Exponential { rate } => Failure::Rate(Decimal::from_f64(rate)?.into()),
        law => Failure::Law(Arc::new(law)),
    })
}

impl System {
    /// The same system, with a lifetime law for each event of a common-cause group that has one.
    pub(crate) fn with_causes_as_laws(&self) -> Cow<'_, Self> {
        if !self.has_causes_with_laws() {
            return Cow::Borrowed(self);
        }
        let mut model = Model::clone(&self.model);
        for component in &mut model.components {
            if let Some(law) = as_law(&component.failure) {
                component.failure = law;
            }
        }
        Cow::Owned(self.with_data_of(model))
    }

    fn has_causes_with_laws(&self) -> bool {
        let mut components = self.model.components.iter();
        components.any(|component| as_law(&component.failure).is_some())
    }

    /// What an answer over time says of such groups, if there are any.
    pub(super) fn note_on_causes(&self) -> Vec<String> {
        let note = "over time, each event of a common-cause group takes its share of the group's \
                    hazard; at one mission time it takes that share of the probability, which \
                    differs once failures are likely";
        Vec::from_iter(self.has_causes_with_laws().then(|| note.to_owned()))
    }
}

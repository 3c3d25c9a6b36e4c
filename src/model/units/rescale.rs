//! A whole model in another unit of time.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::{Base, Ratio};
use crate::error::{Error, Result, Setting, say};
use crate::model::builder::Draft;
use crate::model::law::Law;
use crate::model::{Component, Failure};
use crate::numeric::Decimal;
use crate::sorting::Arranged;

impl Draft {
    /// Makes this the model's unit. If it had another, every time and rate is converted.
    pub fn change_unit(&mut self, unit: &str) -> Result<()> {
        let Some(old) = self.unit.replace(unit.to_owned()) else {
            return Ok(());
        };
        let flag = Setting::Unit.subject();
        let Some(ratio) = Base::named(&old).in_terms_of(&Base::named(unit)) else {
            let cause = say!(
                "{} is `{unit}`, to which the model's `{old}` does not convert",
                flag
            );
            return Err(Error::refused(cause).help("leave it out"));
        };
        if ratio == Ratio::one() {
            return Ok(());
        }

        let refuse = |name: &str| {
            let cause = say!("{} cannot convert `{name}` from `{old}`", flag);
            Error::refused(cause).help("leave it out, or change the unit in the file")
        };
        if let Some(initiator) = self.plant.initiators.first() {
            return Err(refuse(&initiator.name));
        }
        for component in &mut self.components {
            if component.term.is_some() && !component.failure.is_fixed() {
                return Err(refuse(&component.name));
            }
            rescale(component, &ratio).ok_or_else(|| refuse(&component.name))?;
        }

        // A rate with a symbol is converted through the symbol's value.
        let symbols = |of_rates: bool| -> BTreeSet<&str> {
            let failures = self.components.iter().map(|component| &component.failure);
            failures
                .filter(|failure| failure.is_law() == of_rates)
                .flat_map(Failure::symbols)
                .collect_ordered()
        };
        let in_probabilities = symbols(false);
        for symbol in symbols(true) {
            if let Some(value) = self.parameters.get_mut(symbol) {
                let converted = ratio.clone().inverse().of(value);
                *value = converted
                    .filter(|_| !in_probabilities.contains(symbol))
                    .ok_or_else(|| refuse(symbol))?;
            }
            if let Some(deviate) = self.deviates.get_mut(symbol) {
                *deviate = deviate
                    .times(ratio.to_f64().recip())
                    .ok_or_else(|| refuse(symbol))?;
            }
        }
        self.notes.push(format!(
            "times and rates are converted from `{old}` to `{unit}`"
        ));
        Ok(())
    }
}

/// Multiplies a component's times by `ratio`. None if that cannot be done.
fn rescale(component: &mut Component, ratio: &Ratio) -> Option<()> {
    let inverse = ratio.clone().inverse();
    match &mut component.failure {
        Failure::Rate(rate) if rate.symbol.is_none() => rate.factor = inverse.of(&rate.factor)?,
        Failure::Mttf(mean) => *mean = ratio.of(mean)?,
        Failure::Law(law) => rescale_law(Arc::make_mut(law), ratio)?,
        Failure::Curve(_) | Failure::Weibull(_) => return None,
        Failure::Unknown | Failure::Works(_) | Failure::Fails(_) | Failure::Rate(_) => {}
    }
    multiply(&mut component.mttr, ratio)?;
    if let Some(test) = &mut component.test {
        multiply([&mut test.every].into_iter().chain(&mut test.first), ratio)?;
    }
    multiply(&mut component.output, &inverse)?;
    match &mut component.duty {
        Some(duty) => multiply([&mut duty.on, &mut duty.off], ratio),
        None => Some(()),
    }
}

fn rescale_law(law: &mut Law, ratio: &Ratio) -> Option<()> {
    let inverse = ratio.clone().inverse();
    match law {
        Law::Exponential { rate } => multiply([rate], &inverse),
        Law::Weibull {
            scale, location, ..
        } => multiply([scale, location], ratio),
        Law::Gamma { scale, .. } | Law::Loglogistic { scale, .. } => multiply([scale], ratio),
        Law::Normal { mean, sd } => multiply([mean, sd], ratio),
        Law::Uniform { min, max } => multiply([min, max], ratio),
        Law::Table { times, .. } => multiply(times, ratio),
        Law::Lognormal { mu, .. } => {
            *mu += ratio.to_f64().ln();
            Some(())
        }
        Law::NhppPower { lambda, delta } => {
            *lambda /= ratio.to_f64().powf(*delta);
            lambda.is_normal().then_some(())
        }
        Law::NhppLoglinear { alpha0, alpha1 } => {
            *alpha0 -= ratio.to_f64().ln();
            multiply([alpha1], &inverse)
        }
    }
}

fn multiply<'a>(numbers: impl IntoIterator<Item = &'a mut f64>, ratio: &Ratio) -> Option<()> {
    for number in numbers {
        let converted = ratio.of(&Decimal::from_f64(*number)?)?.to_f64();
        *number = Some(converted).filter(|new| new.is_normal() || *number == 0.0)?;
    }
    Some(())
}

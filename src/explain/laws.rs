//! Each lifetime law's R(t) and density as formulas.

use itertools::Itertools;

use super::names::Names;
use crate::model::data::write::decimal;
use crate::model::law::Law;
use crate::model::{Duty, Failure, Value};
use crate::numeric::algebra::{Expr, Function, Node, Ring};
use crate::numeric::{Decimal, Semiring};

/// The hazard that leads to R = 0 is infinite. Code gets this instead, since its ∞·0 is not 0.
const HUGE: f64 = 1e300;

const TINY: f64 = 1e-100;

/// The formulas of a law that is not a plain exponential.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Curve {
    pub reliability: Expr,
    /// None for a table that drops to 0, and under a duty cycle.
    pub density: Option<Expr>,
    /// The shape and the scale of a Weibull law that starts at 0.
    pub weibull: Option<[Expr; 2]>,
}

/// None for a fixed probability, and for a constant rate that never rests.
pub(super) fn curve(
    failure: &Failure,
    duty: Option<Duty>,
    component: usize,
    names: &Names,
) -> Option<Curve> {
    let t = duty.map_or(Expr::letter("t"), |duty| {
        running_time(duty, component, names)
    });
    let value = |value: &Value| {
        let symbol = value
            .symbol
            .as_deref()
            .map_or(Expr::one(), |symbol| names.symbol(symbol));
        Expr::constant(value.factor.clone()).times(&symbol)
    };
    let plain = |reliability| Curve {
        reliability,
        density: None,
        weibull: None,
    };
    let curve = match failure {
        Failure::Rate(rate) => plain(value(rate).times(&t).decay()),
        Failure::Mttf(mean) => plain(t.over(&Expr::constant(mean.clone())).decay()),
        Failure::Weibull(law) => weibull(value(&law.shape), value(&law.scale), law.location, &t),
        Failure::Law(law) => match **law {
            Law::Weibull {
                shape,
                scale,
                location,
            } => weibull(Expr::float(shape), Expr::float(scale), location, &t),
            _ => Curve {
                density: density(law),
                ..plain(reliability(law, t))
            },
        },
        _ => return None,
    };
    match duty {
        Some(_) => Some(plain(curve.reliability)),
        None => Some(curve).filter(|_| !matches!(failure, Failure::Rate(_) | Failure::Mttf(_))),
    }
}

/// w(t), for how long a component with a duty cycle has run.
pub(super) fn running_time(duty: Duty, component: usize, names: &Names) -> Expr {
    let t = Expr::letter("t");
    let on = Expr::float(duty.on);
    let period = Expr::constant(&decimal(duty.on) + &decimal(duty.off));
    let cycles = Expr::call(Function::Floor, [t.over(&period)]);
    let last = Expr::call(Function::Min, [t.minus(&period.times(&cycles)), on.clone()]);
    names
        .of("w", component)
        .at(&t)
        .meaning(&on.times(&cycles).plus(&last))
}

fn since(start: f64, until: &Expr) -> Expr {
    match until.minus(&Expr::float(start)) {
        time if start > 0.0 => Expr::call(Function::Max, [time, Expr::zero()]),
        time => time,
    }
}

/// 1 from a time on, and 0 before.
fn from(start: f64) -> Expr {
    if start > 0.0 {
        Expr::call(
            Function::Step,
            [Expr::letter("t").minus(&Expr::float(start))],
        )
    } else {
        Expr::one()
    }
}

/// One less, as a number if it is one.
fn less_one(exponent: &Expr) -> Expr {
    match exponent.node() {
        Node::Number(digits) if let Some(number) = Decimal::parse(digits) => {
            Expr::constant(&number - &Decimal::one())
        }
        _ => exponent.minus(&Expr::one()),
    }
}

fn weibull(shape: Expr, scale: Expr, location: f64, t: &Expr) -> Curve {
    let reliability = since(location, t).over(&scale).power(&shape).decay();
    // Before the location, any positive age will do, since the step is 0 there.
    let age = match t.minus(&Expr::float(location)) {
        age if location > 0.0 => {
            age.meaning(&Expr::call(Function::Max, [age.clone(), Expr::float(TINY)]))
        }
        age => age,
    };
    let hazard = shape
        .over(&scale)
        .times(&age.over(&scale).power(&less_one(&shape)));
    Curve {
        density: Some(from(location).times(&hazard).times(&reliability)),
        reliability,
        weibull: (location == 0.0).then_some([shape, scale]),
    }
}

fn density(law: &Law) -> Option<Expr> {
    let t = Expr::letter("t");
    let number = Expr::float;
    let two = Expr::whole(2);
    let own = reliability(law, t.clone());
    let bell = |x: Expr, mean: f64, sd: f64| {
        let pi = Expr::letter("pi").meaning(&number(std::f64::consts::PI));
        let width = number(sd).times(&two.times(&pi).power(&Expr::one().over(&two)));
        (
            x.minus(&number(mean))
                .over(&number(sd))
                .power(&two)
                .over(&two)
                .decay(),
            width,
        )
    };
    Some(match *law {
        Law::Exponential { rate } => number(rate).times(&own),
        Law::Gamma { shape, scale } => {
            let age = t.over(&number(scale));
            let whole = number(scale).times(&gamma(&number(shape)));
            age.power(&less_one(&number(shape)))
                .times(&age.decay())
                .over(&whole)
        }
        Law::Normal { mean, sd } => {
            let (height, width) = bell(t, mean, sd);
            height.over(&width)
        }
        Law::Lognormal { mu, sigma } => {
            let (height, width) = bell(Expr::call(Function::Log, [t.clone()]), mu, sigma);
            height.over(&width.times(&t))
        }
        Law::Loglogistic { shape, scale } => {
            let growth = t.over(&number(scale)).power(&less_one(&number(shape)));
            number(shape)
                .over(&number(scale))
                .times(&growth)
                .times(&own.power(&two))
        }
        Law::NhppPower { lambda, delta } => number(lambda)
            .times(&number(delta))
            .times(&t.power(&less_one(&number(delta))))
            .times(&own),
        Law::NhppLoglinear { alpha0, alpha1 } => number(alpha0)
            .plus(&number(alpha1).times(&t))
            .negated()
            .decay()
            .times(&own),
        Law::Uniform { min, max } => from(min).minus(&from(max)).over(&width(min, max)),
        Law::Table { .. } => {
            let starts = [0.0]
                .into_iter()
                .chain(law.kinks().into_owned())
                .collect_vec();
            let mut hazards = Vec::new();
            for (i, &start) in starts.iter().enumerate() {
                let hazard = Some(law.at(start).rate).filter(|&hazard| hazard < HUGE)?;
                let end = starts.get(i + 1).map_or(Expr::zero(), |&end| from(end));
                hazards.push(number(hazard).times(&from(start).minus(&end)));
            }
            Expr::sum(hazards).times(&own)
        }
        Law::Weibull { .. } => return None,
    })
}

fn width(min: f64, max: f64) -> Expr {
    Expr::constant(&decimal(max) - &decimal(min))
}

/// Γ(x).
pub(super) fn gamma(x: &Expr) -> Expr {
    let incomplete = Expr::call(Function::UpperGamma, [x.clone(), Expr::zero()]);
    Expr::call(Function::UpperGamma, [x.clone()]).meaning(&incomplete)
}

fn reliability(law: &Law, t: Expr) -> Expr {
    let number = Expr::float;
    let call = |function, argument| Expr::call(function, [argument]);
    let normal = |x: Expr, mean: f64, sd: f64| {
        let root = Expr::whole(2).power(&Expr::one().over(&Expr::whole(2)));
        call(
            Function::Erfc,
            x.minus(&number(mean)).over(&number(sd).times(&root)),
        )
        .over(&Expr::whole(2))
    };
    match *law {
        Law::Exponential { rate } => number(rate).times(&t).decay(),
        Law::Weibull {
            shape,
            scale,
            location,
        } => weibull(number(shape), number(scale), location, &t).reliability,
        Law::Gamma { shape, scale } => Expr::call(
            Function::UpperGamma,
            [number(shape), t.over(&number(scale))],
        )
        .over(&gamma(&number(shape))),
        Law::Normal { mean, sd } => normal(t, mean, sd),
        Law::Lognormal { mu, sigma } => normal(call(Function::Log, t), mu, sigma),
        Law::Loglogistic { shape, scale } => {
            Expr::one().over(&Expr::one().plus(&t.over(&number(scale)).power(&number(shape))))
        }
        Law::NhppPower { lambda, delta } => number(lambda).times(&t.power(&number(delta))).decay(),
        Law::NhppLoglinear {
            alpha0,
            alpha1: 0.0,
        } => number(-alpha0).decay().times(&t).decay(),
        Law::NhppLoglinear { alpha0, alpha1 } => {
            let growth = number(-alpha1).times(&t).decay();
            let rise = if alpha1 > 0.0 {
                growth.minus(&Expr::one())
            } else {
                growth.rest()
            };
            number(-alpha0)
                .decay()
                .times(&rise)
                .over(&number(alpha1.abs()))
                .decay()
        }
        Law::Uniform { min, max } => {
            let falling = since(min, &t).over(&width(min, max)).rest();
            Expr::call(Function::Max, [falling, Expr::zero()])
        }
        Law::Table { .. } => {
            let written = |hazard: f64| match hazard {
                HUGE.. => Node::Named(Node::Infinity.into(), number(HUGE)).into(),
                _ => number(hazard),
            };
            let starts = [0.0].into_iter().chain(law.kinks().into_owned());
            let starts = starts
                .take_while_inclusive(|&start| law.at(start).rate < HUGE)
                .collect_vec();
            let pieces = starts.iter().enumerate().map(|(i, &start)| {
                let end = starts.get(i + 1).map(|&end| number(end));
                written(law.at(start).rate).times(&since(
                    start,
                    &Expr::call(Function::Min, [t.clone()].into_iter().chain(end)),
                ))
            });
            number(law.chance(0.0).p).times(&Expr::sum(pieces).decay())
        }
    }
}

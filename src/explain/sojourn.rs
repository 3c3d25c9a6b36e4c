//! The mean life as the sum of the mean times that the system spends in its working states.

use itertools::Itertools;
use num_rational::BigRational;
use num_traits::{One, ToPrimitive};

use super::data::Rate;
use super::document::{Relation, Statement, phrase, state};
use super::exponentials::Exponentials;
use super::markov::{Chain, State, Step};
use super::subject::Subject;
use super::{Formula, Solution, mean};
use crate::model::Duty;
use crate::numeric::Semiring;
use crate::numeric::algebra::{Expr, Node, Ring};

/// A mean time, with its symbol.
#[derive(Clone)]
pub(super) struct Time {
    pub symbol: Expr,
    pub value: Exponentials,
}

/// The time in one state.
pub(super) struct Stay<'a> {
    pub state: &'a State,
    pub whole: Time,
    /// The part of it outside the rests of a duty cycle.
    pub running: Time,
}

impl Stay<'_> {
    pub fn under(&self, duty: Option<Duty>) -> &Time {
        if duty.is_some() {
            &self.running
        } else {
            &self.whole
        }
    }
}

impl Subject<'_> {
    /// Ends a chain with a time: as a number with its unit, or else as a formula.
    pub fn ending(&self, chain: Statement, value: &Exponentials, is_time: bool) -> Statement {
        match value.number().map(|number| self.data.approximately(number)) {
            Some((relation, number)) if is_time => chain.then((relation, self.with_unit(&number))),
            Some(link) => chain.then(link),
            None => chain.equals(&value.expr(&self.data)),
        }
    }
}

/// None if some state is never left, or if rests go on past the first state.
pub(super) fn write<'a>(
    subject: &Subject,
    chain: &'a Chain,
    out: &mut Solution,
) -> Option<Vec<Stay<'a>>> {
    let data = &subject.data;
    let (first, later) = chain.states.split_first()?;
    if later.iter().any(State::has_rests) || chain.states.iter().any(|own| own.steps.is_empty()) {
        return None;
    }
    let cycle = if first.has_rests() {
        Some(Cycle::of(subject, first)?)
    } else {
        None
    };
    out.say(phrase![
        "The mean life is the sum of the mean times ",
        &Expr::symbol("tau", Some("i"), "tau"),
        " in the working states. Each is the chance of getting there, over the rate of leaving. The chance of a \
         step is its rate times the mean time in the state that it leaves."
    ]);

    let mut stays: Vec<Stay> = Vec::new();
    for (index, own) in chain.states.iter().enumerate() {
        if let Some(cycle) = cycle.as_ref().filter(|_| index == 0) {
            stays.push(cycle.write(subject, own, out)?);
            continue;
        }
        let mut chance = Exponentials::new(own.start.clone(), Rate::new());
        let mut terms = vec![chance.expr(data)];
        for stay in &stays {
            for step in stay
                .state
                .steps
                .iter()
                .filter(|step| step.to == Some(index))
            {
                let time = stay.under(step.duty);
                chance.add(time.value.times(&step.rate, 1, data));
                terms.push(data.rate(&step.rate, &Expr::one()).times(&time.symbol));
            }
        }
        let leaving = own.leaving(|_| true);
        let whole = Time {
            symbol: Expr::numbered("tau", index),
            value: chance.times(&leaving, -1, data),
        };
        let formula = Expr::sum(terms).over(&data.rate(&leaving, &Expr::one()));
        out.show(subject.ending(state(&whole.symbol).equals(&formula), &whole.value, true));
        stays.push(Stay {
            state: own,
            running: whole.clone(),
            whole,
        });
    }

    let mut total = Exponentials::default();
    stays
        .iter()
        .for_each(|stay| total.add(stay.whole.value.clone()));
    let sum = Expr::sum(stays.iter().map(|stay| stay.whole.symbol.clone()));
    out.say(phrase![
        "Together they are the area under the reliability curve:"
    ]);
    out.show(
        subject.ending(
            state(&mean::name(subject))
                .equals(&mean::area(subject))
                .equals(&sum),
            &total,
            true,
        ),
    );
    out.formulas.mttf = Formula::new(&total.expr(data));
    Some(stays)
}

/// A first state with one duty cycle, and its rates of leaving while that runs and while it rests.
struct Cycle {
    duty: Duty,
    running: f64,
    resting: f64,
}

impl Cycle {
    fn of(subject: &Subject, first: &State) -> Option<Self> {
        let duties = first
            .steps
            .iter()
            .map(|step| step.duty)
            .chain(first.producers.iter().map(|&(_, duty)| duty));
        let number = |counts: fn(&Step) -> bool| {
            let rate = Some(first.leaving(counts)).filter(|rate| subject.data.is_number(rate))?;
            rate.values().sum::<BigRational>().to_f64()
        };
        Some(Self {
            duty: duties
                .flatten()
                .all_equal_value()
                .ok()
                .filter(|_| first.start.is_one())?,
            running: number(|_| true)?,
            resting: number(|step| step.duty.is_none())?,
        })
    }

    /// The integral over one cycle, and the geometric series over all.
    fn write<'a>(
        &self,
        subject: &Subject,
        first: &'a State,
        out: &mut Solution,
    ) -> Option<Stay<'a>> {
        let Duty { on, off } = self.duty;
        let area = |rate: f64, length: f64| {
            if rate > 0.0 {
                -(-rate * length).exp_m1() / rate
            } else {
                length
            }
        };
        let hazard = self.running * on + self.resting * off;
        let cycles = -(-hazard).exp_m1().recip();
        let running = cycles * area(self.running, on);
        let resting = cycles * (-self.running * on).exp() * area(self.resting, off);

        let number = Expr::float;
        let [s, t] = ["s", "t"].map(Expr::letter);
        let [in_run, in_rest] = [(self.running, on), (self.resting, off)]
            .map(|(rate, length)| number(rate).times(&number(length)));
        out.say(phrase![
            "State 0 is left at the rate ",
            &number(self.running),
            " for the first ",
            &subject.with_unit(&number(on)),
            " of each cycle, and at the rate ",
            &number(self.resting),
            " during the rest. So it outlasts a whole cycle with the chance"
        ]);
        let survival = subject.data.approximately((-hazard).exp()).1;
        out.show(
            state(&s)
                .equals(&in_run.plus(&in_rest).decay())
                .then((Relation::About, survival)),
        );
        out.say(phrase![
            "Each cycle repeats the one before, multiplied by ",
            &s,
            ". The integral over all time is thus the integral over one cycle, times the geometric series ",
            state(&Node::Series(s.power(&Expr::letter("j")), Expr::zero(), Node::Infinity.into()).into())
                .equals(&Expr::one().over(&s.rest())),
            ". For the runs and for the rests:"
        ]);

        let mut part = |name: &str, value: f64, factor: Expr, rate: f64, length: f64| {
            let time = Time {
                symbol: Expr::symbol("tau", Some(name), name),
                value: Exponentials::new(BigRational::from_float(value)?, Rate::new()),
            };
            let integral = number(rate)
                .times(&t)
                .decay()
                .integral(&number(length), "t");
            let formula = factor.over(&s.rest()).times(&integral);
            out.show(subject.ending(state(&time.symbol).equals(&formula), &time.value, true));
            Some(time)
        };
        let running = part("run", running, Expr::one(), self.running, on)?;
        let resting = part("rest", resting, in_run.decay(), self.resting, off)?;
        let mut whole = Time {
            symbol: Expr::numbered("tau", 0),
            value: running.value.clone(),
        };
        whole.value.add(resting.value);
        out.show(subject.ending(
            state(&whole.symbol).equals(&running.symbol.plus(&resting.symbol)),
            &whole.value,
            true,
        ));
        Some(Stay {
            state: first,
            whole,
            running,
        })
    }
}

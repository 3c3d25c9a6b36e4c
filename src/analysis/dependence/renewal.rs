//! A group with members that age, solved as a semi-Markov process, by convolution (Çinlar 1975).
//!
//! A *sojourn* lasts from one failure that changes somebody's pace to the next. Within it the
//! members fail independently. If every age at its start follows from the time s of that start,
//! then each probability at t is one integral over s of the rate of entering the sojourn, and that
//! rate is a flow out of earlier ones. Each such curve is tabulated once, at a few hundred times,
//! and each time costs an integral. A last sojourn may also depend on two take-overs, and is then
//! left to [`second_take_over`](super::second_take_over).

use std::collections::BTreeMap;

use foldhash::HashMap;
use itertools::Itertools;

use super::group::Group;
use super::second_take_over::{self, First};
use super::sojourn::{Output, Past, Sojourn};
use super::states::{Joint, States};
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::numeric::calculus::{Interpolant, Quadrature, Span, from_either_end};
use crate::sorting::Arranged;

/// Curves to tabulate, over all sojourns.
const MOST_CURVES: usize = 1500;
/// Times closer than this share count as one.
const SAME_TIME: f64 = 1e-12;
/// Two cuts crowd if their ratio is below this.
const CROWDED: f64 = 1.02;
/// A sojourn costs as much as so many curves, beside its own.
const CURVES_PER_SOJOURN: usize = 8;
/// How closely a convolution is integrated.
const CONVOLUTION: Quadrature = Quadrature {
    relative: 1e-8,
    absolute: 1e-125,
    splits: 400,
};
/// A curve is first cut at its sojourn's typical length, times e to these powers.
pub(super) const CUT_POWERS: [f64; 7] = [-100.0, -25.0, -6.0, -1.5, 1.5, 6.0, 25.0];
/// The times between which the curves are tabulated.
const RANGE: [f64; 2] = [1e-100, 1e100];
/// The stated accuracy. A solution whose probabilities are further from adding up to 1 is refused.
pub(super) const ACCURACY: f64 = 1e-7;

#[derive(Debug)]
pub(crate) struct Renewal {
    /// Each with the ways into it.
    sojourns: Vec<(Sojourn, Vec<Entry>)>,
    /// The outputs of each but the second ones, as functions of time. Flows are multiplied by the
    /// time, so that they have no unit.
    curves: BTreeMap<usize, Interpolant>,
    /// For each, the times at which its outputs are not smooth.
    kinks: HashMap<usize, Vec<f64>>,
    /// The times at which some curve is not smooth or changes fast.
    pub marks: Vec<f64>,
}

/// A way into a sojourn: an earlier one, its output, and the share of that flow.
type Entry = (usize, usize, f64);

impl Renewal {
    pub fn new(group: &Group, states: &States, budget: &Budget) -> Result<Self> {
        if group
            .members
            .iter()
            .any(|unit| unit.law().is_some() && unit.duty.is_some())
        {
            return Err(Error::limit("it has both a duty cycle and a law that ages"));
        }
        let sojourns = sojourns(group, states)?;
        let mut curves = BTreeMap::<usize, Interpolant>::new();
        let mut kinks = HashMap::<usize, Vec<f64>>::default();
        let order = (0..sojourns.len())
            .arranged_by_key(|&index| states.failed[sojourns[index].0.state].count_ones(..));
        for index in order {
            budget.report(
                "solving a dependent group",
                curves.len() as f64,
                Some(sojourns.len() as f64),
            );
            let (sojourn, entries) = &sojourns[index];
            let earlier = tidy(
                entries
                    .iter()
                    .flat_map(|entry| kinks[&entry.0].iter().copied()),
                SAME_TIME,
            );
            let own = tidy(sojourn.kinks(&earlier), SAME_TIME);
            if !sojourn.is_second() {
                let curve = tabulate(sojourn, &flows_of(entries, &curves), &own, budget)?;
                curves.insert(index, curve);
            }
            kinks.insert(index, own);
        }
        let cuts = tidy(curves.values().flat_map(|curve| curve.cuts(0)), SAME_TIME);
        // Only cuts that crowd show a feature that an integral could step over.
        let crowded = cuts
            .iter()
            .tuple_windows()
            .filter(|&(a, b)| *b < CROWDED * a)
            .map(|(a, _)| *a)
            .step_by(2);
        let marks = tidy(crowded.chain(kinks.values().flatten().copied()), SAME_TIME);
        let renewal = Self {
            sojourns,
            curves,
            kinks,
            marks,
        };
        // With a second take-over a time costs too much to try, so each is checked when it is asked for.
        if !renewal.has_second_take_over() {
            for time in cuts {
                require_whole(&renewal.at(states, time, budget)?)?;
            }
        }
        Ok(renewal)
    }

    fn has_second_take_over(&self) -> bool {
        self.curves.len() < self.sojourns.len()
    }

    /// A second sojourn's outputs at a time.
    fn second(&self, index: usize, time: f64, budget: &Budget) -> Result<Vec<f64>> {
        let (sojourn, entries) = &self.sojourns[index];
        let mut row = vec![0.0; sojourn.outputs.len()];
        for &(from, output, share) in entries {
            let (earlier, its_entries) = &self.sojourns[from];
            let flows = flows_of(its_entries, &self.curves);
            let first = First {
                sojourn: earlier,
                entering: &|began| share * entering(&flows, began),
                output,
                kinks: &self.kinks[&from],
            };
            let part = second_take_over::outputs(&first, sojourn, time, budget)?;
            row.iter_mut()
                .zip(part)
                .for_each(|(sum, value)| *sum += value);
        }
        Ok(row)
    }

    pub fn at(&self, states: &States, time: f64, budget: &Budget) -> Result<Joint> {
        let mut joint = Joint {
            chances: vec![0.0; states.failed.len()],
            flows: vec![0.0; states.exits.len()],
        };
        let positive = time.max(1e-300);
        let mut add = |output: Output, value: f64| match output {
            Output::Chance(state) => joint.chances[state] += value,
            Output::Flow(exit) => joint.flows[exit] += value / positive,
        };
        for (&index, curve) in &self.curves {
            for (place, &output) in self.sojourns[index].0.outputs.iter().enumerate() {
                add(output, curve.at(place, positive));
            }
        }
        if self.has_second_take_over() && time > RANGE[0] {
            for (index, (sojourn, _)) in self
                .sojourns
                .iter()
                .enumerate()
                .filter(|(_, (sojourn, _))| sojourn.is_second())
            {
                for (&output, value) in
                    sojourn
                        .outputs
                        .iter()
                        .zip(self.second(index, time.min(RANGE[1]), budget)?)
                {
                    add(output, value);
                }
            }
            require_whole(&joint)?;
        }
        if time == 0.0 {
            joint.chances.fill(0.0);
            for &(state, chance) in states.starts.iter() {
                joint.chances[state] += chance;
            }
        }
        Ok(joint)
    }
}

fn require_whole(joint: &Joint) -> Result<()> {
    if (joint.chances.iter().sum::<f64>() - 1.0).abs() > ACCURACY {
        return Err(Error::limit(
            "its integrals do not reach the stated accuracy",
        ));
    }
    Ok(())
}

/// A way into a sojourn, with the earlier one's curves in place of its number.
type Flow<'a> = (&'a Interpolant, usize, f64);

fn flows_of<'a>(entries: &[Entry], curves: &'a BTreeMap<usize, Interpolant>) -> Vec<Flow<'a>> {
    entries
        .iter()
        .map(|&(from, output, share)| (&curves[&from], output, share))
        .collect()
}

/// The rate at which a sojourn is entered.
fn entering(flows: &[Flow], time: f64) -> f64 {
    flows
        .iter()
        .map(|&(curve, output, share)| share * curve.at(output, time))
        .sum::<f64>()
        / time
}

/// Every sojourn, with the ways into it.
fn sojourns(group: &Group, states: &States) -> Result<Vec<(Sojourn, Vec<Entry>)>> {
    let too_many = || Error::limit("it has too many states for laws that age");
    let mut sojourns = Vec::new();
    let mut numbers = HashMap::default();
    let mut room = MOST_CURVES;
    let mut new = |state, pasts, opening| {
        let sojourn =
            Sojourn::new(group, states, state, pasts, opening, room).ok_or_else(too_many)?;
        room = room
            .checked_sub(sojourn.outputs.len() + CURVES_PER_SOJOURN)
            .ok_or_else(too_many)?;
        Ok::<_, Error>((sojourn, Vec::new()))
    };
    for &(state, chance) in &states.starts {
        sojourns.push(new(
            state,
            vec![Past::default(); group.members.len()],
            Some(chance),
        )?);
    }
    let mut from = 0;
    while from < sojourns.len() {
        for (output, exit) in sojourns[from].0.endings.clone() {
            for &(state, share) in &states.exits[exit].to {
                if sojourns[from].0.is_second() {
                    return Err(Error::limit(
                        "its members' ages depend on more than two take-overs",
                    ));
                }
                let pasts = sojourns[from].0.pasts_after(group, &states.failed[state]);
                let bits = |past: &Past| [past.early, past.late].map(f64::to_bits);
                let key = (state, pasts.iter().map(bits).collect_vec());
                let to = *numbers.entry(key).or_insert(sojourns.len());
                if to == sojourns.len() {
                    sojourns.push(new(state, pasts, None)?);
                }
                sojourns[to].1.push((from, output, share));
            }
        }
        from += 1;
    }
    Ok(sojourns)
}

/// Times within the range, in order, no two of them closer than this share.
fn tidy(times: impl IntoIterator<Item = f64>, apart: f64) -> Vec<f64> {
    let within = times
        .into_iter()
        .filter(|time| (RANGE[0]..=RANGE[1]).contains(time));
    within
        .sorted_by(f64::total_cmp)
        .dedup_by(|a, b| b - a <= apart * b)
        .collect()
}

/// A sojourn's outputs as functions of time, given the flows that enter it.
fn tabulate(
    sojourn: &Sojourn,
    entries: &[Flow],
    kinks: &[f64],
    budget: &Budget,
) -> Result<Interpolant> {
    let sources = entries
        .iter()
        .map(|&(curve, output, _)| curve.cuts(output).collect_vec())
        .collect_vec();
    let marks = tidy(sources.iter().flatten().copied(), SAME_TIME);
    let scale = sojourn
        .scale()
        .or(marks.get(marks.len() / 2).copied())
        .unwrap_or(1.0);
    if !(1e-60..1e60).contains(&scale) {
        return Err(Error::limit("its lives are not between 1e-60 and 1e60"));
    }
    let around = CUT_POWERS.map(|power: f64| scale * power.exp());
    let inherited = sources
        .iter()
        .max_by_key(|cuts| cuts.len())
        .into_iter()
        .flatten()
        .copied()
        .step_by(4);
    let smooth = tidy(inherited.chain(around).chain(sojourn.narrow_marks()), 1e-9);
    let cuts = tidy(
        smooth.into_iter().chain(kinks.iter().copied()).chain(RANGE),
        SAME_TIME,
    );
    let row = |&time: &f64| {
        let mut row = vec![0.0; sojourn.outputs.len()];
        match sojourn.opening {
            Some(chance) => sojourn.spread(chance, [0.0; 2], time, &mut row),
            None => {
                // Next to a kink, the rounding of the time limits what can be asked.
                let relative = kinks
                    .iter()
                    .map(|kink| 1e-11 * time / (time - kink).abs())
                    .fold(CONVOLUTION.relative, f64::max);
                let quadrature = Quadrature {
                    relative,
                    ..CONVOLUTION
                };
                row = convolve(
                    sojourn,
                    |began| entering(entries, began),
                    spans(sojourn, &marks, scale, time),
                    quadrature,
                    time,
                    budget,
                )?;
            }
        }
        Ok(row)
    };
    Interpolant::fit(&cuts, |times| {
        budget.try_map_parallel(times.len(), |index| row(&times[index]))
    })
}

/// Spans that cover the moments at which a sojourn may have begun before `time`.
///
/// A density may be infinite at either end, so the later half is measured back from `time`, as
/// negative points.
fn spans(sojourn: &Sojourn, marks: &[f64], scale: f64, time: f64) -> Vec<Span> {
    let half = 0.5 * time;
    let least = 1e-100 * time.min(scale);
    let moments = marks
        .iter()
        .map(|&began| (began, time - began))
        .chain(sojourn.moments(time))
        .collect_vec();
    let side = |pick: fn(&(f64, f64)) -> f64| {
        let inner = moments
            .iter()
            .map(pick)
            .chain([1e-14, 1e-4].map(|share| share * time));
        Span::between(
            inner
                .filter(|&x| least < x && x < half)
                .chain([least, half])
                .collect(),
        )
    };
    side(|moment| moment.0)
        .into_iter()
        .chain(side(|moment| moment.1).into_iter().map(Span::mirrored))
        .collect()
}

/// A sojourn's outputs at a time, over all those moments.
fn convolve(
    sojourn: &Sojourn,
    entering: impl Fn(f64) -> f64,
    spans: Vec<Span>,
    quadrature: Quadrature,
    time: f64,
    budget: &Budget,
) -> Result<Vec<f64>> {
    let width = sojourn.outputs.len();
    quadrature.vector(spans, width, |points| {
        budget.spend(points.len() * (8 + width / 4))?;
        let mut values = vec![0.0; points.len() * width];
        for (&point, row) in points.iter().zip(values.chunks_mut(width)) {
            let (began, since) = from_either_end(point, time);
            sojourn.spread(entering(began), [began, 0.0], since, row);
        }
        Ok(values)
    })
}

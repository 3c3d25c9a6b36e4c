//! The steps of keystone decomposition: each keystone, why it was picked, and the systems that it
//! leaves.

use itertools::Itertools;
use petgraph::graph::NodeIndex;

use super::document::{Figure, Relation, SHOWN, Statement, phrase, state};
use super::subject::{MOST_BOXES, Subject, braces, noun};
use super::{Section, Solution};
use crate::analysis::reliability::classical::keystone::{Reason, Reliabilities, Step, combine};
use crate::analysis::reliability::classical::{Decomposition, Part, Sets};
use crate::error::Result;
use crate::model::{self, Logic};
use crate::numeric::algebra::{Expr, Node, Polynomial};
use crate::sorting::Arranged;

/// The longest description of a part, in bytes.
const LONGEST: usize = 400;

/// The most sets of a reduced system that is drawn.
const MOST_DRAWN: usize = 12;

struct Steps<'a> {
    subject: &'a Subject<'a>,
    plan: &'a Decomposition,
    /// Each part in the notation of a model's formula, and its reliability in the components' own
    /// p.
    parts: Vec<String>,
    formulas: Vec<Expr>,
    /// r, r₁, r₂ and so on.
    systems: Vec<Expr>,
    values: Option<Reliabilities<Polynomial>>,
}

pub(super) fn write(
    subject: &Subject,
    plan: &Decomposition,
    sets: &Sets,
    out: &mut Solution,
) -> Result<()> {
    let steps = Steps::new(subject, plan)?;
    if let Step::Pivot { part, .. } = plan.systems[0].1 {
        out.keystone = Some(match plan.parts[part] {
            Part::Component(component) => subject.system.name(component).to_owned(),
            Part::Group { .. } => steps.parts[part].clone(),
        });
    }
    out.section(Section::Steps, "Reliability by keystone decomposition");
    out.say(phrase![
        "A keystone either works or has failed. Each case leaves a smaller system, and their \
         reliabilities are weighted by the chances of the two cases (Bayes). Below, & is series \
         and | is parallel, and what is so joined counts as one member of a set."
    ]);
    let mut origins = vec![None; plan.systems.len()];
    for index in 0..plan.systems.len().min(SHOWN) {
        steps.system(index, sets, &mut origins, out);
    }
    if plan.systems.len() > SHOWN {
        out.note(format!(
            "Only the first {SHOWN} of the {} systems are shown.",
            plan.systems.len()
        ));
    } else if let Some(values) = &steps.values {
        out.say(phrase![
            "Putting the values back in, from the smallest system up:"
        ]);
        let parts = steps.short(&values.parts);
        let systems = steps.short(&values.systems);
        for index in plan
            .order()
            .filter(|&index| !matches!(plan.systems[index].1, Step::Reduced(_)))
        {
            let filled = plan.systems[index].1.reliability(&parts, &systems);
            out.show(steps.chain(state(&steps.systems[index]), filled, &values.systems[index]));
        }
    }
    Ok(())
}

impl<'a> Steps<'a> {
    fn new(subject: &'a Subject, plan: &'a Decomposition) -> Result<Self> {
        let mut parts = Vec::<String>::new();
        let mut formulas = Vec::new();
        for part in &plan.parts {
            let (text, formula) = match part {
                Part::Component(index) => (
                    subject.names.shown(*index).to_owned(),
                    subject.names.of("p", *index),
                ),
                Part::Group { series, members } => {
                    let nested = |&member: &usize| match plan.parts[member] {
                        Part::Component(_) => parts[member].clone(),
                        Part::Group { .. } => format!("({})", parts[member]),
                    };
                    let text = members
                        .iter()
                        .map(nested)
                        .join(if *series { " & " } else { " | " });
                    let summary = || format!("{} parts in {}", members.len(), connection(*series));
                    (
                        if text.len() <= LONGEST {
                            text
                        } else {
                            summary()
                        },
                        combine(*series, members, &formulas),
                    )
                }
            };
            parts.push(text);
            formulas.push(formula);
        }
        let systems = [Expr::letter("r")]
            .into_iter()
            .chain((1..plan.systems.len()).map(|i| Expr::numbered("r", i)));
        let values = subject
            .data
            .for_steps()
            .map(|p| subject.attempt(|budget| plan.reliabilities(&p, budget)));
        Ok(Self {
            subject,
            plan,
            parts,
            formulas,
            systems: systems.collect(),
            values: values.transpose()?.flatten(),
        })
    }

    /// Values as they are printed.
    fn short(&self, values: &[Polynomial]) -> Vec<Expr> {
        let short = |value| {
            self.subject
                .data
                .value(value)
                .map_or(Node::Oversized.into(), |(_, expr)| expr)
        };
        values.iter().map(short).collect()
    }

    /// Adds a formula with values put in, and what it comes to. Where that is rounded, so may the
    /// values be.
    fn chain(&self, start: Statement, filled: Expr, value: &Polynomial) -> Statement {
        let value = self.subject.data.value(value);
        start
            .then((
                value.as_ref().map_or(Relation::Equal, |value| value.0),
                filled,
            ))
            .then(value)
    }

    /// A reduced system as a block diagram: its one part, or else its minimal sets of parts.
    fn figure(&self, index: usize, sets: &Sets, caption: String) -> Option<Figure> {
        let (family, _) = &self.plan.systems[index];
        if family.len() > MOST_DRAWN || family.iter().any(Vec::is_empty) || family.is_empty() {
            return None;
        }
        let mut logic = Logic::new();
        let mut each = Vec::new();
        for set in family.iter() {
            let members = set
                .iter()
                .map(|&part| self.wire(part, &mut logic))
                .collect_vec();
            each.push(logic.joined(&members, sets.state()));
        }
        let top = logic.joined(&each, !sets.state());
        self.subject.figure(logic.finish(top), caption)
    }

    fn wire(&self, part: usize, logic: &mut Logic) -> NodeIndex {
        match &self.plan.parts[part] {
            Part::Component(component) => logic.mention("", model::Part::Component(*component)),
            Part::Group { series, members } => {
                let members = members
                    .iter()
                    .map(|&member| self.wire(member, logic))
                    .collect_vec();
                logic.joined(&members, *series)
            }
        }
    }

    /// One system: where it came from, what it is, and how it is solved.
    fn system(
        &self,
        index: usize,
        sets: &Sets,
        origins: &mut [Option<String>],
        out: &mut Solution,
    ) {
        let (family, step) = &self.plan.systems[index];
        let name = origins[index]
            .as_ref()
            .map_or("The system".into(), |origin| {
                format!("System {index} ({origin})")
            });
        let within = if index == 0 {
            String::new()
        } else {
            format!(" in system {index}")
        };
        let listed = family
            .iter()
            .arranged_by_key(|set| set.len())
            .map(|set| braces(set.iter().map(|&part| &self.parts[part])))
            .take(SHOWN)
            .join(", ");
        let more = if family.len() > SHOWN {
            " and more"
        } else {
            ""
        };
        let has = format!("{name} has the minimal {} sets {listed}{more}.", noun(sets));
        let mut chain =
            state(&self.systems[index]).equals(&step.reliability(&self.formulas, &self.systems));
        match *step {
            Step::Certain(works) => out.say(phrase![format!(
                "{name} {} works:",
                if works { "always" } else { "never" }
            )]),
            Step::Reduced(part) => {
                out.say(phrase![format!(
                    "{name} is series-parallel, {}:",
                    self.parts[part]
                )]);
                chain = chain.then(
                    self.values
                        .as_ref()
                        .and_then(|values| self.subject.data.value(&values.systems[index])),
                );
            }
            Step::Split {
                series,
                ref systems,
            } => {
                let how = connection(series);
                out.say(phrase![format!(
                    "{has} They fall into groups with nothing in common, which are in {how}:"
                )]);
                for &system in systems {
                    origins[system].get_or_insert_with(|| format!("a group{within}"));
                }
            }
            Step::Pivot {
                part,
                reason,
                works,
                fails,
            } => {
                let keystone = &self.parts[part];
                let why = match reason {
                    Reason::Asked => "as asked",
                    Reason::Frequent => "since it is in the most of the smallest sets",
                    Reason::Simplest => "since no other choice leaves simpler systems",
                };
                out.say(phrase![format!(
                    "{has} Take {keystone} as the keystone, {why}:"
                )]);
                origins[works].get_or_insert_with(|| format!("{keystone} works{within}"));
                origins[fails].get_or_insert_with(|| format!("{keystone} has failed{within}"));
            }
        }
        out.show(chain);
        if index > 0 && self.subject.members.len() <= MOST_BOXES {
            out.draw(self.figure(index, sets, format!("{name}.")));
        }
    }
}

fn connection(series: bool) -> &'static str {
    if series { "series" } else { "parallel" }
}

//! The rules of dependence and the duty cycles in words, and the convolution behind a cold spare.

use itertools::Itertools;

use super::document::{SHOWN, in_words, phrase, state};
use super::subject::Subject;
use super::{Section, Solution, laws};
use crate::model::Part;
use crate::model::dependence::{LoadSharing, Standby};
use crate::numeric::Semiring;
use crate::numeric::algebra::{Expr, Node, Ring};

pub(super) fn write(subject: &Subject, out: &mut Solution) {
    let model = &subject.system.model;
    out.section(Section::Dependence, "How the components run and fail");
    for &member in subject.members.iter().take(SHOWN) {
        let is_timed = subject.system.failure(member).is_law();
        let Some(duty) = model.components[member]
            .duty
            .filter(|duty| is_timed && duty.off > 0.0)
        else {
            continue;
        };
        let [on, off] = [duty.on, duty.off].map(|time| subject.with_unit(&Expr::float(time)));
        out.say(phrase![
            format!("{} runs for ", subject.names.shown(member)),
            &on,
            ", rests for ",
            &off,
            ", and so on. At rest it counts as working, but neither ages nor produces. While it keeps this \
             cycle, its running time is:"
        ]);
        if let Node::Named(short, formula) = laws::running_time(duty, member, &subject.names).node()
        {
            out.show(state(short).equals(formula));
        }
    }
    let rules = &model.dependence;
    rules
        .standby
        .iter()
        .take(SHOWN)
        .for_each(|rule| standby(subject, rule, out));
    rules
        .load_sharing
        .iter()
        .take(SHOWN)
        .for_each(|rule| load_sharing(subject, rule, out));
    for rule in rules.common_cause.iter().take(SHOWN) {
        let what = if subject.system.failure(rule.members[0]).is_law() {
            "hazard"
        } else {
            "chance of failure"
        };
        out.say(phrase![
            format!(
                "{} have a common cause. The share ",
                subject.list(&rule.members)
            ),
            state(&Expr::letter("beta")).equals(&Expr::float(rule.beta)),
            format!(" of each one's {what} fails them all at once, and the rest is its own.")
        ]);
    }
    if rules
        .standby
        .len()
        .max(rules.load_sharing.len())
        .max(rules.common_cause.len())
        > SHOWN
    {
        out.note(format!(
            "Only the first {SHOWN} rules of each kind are shown."
        ));
    }
}

fn load_sharing(subject: &Subject, rule: &LoadSharing, out: &mut Solution) {
    let mut effects = Vec::new();
    if !rule.rests && subject.system.model.components[rule.member].duty.is_some() {
        effects.push("runs without rests".to_owned());
    }
    if rule.factor != 1.0 || effects.is_empty() {
        effects.push(format!("has {} times its hazard", rule.factor));
    }
    out.say(phrase![format!(
        "Once {} {} failed, {} {}.",
        subject.list(&rule.failed),
        if rule.failed.len() == 1 {
            "has"
        } else {
            "have"
        },
        subject.names.shown(rule.member),
        in_words(effects)
    )]);
}

fn standby(subject: &Subject, rule: &Standby<Part>, out: &mut Solution) {
    let name = |&member: &Part| match member {
        Part::Component(component) => subject.names.shown(component),
        Part::Block(block) => &subject.system.model.wiring.blocks[block].name,
    };
    let (running, spares) = rule.members.split_at(rule.running);
    if spares.is_empty() {
        return;
    }
    let mut words = format!(
        "{} {} first. {} {} over when a running one fails. ",
        in_words(running.iter().map(name)),
        if running.len() == 1 { "runs" } else { "run" },
        in_words(spares.iter().map(name)),
        if spares.len() == 1 {
            "waits in standby, and takes"
        } else {
            "wait in standby, and in that order each takes"
        },
    );
    words += &match rule.dormant {
        0.0 => "A waiting spare does not age.".into(),
        speed => format!("A waiting spare ages at {speed} times the speed of a running one."),
    };
    if rule.switch < 1.0 {
        words += &format!(
            " A take-over succeeds with the chance {}; if not, that spare is lost.",
            rule.switch
        );
    }
    out.say(phrase![words]);
    if let Some(members) = subject
        .cold_members(rule)
        .filter(|_| subject.data.is_timed())
    {
        convolution(subject, &members, rule.switch, out);
    }
}

impl Subject<'_> {
    /// The members of a standby rule, if each simply starts its own life when the one before ends.
    pub fn cold_members(&self, rule: &Standby<Part>) -> Option<Vec<usize>> {
        let model = &self.system.model;
        let is_plain = |member: usize| {
            model.components[member].duty.is_none()
                && self.system.forced[member].is_none()
                && model
                    .dependence
                    .load_sharing
                    .iter()
                    .all(|other| other.member != member)
                && model
                    .dependence
                    .common_cause
                    .iter()
                    .all(|other| !other.members.contains(&member))
        };
        let plain = rule.members.iter().map(|&member| match member {
            Part::Component(component) => Some(component).filter(|&own| is_plain(own)),
            Part::Block(_) => None,
        });
        plain
            .collect::<Option<_>>()
            .filter(|_| rule.running == 1 && rule.dormant == 0.0)
    }
}

fn convolution(subject: &Subject, members: &[usize], switch: f64, out: &mut Solution) {
    if members.len() > 2 && switch < 1.0 {
        return;
    }
    let names = &subject.names;
    let [t, u] = ["t", "u"].map(Expr::letter);
    let [first, second] = [members[0], members[1]];
    let sum = Expr::sum(
        members
            .iter()
            .map(|&member| names.of("T", member))
            .collect_vec(),
    );
    out.say(phrase![
        if switch < 1.0 {
            "If the switch works, the group lives for "
        } else {
            "So the group lives for "
        },
        &sum,
        format!(
            ". {} the time t if {} does, or if that fails at some time u ",
            if members.len() > 2 {
                "The first two outlive"
            } else {
                "It outlives"
            },
            names.shown(first)
        ),
        format!(
            "and {} then lasts for the rest. With the density f, that is a convolution",
            names.shown(second)
        ),
        if members.len() > 2 {
            ", which is repeated for each further spare:"
        } else {
            ":"
        }
    ]);
    let later = names
        .of("f", first)
        .at(&u)
        .times(&names.of("R", second).at(&t.minus(&u)));
    let pair = Expr::symbol("R", Some("pair"), "R_pair").at(&t);
    let switched = Expr::float(switch).times(&later).integral(&t, "u");
    out.show(state(&pair).equals(&names.of("R", first).at(&t).plus(&switched)));
}

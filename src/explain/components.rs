//! The opening of a solution: the system's diagram, and its components with their data.

use itertools::Itertools;
use petgraph::graph::NodeIndex;

use super::document::{Figure, Line, SHOWN, phrase, state};
use super::subject::{MOST_BOXES, Subject, braces};
use super::{Section, Solution};
use crate::error::Result;
use crate::model::{Duty, Model, Style, copies};
use crate::numeric::algebra::{Expr, Node};

/// The most vertices and links of a system that is drawn. Copies count once.
const LARGEST_DIAGRAM: usize = 5 * MOST_BOXES;

pub(super) fn write(subject: &Subject, out: &mut Solution) -> Result<()> {
    out.section(Section::Diagram, "The system");
    out.draw(diagram(subject));

    out.section(Section::Components, "Components");
    let [x, p] = ["X", "p"].map(|letter| Expr::symbol(letter, Some("i"), letter));
    let independence = if subject.independent {
        " Components fail independently."
    } else {
        ""
    };
    let unit = match subject.system.model.unit() {
        Some(unit) if subject.data.is_timed() => format!(" Lives are measured in {unit}."),
        _ => String::new(),
    };
    out.say(phrase![
        "Component ",
        &Expr::letter("i"),
        " has the state ",
        &x,
        ", 1 if it works and 0 if not, and the reliability ",
        &p,
        ".",
        independence,
        unit
    ]);
    table(subject, out)?;
    left_out(subject, out);
    Ok(())
}

/// The model as it was written, with symbols for long names and with the scenario's data.
fn diagram(subject: &Subject) -> Option<Figure> {
    let system = subject.system;
    let mut model = Model::clone(&system.model);
    let is_copy = |name: &str| copies::originals(name).next().is_some();
    let copied = model
        .components
        .iter()
        .filter(|own| is_copy(&own.name))
        .count();
    if model.wiring.size() > LARGEST_DIAGRAM + 6 * copied.min(LARGEST_DIAGRAM) {
        return None;
    }
    for (index, component) in model.components.iter_mut().enumerate() {
        component.failure = system.failure(index);
        let symbol = subject.names.shown(index);
        // Copies keep their names, by which they are stacked.
        if symbol != component.name && !is_copy(&component.name) {
            let name = std::mem::replace(&mut component.name, symbol.to_owned());
            component.label.get_or_insert(name);
        }
    }
    Some(Figure {
        caption: caption(&model),
        model,
        forced: system.forced.to_vec(),
    })
}

fn caption(model: &Model) -> String {
    let system = &model.wiring.system;
    match system
        .terminals
        .as_ref()
        .filter(|_| system.style == Style::Network)
    {
        Some(ends) => {
            let names = |ends: &[_]| {
                ends.iter()
                    .map(|&end: &NodeIndex| &system.graph[end].name)
                    .join(", ")
            };
            let (sources, sinks) = (names(&ends.sources), names(&ends.sinks));
            format!("The system works while working parts lead from {sources} to {sinks}.")
        }
        None => "The system works while working components lead from in to out.".into(),
    }
}

fn description(subject: &Subject, component: usize) -> Option<Line> {
    let label = subject.system.model.components[component].label()?;
    Some(phrase![label])
}

/// Writes what each short symbol stands for, if there are any.
fn legend(subject: &Subject, runs: &[&[usize]], out: &mut Solution) -> bool {
    let name = |run: &[usize]| {
        let ends = [run[0], run[run.len() - 1]].into_iter().dedup();
        ends.map(|end| subject.system.name(end)).join(" to ")
    };
    if runs.iter().all(|run| subject.title(run) == name(run)) {
        return false;
    }
    let row = |run: &&[usize]| {
        let description = description(subject, run[0]).unwrap_or_default();
        vec![phrase![subject.title(run)], phrase![name(run)], description]
    };
    let header = ["symbol", "stands for", "description"].map(|title| phrase![title]);
    let tells =
        |run: &&&[usize]| subject.title(run) != name(run) || description(subject, run[0]).is_some();
    let rows = runs.iter().filter(tells).map(row).collect_vec();
    let count = rows.len();
    out.table(header.into(), rows.into_iter(), count, "symbols");
    true
}

fn table(subject: &Subject, out: &mut Solution) -> Result<()> {
    let Subject {
        system,
        members,
        data,
        names,
        ..
    } = subject;
    let moment = system.time.filter(|_| data.is_timed());
    let under_rules = match &data.now {
        Some(_) if !subject.independent && moment.is_some() => {
            subject.attempt(|budget| system.within(budget.clone()).marginal_chances())?
        }
        _ => None,
    };
    let components = &system.model.components;
    let agree =
        |a: usize, b: usize| subject.independent && components[a].has_data_of(&components[b]);
    let runs = subject.runs(members, &agree);
    let has_legend = legend(subject, &runs, out);
    let row = |run: &&[usize]| {
        let member = run[0];
        let component = &system.model.components[member];
        let mut chain = state(&names.of("p", member)).then(data.value(&data.p[member]));
        if let Node::Named(short, formula) = data.expr(&data.p[member]).node() {
            chain = state(short).equals(formula);
        }
        let now = match (&under_rules, &data.now) {
            (Some(chances), _) => phrase![&data.approximately(chances[member].p).1],
            (None, Some(now)) if subject.independent && moment.is_some() => {
                phrase![&data.rounded(&now[member]).1]
            }
            _ => Line::new(),
        };
        let rests = |duty: &Duty| duty.off > 0.0 && system.failure(member).is_law();
        let known = match component.duty.filter(rests) {
            _ if chain.rest.is_empty() => Line::new(),
            Some(_) if !subject.independent => phrase![chain, ", if it never rests"],
            _ => phrase![chain],
        };
        let output = component
            .output
            .map_or(Line::new(), |output| phrase![&Expr::float(output)]);
        let description = description(subject, member).filter(|_| !has_legend);
        vec![
            phrase![subject.title(run)],
            description.unwrap_or_default(),
            known,
            now,
            output,
        ]
    };

    let (reliability, at) = if subject.independent {
        ("reliability", "at ")
    } else {
        ("reliability on its own", "in the system, at ")
    };
    let time = subject.with_unit(&Expr::float(moment.unwrap_or(0.0)));
    let header = vec![
        phrase!["component"],
        phrase!["description"],
        phrase![reliability],
        phrase![at, state(&Expr::letter("t")).equals(&time)],
        phrase![
            system
                .model
                .unit()
                .map_or("output".into(), |unit| format!("output per {unit}"))
        ],
    ];
    let tells = |row: Vec<Line>| row[1..].iter().any(|cell| !cell.is_empty());
    if runs.iter().map(row).take(SHOWN).any(tells) {
        out.table(header, runs.iter().map(row), runs.len(), "components");
    }
    Ok(())
}

fn left_out(subject: &Subject, out: &mut Solution) {
    let system = subject.system;
    for (state, why) in [
        (Some(true), "Taken as working"),
        (Some(false), "Taken as failed"),
        (
            None,
            "Irrelevant, since the system's state never depends on them",
        ),
    ] {
        let is_left_out = |&own: &usize| {
            system.forced[own] == state && subject.members.binary_search(&own).is_err()
        };
        let components = (0..system.forced.len()).filter(is_left_out).collect_vec();
        if !components.is_empty() {
            let names = braces(components.iter().map(|&component| system.name(component)));
            out.say(phrase![format!("{why}, and so left out: {names}.")]);
        }
    }
}

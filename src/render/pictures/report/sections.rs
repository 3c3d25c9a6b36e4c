//! The report's sections, each from one analysis.

use itertools::Itertools;

use super::page::{Family, Section, SetRow, Table};
use super::wording::{self, at_mission_time, brief_probability};
use crate::analysis::{Bound, Bounds, Part};
use crate::design::Importance;
use crate::figures::{Curves, Inputs, LeadingSets, Plot, Report, Variable};
use crate::model::Model;
use crate::render::pictures::axis::Axis;
use crate::render::pictures::chart::Chart;
use crate::render::pictures::failure_data;
use crate::render::pictures::plots::{self, MOST_RANKS, bounds_name};
use crate::render::pictures::svg::Picture;
use crate::render::text::{number, set};
use crate::structure::SetKind;
use crate::time::Availability;

/// The most notes and warnings of the model's reader that are shown.
const MOST_INPUT_NOTES: usize = 50;

/// The characters of a set in a list, and the fewest members of all its sets that are named apart.
const LONGEST_SET: usize = 240;
const FEWEST_COMMON: usize = 4;

/// The lists of path sets and of cut sets.
pub(super) fn families(report: &Report) -> Vec<Family> {
    report
        .sets
        .iter()
        .map(|leading| family(report, leading))
        .collect()
}

fn family(report: &Report, LeadingSets { sets, members }: &LeadingSets) -> Family {
    let (id, meaning, event) = match sets.kind {
        SetKind::Paths => (
            "paths",
            "The system works while all of one set work.",
            "All work",
        ),
        SetKind::Cuts => (
            "cuts",
            "The system fails once all of one set have failed.",
            "All failed",
        ),
    };
    let mut about = String::from(if sets.coherent_approximation {
        "These are of the coherent approximation, which drops the negations."
    } else {
        meaning
    });
    if !sets.complete {
        let leading = if report.has_numbers {
            "likeliest"
        } else {
            "smallest"
        };
        let count = wording::count(&sets.count);
        about += &format!(" The {} {leading} of {count}:", sets.sets.len());
    }

    // In a plant, every path holds the same long series. It is said once, so that the differences show.
    let counts = sets.sets.iter().flatten().counts();
    let is_common = |name: &&String| counts[name] == sets.sets.len();
    let mut common: Vec<&String> = sets
        .sets
        .iter()
        .take(1)
        .flatten()
        .filter(is_common)
        .collect();
    if sets.sets.len() < 2 || common.len() < FEWEST_COMMON {
        common.clear();
    } else {
        let names = brief(&common, LONGEST_SET);
        about = format!(
            "{}. Each set below also holds {names}.",
            about.trim_end_matches([':', '.'])
        );
    }

    let probabilities = sets.probabilities.as_ref();
    let mut rows = Vec::new();
    for (row, names) in sets.sets.iter().enumerate() {
        rows.push(SetRow {
            members: members[row].clone(),
            text: brief(
                &names
                    .iter()
                    .filter(|name| common.is_empty() || !is_common(name))
                    .collect::<Vec<_>>(),
                LONGEST_SET,
            ),
            probability: probabilities.map(|all| brief_probability(all[row])),
        });
    }
    Family {
        id,
        heading: wording::sets_heading(sets.kind),
        about,
        probability_heading: probabilities.map(|_| format!("{event}{}", at_mission_time(report))),
        rows,
    }
}

/// As many of the names as fit so many characters, and the number of the others.
fn brief(names: &[&String], longest: usize) -> String {
    let mut length = 0;
    let fits = |name: &&&String| {
        length += name.chars().count() + ", ".len();
        length <= longest
    };
    let shown = names.iter().take_while(fits).count().max(1);
    match names.len().saturating_sub(shown) {
        0 | 1 => set(names),
        more => set(names[..shown]
            .iter()
            .copied()
            .chain([&format!("and {more} more")])),
    }
}

/// The sections between the sets and the worked solution.
pub(super) fn analyses(report: &Report) -> Vec<Section> {
    let mut sections = Vec::new();
    if let Some(found) = &report.bounds {
        sections.push(bounds(report, found));
    }
    match &report.curves {
        Some(Curves::Lifetime(plot)) => sections.push(lifetime(plot, report.model)),
        Some(Curves::Sweep(plot)) => sections.push(sweep(plot, report.model)),
        None => {}
    }
    if let Some(answer) = &report.availability {
        sections.push(availability(answer));
    }
    if let Some(ranked) = &report.importance {
        sections.push(importance(ranked));
    }
    sections
}

fn bounds(report: &Report, bounds: &Bounds) -> Section {
    let mut section = Section::new("bounds", &format!("Bounds{}", at_mission_time(report)));
    let mut found = Vec::new();
    for (kind, part) in bounds.kinds() {
        let name = bounds_name(kind);
        match part {
            Part::Done(bound) => found.push((name, bound)),
            Part::Skipped(why) => {
                let cause = why.message();
                section
                    .notes
                    .push(format!("Left out: the {name} bounds, since {cause}."));
            }
        }
    }

    if !found.is_empty() {
        let exact = report.reliability.as_ref().map(|exact| exact.unreliability);
        section
            .pictures
            .push(("ranges", bounds_picture(&found, exact)));
        section.table = Some(bounds_table(&found));
    }
    section
}

/// Each kind's range of Q, across a line at the exact Q.
fn bounds_picture(found: &[(String, &Bound)], exact: Option<f64>) -> Picture {
    let mut names = Vec::new();
    let mut ranges = Vec::new();
    for (name, bound) in found {
        names.push(name.clone());
        ranges.push((bound.unreliability.lower, bound.unreliability.upper));
    }

    let mut chart = Chart::new("", axis_for(&ranges).of_probability(), Axis::rows(names));
    match exact {
        // From above the first row to below the last.
        Some(q) => chart.line("exact", &[(q, -1.0), (q, found.len() as f64)]),
        // An empty line still takes its colour, so that the ranges keep theirs.
        None => chart.line("", &[]),
    }
    chart.ranges(&ranges);
    chart.picture()
}

/// Logarithmic if the ranges differ widely. A lower bound that says next to nothing then runs off
/// the edge.
fn axis_for(ranges: &[(f64, f64)]) -> Axis {
    let mut lowest = f64::INFINITY;
    let mut tightest = f64::INFINITY;
    let mut loosest = f64::NEG_INFINITY;
    for &(lower, upper) in ranges {
        lowest = lowest.min(lower);
        tightest = tightest.min(upper);
        loosest = loosest.max(upper);
    }

    let label = "unreliability, Q";
    if tightest > 0.0 && loosest > 10.0 * tightest {
        let lowest_shown = lowest.min(tightest).max(tightest / 1e3);
        Axis::log(label).from(lowest_shown / 1.5)
    } else {
        Axis::linear(label)
    }
}

fn bounds_table(found: &[(String, &Bound)]) -> Table {
    let mut rows = Vec::new();
    for (name, bound) in found {
        rows.push(vec![
            name.clone(),
            brief_probability(bound.lower),
            brief_probability(bound.upper),
            brief_probability(bound.unreliability.lower),
            brief_probability(bound.unreliability.upper),
            bound.assumption.to_owned(),
        ]);
    }
    Table::new(
        &["Bounds", "R from", "R to", "Q from", "Q to", "They assume"],
        rows,
    )
}

fn lifetime(plot: &Plot, model: &Model) -> Section {
    curves(
        Section::new("time", "Reliability and hazard over time"),
        plot,
        model,
    )
}

fn sweep(plot: &Plot, model: &Model) -> Section {
    let heading = match plot.variable {
        Variable::Time => "Reliability over time",
        Variable::P => "Reliability if all components are alike",
    };
    curves(Section::new("sweep", heading), plot, model)
}

fn curves(mut section: Section, plot: &Plot, model: &Model) -> Section {
    section
        .pictures
        .push(("curve", plots::reliability(plot, model, "")));
    if let Some(picture) = plots::hazard(plot, model) {
        section.pictures.push(("hazard", picture));
    }
    if !plot.bands.is_empty() {
        let note = "A band shows what the minimal sets alone guarantee. The exact curve has no sampling error.";
        section.notes.push(note.into());
    }
    for (kind, why) in &plot.refused {
        let cause = why.message();
        section
            .notes
            .push(format!("Left out: the {kind} band, since {cause}."));
    }
    section
}

fn importance(importance: &Importance) -> Section {
    let mut section = Section::new("importance", "Importance");
    section
        .pictures
        .push(("bars", plots::importance_bars(importance)));

    let mut header = vec!["Rank", "Component"];
    for measure in &importance.measures {
        header.push(measure.title());
        section
            .notes
            .push(format!("{}: {}.", measure.title(), measure.meaning()));
    }
    section.notes.extend_from_slice(&importance.notes);

    let mut rows = Vec::new();
    for component in importance.components.iter().take(MOST_RANKS) {
        let rank = component.rank.map_or("–".into(), |rank| rank.to_string());
        let mut row = vec![rank, component.name.clone()];
        for &measure in &importance.measures {
            row.push(number(component.get(measure).unwrap_or(f64::NAN), 4));
        }
        rows.push(row);
    }
    section.table = Some(Table::new(&header, rows));
    section
}

/// The components with their data.
pub(super) fn inputs(inputs: &Inputs) -> Table {
    let header = [
        "Component",
        "Label",
        "Failure data",
        "Duty",
        "MTTR",
        "Proof test",
        "Output",
        "Price",
        "Type",
        "Taken as",
    ];
    let cell = |value: Option<f64>| value.map_or(String::new(), |value| number(value, 15));
    let mut rows = Vec::new();
    for (index, failure) in inputs.failures.iter().enumerate() {
        let component = &inputs.model.components[index];
        let duty = match component.duty {
            Some(duty) => format!("{} on, {} off", duty.on, duty.off),
            None => String::new(),
        };
        let state = match inputs.forced[index] {
            Some(true) => "working",
            Some(false) => "failed",
            None => "",
        };
        rows.push(vec![
            component.name.clone(),
            component.label.clone().unwrap_or_default(),
            failure_data::in_full(failure),
            duty,
            cell(component.mttr),
            component.test.map_or(String::new(), |test| {
                format!("every {}, from {}", test.every, test.start())
            }),
            cell(component.output),
            cell(component.price),
            component.kind.clone().unwrap_or_default(),
            state.to_owned(),
        ]);
    }
    Table::new(&header, rows)
}

pub(super) fn input_notes(inputs: &Inputs) -> Vec<String> {
    let model = inputs.model;
    let mut notes = Vec::new();
    let unlisted = model.components.len() - inputs.failures.len();
    if unlisted > 0 {
        notes.push(format!("And {unlisted} more components."));
    }
    let remarks = model.notes.iter().chain(&model.warnings);
    notes.extend(remarks.take(MOST_INPUT_NOTES).cloned());
    notes
}

fn availability(answer: &Availability) -> Section {
    let mut section = Section::new("availability", "Availability under repair");
    if !answer.points.is_empty() {
        section
            .pictures
            .push(("unavailability", plots::unavailability(answer, "")));
    }
    section.table = Some(Table::new(&["In the long run", "Value"], answer.long_run()));
    section.notes = answer
        .notes
        .iter()
        .map(|note| format!("Note: {note}."))
        .collect();
    section
}

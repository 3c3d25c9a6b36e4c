//! The one-file HTML report: words and pictures for the templates beside this file.

mod page;
mod plant;
mod script_data;
mod sections;
mod summary;
mod supply;
mod wording;

use askama::Template;
use page::{Folded, Frame, Page};
pub(super) use plant::plant_file;
pub(super) use supply::supply_file;

use super::draw::{self, Diagram, Sheet};
use super::svg::printable_lines;
use crate::error::{Error, ErrorKind, Result, Sentence, say};
use crate::explain::Solution;
use crate::figures::{
    Drawing, Inputs, Live, Omission, Report, ReportOptions, Topic, left_to_explain,
};

/// The most bytes of shapes in the diagram.
const LARGEST_DIAGRAM: usize = 2_500_000;

/// The most bytes of a worked solution, unless the report is to be full.
const LONGEST_SOLUTION: usize = 170_000;

/// A diagram stands beside the sets if it is narrower than this, in pixels and in its own heights.
const NARROW_WIDTH: f64 = 1000.0;
const NARROW_ASPECT: f64 = 1.7;

/// The drawing laid out, if it fits a page.
pub(super) fn diagram(drawing: &Drawing) -> Result<Diagram> {
    let diagram = draw::for_page(drawing)?;
    if diagram.picture.shapes.len() > LARGEST_DIAGRAM {
        let draw = Sentence::call("draw", &[]);
        return Err(Error::limit(say!(
            "it is too large for a page, though not for {}",
            draw
        )));
    }
    Ok(diagram)
}

pub(super) fn file(
    report: &Report,
    diagram: Option<Result<Diagram>>,
    live: &Live,
) -> Result<String> {
    let mut page = Page {
        frame: Frame {
            answers: summary::answers(report),
            summary: summary::sentences(report),
            ..frame(report.options, &report.inputs)
        },
        is_interactive: live.structure.is_some(),
        slider: script_data::slider(live),
        families: sections::families(report),
        sections: sections::analyses(report),

        data: script_data::json(report, live),
        ..Page::default()
    };

    let mut omissions = report.omissions.clone();
    match diagram {
        Some(Ok(Diagram {
            picture,
            notes,
            sheets,
        })) => {
            let (width, height) = picture.size;
            page.is_diagram_narrow = width < NARROW_WIDTH && width < NARROW_ASPECT * height;
            page.diagram = Some(picture);
            page.diagram_notes = notes;
            fold(&mut page, sheets);
        }
        Some(Err(why)) => omit(&mut omissions, Topic::Drawing, why),
        None => {}
    }
    if let Some(solution) = &report.solution {
        match solution_html(solution, report.options.full) {
            Ok(html) => page.solution = Some(html),
            Err(why) => omit(&mut omissions, Topic::Solution, why),
        }
    }
    page.frame.left_out = omissions
        .iter()
        .chain(&live.omission)
        .map(|omission| left_out(name_of(omission.topic), &omission.why))
        .collect();

    written(&page)
}

/// Adds the further sheets of a large fault tree, as many as fit a page.
fn fold(page: &mut Page, sheets: Vec<Sheet>) {
    let count = sheets.len();
    let mut bytes = page
        .diagram
        .as_ref()
        .map_or(0, |picture| picture.shapes.len());
    for Sheet {
        item,
        name,
        picture,
    } in sheets
    {
        bytes += picture.shapes.len();
        if bytes > LARGEST_DIAGRAM {
            let note = format!(
                "Only {} of the tree's {count} further sheets fit this page.",
                page.sheets.len()
            );
            page.diagram_notes.push(note);
            break;
        }
        page.sheets.push(Folded {
            id: format!("sheet-{item}"),
            name,
            picture,
        });
    }
}

/// The title and the inputs.
fn frame(options: &ReportOptions, inputs: &Inputs) -> Frame {
    let title = options.title.as_deref().or(inputs.model.title());
    Frame {
        title: title.unwrap_or("Reliability report").to_owned(),
        inputs: sections::inputs(inputs),
        input_notes: sections::input_notes(inputs),
        ..Frame::default()
    }
}

fn written(page: &impl Template) -> Result<String> {
    match page.render() {
        // The template escapes markup, but lets through the characters that steer a terminal.
        Ok(html) => Ok(printable_lines(&html)),
        Err(cause) => Err(Error::limit(format!(
            "the page could not be written: {cause}"
        ))),
    }
}

fn solution_html(solution: &Solution, is_full: bool) -> Result<String> {
    let html = solution.html_for_report();
    if html.len() > LONGEST_SOLUTION && !is_full {
        return Err(left_to_explain("it is long"));
    }
    Ok(html)
}

/// Adds an omission at its topic's place.
fn omit(omissions: &mut Vec<Omission>, topic: Topic, why: Error) {
    let place = omissions.partition_point(|omission| omission.topic < topic);
    omissions.insert(place, Omission { topic, why });
}

fn name_of(topic: Topic) -> &'static str {
    match topic {
        Topic::Bdd => "failing components by a click, importance and curves",
        Topic::Lifetime => "the mean life",
        Topic::Availability => "the availability",
        Topic::RepairedLifetime => "the mean life with repair",
        Topic::Numbers => "the numbers",
        Topic::Reliability => "the exact reliability",
        Topic::Slider => "the slider",
        Topic::Drawing => "the diagram",
        Topic::Paths => "the minimal path sets",
        Topic::Cuts => "the minimal cut sets",
        Topic::Bounds => "the bounds",
        Topic::LifetimeCurves => "the curves",
        Topic::SweepCurve => "the curve",
        Topic::Importance => "importance",
        Topic::Solution => "the worked solution",
        Topic::Clicks => "failing components by a click",
        Topic::NumbersAfterClick => "the reliability after a click",
    }
}

fn left_out(what: &str, why: &Error) -> String {
    let cause = why.message();
    // The remedy for a limit is meant for the question that met it, and not for a report.
    match why.remedy() {
        Some(remedy) if why.kind() == ErrorKind::Input => {
            format!("Left out: {what}, since {cause}; {remedy}.")
        }
        _ => format!("Left out: {what}, since {cause}."),
    }
}

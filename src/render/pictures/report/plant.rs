//! The page on a whole plant: its sequences, its event trees and its top gates.

use super::page::{Folded, PlantPage, Section};
use super::supply::section;
use super::{frame, left_out, written};
use crate::analysis::Part;
use crate::analysis::plant::Sequences;
use crate::error::Result;
use crate::figures::PlantReport;
use crate::render::pictures::draw;
use crate::render::text::{Listing, number};

const DIGITS: usize = 4;

pub(crate) fn plant_file(report: &PlantReport) -> Result<String> {
    let mut page = PlantPage {
        frame: frame(report.options, &report.inputs),
        sections: Vec::new(),
        event_trees: Vec::new(),
    };
    let omissions = &mut page.frame.left_out;
    if let Some(sequences) = kept(report.sequences.as_ref(), "the sequences", omissions) {
        page.frame.answers = answers(sequences);
        let [initiators, consequences] = sequences.totals(DIGITS);
        page.sections.extend([
            leading(
                "sequences",
                &sequences.headline(),
                sequences.listing(DIGITS),
                report.rows,
            ),
            leading("totals", "Totals", initiators, report.rows),
            leading("consequences", "Consequences", consequences, report.rows),
        ]);
    }
    if let Some(gates) = kept(report.gates.as_ref(), "the top gates", omissions) {
        page.sections.push(leading(
            "gates",
            "Top gates",
            gates.listing(DIGITS),
            report.rows,
        ));
    }
    page.sections.retain(|section| section.table.is_some());

    let trees = kept(Some(&report.event_trees), "the event trees", omissions);
    for (place, tree) in trees.into_iter().flatten().enumerate() {
        page.event_trees.push(Folded {
            id: format!("tree-{place}"),
            name: tree.initiator.name.clone(),
            picture: draw::event_tree_for_page(tree),
        });
    }
    written(&page)
}

/// A part, or else a sentence on why it is left out.
fn kept<'a, T>(
    part: Option<&'a Part<T>>,
    what: &str,
    omissions: &mut Vec<String>,
) -> Option<&'a T> {
    if let Part::Skipped(why) = part? {
        omissions.push(left_out(what, why));
    }
    part?.get()
}

fn answers(all: &Sequences) -> Vec<(String, String)> {
    let mut answers = vec![("Sequences".to_owned(), all.sequences.len().to_string())];
    if let Some(first) = all.sequences.first() {
        answers.push(("The likeliest".into(), first.sequence.clone()));
    }
    answers.push(match all.total_frequency {
        Some(frequency) => ("Total frequency".into(), number(frequency, DIGITS)),
        None => (
            "Total probability".into(),
            number(all.total_probability, DIGITS),
        ),
    });
    answers
}

fn leading(id: &'static str, heading: &str, mut listing: Listing, most: usize) -> Section {
    let count = listing.rows.len();
    listing.rows.truncate(most);
    section(id, heading, listing, count, Vec::new())
}

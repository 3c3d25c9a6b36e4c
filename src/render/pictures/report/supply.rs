//! The page on a supply network: its totals, its map, and tables whose rows point into the map.

use itertools::Itertools;

use super::page::{Frame, Section, SupplyPage, Table};
use super::{frame, written};
use crate::analysis::Supply;
use crate::error::Result;
use crate::figures::{Map, SupplyReport};
use crate::render::pictures::draw::{self, Diagram};
use crate::render::text::Listing;

/// The digits of the totals and of the loads' figures.
const DIGITS: usize = 4;

pub(crate) fn supply_file(report: &SupplyReport) -> Result<String> {
    let (Diagram { picture, notes, .. }, key) = draw::map_for_page(&report.map)?;
    let mut page = SupplyPage {
        frame: frame(report.options, &report.inputs),
        map: picture,
        key,
        map_notes: notes,
        sections: Vec::new(),
    };
    if let Ok(supply) = &report.map.supply {
        let totals = supply.totals(DIGITS).into_iter();
        let notes = supply
            .notes
            .iter()
            .map(|note| format!("{}.", capitalised(note)));
        page.frame = Frame {
            answers: totals
                .map(|row| (capitalised(&row[0]), row[1].clone()))
                .collect(),
            left_out: notes.collect(),
            ..page.frame
        };
        page.sections = sections(&report.map, supply, report.rows)?;
    }
    written(&page)
}

fn sections(map: &Map, supply: &Supply, most: usize) -> Result<Vec<Section>> {
    let model = map.drawing.model;
    // A shared risk has no place of its own, so its members stand for it.
    let risks = model
        .wiring
        .shared_risks
        .iter()
        .into_group_map_by(|risk| risk.cause);
    let shapes = |component: usize| {
        let members = risks
            .get(&component)
            .into_iter()
            .flatten()
            .flat_map(|risk| &risk.members);
        [&component]
            .into_iter()
            .chain(members)
            .map(|each| format!("c{each}"))
            .join(" ")
    };

    let find = model.finder();
    let mut cuts = Vec::new();
    for (load, vertex) in supply.loads.iter().zip(&map.loads) {
        for cut in &load.cuts {
            let members = cut.members.iter().map(|name| find(name).map(shapes));
            cuts.push(format!(
                "v{vertex} {}",
                members.collect::<Result<Vec<_>>>()?.join(" ")
            ));
        }
    }
    let loads = map.loads.iter().map(|vertex| format!("v{vertex}"));
    let links = map.links.iter().map(|&component| shapes(component));

    let mut sections = vec![
        section(
            "loads",
            "The weakest loads",
            supply.load_table(most, DIGITS),
            map.loads.len(),
            loads.collect(),
        ),
        section(
            "cuts",
            "Their likeliest cuts",
            supply.cut_table(),
            cuts.len(),
            cuts,
        ),
        section(
            "links",
            "What each link puts at risk",
            supply.link_table(most),
            map.links.len(),
            links.collect(),
        ),
    ];
    sections[2]
        .notes
        .push("That is how much more would be served if the link never failed.".into());
    sections.retain(|section| section.table.is_some());
    Ok(sections)
}

/// A table of the first of `count` rows. `shown` has the shapes of the map for each.
pub(super) fn section(
    id: &'static str,
    heading: &str,
    Listing { header, rows }: Listing,
    count: usize,
    shown: Vec<String>,
) -> Section {
    let mut section = Section::new(id, heading);
    if count > rows.len() {
        section
            .notes
            .push(format!("And {} more.", count - rows.len()));
    }
    section.table = (!rows.is_empty()).then(|| Table {
        header: header.iter().map(|cell| capitalised(cell)).collect(),
        rows,
        shown,
    });
    section
}

fn capitalised(text: &str) -> String {
    let mut letters = text.chars();
    let first = letters.next().into_iter().flat_map(char::to_uppercase);
    first.chain(letters).collect()
}

//! What the templates show. They escape every text; only pictures, the worked solution and the data
//! are markup.

use askama::Template;

use crate::render::pictures::svg::{self, Picture};
use crate::render::text::Listing;

const STYLE: &str = include_str!("page.css");
const SCRIPT: &str = include_str!("page.js");
const ATLAS_STYLE: &str = include_str!("atlas.css");
const ATLAS_SCRIPT: &str = include_str!("atlas.js");

/// What every report has at its top and at its bottom.
#[derive(Default)]
pub(super) struct Frame {
    pub title: String,
    /// The headline figures with their names.
    pub answers: Vec<(String, String)>,
    pub summary: Vec<String>,
    pub left_out: Vec<String>,
    pub inputs: Table,
    pub input_notes: Vec<String>,
}

/// The report on a supply network.
#[derive(Template)]
#[template(path = "supply.html")]
pub(super) struct SupplyPage {
    pub frame: Frame,
    pub map: Picture,
    pub key: Picture,
    pub map_notes: Vec<String>,
    pub sections: Vec<Section>,
}

/// The report on a plant whose top event is not chosen.
#[derive(Template)]
#[template(path = "plant.html")]
pub(super) struct PlantPage {
    pub frame: Frame,
    pub sections: Vec<Section>,
    pub event_trees: Vec<Folded>,
}

/// A picture that the reader opens by its name.
pub(super) struct Folded {
    pub id: String,
    pub name: String,
    pub picture: Picture,
}

/// The report on any other system.
#[derive(Default, Template)]
#[template(path = "page.html")]
pub(super) struct Page {
    pub frame: Frame,
    pub diagram: Option<Picture>,
    pub diagram_notes: Vec<String>,
    /// The further sheets of a large fault tree.
    pub sheets: Vec<Folded>,
    /// Whether the diagram is narrow enough to stand beside the sets.
    pub is_diagram_narrow: bool,
    /// Whether a click fails a component.
    pub is_interactive: bool,
    pub slider: Option<Slider>,
    pub families: Vec<Family>,
    pub sections: Vec<Section>,
    pub solution: Option<String>,
    /// JSON for the script.
    pub data: String,
}

/// The slider runs over the indices of its stops.
pub(super) struct Slider {
    pub name: &'static str,
    pub start: usize,
    pub last: usize,
}

/// The leading path sets or cut sets.
pub(super) struct Family {
    pub id: &'static str,
    pub heading: &'static str,
    pub about: String,
    /// None if the sets have no probabilities.
    pub probability_heading: Option<String>,
    pub rows: Vec<SetRow>,
}

pub(super) struct SetRow {
    pub members: Vec<usize>,
    pub text: String,
    pub probability: Option<String>,
}

#[derive(Default)]
pub(super) struct Section {
    pub id: &'static str,
    pub heading: String,
    /// Each with its element's id.
    pub pictures: Vec<(&'static str, Picture)>,
    pub table: Option<Table>,
    pub notes: Vec<String>,
}

impl Section {
    pub fn new(id: &'static str, heading: &str) -> Self {
        Self {
            id,
            heading: heading.to_owned(),
            ..Self::default()
        }
    }
}

#[derive(Default)]
pub(super) struct Table {
    pub header: Vec<String>,
    pub rows: Vec<Vec<String>>,
    /// For each row, the shapes of the map that it speaks of; empty if there is no map.
    pub shown: Vec<String>,
}

impl Table {
    /// A table without the columns that are empty throughout.
    pub fn new(header: &[&str], rows: Vec<Vec<String>>) -> Self {
        let Listing { header, rows } = Listing::new(header, rows.into_iter());
        Self {
            header,
            rows,
            shown: Vec::new(),
        }
    }
}

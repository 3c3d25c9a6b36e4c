//! Draws a system: as a block diagram, a network, a map, a fault tree or event trees.
//!
//! `decompose` finds the series, parallel and voting parts of the wiring. `blocks` or `fault_tree`
//! turns each part into a `Sketch`, and leaves what is not series-parallel to `layered` or
//! `network`. `sheets` keeps track of the parts that are drawn on their own.

mod blocks;
mod decompose;
mod decomposition;
mod dot;
mod event_tree;
mod fault_tree;
mod layered;
mod looks;
mod map;
mod network;
mod notes;
mod series_parallel;
mod sheets;
mod sketch;
mod stacks;
mod stages;
#[cfg(test)]
mod tests;

use decompose::{annotate, decompose};
use decomposition::Decomposition;
use looks::Looks;
use sheets::Sheets;
use sketch::{PAGE_WIDTH, Sketch};

use super::svg::{MAP_STYLE, Picture, shortened, wrapped};
use crate::error::{Error, Result, Sentence, Setting, say};
use crate::explain::document::Figure;
use crate::figures::{DrawOptions, Drawing, EventTree, Format, Map, View};
use crate::model::Model;

/// Room around a drawing, and between its title, its shapes and its notes.
const MARGIN: f64 = 16.0;

/// Texts may be this wide even where the drawing is narrower.
const NARROWEST_TEXT: f64 = 520.0;

/// On a page, a fault tree that is taller than this shows only its first sheet.
const TALLEST_UNFOLDED: f64 = 1200.0;

/// The bare drawing for a page, and the sentences that explain it.
pub(super) struct Diagram {
    pub picture: Picture,
    pub notes: Vec<String>,
    /// The sheets of a large fault tree beside its first, which are then not in the picture.
    pub sheets: Vec<Sheet>,
}

pub(super) struct Sheet {
    /// The number by which a transfer names it.
    pub item: usize,
    pub name: String,
    pub picture: Picture,
}

/// A drawing in its parts.
struct Layout {
    system: Sketch,
    /// The further sheets, each with its item and its name.
    others: Vec<(usize, String, Sketch)>,
    /// What the marks of a block diagram mean, and all else that needs saying.
    marks: Vec<String>,
    notes: Vec<String>,
    view: View,
}

impl Layout {
    /// The system's sheet, and the others below it.
    fn whole(&self) -> Sketch {
        let others: Vec<Sketch> = self
            .others
            .iter()
            .map(|(.., sketch)| sketch.clone())
            .collect();
        Sketch::stacked(&[self.system.clone(), Sketch::shelved(&others, 24.0)], 36.0)
    }
}

/// The drawing with its title, key and notes, as the text of an SVG or DOT file.
pub(super) fn file(drawing: &Drawing, options: &DrawOptions) -> Result<String> {
    if options.format == Format::Dot {
        return Ok(dot::text(drawing.model, &Looks::new(drawing, View::Blocks)));
    }
    let layout = lay_out(drawing, options.view, PAGE_WIDTH)?;
    let key = drawing.shading.as_ref().map(looks::key).unwrap_or_default();
    Ok(captioned(
        drawing.model,
        [layout.whole(), key],
        &[layout.marks, layout.notes].concat(),
    )
    .document())
}

/// The map with its title, key and notes, as the text of an SVG file.
pub(super) fn map_file(map: &Map) -> Result<String> {
    let map::Painted { land, key, notes } = map::paint(map)?;
    Ok(captioned(map.drawing.model, [land, key], &notes).document_with(MAP_STYLE))
}

/// The trees under each other, as the text of an SVG file.
pub(super) fn event_trees_file(trees: &[EventTree], model: &Model) -> String {
    let sketches: Vec<Sketch> = trees.iter().map(event_tree::sketch).collect();
    captioned(
        model,
        [Sketch::stacked(&sketches, 36.0), Sketch::default()],
        &[],
    )
    .document()
}

pub(super) fn event_tree_for_page(tree: &EventTree) -> Picture {
    picture(Some(&tree.initiator.name), &event_tree::sketch(tree))
}

fn captioned(model: &Model, [system, key]: [Sketch; 2], notes: &[String]) -> Picture {
    let width = system.size.0.max(NARROWEST_TEXT);
    let title = model.title().unwrap_or_default();
    let title = paragraph("heading", title, 16.0, width);
    let mut paragraphs = Vec::new();
    for note in notes {
        paragraphs.push(paragraph("quiet", note, 12.0, width));
    }
    let notes = Sketch::stacked(&paragraphs, 3.0);

    let whole = Sketch::stacked(&[title, system, key, notes], MARGIN);
    picture(model.title(), &whole)
}

pub(super) fn for_page(drawing: &Drawing) -> Result<Diagram> {
    let layout = lay_out(drawing, View::Auto, PAGE_WIDTH)?;
    let whole = layout.whole();
    let (shown, folded) = if layout.view == View::Tree && whole.size.1 > TALLEST_UNFOLDED {
        (layout.system, layout.others)
    } else {
        (whole, Vec::new())
    };
    let sheet = |(item, name, sketch): (usize, String, Sketch)| Sheet {
        item,
        picture: picture(Some(&name), &sketch),
        name,
    };
    Ok(Diagram {
        picture: picture(drawing.model.title(), &shown),
        notes: [layout.marks, layout.notes].concat(),
        sheets: folded.into_iter().map(sheet).collect(),
    })
}

/// A figure as a block diagram that fits a sheet of paper, with its caption.
pub(in crate::render) fn for_handout(figure: &Figure) -> Result<(Picture, String)> {
    const PAPER_WIDTH: f64 = 760.0;
    let layout = lay_out(&Drawing::of_figure(figure), View::Blocks, PAPER_WIDTH)?;
    let caption = [&[figure.caption.clone()][..], &layout.marks]
        .concat()
        .join(" ");
    Ok((picture(Some(&figure.caption), &layout.whole()), caption))
}

/// The map for a page, and its key, which does not zoom with it.
pub(super) fn map_for_page(map: &Map) -> Result<(Diagram, Picture)> {
    let map::Painted { land, key, notes } = map::paint(map)?;
    let picture = picture(map.drawing.model.title(), &land);
    let key = key.canvas.finish(key.size, "The map's key");
    Ok((
        Diagram {
            picture,
            notes,
            sheets: Vec::new(),
        },
        key,
    ))
}

fn picture(title: Option<&str>, sketch: &Sketch) -> Picture {
    let mut page = Sketch::default();
    page.place((MARGIN, MARGIN), sketch);
    let size = (page.size.0 + MARGIN, page.size.1 + MARGIN);
    page.canvas.finish(size, title.unwrap_or("The system"))
}

fn paragraph(class: &str, text: &str, size: f64, width: f64) -> Sketch {
    let mut lines = Vec::new();
    // Measured in a larger font, since it may be bold.
    for line in wrapped(&shortened(text, 400), 1.1 * size, width) {
        lines.push(Sketch::caption(class, &shortened(&line, 200), size));
    }
    Sketch::stacked(&lines, 1.0)
}

/// The system's shapes, and the sentences that say what they do not show.
fn lay_out(drawing: &Drawing, view: View, width: f64) -> Result<Layout> {
    let mut parts = decompose(drawing.model, &drawing.gate_chances);
    annotate(&mut parts, drawing);
    let view = settled_view(&parts, view)?;
    let mut looks = Looks::new(drawing, view);
    if view != View::Tree {
        looks.mark_repeated(&parts);
    }

    // Drawing one sheet may call for further ones.
    let mut sheets = Sheets::new(&parts, &looks, width, &drawing.budget);
    while let Some(item) = sheets.next_undrawn() {
        let sketch = if view == View::Tree && !parts.items[item].is_graph() {
            fault_tree::sheet(&mut sheets, item)?
        } else {
            blocks::sheet(&mut sheets, item)?
        };
        sheets.add(sketch);
    }
    let marks = notes::on_marks(&sheets);
    let (system, others) = sheets.arranged();
    Ok(Layout {
        system,
        others,
        notes: notes::all(drawing, &parts, view),
        marks,
        view,
    })
}

fn settled_view(parts: &Decomposition, view: View) -> Result<View> {
    match view {
        View::Tree if parts.items[parts.root].is_graph() => {
            let cause = "this system is not made of series, parallel and voting parts, so it has \
                         no gates to draw";
            let convert = Sentence::for_each_front_end([
                "`pathcut convert -o FILE.xml`",
                r#"`convert("open-psa")`"#,
                "`System::convert`",
            ]);
            let remedy = say!(
                "leave out {}, or first make it a fault tree with {}",
                Setting::View,
                convert,
            );
            Err(Error::input(cause).advise(remedy))
        }
        View::Auto if parts.names_gates => Ok(View::Tree),
        view => Ok(view),
    }
}

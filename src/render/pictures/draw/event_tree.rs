//! Event trees, from the initiating event on the left to the sequences on the right.
//!
//! Each path has a row, and each functional event a column. At a fork the first state goes straight
//! on, and the others step down.

use super::looks::card;
use super::sketch::Sketch;
use crate::figures::EventTree;
use crate::model::plant::Path;
use crate::render::pictures::svg::{polyline, shortened, text_width};
use crate::render::text::{number, probability_to};

const COLUMN: f64 = 104.0;
const ROW: f64 = 28.0;
/// The room between the columns of results, and between a text and its wire.
const GAP: f64 = 16.0;
const CLEARANCE: f64 = 5.0;
const TEXT_SIZE: f64 = 12.0;
const SMALL_SIZE: f64 = 11.0;
const LINE_HEIGHT: f64 = 14.0;
const DIGITS: usize = 4;

pub(super) fn sketch(tree: &EventTree) -> Sketch {
    let initiator = tree.initiator;
    let frequency = tree
        .frequency
        .map(|value| format!("frequency {}", number(value, DIGITS)));
    let start = card("box", &initiator.name, frequency.as_slice());
    let headings: Vec<Vec<String>> = initiator
        .headings
        .iter()
        .map(|heading| lines(heading))
        .collect();
    let header = LINE_HEIGHT * headings.iter().map(Vec::len).max().unwrap_or(1) as f64 + CLEARANCE;

    let columns = initiator
        .paths
        .iter()
        .flat_map(|path| columns_of(path).pop());
    let columns = columns
        .map(|last| last + 1)
        .fold(headings.len(), usize::max);
    let grid = Grid {
        left: start.size.0 + GAP,
        top: header + ROW,
        columns,
    };
    let bottom = grid.y(initiator.paths.len()) - ROW / 2.0;
    let mut sketch = Sketch::blank((grid.right(), bottom));
    for (column, lines) in headings.iter().enumerate() {
        let x = grid.x(column);
        sketch
            .canvas
            .path("grid", &polyline(&[(x, 0.0), (x, bottom)]));
        for (place, line) in lines.iter().enumerate() {
            let at = (x + CLEARANCE, LINE_HEIGHT * (place as f64 + 0.5));
            sketch.canvas.text("heading start", at, SMALL_SIZE, line);
        }
    }
    paint_paths(&mut sketch, tree, &grid);
    sketch.place((0.0, grid.y(0) - start.entry), &start);
    paint_results(&mut sketch, tree, &grid);
    sketch.canvas.path(
        "axis",
        &polyline(&[(grid.left, header), (sketch.size.0, header)]),
    );
    sketch
}

struct Grid {
    left: f64,
    top: f64,
    columns: usize,
}

impl Grid {
    fn x(&self, column: usize) -> f64 {
        self.left + COLUMN * column as f64
    }

    fn y(&self, row: usize) -> f64 {
        self.top + ROW * row as f64
    }

    fn right(&self) -> f64 {
        self.x(self.columns)
    }
}

/// A heading in lines that fit a column. A long name is broken after a dash, or else anywhere.
fn lines(heading: &str) -> Vec<String> {
    const LONGEST_PIECE: usize = 12;
    let mut lines = vec![String::new()];
    for piece in shortened(heading, 72).split_inclusive([' ', '-', '_']) {
        for letters in piece
            .trim_end()
            .chars()
            .collect::<Vec<_>>()
            .chunks(LONGEST_PIECE)
        {
            let last = lines.len() - 1;
            let longer: String = lines[last].chars().chain(letters.iter().copied()).collect();
            if lines[last].is_empty() || text_width(&longer, 1.1 * SMALL_SIZE) < COLUMN - CLEARANCE
            {
                lines[last] = longer;
            } else {
                lines.push(letters.iter().collect());
            }
        }
        if let Some(line) = lines.last_mut().filter(|_| piece.ends_with(' ')) {
            line.push(' ');
        }
    }
    lines
        .iter()
        .map(|line| line.trim_end().to_owned())
        .collect()
}

/// The column of each fork: its functional event's, unless the path has passed that already.
fn columns_of(path: &Path) -> Vec<usize> {
    let mut free = 0;
    let mut take = |heading: usize| {
        free = free.max(heading) + 1;
        free - 1
    };
    path.turns
        .iter()
        .map(|&(heading, _)| take(heading))
        .collect()
}

fn paint_paths(sketch: &mut Sketch, tree: &EventTree, grid: &Grid) {
    let paths = &tree.initiator.paths;
    // For each fork of the path before, the row in which that path took its state.
    let mut rows: Vec<usize> = Vec::new();
    for (row, path) in paths.iter().enumerate() {
        let columns = columns_of(path);
        let y = grid.y(row);
        let before = row
            .checked_sub(1)
            .map_or(&[][..], |before| &paths[before].turns);
        let shared = path
            .turns
            .iter()
            .zip(before)
            .take_while(|(own, other)| own == other)
            .count();
        match (columns.get(shared), rows.get(shared)) {
            (Some(&column), Some(&above)) => {
                let x = grid.x(column);
                sketch.wire(&[(x, grid.y(above)), (x, y), (grid.right(), y)]);
            }
            _ => sketch.wire(&[(grid.left - GAP, y), (grid.right(), y)]),
        }
        rows.truncate(shared);
        rows.resize(path.turns.len(), row);

        for ((heading, state), &column) in path.turns.iter().zip(&columns).skip(shared) {
            let text = if column == *heading {
                state.clone()
            } else {
                format!(
                    "{}: {state}",
                    shortened(&tree.initiator.headings[*heading], 8)
                )
            };
            let at = (grid.x(column) + CLEARANCE, y - SMALL_SIZE + 2.0);
            sketch
                .canvas
                .text("quiet start", at, SMALL_SIZE, &shortened(&text, 16));
        }
    }
}

fn paint_results(sketch: &mut Sketch, tree: &EventTree, grid: &Grid) {
    let sequence = |path: &Path| &tree.initiator.sequences[path.sequence];
    let paths = tree.initiator.paths.iter();
    let values = tree.probabilities.iter();
    let frequency = |value: &f64| Some(number(tree.frequency? * value, DIGITS));
    let label = |path| shortened(sequence(path).label.as_deref().unwrap_or_default(), 60);
    let columns: [(&str, Vec<String>); 4] = [
        (
            "sequence",
            paths
                .clone()
                .map(|path| shortened(&sequence(path).name, 40))
                .collect(),
        ),
        (
            "probability",
            values
                .clone()
                .map(|&value| probability_to(value, DIGITS))
                .collect(),
        ),
        ("frequency", values.filter_map(frequency).collect()),
        ("", paths.map(label).collect()),
    ];

    let mut left = grid.right() + CLEARANCE;
    for (heading, cells) in columns
        .iter()
        .filter(|(_, cells)| cells.iter().any(|cell| !cell.is_empty()))
    {
        sketch.canvas.text(
            "heading start",
            (left, LINE_HEIGHT / 2.0),
            SMALL_SIZE,
            heading,
        );
        let mut width = text_width(heading, 1.1 * SMALL_SIZE);
        for (row, cell) in cells.iter().enumerate() {
            sketch
                .canvas
                .text("start", (left, grid.y(row)), TEXT_SIZE, cell);
            width = width.max(text_width(cell, TEXT_SIZE));
        }
        sketch.size.0 = left + width;
        left += width + GAP;
    }
}

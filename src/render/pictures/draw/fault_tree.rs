//! Fault trees, from the top event down. They speak of failure, so a series is an OR and a parallel
//! group an AND.

use super::decomposition::{Form, Gate, Item};
use super::looks::{card, details};
use super::sheets::Sheets;
use super::sketch::{PAGE_WIDTH, Sketch};
use crate::error::Result;
use crate::render::pictures::svg::{Point, text_width};
use crate::render::text::probability_to;
use crate::sorting::Arrange;

/// The room between two branches.
const SPACING: f64 = 16.0;

/// The subtrees of a gate may be this wide together, which leaves room for its leaves.
const WIDEST_SUBTREES: f64 = PAGE_WIDTH - 200.0;

/// A gate with more leaves than this lists them under each other.
const MOST_LEAVES_ABREAST: usize = 4;

/// Such a list goes on in a new column after so many, as far as there is room.
const LEAVES_PER_COLUMN: usize = 6;

/// The width and the height of a gate's symbol.
const GATE_SIZE: f64 = 44.0;

/// The outlines of the gates' symbols, as SVG paths from the top of each.
const OR_SHAPE: &str = "c14 7 22 20 22 42q-22-12-44 0c0-22 8-35 22-42z";
const AND_SHAPE: &str = "a22 22 0 0 1 22 22v18h-44v-18a22 22 0 0 1 22-22z";
const NOT_SHAPE: &str = "l24 40h-48z";
const HOUSE_SHAPE: &str = "l22 16v24h-44v-24z";

/// A subtree, and how far from its left edge its stem is.
struct Branch {
    sketch: Sketch,
    stem: f64,
}

/// An event that is not developed here.
struct Leaf {
    event: Sketch,
    /// Whether it is developed on another sheet. If not, it is a basic event.
    is_transfer: bool,
    /// Whether it stands in other places too.
    is_repeated: bool,
}

/// The tree of an item, with a border unless it is the system's.
pub(super) fn sheet(sheets: &mut Sheets, index: usize) -> Result<Sketch> {
    let item = &sheets.parts.items[index];
    let tree = match (sheets.take_up(index), &item.form) {
        (Some(drawn), _) => drawn,
        (None, Form::Gate(gate)) => subtree(sheets, index, gate, 0)?.sketch,
        (None, _) => Leaf::new(sheets, index).hanging().sketch,
    };
    Ok(match sheets.name(index) {
        Some(name) if item.name.is_empty() => tree.bordered(Some(name)),
        // Its top event has the name already.
        Some(_) => tree.bordered(None),
        None => tree,
    })
}

fn subtree(sheets: &mut Sheets, item: usize, gate: &Gate, depth: usize) -> Result<Branch> {
    let parts = sheets.parts;
    // A gate that only names another takes that one's symbol.
    let gate = parts.flattened(match gate.inputs[..] {
        [only]
            if gate.needs == 1
                && !gate.inverts
                && let Item {
                    name,
                    uses: 1,
                    form: Form::Gate(inner),
                    ..
                } = &parts.items[only]
                && name.is_empty() =>
        {
            inner
        }
        _ => gate,
    });

    // For each input its subtree, or none if it is a leaf here.
    let mut subtrees = Vec::new();
    for &input in &gate.inputs {
        let is_developed = parts.items[input].uses == 1 && sheets.has_room(depth)?;
        subtrees.push(match &parts.items[input].form {
            Form::Gate(inner) if is_developed => Some(subtree(sheets, input, inner, depth + 1)?),
            _ => None,
        });
    }
    let width = transfer_widest(sheets, &gate, &mut subtrees);
    let branches = with_leaves(sheets, &gate, subtrees, width);

    let name = match parts.items[item].name.as_str() {
        "" if item == parts.root => "System fails",
        name => name,
    };
    Ok(joined(&event(name, &parts.items[item]), &gate, &branches))
}

/// What stands above a gate: its name and label, and its Q.
fn event(name: &str, item: &Item) -> Sketch {
    let chance = item.chance.map(|q| format!("Q = {}", probability_to(q, 3)));
    match (name, chance) {
        ("", None) => Sketch::default(),
        ("", Some(chance)) => Sketch::caption("quiet", &chance, 11.0),
        (_, chance) => card(
            "frame",
            name,
            &details(&item.label, &chance.unwrap_or_default()),
        ),
    }
}

/// Moves the widest subtrees to sheets of their own until the rest fit the page, and gives the
/// width of the rest.
fn transfer_widest(sheets: &mut Sheets, gate: &Gate, subtrees: &mut [Option<Branch>]) -> f64 {
    let mut widths = Vec::new();
    for (at, subtree) in subtrees.iter().enumerate() {
        if let Some(branch) = subtree {
            widths.push((at, branch.sketch.size.0 + SPACING));
        }
    }
    let mut total: f64 = widths.iter().map(|(_, width)| width).sum();

    widths.arrange_by(|a, b| b.1.total_cmp(&a.1));
    for (at, width) in widths {
        if total > WIDEST_SUBTREES
            && let Some(branch) = subtrees[at].take()
        {
            total -= width;
            sheets.set_aside(gate.inputs[at], branch.sketch);
        }
    }
    total
}

/// All the inputs of a gate whose subtrees take `width`. A few leaves hang among the subtrees, and
/// many follow them in columns.
fn with_leaves(
    sheets: &mut Sheets,
    gate: &Gate,
    subtrees: Vec<Option<Branch>>,
    width: f64,
) -> Vec<Branch> {
    let most_abreast = if width > PAGE_WIDTH / 2.0 {
        1
    } else {
        MOST_LEAVES_ABREAST
    };
    let leaf_count = subtrees.iter().filter(|subtree| subtree.is_none()).count();

    let mut branches = Vec::new();
    let mut listed = Vec::new();
    for (&input, subtree) in gate.inputs.iter().zip(subtrees) {
        match subtree {
            Some(branch) => branches.push(branch),
            None if leaf_count > most_abreast => listed.push(Leaf::new(sheets, input)),
            None => branches.push(Leaf::new(sheets, input).hanging()),
        }
    }

    if !listed.is_empty() {
        let most_columns = if branches.is_empty() { 8 } else { 2 };
        let columns = listed.len().div_ceil(LEAVES_PER_COLUMN).min(most_columns);
        for leaves in listed.chunks(listed.len().div_ceil(columns)) {
            branches.push(column(leaves));
        }
    }
    branches
}

impl Leaf {
    fn new(sheets: &mut Sheets, item: usize) -> Self {
        let own = &sheets.parts.items[item];
        let event = match own.form {
            Form::Component(component) => sheets.looks.full_box(component, None),
            _ => {
                let card = event(&sheets.refer(item), own);
                // By this a page knows which sheet to open.
                let mut link = Sketch::blank(card.size);
                link.canvas.put(format_args!(
                    r#"<g data-sheet="{item}">{}</g>"#,
                    card.canvas
                ));
                link
            }
        };
        Self {
            event,
            is_transfer: !own.is_component(),
            is_repeated: own.uses > 1,
        }
    }

    /// A triangle for a transfer, and a circle for a basic event.
    fn paint_symbol(&self, sketch: &mut Sketch, (x, y): Point) {
        if self.is_transfer {
            let triangle = format!("M{x:.1} {y:.1}m0-10 11 19h-22z");
            sketch.canvas.path("vertex", &triangle);
        } else {
            sketch.canvas.circle("vertex", (x, y), 10.0);
            if self.is_repeated {
                sketch.canvas.circle("joint", (x, y), 4.5);
            }
        }
    }

    /// The event with its symbol below it.
    fn hanging(&self) -> Branch {
        let stem = self.event.size.0 / 2.0;
        let bottom = self.event.size.1;
        let mut sketch = Sketch::blank((0.0, bottom + 26.0));
        sketch.wire(&[(stem, bottom), (stem, bottom + 8.0)]);
        sketch.place((0.0, 0.0), &self.event);
        self.paint_symbol(&mut sketch, (stem, bottom + 16.0));
        Branch { sketch, stem }
    }
}

/// Events under each other along one stem, each with its symbol beside it.
fn column(leaves: &[Leaf]) -> Branch {
    const STUB: f64 = 12.0;
    let mut sketch = Sketch::default();
    let mut top = 0.0;
    let mut stem_end = 0.0;
    for leaf in leaves {
        let (width, height) = leaf.event.size;
        let y = top + height / 2.0;
        let right = STUB + width;
        sketch.wire(&[(0.0, stem_end), (0.0, y), (right + STUB, y)]);
        sketch.place((STUB, top), &leaf.event);
        leaf.paint_symbol(&mut sketch, (right + 16.0, y));
        sketch.size.0 = sketch.size.0.max(right + 28.0);
        stem_end = y;
        top += height + 8.0;
    }
    Branch { sketch, stem: 0.0 }
}

/// A gate under its event, over its inputs. They hang from a level wire, the bus.
fn joined(event: &Sketch, gate: &Gate, branches: &[Branch]) -> Branch {
    /// The wire above and below the gate's symbol, and that from the bus to an input.
    const STUB: f64 = 10.0;
    const DROP: f64 = 14.0;

    let mut lefts = Vec::new();
    let mut stems = Vec::new();
    let mut left = 0.0;
    for branch in branches {
        lefts.push(left);
        stems.push(left + branch.stem);
        left = left + branch.sketch.size.0 + SPACING;
    }

    // The inputs move right if the event would otherwise stick out on the left.
    let first = stems.first().copied().unwrap_or(0.0);
    let last = stems.last().copied().unwrap_or(0.0);
    let middle = (first + last) / 2.0;
    let half_width = event.size.0.max(GATE_SIZE + SPACING) / 2.0;
    let shift = (half_width - middle).max(0.0);
    let stem = shift + middle;
    let gate_top = event.size.1 + STUB;
    let bus = gate_top + GATE_SIZE + STUB;

    let mut sketch = Sketch::blank((stem + half_width, bus));
    let stem_end = if branches.is_empty() { gate_top } else { bus };
    sketch.wire(&[(stem, event.size.1), (stem, stem_end)]);
    sketch.wire(&[(shift + first, bus), (shift + last, bus)]);
    sketch.place((stem - event.size.0 / 2.0, 0.0), event);
    for (branch, left) in branches.iter().zip(lefts) {
        let x = shift + left + branch.stem;
        sketch.wire(&[(x, bus), (x, bus + DROP)]);
        sketch.place((shift + left, bus + DROP), &branch.sketch);
    }
    paint_gate(&mut sketch, gate, (stem, gate_top));
    Branch { sketch, stem }
}

/// A gate's outline and text. None if it only hands on its input.
fn gate_symbol(gate: &Gate) -> Option<(&'static str, String)> {
    let count = gate.inputs.len();
    let (shape, plain, inverted) = match count {
        0 if gate.needs > 0 => (HOUSE_SHAPE, "true", "false"),
        0 => (HOUSE_SHAPE, "false", "true"),
        1 if gate.needs == 1 => return gate.inverts.then(|| (NOT_SHAPE, "NOT".to_owned())),
        _ if gate.is_series() => (OR_SHAPE, "OR", "NOR"),
        _ if gate.is_parallel() => (AND_SHAPE, "AND", "NAND"),
        _ => {
            let failures = (count + 1).saturating_sub(gate.needs);
            return Some((OR_SHAPE, format!("{failures}/{count}")));
        }
    };
    let text = if gate.inverts { inverted } else { plain };
    Some((shape, text.to_owned()))
}

fn paint_gate(sketch: &mut Sketch, gate: &Gate, (x, top): Point) {
    const FONT_SIZE: f64 = 11.0;
    const TEXT_ROOM: f64 = 34.0;
    let Some((shape, text)) = gate_symbol(gate) else {
        return;
    };
    sketch
        .canvas
        .path("vertex", &format!("M{x:.1} {top:.1}{shape}"));

    let fitting_size = FONT_SIZE * TEXT_ROOM / text_width(&text, FONT_SIZE);
    let size = fitting_size.min(FONT_SIZE).floor();
    let drop = if gate.inputs.len() == 1 { 31.0 } else { 24.0 };
    sketch.canvas.text("label", (x, top + drop), size, &text);
    if gate.inverts && !gate.inputs.is_empty() {
        sketch.canvas.circle("vertex", (x, top - 3.5), 3.5);
    }
}

//! Paints a layered layout: square wires where they cannot mislead, and arrows elsewhere.

use super::columns::{Chain, Layout, Span, Turn};
use super::heights::MARGIN;
use crate::render::pictures::draw::decomposition::Graph;
use crate::render::pictures::draw::sketch::Sketch;
use crate::render::pictures::svg::Px;
use crate::sorting::Arrange;

/// The room on either side of a column in which a loop turns, and how far the turn's curve pulls.
const TURN_ROOM: f64 = 30.0;
const TURN_PULL: f64 = 32.0;

/// The room between two columns that only square wires cross.
const SQUARE_GAP: f64 = 36.0;

/// Arrows get more, in proportion to their height but within these limits.
const NARROWEST_ARROW_GAP: f64 = 64.0;
const WIDEST_ARROW_GAP: f64 = 240.0;

/// Spans whose heights come nearer than this would seem to touch.
const CLEARANCE: f64 = 6.0;

/// A span that climbs less than this counts as level.
const LEVEL: f64 = 1.5;

/// Spans between two columns whose heights overlap.
struct Bundle {
    spans: Vec<Span>,
    top: f64,
    bottom: f64,
}

/// Where a column stands.
#[derive(Clone, Copy)]
struct Extent {
    left: f64,
    middle: f64,
    right: f64,
}

struct Painter<'a> {
    layout: &'a Layout,
    graph: &'a Graph,
    vertices: &'a [Sketch],
    /// For each slot, whether a wire meets it on its left, and on its right.
    has_entry: Vec<bool>,
    has_exit: Vec<bool>,
    wires: Sketch,
    /// What lies on top of the wires.
    boxes: Sketch,
}

pub(super) fn paint(layout: &Layout, graph: &Graph, vertices: &[Sketch]) -> Sketch {
    let count = layout.columns.len();
    let mut spans = vec![Vec::new(); count];
    for &span in &layout.spans {
        spans[layout.slots[span.from].column].push(span);
    }
    let mut turns = vec![Vec::new(); count];
    for &turn in &layout.turns {
        turns[layout.slots[turn.vertex].column].push(turn);
    }

    let mut painter = Painter::new(layout, graph, vertices);
    let mut left = 0.0;
    let mut right = 0.0;
    for (index, column) in layout.columns.iter().enumerate() {
        right = painter.paint_column(column, &turns[index], left);
        left = painter.paint_spans(&spans[index], right);
    }
    painter.finish(right)
}

impl<'a> Painter<'a> {
    fn new(layout: &'a Layout, graph: &'a Graph, vertices: &'a [Sketch]) -> Self {
        let mut has_entry = vec![false; layout.slots.len()];
        let mut has_exit = vec![false; layout.slots.len()];
        has_entry[graph.terminals[0]] = true;
        has_exit[graph.terminals[1]] = true;
        for span in &layout.spans {
            has_exit[span.from] = true;
            has_entry[span.to] = true;
        }
        Self {
            layout,
            graph,
            vertices,
            has_entry,
            has_exit,
            wires: Sketch::default(),
            boxes: Sketch::default(),
        }
    }

    fn entry(&self, slot: usize) -> f64 {
        self.layout.slots[slot].top + self.layout.slots[slot].entry
    }

    fn exit(&self, slot: usize) -> f64 {
        self.layout.slots[slot].top + self.layout.slots[slot].exit
    }

    fn width(&self, slot: usize) -> f64 {
        self.vertices.get(slot).map_or(0.0, |vertex| vertex.size.0)
    }

    /// Gives the column's right edge.
    fn paint_column(&mut self, column: &[Chain], turns: &[Turn], left: f64) -> f64 {
        let margin = if turns.is_empty() { 0.0 } else { TURN_ROOM };
        let widths = column.iter().flatten().map(|&slot| self.width(slot));
        let widest = widths.fold(0.0, f64::max);
        let extent = Extent {
            left,
            middle: left + margin + widest / 2.0,
            right: left + widest + 2.0 * margin,
        };

        for chain in column {
            for pair in chain.windows(2) {
                let upper = &self.layout.slots[pair[0]];
                let lower = &self.layout.slots[pair[1]];
                let x = extent.middle;
                self.wires
                    .wire(&[(x, upper.top + upper.height), (x, lower.top)]);
            }
            for &slot in chain {
                self.paint_slot(slot, extent);
            }
        }
        for &turn in turns {
            self.paint_turn(turn, extent);
        }
        extent.right
    }

    fn paint_slot(
        &mut self,
        slot: usize,
        Extent {
            left,
            middle,
            right,
        }: Extent,
    ) {
        let width = self.width(slot);
        let start = middle - width / 2.0;
        let entry = self.entry(slot);
        let exit = self.exit(slot);
        if self.has_entry[slot] {
            self.wires.wire(&[(left, entry), (start, entry)]);
        }
        if self.has_exit[slot] {
            self.wires
                .wire(&[(middle + width / 2.0, exit), (right, exit)]);
        }

        let is_dummy = slot >= self.vertices.len();
        if width > 0.0 {
            let top = self.layout.slots[slot].top;
            self.boxes.place((start, top), &self.vertices[slot]);
        } else if !is_dummy && !self.graph.terminals.contains(&slot) {
            self.boxes.canvas.circle("joint", (middle, entry), 3.2);
        }
    }

    /// A wire from the side of the vertex, round a bend, to its dummy in the middle of the column.
    fn paint_turn(
        &mut self,
        turn: Turn,
        Extent {
            left,
            middle,
            right,
        }: Extent,
    ) {
        let (x, y, pull) = if turn.leaves {
            (right - TURN_ROOM, self.exit(turn.vertex), TURN_PULL)
        } else {
            (left + TURN_ROOM, self.entry(turn.vertex), -TURN_PULL)
        };
        let side = middle + (self.width(turn.vertex) / 2.0).copysign(pull);
        let level = self.entry(turn.dummy);
        let tip = if turn.leaves {
            (middle - 4.0, level)
        } else {
            (x, y)
        };
        self.boxes.arrow(tip, (-pull, 0.0));

        let [side, bend, far, y0, y1, end] = [side, x, x + pull, y, level, middle].map(Px);
        let course = format!("M{side} {y0}H{bend}C{far} {y0} {far} {y1} {bend} {y1}H{end}");
        self.wires.canvas.path("wire", &course);
    }

    /// Paints the spans that leave a column at `start`, and gives the next column's left edge.
    fn paint_spans(&mut self, spans: &[Span], start: f64) -> f64 {
        let bundles = self.bundles(spans);
        let mut gap = SQUARE_GAP;
        for bundle in &bundles {
            if !self.can_share_rail(bundle) {
                let height = bundle.bottom - bundle.top;
                gap = gap.max((height / 3.0).clamp(NARROWEST_ARROW_GAP, WIDEST_ARROW_GAP));
            }
        }

        let rail = start + gap / 2.0;
        let end = start + gap;
        for bundle in &bundles {
            let is_square = self.can_share_rail(bundle);
            for span in &bundle.spans {
                let from = self.exit(span.from);
                let to = self.entry(span.to);
                if is_square && (from - to).abs() > LEVEL {
                    self.wires
                        .wire(&[(start, from), (rail, from), (rail, to), (end, to)]);
                    continue;
                }
                // The curve ends level, under its arrowhead.
                let [x0, x1, x2, x3, y0, y1] =
                    [start, rail - 4.0, end - 9.0, end, from, to].map(Px);
                let course = format!("M{x0} {y0}C{x1} {y0} {x1} {y1} {x2} {y1}H{x3}");
                self.wires.canvas.path("wire", &course);
                if !is_square && !span.returns {
                    self.boxes.arrow((end, to), (1.0, 0.0));
                }
            }
        }
        end
    }

    fn bundles(&self, spans: &[Span]) -> Vec<Bundle> {
        let mut singles = Vec::new();
        for &span in spans {
            let from = self.exit(span.from);
            let to = self.entry(span.to);
            singles.push(Bundle {
                spans: vec![span],
                top: from.min(to),
                bottom: from.max(to),
            });
        }
        singles.arrange_by(|a, b| a.top.total_cmp(&b.top));

        let mut bundles: Vec<Bundle> = Vec::new();
        for single in singles {
            match bundles.last_mut() {
                Some(upper) if single.top <= upper.bottom + CLEARANCE => {
                    upper.spans.extend(single.spans);
                    upper.bottom = upper.bottom.max(single.bottom);
                }
                _ => bundles.push(single),
            }
        }
        bundles
    }

    /// An upright rail joins everything on it. So it may stand only for spans that join each of
    /// their starts to each of their ends, and never before a voter.
    fn can_share_rail(&self, Bundle { spans, .. }: &Bundle) -> bool {
        let mut starts = Vec::new();
        let mut ends = Vec::new();
        for span in spans {
            let target = self.graph.vertices.get(span.to);
            if span.returns || target.is_some_and(|vertex| vertex.needs != 1) {
                return false;
            }
            starts.push(span.from);
            ends.push(span.to);
        }
        count_distinct(starts) * count_distinct(ends) == spans.len()
    }

    fn finish(self, width: f64) -> Sketch {
        let entry = self.entry(self.graph.terminals[0]);
        let exit = self.exit(self.graph.terminals[1]);
        let bottoms = self
            .layout
            .slots
            .iter()
            .map(|slot| slot.top + slot.height + MARGIN);
        let height = bottoms.fold(0.0, f64::max);

        let mut sketch = self.wires;
        sketch.place((0.0, 0.0), &self.boxes);
        Sketch {
            canvas: sketch.canvas,
            size: (width, height),
            entry,
            exit,
        }
    }
}

fn count_distinct(mut slots: Vec<usize>) -> usize {
    slots.sort_unstable();
    slots.dedup();
    slots.len()
}

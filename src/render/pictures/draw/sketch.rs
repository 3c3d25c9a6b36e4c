//! A sketch is a piece of a drawing. Here are the textbook ways to join them: in series, in
//! parallel, by a vote, in a frame.

use crate::render::pictures::svg::{Canvas, Point, Px, broken, polyline, shortened, text_width};

/// The length of the wire between two boxes.
pub(super) const GAP: f64 = 26.0;

/// The width of a drawing for a screen.
pub(super) const PAGE_WIDTH: f64 = 1240.0;

/// The radius of a frame's corners.
const CORNER: f64 = 7.0;

/// Shapes in a rectangle from the origin. The wire comes in on the left at the height `entry`, and
/// leaves on the right at `exit`.
#[derive(Clone, Debug, Default)]
pub(super) struct Sketch {
    pub canvas: Canvas,
    pub size: Point,
    pub entry: f64,
    pub exit: f64,
}

impl Sketch {
    /// An empty sketch with its wire ends at half height.
    pub fn blank(size: Point) -> Self {
        Self {
            canvas: Canvas::default(),
            size,
            entry: size.1 / 2.0,
            exit: size.1 / 2.0,
        }
    }

    pub fn middle(&self) -> Point {
        (self.size.0 / 2.0, self.size.1 / 2.0)
    }

    /// Puts another sketch's top left corner at a point, and grows to hold it.
    pub fn place(&mut self, (x, y): Point, inner: &Self) {
        let shift = format!("translate({} {})", Px(x), Px(y));
        self.canvas.put(format_args!(
            "<g transform=\"{shift}\">\n{}</g>",
            inner.canvas
        ));
        self.size.0 = self.size.0.max(x + inner.size.0);
        self.size.1 = self.size.1.max(y + inner.size.1);
    }

    pub fn wire(&mut self, points: &[Point]) {
        self.canvas.path("wire", &polyline(points));
    }

    /// An arrowhead with its tip at a point, and with a direction.
    pub fn arrow(&mut self, (x, y): Point, (dx, dy): Point) {
        const LENGTH: f64 = 9.0;
        const HALF_WIDTH: f64 = 3.8;
        let norm = (dx * dx + dy * dy).sqrt().max(1e-9);
        let dx = dx / norm;
        let dy = dy / norm;
        let barb = |side: f64| (x - LENGTH * dx + side * dy, y - LENGTH * dy - side * dx);
        let corners = [(x, y), barb(HALF_WIDTH), barb(-HALF_WIDTH)];
        self.canvas.path("joint", &polyline(&corners));
    }

    /// One line of text.
    pub fn caption(class: &str, text: &str, size: f64) -> Self {
        let boldness = if class == "heading" { 1.07 } else { 1.0 };
        let mut caption = Self::blank((boldness * text_width(text, size), 1.3 * size));
        let start = (0.0, caption.entry);
        caption
            .canvas
            .text(&format!("{class} start"), start, size, text);
        caption
    }

    /// A text in a circle, or in a rounded box if it is long.
    pub fn pill(class: &str, text: &str, size: f64) -> Self {
        let text = shortened(text, 28);
        let height = (size * 2.1).round();
        let width = (text_width(&text, size) + 0.9 * size).ceil().max(height);
        let text_class = if class == "terminal" {
            "reversed"
        } else {
            "label"
        };

        let mut pill = Self::blank((width, height));
        pill.canvas.rect(class, (0.0, 0.0), pill.size, height / 2.0);
        pill.canvas.text(text_class, pill.middle(), size, &text);
        pill
    }

    /// The circle that says `k/n`.
    pub fn voter(needs: usize, inputs: usize) -> Self {
        let text = format!("{needs}/{inputs}");
        let radius = (text_width(&text, 13.0) / 2.0 + 8.0).ceil();
        let mut voter = Self::blank((2.0 * radius, 2.0 * radius));
        voter.canvas.circle("vertex", voter.middle(), radius);
        voter.canvas.text("heading", voter.middle(), 13.0, &text);
        voter
    }

    /// Sketches in series, in as many rows of even length as the page needs.
    pub fn series(parts: &[Self], page_width: f64) -> Self {
        let total: f64 = parts.iter().map(|part| part.size.0 + GAP).sum();
        let row_width = total / (total / page_width).ceil();

        // A part goes into the row in which its middle falls.
        let mut row_numbers = Vec::new();
        let mut reached = 0.0;
        for part in parts {
            let width = part.size.0 + GAP;
            reached += width;
            row_numbers.push(((reached - width / 2.0) / row_width) as usize);
        }

        let mut rows = Vec::new();
        let mut start = 0;
        for run in row_numbers.chunk_by(usize::eq) {
            rows.push(Self::row(&parts[start..start + run.len()]));
            start += run.len();
        }
        if rows.len() == 1 {
            rows.remove(0)
        } else {
            Self::folded(&rows)
        }
    }

    /// Sketches in one line, joined by wires.
    pub fn row(parts: &[Self]) -> Self {
        // Each part's top, measured from the height at which the wire enters the row.
        let mut tops = Vec::new();
        let mut level = 0.0;
        for part in parts {
            let top = level - part.entry;
            tops.push(top);
            level = top + part.exit;
        }

        let entry = -tops.iter().copied().fold(0.0, f64::min);
        let mut row = Self {
            entry,
            exit: entry,
            ..Self::default()
        };
        for (index, (part, top)) in parts.iter().zip(tops).enumerate() {
            let mut left = row.size.0;
            if index > 0 {
                row.wire(&[(left, row.exit), (left + GAP, row.exit)]);
                left += GAP;
            }
            row.place((left, entry + top), part);
            row.exit = entry + top + part.exit;
        }
        row
    }

    /// Rows under each other, each with a wire back to the start of the next.
    fn folded(rows: &[Self]) -> Self {
        /// The room above and below a wire that leads back, and the x at which it turns down.
        const CLEARANCE: f64 = 18.0;
        const TURN: f64 = 6.0;

        let right = widest(rows, 0.0) + 2.0 * GAP;
        let mut sketch = Self {
            entry: rows[0].entry,
            ..Self::default()
        };
        let mut top = 0.0;
        // The wire from the row before.
        let mut lead = vec![(0.0, sketch.entry)];
        for (index, row) in rows.iter().enumerate() {
            let entry = top + row.entry;
            if index > 0 {
                lead.push((TURN, entry));
            }
            lead.push((GAP, entry));
            sketch.wire(&lead);
            if index > 0 {
                sketch.arrow((right / 2.0, top - CLEARANCE), (-1.0, 0.0));
            }
            sketch.place((GAP, top), row);

            let end = (GAP + row.size.0, top + row.exit);
            let beyond = end.0.max(right / 2.0) + 20.0;
            let below = top + row.size.1 + CLEARANCE;
            lead = vec![end, (beyond, end.1), (beyond, below), (TURN, below)];
            top = below + CLEARANCE;
            sketch.exit = end.1;
        }
        sketch.wire(&[lead[0], (right, sketch.exit)]);
        sketch.size.0 = right;
        sketch
    }

    /// Branches of which `needs` must work: a plain join for one, and a voter for any other number.
    pub fn branches(parts: &[Self], needs: usize) -> Self {
        /// The shortest wire on either side of a branch, and the room between two branches.
        const STUB: f64 = 18.0;
        const SPACING: f64 = 16.0;

        let right = widest(parts, GAP) + 2.0 * STUB;
        let mut sketch = Self::default();
        let mut entries = Vec::new();
        let mut exits = Vec::new();
        let mut top = 0.0;
        for part in parts {
            let left = (right - part.size.0) / 2.0;
            let entry = top + part.entry;
            let exit = top + part.exit;
            sketch.wire(&[(0.0, entry), (left, entry)]);
            sketch.wire(&[(left + part.size.0, exit), (right, exit)]);
            sketch.place((left, top), part);
            entries.push(entry);
            exits.push(exit);
            top += part.size.1 + SPACING;
        }

        let last = parts.len() - 1;
        sketch.entry = (entries[0] + entries[last]) / 2.0;
        sketch.exit = (exits[0] + exits[last]) / 2.0;
        sketch.size.0 = right;
        sketch.wire(&[(0.0, entries[0]), (0.0, entries[last])]);
        if needs == 1 {
            sketch.wire(&[(right, exits[0]), (right, exits[last])]);
            return sketch;
        }

        let voter = Self::voter(needs, parts.len());
        let radius = voter.size.0 / 2.0;
        let voter_left = right + (top / 8.0).clamp(20.0, 90.0);
        for exit in exits {
            sketch.wire(&[(right, exit), (voter_left + radius, sketch.exit)]);
        }
        sketch.place((voter_left, sketch.exit - radius), &voter);
        sketch
    }

    /// The sketch in a named frame, which its wires cross.
    pub fn framed(&self, class: &str, name: &str) -> Self {
        const LINE_HEIGHT: f64 = 14.0;
        let lines = broken(name, 12.0, (self.size.0 + 12.0).max(150.0));
        let above = 14.0 + LINE_HEIGHT * lines.len() as f64;
        let widths = lines.iter().map(|line| text_width(line, 12.0) - 12.0);
        let width = widths.fold(self.size.0, f64::max) + 32.0;
        let height = self.size.1 + above + 12.0;
        let left = (width - self.size.0) / 2.0;

        let mut frame = Self::blank((width, height));
        frame.entry = above + self.entry;
        frame.exit = above + self.exit;
        frame.canvas.rect(class, (0.0, 0.0), frame.size, CORNER);
        for (row, line) in lines.iter().enumerate() {
            frame.canvas.text(
                "quiet start",
                (9.0, 13.0 + LINE_HEIGHT * row as f64),
                12.0,
                line,
            );
        }
        frame.wire(&[(0.0, frame.entry), (left, frame.entry)]);
        frame.wire(&[(left + self.size.0, frame.exit), (width, frame.exit)]);
        frame.place((left, above), self);
        frame
    }

    /// The sketch on top of two more of its outline.
    pub fn piled(&self) -> Self {
        const SHIFT: f64 = 5.0;
        let mut pile = Self::blank((self.size.0 + 2.0 * SHIFT, self.size.1 + 2.0 * SHIFT));
        pile.entry = self.entry + 2.0 * SHIFT;
        pile.exit = self.exit + 2.0 * SHIFT;
        for corner in [(2.0 * SHIFT, 0.0), (SHIFT, SHIFT)] {
            pile.canvas.rect("frame", corner, self.size, 4.0);
        }
        pile.place((0.0, 2.0 * SHIFT), self);
        pile.wire(&[(self.size.0, pile.exit), (pile.size.0, pile.exit)]);
        pile
    }

    /// An open switch, with a text below it.
    pub fn switch(text: &str) -> Self {
        let mut switch = Self::blank((30.0, 40.0));
        let level = switch.entry;
        switch.wire(&[(0.0, level), (25.0, level - 14.0)]);
        for x in [0.0, 30.0] {
            switch.canvas.circle("joint", (x, level), 2.8);
        }
        if !text.is_empty() {
            switch
                .canvas
                .text("quiet", (15.0, level + 13.0), 11.0, text);
        }
        switch
    }

    /// The sketch inside the faint border of a sheet.
    pub fn bordered(self, name: Option<&str>) -> Self {
        let heading = name.map(|name| Self::caption("heading", name, 13.0));
        let inside = Self::stacked(&[heading.unwrap_or_default(), self], 4.0);
        let mut sheet = Self::blank((inside.size.0 + 24.0, inside.size.1 + 20.0));
        sheet.canvas.rect("grid", (0.0, 0.0), sheet.size, CORNER);
        sheet.place((12.0, 8.0), &inside);
        sheet
    }

    /// The sketch with the dark rim of a terminal.
    pub fn ringed(&self) -> Self {
        const RIM: f64 = 4.0;
        let mut ring = Self::blank((self.size.0 + 2.0 * RIM, self.size.1 + 2.0 * RIM));
        ring.canvas.rect("terminal", (0.0, 0.0), ring.size, CORNER);
        ring.place((RIM, RIM), self);
        ring
    }

    /// The sketch between the terminals `in` and `out`.
    pub fn terminated(self) -> Self {
        let end = |name: &str, dot_x: f64, name_x: f64| {
            let mut end = Self::blank((32.0, 16.0));
            end.canvas.circle("joint", (dot_x, 8.0), 4.0);
            end.canvas.text("quiet", (name_x, 8.0), 13.0, name);
            end
        };
        Self::row(&[end("in", 32.0, 16.0), self, end("out", 0.0, 21.0)])
    }

    /// Sketches from left to right, and on in a new row when the page is full.
    pub fn shelved(sketches: &[Self], gap: f64) -> Self {
        let width = widest(sketches, PAGE_WIDTH);
        let mut page = Self::default();
        let mut at = (0.0, 0.0);
        for sketch in sketches {
            if at.0 + sketch.size.0 > width {
                at = (0.0, page.size.1 + gap);
            }
            page.place(at, sketch);
            at.0 += sketch.size.0 + gap;
        }
        page
    }

    /// Sketches under each other. Empty ones leave no gap.
    pub fn stacked(sketches: &[Self], gap: f64) -> Self {
        let mut page = Self::default();
        let mut top = 0.0;
        for sketch in sketches {
            if sketch.size.1 > 0.0 {
                page.place((0.0, top), sketch);
                top = page.size.1 + gap;
            }
        }
        page
    }
}

fn widest(sketches: &[Sketch], at_least: f64) -> f64 {
    sketches
        .iter()
        .map(|sketch| sketch.size.0)
        .fold(at_least, f64::max)
}

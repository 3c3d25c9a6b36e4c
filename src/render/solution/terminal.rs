//! A solution for a terminal.

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::notation::{
    Binding, Mark, Notation, write, write_line, write_links, write_slashed, write_statement,
    write_tight,
};
use super::symbols::{function_name, is_digits, is_tall, letter};
use crate::explain::Solution;
use crate::explain::document::{Block, Line, Relation, Statement};
use crate::numeric::algebra::{Expr, Function, Node, Symbol};
use crate::render::text;
use crate::text::plain;

/// The columns of a line.
const WIDTH: usize = 100;

const PROSE_INDENT: &str = "  ";
const EQUATION_INDENT: &str = "    ";

/// A left side of more columns gets a line of its own, if its equation needs several.
const WIDEST_LEFT_SIDE: usize = 12;

const SUBSCRIPTS: &str = "₀₁₂₃₄₅₆₇₈₉";
const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹";

pub(super) struct Terminal;

/// Writes digits with other characters.
fn small(digits: &str, figures: &str) -> String {
    let figure = |digit: char| figures.chars().nth(digit.to_digit(10)? as usize);
    digits.chars().filter_map(figure).collect()
}

impl Notation for Terminal {
    fn mark(&self, mark: Mark) -> &'static str {
        match mark {
            Mark::Plus => " + ",
            Mark::Minus => " − ",
            Mark::Negative => "−",
            Mark::Times => "·",
            Mark::Beside => "",
            Mark::Comma => ", ",
            Mark::Coproduct => " ∐ ",
            Mark::Gap => " ",
            Mark::Infinity => "∞",
            Mark::Relation(Relation::Equal) => " = ",
            Mark::Relation(Relation::About) => " ≈ ",
            Mark::Relation(Relation::AtMost) => " ≤ ",
        }
    }

    fn symbol(&self, symbol: &Symbol) -> String {
        let base = letter(&symbol.base).map_or(symbol.base.clone(), String::from);
        let Some(index) = &symbol.index else {
            return base;
        };
        // The running index of an explanation, as against a component that has that name.
        let is_running_index = symbol.identifier == symbol.base;
        if is_running_index {
            base + if index == "k" { "ₖ" } else { "ᵢ" }
        } else if is_digits(index) {
            base + &small(index, SUBSCRIPTS)
        } else if index.chars().all(|c| c.is_alphanumeric() || c == '_') {
            format!("{base}_{index}")
        } else {
            format!("{base}[{}]", plain(index))
        }
    }

    fn quotient(&self, above: &Expr, below: &Expr) -> String {
        write_slashed(self, above, below)
    }

    fn power(&self, base: &str, exponent: &Expr) -> String {
        match exponent.node() {
            Node::Number(digits) if is_digits(digits) => {
                format!("{base}{}", small(digits, SUPERSCRIPTS))
            }
            _ => format!("{base}^{}", write_tight(self, exponent, Binding::Atom)),
        }
    }

    fn exp(&self, exponent: &Expr) -> String {
        let name = if is_tall(exponent) { "exp" } else { "e^" };
        format!("{name}({})", write(self, exponent))
    }

    fn call(&self, function: Function, arguments: &str) -> String {
        let (name, [open, close]) = function_name(function);
        format!("{name}{open}{arguments}{close}")
    }

    fn limits(&self, is_integral: bool, lower: &str, upper: &str) -> String {
        match (is_integral, upper.contains(' ')) {
            (true, false) => format!("∫₀^{upper} "),
            (true, true) => format!("∫₀^({upper}) "),
            (false, _) => format!("Σ[{lower} to {upper}] "),
        }
    }

    fn unit(&self, unit: &str) -> String {
        format!(" {}", plain(unit))
    }
}

pub(super) fn document(solution: &Solution) -> String {
    let mut out = plain(solution.heading()) + "\n";
    for (number, section) in (1..).zip(
        solution
            .sections
            .iter()
            .filter(|section| section.has_words()),
    ) {
        out += &format!("\n{number}. {}\n", plain(&section.heading));
        let mut follows_text = false;
        for block in section
            .blocks
            .iter()
            .filter(|block| !matches!(block, Block::Figure(_)))
        {
            // An equation stays close to its reason, and to the equations before it.
            if !(follows_text && matches!(block, Block::Display(_))) {
                out += "\n";
            }
            follows_text = !matches!(block, Block::Table { .. });
            out += &match block {
                Block::Paragraph(words) => prose(&line(words)),
                Block::Note(note) => prose(&format!("Note: {}", plain(note))),
                Block::Display(statement) => display(statement),
                Block::Table { header, rows } => table(header, rows),
                Block::Figure(_) => continue,
            };
        }
    }
    out
}

pub(super) fn line(line: &Line) -> String {
    write_line(&Terminal, line, plain, ["", ""])
}

fn prose(text: &str) -> String {
    wrap(text, PROSE_INDENT, PROSE_INDENT.len())
}

fn table(header: &[Line], rows: &[Vec<Line>]) -> String {
    let mut cells: Vec<Vec<String>> = vec![header.iter().map(line).collect()];
    for row in rows {
        cells.push(row.iter().map(line).collect());
    }
    let mut out = String::new();
    for row in text::table(&[], cells).to_string().lines() {
        out += &format!("{PROSE_INDENT}{row}\n");
    }
    out
}

/// On one line if it fits, else with its relations below each other.
fn display(statement: &Statement) -> String {
    let whole = write_statement(&Terminal, statement);
    if EQUATION_INDENT.len() + whole.width() <= WIDTH {
        return format!("{EQUATION_INDENT}{whole}\n");
    }

    // `lead` is what stands before the next relation.
    let left_side = write(&Terminal, &statement.first);
    let mut out = String::new();
    let mut lead = format!("{EQUATION_INDENT}{left_side} ");
    if left_side.width() > WIDEST_LEFT_SIDE {
        out = wrap(&left_side, EQUATION_INDENT, 2 * EQUATION_INDENT.len());
        lead = format!("{EQUATION_INDENT}  ");
    }

    let column = lead.width();
    for link in write_links(&Terminal, statement) {
        out += &wrap(link.trim_start(), &lead, column + "= ".len());
        lead = " ".repeat(column);
    }
    out
}

/// A place where a line may end.
#[derive(Clone, Copy, Default)]
struct Break {
    byte: usize,
    column: usize,
    /// The brackets that are open there.
    depth: usize,
}

/// At each space that follows no sign, between two brackets, and at the end.
fn breaks(text: &str) -> Vec<Break> {
    let mut breaks = Vec::new();
    let mut column = 0;
    let mut depth = 0_usize;
    for (byte, c) in text.char_indices() {
        let before = &text[..byte];
        let may_break = match c {
            ' ' => !before.ends_with(['+', '−', '=', '≈', '≤']),
            '(' => before.ends_with(')'),
            _ => false,
        };
        if may_break {
            breaks.push(Break {
                byte,
                column,
                depth,
            });
        }
        match c {
            '(' | '{' => depth += 1,
            ')' | '}' => depth = depth.saturating_sub(1),
            _ => {}
        }
        column += c.width().unwrap_or(0);
    }
    breaks.push(Break {
        byte: text.len(),
        column,
        depth: 0,
    });
    breaks
}

/// Ends each line in its second half, as far outside brackets as it can. The first line starts with
/// `lead`, and the others with so many spaces.
fn wrap(text: &str, lead: &str, indent: usize) -> String {
    let breaks = breaks(text);
    let mut rest = &breaks[..];
    let mut lead = lead.to_owned();
    let mut start = Break::default();
    let mut out = String::new();
    while !rest.is_empty() {
        let room = WIDTH.saturating_sub(lead.width());
        let length = |end: &Break| end.column - start.column;
        let fitting = rest.partition_point(|end| length(end) <= room).max(1);
        let late = (0..fitting)
            .rev()
            .take_while(|&index| length(&rest[index]) > room / 2);
        let end = late
            .min_by_key(|&index| rest[index].depth)
            .unwrap_or(fitting - 1);

        out += &format!("{lead}{}\n", text[start.byte..rest[end].byte].trim());
        lead = " ".repeat(indent);
        start = rest[end];
        rest = &rest[end + 1..];
    }
    out
}

//! A solution as Markdown, with formulas between dollar signs.

use super::html;
use super::latex::Latex;
use super::notation::{write_line, write_statement};
use crate::explain::Solution;
use crate::explain::document::{Block, Line};
use crate::text::plain;

/// The characters that need a backslash.
const SPECIAL: &str = r"\`*_[]<>#|$~&";

pub(super) fn document(solution: &Solution) -> String {
    let mut out = format!("# {}\n", escape(solution.heading()));
    for (number, section) in (1..).zip(&solution.sections) {
        out += &format!("\n## {number}. {}\n", escape(&section.heading));
        for block in &section.blocks {
            out += &match block {
                Block::Paragraph(words) => format!("\n{}\n", line(words)),
                Block::Note(note) => format!("\n> {}\n", escape(note)),
                Block::Display(statement) => {
                    format!(
                        "\n$$\n{}\n$$\n",
                        write_statement(&Latex::Portable, statement)
                    )
                }
                Block::Table { header, rows } => table(header, rows),
                Block::Figure(figure) => format!("\n{}", html::figure(figure, true)),
            };
        }
    }
    out
}

fn escape(words: &str) -> String {
    let mut escaped = String::new();
    for c in plain(words).chars() {
        if SPECIAL.contains(c) {
            escaped.push('\\');
        }
        escaped.push(c);
    }
    escaped
}

fn line(line: &Line) -> String {
    write_line(&Latex::Portable, line, escape, ["$", "$"])
}

fn table(header: &[Line], rows: &[Vec<Line>]) -> String {
    let mut out = format!("\n{}|{}\n", row(header), "---|".repeat(header.len()));
    for cells in rows {
        out += &row(cells);
    }
    out
}

fn row(cells: &[Line]) -> String {
    let cells: Vec<String> = cells.iter().map(line).collect();
    format!("| {} |\n", cells.join(" | "))
}

//! A solution as a whole LaTeX document.

use super::latex::{Latex, escape};
use super::notation::{write, write_line, write_links, write_statement};
use super::symbols::greek;
use super::terminal::{self, Terminal};
use crate::explain::Solution;
use crate::explain::document::{Block, Figure, Line, Statement};
use crate::render::pictures::for_handout;

/// Formulas are set as paragraphs, so that TeX breaks long ones by itself. A character that
/// pdfLaTeX has no glyph for is shown by its code; XeLaTeX and LuaLaTeX take it from the font.
const PREAMBLE: &str = concat!(
    r"\documentclass[11pt]{article}
\usepackage[margin=25mm]{geometry}
\usepackage{iftex}
\ifPDFTeX\usepackage[T1]{fontenc}\usepackage{lmodern}\fi
\usepackage{amsmath,array,booktabs,longtable,parskip,tikz}
\newcommand{\glyph}[2]{\ifPDFTeX\ifcsname u8:\detokenize{#2}\endcsname",
    r"#2\else[U+#1]\allowbreak\fi\else#2\fi}
\newcommand{\step}[1]{\par{\raggedright\leftskip=2em\hangindent=2.5em",
    r"\lineskiplimit=3pt\lineskip=3pt
  $\displaystyle#1$\par}}
\setlength{\LTleft}{2em}
\widowpenalty=10000 \clubpenalty=10000
\renewcommand{\arraystretch}{1.15}
\setlength{\emergencystretch}{3em}
"
);

/// Characters of terminal text that fit across the page. Widths below count the same way.
const PAGE_WIDTH: usize = 84;

/// The room between two columns of a table, and the least to which a column is narrowed.
const COLUMN_GAP: usize = 3;
const NARROWEST_COLUMN: usize = 8;

/// A table of up to so many rows is not broken across pages.
const UNBROKEN_ROWS: usize = 12;

/// The share of a line that a table may fill, since it is indented.
const TABLE_SHARE: f64 = 0.92;

/// A letter beyond the Latin ones may be shown by its code, which is this wide.
const LAST_LATIN_LETTER: char = '\u{17f}';
const CODE_WIDTH: usize = 9;

pub(super) fn document(solution: &Solution) -> String {
    let title = escape(solution.heading());
    let mut out =
        format!("{PREAMBLE}\n\\begin{{document}}\n\n{{\\LARGE\\bfseries {title}\\par}}\n");
    for section in &solution.sections {
        out += &format!("\n\\section{{{}}}\n", escape(&section.heading));
        let mut follows_words = false;
        for block in &section.blocks {
            // A sentence stays on the page of what it introduces, and a figure on that of its formula.
            if follows_words && !matches!(block, Block::Paragraph(_))
                || matches!(block, Block::Figure(_))
            {
                out += "\\par\\nopagebreak\n";
            }
            follows_words = matches!(block, Block::Paragraph(_));
            out += &match block {
                Block::Paragraph(words) => format!("\n{}\n", line(words)),
                Block::Note(note) => format!("\n\\emph{{{}}}\n", escape(note)),
                Block::Display(statement) => display(statement),
                Block::Table { header, rows } => table(header, rows),
                Block::Figure(shown) => figure(shown),
            };
        }
    }
    out + "\n\\end{document}\n"
}

fn figure(figure: &Figure) -> String {
    let Ok((picture, caption)) = for_handout(figure) else {
        return String::new();
    };
    format!(
        "\\begin{{minipage}}{{\\linewidth}}\\centering\\medskip\n{}\\par\\smallskip\n{{\\small {}\\par}}\\medskip\n\\end{{minipage}}\n",
        picture.tikz(escape),
        escape(&caption)
    )
}

fn line(line: &Line) -> String {
    write_line(&Latex::Document, line, escape, ["$", "$"])
}

/// On one line if it fits, else with a line for each relation.
fn display(statement: &Statement) -> String {
    const NEW_LINE: &str = "$\\\\\n  $\\displaystyle{}";
    let fits = write_statement(&Terminal, statement).chars().count() <= PAGE_WIDTH;
    let first = write(&Latex::Document, &statement.first);
    let links = write_links(&Latex::Document, statement).join(if fits { "" } else { NEW_LINE });
    format!("\\step{{{first}{links}}}\n")
}

fn table(header: &[Line], rows: &[Vec<Line>]) -> String {
    let columns = column_types(header, rows);
    if rows.len() <= UNBROKEN_ROWS {
        let body: String = rows.iter().map(|cells| row(cells)).collect();
        let header = row(header);
        return format!(
            "\\hspace*{{2em}}\\begin{{tabular}}{{{columns}}}\n\\toprule\n{header}\\midrule\n{body}\\bottomrule\n\\end{{tabular}}\\par\\smallskip\n"
        );
    }
    let mut out = format!("\n\\begin{{longtable}}{{{columns}}}\n\\toprule\n");
    out += &row(header);
    // A head that is repeated on each page would line up only on LaTeX's second run.
    out += "\\midrule\n";
    for cells in rows {
        out += &row(cells);
    }
    out + "\\bottomrule\n\\end{longtable}\n"
}

fn row(cells: &[Line]) -> String {
    let cells: Vec<String> = cells.iter().map(line).collect();
    // A long name may wrap after an underscore.
    cells.join(" & ").replace(r"\_", r"\_\allowbreak{}") + " \\\\\n"
}

/// Wide columns share what the narrow ones leave of the page, and wrap.
fn column_types(header: &[Line], rows: &[Vec<Line>]) -> String {
    let mut widths: Vec<usize> = header.iter().map(cell_width).collect();
    for cells in rows {
        for (width, cell) in widths.iter_mut().zip(cells) {
            *width = cell_width(cell).max(*width);
        }
    }

    let total = |most: usize| widths.iter().map(|&width| width.min(most)).sum::<usize>();
    let mut most = PAGE_WIDTH;
    while most > NARROWEST_COLUMN && total(most) > PAGE_WIDTH {
        most -= 1;
    }

    let share = TABLE_SHARE * (most - COLUMN_GAP) as f64 / PAGE_WIDTH as f64;
    let wrapping = format!(r">{{\raggedright\arraybackslash}}p{{{share:.2}\linewidth}}");
    let mut types = String::new();
    for width in widths {
        types += if width > most { &wrapping } else { "l" };
    }
    types
}

fn cell_width(cell: &Line) -> usize {
    let mut width = COLUMN_GAP;
    for c in terminal::line(cell).chars() {
        let may_lack_glyph = c.is_alphabetic() && c > LAST_LATIN_LETTER && greek(c).is_none();
        width += if may_lack_glyph { CODE_WIDTH } else { 1 };
    }
    width
}

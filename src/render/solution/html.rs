//! A solution as an HTML fragment, with formulas in MathML. It needs no script and no style sheet.

use super::notation::{Binding, Mark, Notation, write, write_line, write_tight};
use super::symbols::{function_name, is_digits, is_tall, letter};
use crate::explain::Solution;
use crate::explain::document::{Block, Figure, Line, Relation, Statement};
use crate::numeric::algebra::{Expr, Function, Node, Symbol};
use crate::render::pictures::for_handout;
use crate::text::{escape_xml, plain};

const EQUATION_STYLE: &str = "margin: 0.5em 0 0.5em 2em; padding: 0.2em 0; overflow: auto hidden";

const PAGE_STYLE: &str = include_str!("page.css");

struct MathMl;

/// A notebook would take dollar signs for the ends of a formula, unless they are in elements of
/// their own.
fn escape(words: &str) -> String {
    escape_xml(&plain(words)).replace('$', "<span>$</span>")
}

/// Brackets grow only around a fraction.
fn fenced(open: char, inside: &str, close: char) -> String {
    let stretchy = inside.contains("<mfrac");
    let fence = |mark| format!(r#"<mo stretchy="{stretchy}">{mark}</mo>"#);
    format!("<mrow>{}{inside}{}</mrow>", fence(open), fence(close))
}

impl Notation for MathMl {
    fn is_typeset(&self) -> bool {
        true
    }

    fn mark(&self, mark: Mark) -> &'static str {
        match mark {
            Mark::Plus => r#"<mo form="infix">+</mo>"#,
            Mark::Minus => r#"<mo form="infix">−</mo>"#,
            Mark::Negative => r#"<mo form="prefix">−</mo>"#,
            Mark::Times => "<mo>⋅</mo>",
            Mark::Beside => "",
            Mark::Comma => "<mo>,</mo>",
            Mark::Coproduct => "<mo form=\"infix\" lspace=\"0.2em\" rspace=\"0.2em\">⨿</mo>",
            Mark::Gap => r#"<mspace width="0.2em"></mspace>"#,
            Mark::Infinity => r#"<mi mathvariant="normal">∞</mi>"#,
            Mark::Relation(Relation::Equal) => "<mo>=</mo>",
            Mark::Relation(Relation::About) => "<mo>≈</mo>",
            Mark::Relation(Relation::AtMost) => "<mo>≤</mo>",
        }
    }

    fn number(&self, digits: &str, exponent: Option<&str>) -> String {
        let mut number = format!("<mn>{digits}</mn>");
        if let Some(exponent) = exponent {
            let exponent = exponent.replace('-', "−");
            number += &format!("<mo>×</mo><msup><mn>10</mn><mn>{exponent}</mn></msup>");
        }
        number
    }

    fn symbol(&self, Symbol { base, index, .. }: &Symbol) -> String {
        let base = letter(base).map_or(base.clone(), String::from);
        let base = format!("<mi>{}</mi>", escape(&base));
        let Some(index) = index else { return base };
        let tag = if is_digits(index) { "mn" } else { "mi" };
        format!("<msub>{base}<{tag}>{}</{tag}></msub>", escape(index))
    }

    fn quotient(&self, above: &Expr, below: &Expr) -> String {
        let above = write(self, above);
        let below = write(self, below);
        format!("<mfrac><mrow>{above}</mrow><mrow>{below}</mrow></mfrac>")
    }

    fn brackets(&self, inside: &str) -> String {
        fenced('(', inside, ')')
    }

    fn power(&self, base: &str, exponent: &Expr) -> String {
        let exponent = write(self, exponent);
        format!("<msup><mrow>{base}</mrow><mrow>{exponent}</mrow></msup>")
    }

    fn exp(&self, exponent: &Expr) -> String {
        if is_tall(exponent) {
            format!("<mi>exp</mi>{}", self.brackets(&write(self, exponent)))
        } else {
            self.power("<mi>e</mi>", exponent)
        }
    }

    fn call(&self, function: Function, arguments: &str) -> String {
        let (name, [open, close]) = function_name(function);
        format!(
            r#"<mi mathvariant="normal">{name}</mi>{}"#,
            fenced(open, arguments, close)
        )
    }

    fn limits(&self, is_integral: bool, lower: &str, upper: &str) -> String {
        let (tag, sign) = if is_integral {
            ("msubsup", '∫')
        } else {
            ("munderover", '∑')
        };
        format!("<{tag}><mo>{sign}</mo><mrow>{lower}</mrow><mrow>{upper}</mrow></{tag}>")
    }

    fn binomial(&self, above: &str, below: &str) -> String {
        let stack =
            format!(r#"<mfrac linethickness="0"><mrow>{above}</mrow><mrow>{below}</mrow></mfrac>"#);
        self.brackets(&stack)
    }

    fn unit(&self, unit: &str) -> String {
        format!("{}<mtext>{}</mtext>", self.mark(Mark::Gap), escape(unit))
    }
}

/// A page of its own.
pub(super) fn page(solution: &Solution) -> String {
    let title = escape_xml(&plain(solution.heading()));
    format!(
        "<!doctype html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <title>{title}</title>\n<style>\n{PAGE_STYLE}</style>\n</head>\n<body>\n<h1>{title}</h1>\n{}</body>\n</html>\n",
        document(solution, true)
    )
}

/// Without `styled`, the page around it has the rules of style for pictures.
pub(super) fn document(solution: &Solution, styled: bool) -> String {
    let mut out = String::from("<div class=\"solution\">\n");
    for (number, section) in (1..).zip(&solution.sections) {
        out += &format!("<h3>{number}. {}</h3>\n", escape(&section.heading));
        for block in &section.blocks {
            out += &match block {
                Block::Paragraph(words) => format!("<p>{}</p>\n", line(words)),
                Block::Note(note) => format!("<p class=\"note\"><em>{}</em></p>\n", escape(note)),
                Block::Display(statement) => display(statement),
                Block::Table { header, rows } => table(header, rows),
                Block::Figure(shown) => figure(shown, styled),
            };
        }
    }
    out + "</div>\n"
}

/// It has no empty line, so that it is one block of HTML in Markdown too.
pub(super) fn figure(figure: &Figure, styled: bool) -> String {
    let Ok((picture, caption)) = for_handout(figure) else {
        return String::new();
    };
    format!(
        "<figure>\n{}\n<figcaption>{}</figcaption>\n</figure>\n",
        picture.element(styled),
        escape(&caption)
    )
}

fn line(line: &Line) -> String {
    write_line(&MathMl, line, escape, ["<math>", "</math>"])
}

fn table(header: &[Line], rows: &[Vec<Line>]) -> String {
    let mut out = format!("<table>\n<thead>{}</thead>\n<tbody>\n", row(header, "th"));
    for cells in rows {
        out += &row(cells, "td");
    }
    out + "</tbody>\n</table>\n"
}

fn row(cells: &[Line], tag: &str) -> String {
    let mut out = String::from("<tr>");
    for cell in cells {
        out += &format!("<{tag}>{}</{tag}>", line(cell));
    }
    out + "</tr>\n"
}

/// Browsers do not break MathML, so each sign, term or bracketed factor is a formula of its own,
/// and lines break between them.
fn display(statement: &Statement) -> String {
    let mut pieces = Vec::new();
    add_terms(&mut pieces, &statement.first);
    for (relation, side) in &statement.rest {
        pieces.push(MathMl.mark(Mark::Relation(*relation)).to_owned());
        add_terms(&mut pieces, side);
    }

    // Between two empty rows, a sign keeps its spacing.
    for piece in &mut pieces {
        *piece = format!(r#"<math displaystyle="true"><mrow></mrow>{piece}<mrow></mrow></math>"#);
    }
    let formulas = pieces.join("<wbr>");
    format!("<div class=\"equation\" style=\"{EQUATION_STYLE}\">{formulas}</div>\n")
}

fn add_terms(pieces: &mut Vec<String>, side: &Expr) {
    let Node::Sum(terms) = side.node() else {
        return add_factors(pieces, side, Binding::Sum);
    };
    add_factors(pieces, &terms[0], Binding::Sum);
    for term in &terms[1..] {
        let (sign, size, least) = match term.node() {
            Node::Negative(size) => (Mark::Minus, size, Binding::Quotient),
            _ => (Mark::Plus, term, Binding::Sum),
        };
        pieces.push(MathMl.mark(sign).to_owned());
        add_factors(pieces, size, least);
    }
}

/// A product of sums comes in pieces, and any other term whole.
fn add_factors(pieces: &mut Vec<String>, term: &Expr, least: Binding) {
    let is_sum = |factor: &Expr| matches!(factor.node(), Node::Sum(_));
    match term.node() {
        Node::Product(factors) if factors.iter().all(is_sum) => {
            for factor in factors {
                pieces.push(write_tight(&MathMl, factor, Binding::Product));
            }
        }
        _ => pieces.push(write_tight(&MathMl, term, least)),
    }
}

//! A solution as a document: sections of sentences, equations and tables, in no notation yet.

use super::Section;
use crate::model::Model;
use crate::numeric::algebra::Expr;

#[derive(Clone, Debug)]
pub(crate) struct Chapter {
    pub kind: Section,
    pub heading: String,
    pub blocks: Vec<Block>,
}

impl Chapter {
    /// Whether anything is left of it where there are no pictures.
    pub fn has_words(&self) -> bool {
        self.blocks
            .iter()
            .any(|block| !matches!(block, Block::Figure(_)))
    }
}

/// A system to draw, whose components have the names and the data that are to be shown.
#[derive(Clone, Debug)]
pub(crate) struct Figure {
    pub model: Model,
    pub forced: Vec<Option<bool>>,
    pub caption: String,
}

#[derive(Clone, Debug)]
pub(crate) enum Block {
    Paragraph(Line),
    Display(Statement),
    Table {
        header: Vec<Line>,
        rows: Vec<Vec<Line>>,
    },
    Figure(Box<Figure>),
    /// Says what was shortened or left out.
    Note(String),
}

pub(crate) type Line = Vec<Inline>;

#[derive(Clone, Debug)]
pub(crate) enum Inline {
    /// Plain text, which may hold a user's names.
    Words(String),
    Math(Statement),
}

/// A chain such as a = b ≈ c.
#[derive(Clone, Debug)]
pub(crate) struct Statement {
    pub first: Expr,
    pub rest: Vec<(Relation, Expr)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Relation {
    Equal,
    About,
    AtMost,
}

/// The largest expression that is printed as a step, in nodes.
pub(super) const LEGIBLE: usize = 400;

/// Rows of a table, or steps of a method, that are printed.
pub(super) const SHOWN: usize = 40;

impl Statement {
    /// Adds a link to the chain, unless it says nothing new or is too long to read.
    pub(super) fn then(mut self, link: impl Into<Option<(Relation, Expr)>>) -> Self {
        let new =
            |expr: &Expr| *expr != self.first && self.rest.iter().all(|(_, known)| known != expr);
        let link = link
            .into()
            .filter(|(_, expr)| expr.size() <= LEGIBLE && new(expr));
        self.rest.extend(link);
        self
    }

    pub(super) fn equals(self, expr: &Expr) -> Self {
        self.then((Relation::Equal, expr.clone()))
    }
}

/// "A, B and C".
pub(super) fn in_words(items: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let mut items: Vec<String> = items
        .into_iter()
        .map(|item| item.as_ref().to_owned())
        .collect();
    if items.len() > SHOWN {
        let more = items.split_off(SHOWN).len();
        items.push(format!("{more} more"));
    }
    match items.pop() {
        Some(last) if !items.is_empty() => format!("{} and {last}", items.join(", ")),
        last => last.unwrap_or_default(),
    }
}

/// A chain that starts with `expr`.
pub(super) fn state(expr: &Expr) -> Statement {
    Statement {
        first: expr.clone(),
        rest: Vec::new(),
    }
}

impl From<&str> for Inline {
    fn from(words: &str) -> Self {
        Self::Words(words.into())
    }
}

impl From<String> for Inline {
    fn from(words: String) -> Self {
        Self::Words(words)
    }
}

impl From<&Expr> for Inline {
    fn from(expr: &Expr) -> Self {
        if expr.size() <= LEGIBLE {
            Self::Math(state(expr))
        } else {
            "(too long)".into()
        }
    }
}

impl From<Statement> for Inline {
    fn from(statement: Statement) -> Self {
        Self::Math(statement)
    }
}

/// A [`Line`] of words, expressions and statements.
macro_rules! phrase {
    ($($piece:expr),* $(,)?) => { vec![$($crate::explain::document::Inline::from($piece)),*] };
}
pub(super) use phrase;

impl super::Solution {
    /// Starts a section.
    pub(super) fn section(&mut self, kind: Section, heading: &str) {
        self.sections.push(Chapter {
            kind,
            heading: heading.into(),
            blocks: Vec::new(),
        });
    }

    fn push(&mut self, block: Block) {
        if let Some(section) = self.sections.last_mut() {
            section.blocks.push(block);
        }
    }

    pub(super) fn say(&mut self, line: Line) {
        self.push(Block::Paragraph(line));
    }

    pub(super) fn draw(&mut self, figure: Option<Figure>) {
        if let Some(figure) = figure {
            self.push(Block::Figure(Box::new(figure)));
        }
    }

    pub(super) fn note(&mut self, note: impl Into<String>) {
        self.push(Block::Note(note.into()));
    }

    /// Displays a statement, unless all its links were dropped.
    pub(super) fn show(&mut self, statement: Statement) {
        if !statement.rest.is_empty() {
            self.push(Block::Display(statement));
        }
    }

    /// Displays `name` = `expr` after its reason, or notes that `what` is too long. Gives the
    /// formula to keep.
    pub(super) fn result(
        &mut self,
        what: &str,
        reason: Line,
        name: &Expr,
        expr: &Expr,
    ) -> Option<super::Formula> {
        if expr.is_oversized() {
            self.note(format!("{what} is too large to write."));
        } else if expr.size() > 4 * LEGIBLE {
            self.note(format!(
                "{what} is too long to print here; --json gives it."
            ));
        } else {
            self.say(reason);
            self.show(Statement {
                first: name.clone(),
                rest: vec![(Relation::Equal, expr.clone())],
            });
        }
        super::Formula::new(expr)
    }

    /// The first rows of `total`, without the columns that are empty in all of them.
    pub(super) fn table(
        &mut self,
        mut header: Vec<Line>,
        rows: impl Iterator<Item = Vec<Line>>,
        total: usize,
        of: &str,
    ) {
        let mut rows: Vec<Vec<Line>> = rows.take(SHOWN).collect();
        for column in (0..header.len()).rev() {
            if rows.iter().all(|row| row[column].is_empty()) {
                header.remove(column);
                for row in rows.iter_mut() {
                    drop(row.remove(column));
                }
            }
        }
        if !rows.is_empty() {
            self.push(Block::Table { header, rows });
        }
        if total > SHOWN {
            self.note(format!(
                "Only the first {SHOWN} of the {total} {of} are shown."
            ));
        }
    }
}

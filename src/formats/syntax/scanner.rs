//! Names and marks in a text, and errors that point at them.

use std::borrow::Cow;

use unicode_normalization::char::is_combining_mark;

use crate::error::{Error, Result};
use crate::model::data::{Locate, Span};

/// A name as it stands in a formula, a diagram or a link.
pub(in crate::formats) fn quoted(name: &str) -> String {
    if name.chars().all(is_plain) {
        name.to_owned()
    } else {
        format!("'{}'", name.replace('\'', "''"))
    }
}

/// A name as it was written.
#[derive(Clone, Debug)]
pub(in crate::formats) struct Name<'a> {
    pub text: Cow<'a, str>,
    pub span: Span,
}

fn is_plain(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || !c.is_ascii() && is_combining_mark(c)
}

/// The length of the plain name that a text starts with.
///
/// A copy's name, such as `train.2.pump`, is plain too. `A.B` and `1.2` are not, since some books
/// write a dot for "and".
fn plain_length(text: &str) -> usize {
    let first = text.find(|c| !is_plain(c)).unwrap_or(text.len());
    let has_number = text[first..]
        .strip_prefix('.')
        .is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit()));
    if !has_number || text[..first].bytes().all(|byte| byte.is_ascii_digit()) {
        return first;
    }
    let whole = text
        .find(|c| !is_plain(c) && c != '.')
        .unwrap_or(text.len());
    text[..whole].trim_end_matches('.').len()
}

/// A position in a text. It always stands after any white space.
pub(super) struct Scanner<'a, 'l> {
    pub text: &'a str,
    pub at: usize,
    locate: Locate<'l>,
}

impl<'a, 'l> Scanner<'a, 'l> {
    pub fn new(text: &'a str, locate: Locate<'l>) -> Self {
        Self {
            text,
            at: text.len() - text.trim_start().len(),
            locate,
        }
    }

    pub fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    pub fn advance(&mut self, bytes: usize) {
        self.at = self.text.len() - self.rest()[bytes..].trim_start().len();
    }

    /// Takes this token, if it comes next.
    pub fn eat(&mut self, token: &str) -> bool {
        let found = self.rest().starts_with(token);
        if found {
            self.advance(token.len());
        }
        found
    }

    /// A plain name, or one in single quotes.
    pub fn name(&mut self, help: &str) -> Result<Name<'a>> {
        let start = self.at;
        let rest = self.rest();
        let (text, length) = if rest.starts_with('\'') {
            self.quoted_name()?
        } else {
            let length = plain_length(rest);
            (rest[..length].into(), length)
        };
        if text.is_empty() {
            return Err(self.expected("a name", help));
        }
        self.advance(length);
        Ok(Name {
            text,
            span: start..start + length,
        })
    }

    /// The name in the quotes that start here, where `''` stands for a quote, and its written
    /// length.
    fn quoted_name(&self) -> Result<(Cow<'a, str>, usize)> {
        let rest = self.rest();
        let mut end = 0;
        while rest[end..].starts_with('\'') {
            let Some(length) = rest[end + 1..].find('\'') else {
                return Err(self.error_here("this quote is never closed", "end the name with `'`"));
            };
            end += length + 2;
        }
        let inner = &rest[1..end - 1];
        if inner.contains('\'') {
            Ok((inner.replace("''", "'").into(), end))
        } else {
            Ok((inner.into(), end))
        }
    }

    /// An error at the mark that comes next.
    pub fn error_here(&self, message: &str, help: &str) -> Error {
        self.error(message, help, self.at..self.at + 1)
    }

    pub fn expected(&self, what: &str, help: &str) -> Error {
        let rest = self.rest();
        let Some(next) = rest.chars().next() else {
            let end = self.text.trim_end().len();
            return self.error(
                format!("expected {what}, but the text ends"),
                help,
                end..end,
            );
        };
        let word = &rest[..plain_length(rest).max(next.len_utf8())];
        let help = if "\"‘’“”`´".contains(next) {
            "put a name in straight single quotes: 'pump 1'"
        } else {
            help
        };
        self.error(
            format!("expected {what}, but found `{word}`"),
            help,
            self.at..self.at + word.len(),
        )
    }

    pub fn error(&self, message: impl Into<String>, help: &str, span: Span) -> Error {
        (self.locate)(Error::input(message).help(help), span)
    }
}

//! The statements of a MATLAB file, which are looked at and never run.

use crate::model::data::Span;

/// The text with its comments and its continuation marks blanked, so that places stay as they are.
/// What stands in quotes is blanked too, since no string is read.
pub(super) fn without_comments(text: &str) -> String {
    let mut code = String::with_capacity(text.len());
    let mut block_depth = 0_usize;
    for line in text.split_inclusive('\n') {
        let is_in_block = match line.trim() {
            "%{" => {
                block_depth += 1;
                true
            }
            "%}" if block_depth > 0 => {
                block_depth -= 1;
                true
            }
            _ => block_depth > 0,
        };
        let end = code.len() + line.len();
        let goes_on = !is_in_block && push_code(line.trim_end_matches('\n'), &mut code);
        code.extend(std::iter::repeat_n(' ', end - code.len()));
        if line.ends_with('\n') && !goes_on {
            code.pop();
            code.push('\n');
        }
    }
    code
}

/// Adds a line up to its comment, and tells whether it goes on in the next.
fn push_code(line: &str, code: &mut String) -> bool {
    let mut quote = None;
    let mut before = ' ';
    for (at, c) in line.char_indices() {
        // After a name or a bracket, an apostrophe transposes.
        let follows_value = before.is_alphanumeric() || ")]}._".contains(before);
        match (quote, c) {
            (None, '%' | '#') => return false,
            (None, '.') if line[at..].starts_with("...") => return true,
            (None, '"') => quote = Some(c),
            (None, '\'') if !follows_value => quote = Some(c),
            (Some(open), _) if open == c => quote = None,
            (Some(_), _) => {
                code.extend(std::iter::repeat_n('_', c.len_utf8()));
                continue;
            }
            _ => {}
        }
        code.push(c);
        before = c;
    }
    false
}

pub(super) struct Statement<'a> {
    /// What stands before `=`, if it assigns.
    pub target: Option<&'a str>,
    /// What stands after that, or else all of it.
    pub value: &'a str,
    pub span: Span,
}

/// The statements of such code. An error has the place of a bracket that is never closed.
pub(super) fn split(code: &str) -> Result<Vec<Statement<'_>>, Span> {
    let bytes = code.as_bytes();
    let mut statements = Vec::new();
    let mut start = 0;
    let mut equals = None;
    let mut depth = 0_usize;
    for (at, &byte) in bytes.iter().chain(b"\n").enumerate() {
        match byte {
            b'(' | b'[' | b'{' => depth += 1,
            b')' | b']' | b'}' => depth = depth.checked_sub(1).ok_or(at..at + 1)?,
            b'=' if depth == 0 && equals.is_none() && is_assignment(bytes, at) => equals = Some(at),
            b'\n' | b';' | b',' if depth == 0 => {
                let whole = code[start..at].trim();
                if !whole.is_empty() {
                    statements.push(Statement {
                        target: equals.map(|equals| code[start..equals].trim()),
                        value: equals.map_or(whole, |equals| code[equals + 1..at].trim()),
                        span: span_of(whole, code),
                    });
                }
                start = at + 1;
                equals = None;
            }
            _ => {}
        }
    }
    match depth {
        0 => Ok(statements),
        _ => Err(span_of(code[start..].trim(), code)),
    }
}

/// Whether this `=` is no part of a comparison.
fn is_assignment(bytes: &[u8], at: usize) -> bool {
    bytes.get(at + 1) != Some(&b'=')
        && !bytes[..at]
            .last()
            .is_some_and(|before| b"=<>~!".contains(before))
}

/// Where a part of the code stands in it.
pub(super) fn span_of(part: &str, code: &str) -> Span {
    let start = part.as_ptr().addr() - code.as_ptr().addr();
    start..start + part.len()
}

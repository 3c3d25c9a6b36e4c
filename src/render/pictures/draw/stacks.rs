//! Finds the copies among a gate's inputs that can be drawn as one stack.

use foldhash::HashSet;

use super::decomposition::{Form, Gate};
use super::sheets::Sheets;
use crate::model::copies;

/// The gate's inputs in runs: copies that look alike together, and all others alone. A vote is one
/// stack, or has none.
pub(super) fn runs<'a>(sheets: &Sheets, gate: &'a Gate) -> Vec<&'a [usize]> {
    let runs: Vec<_> = gate
        .inputs
        .chunk_by(|&one, &next| is_next_copy(sheets, one, next))
        .collect();
    if runs.len() == 1 || gate.is_series() || gate.is_parallel() {
        runs
    } else {
        gate.inputs.chunks(1).collect()
    }
}

/// "pump.1 to pump.20".
pub(super) fn title(sheets: &Sheets, run: &[usize]) -> String {
    let word = if run.len() == 2 { "and" } else { "to" };
    format!(
        "{} {word} {}",
        name(sheets, run[0]),
        name(sheets, run[run.len() - 1])
    )
}

fn name<'a>(sheets: &Sheets<'a>, item: usize) -> &'a str {
    match sheets.parts.items[item].form {
        Form::Component(component) => &sheets.looks.of[component].name,
        _ => &sheets.parts.items[item].name,
    }
}

fn is_next_copy(sheets: &Sheets, one: usize, next: usize) -> bool {
    let names = [name(sheets, one), name(sheets, next)];
    copies::follows(names[0], names[1]) && are_alike(sheets, [one, next], names)
}

/// Whether two items differ only in the start of their names.
fn are_alike(sheets: &Sheets, pair: [usize; 2], starts: [&str; 2]) -> bool {
    let mut pending = vec![pair];
    let mut seen = HashSet::default();
    while let Some([one, other]) = pending.pop() {
        if one == other || !seen.insert([one, other]) {
            continue;
        }
        let [a, b] = [&sheets.parts.items[one], &sheets.parts.items[other]];
        let [own, others] = [name(sheets, one), name(sheets, other)];
        let have_one_name = own.is_empty() && others.is_empty()
            || own
                .strip_prefix(starts[0])
                .is_some_and(|rest| others.strip_prefix(starts[1]) == Some(rest));
        let have_one_shape = match (&a.form, &b.form) {
            (&Form::Component(a), &Form::Component(b)) => {
                sheets.looks.of[a].is_like(&sheets.looks.of[b])
            }
            (Form::Gate(a), Form::Gate(b)) => (a.needs, a.inverts) == (b.needs, b.inverts),
            (Form::Diagram(a), Form::Diagram(b)) | (Form::Network(a), Form::Network(b)) => {
                a.has_shape_of(b)
            }
            _ => false,
        };
        let parts = [a.form.parts(), b.form.parts()];
        if !(have_one_name
            && have_one_shape
            && a.switch == b.switch
            && parts[0].len() == parts[1].len())
        {
            return false;
        }
        pending.extend(parts[0].iter().zip(&parts[1]).map(|(&a, &b)| [a, b]));
    }
    true
}

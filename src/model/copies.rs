//! The names of copies: `pump.2` for a copy of `pump`, and `train.2.pump` for a part of one.
//!
//! A finished model holds each copy as a component or a block of its own, so only the names tell
//! what they were made from.

use super::Component;

/// The most components, blocks, vertices and links that copying may add to a model.
pub(crate) const MOST_COPIED: usize = 2_000_000;

pub(crate) fn name(original: &str, number: usize) -> String {
    format!("{original}.{number}")
}

fn number(text: &str) -> Option<usize> {
    let is_plain = !text.starts_with('0') && text.bytes().all(|byte| byte.is_ascii_digit());
    text.parse()
        .ok()
        .filter(|&number| is_plain && number <= MOST_COPIED)
}

/// `pump` and 2 for `pump.2`.
pub(crate) fn split(name: &str) -> Option<(&str, usize)> {
    let (original, last) = name.rsplit_once('.')?;
    Some((original, number(last)?))
}

/// Whether the second name is that of the copy after the first.
pub(crate) fn follows(one: &str, next: &str) -> bool {
    split(one).is_some_and(|(original, number)| split(next) == Some((original, number + 1)))
}

/// The names that stand for this copy along with others. For `train.1.pump.2`, those are
/// `train.1.pump` and `pump`.
pub(crate) fn originals(name: &str) -> impl Iterator<Item = &str> {
    let counted = split(name).map(|(original, _)| original);
    let whole = counted.unwrap_or(name);
    let mut dots = whole.rmatch_indices('.').map(|(dot, _)| dot);
    let inner = dots.find(|&dot| split(&whole[..dot]).is_some());
    counted
        .into_iter()
        .chain(inner.map(|dot| &whole[dot + 1..]))
}

/// The original's name and the count, if the list starts with two or more like copies of it.
pub(crate) fn run_of(components: &[Component]) -> Option<(&str, usize)> {
    let first = components.first()?;
    let (original, _) = split(&first.name)?;
    let is_next = |&(copy, number): &(&Component, usize)| {
        split(&copy.name) == Some((original, number))
            && copy.has_data_of(first)
            && (&copy.label, &copy.length) == (&first.label, &first.length)
    };
    let count = components.iter().zip(1..).take_while(is_next).count();
    (count > 1).then_some((original, count))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_copy_answers_to_what_it_was_made_from() {
        let of = |name| originals(name).collect::<Vec<_>>();
        assert_eq!(of("pump.12"), ["pump"]);
        assert_eq!(of("train.1.pump"), ["pump"]);
        assert_eq!(of("unit.2.train.1.pump.3"), ["unit.2.train.1.pump", "pump"]);
        assert!(of("pump").is_empty() && of("a.b").is_empty() && of("pump.01").is_empty());
    }
}

//! A component's failure data as a line of text.

use crate::model::Failure;
use crate::model::law::Law;
use crate::numeric::algebra::Ring;
use crate::render::text::number;

/// A number of more characters is rounded to fit a box.
const LONGEST_NUMBER: usize = 12;

/// A law's name in prose, where that differs from its name in a model file.
fn title(law: &Law) -> &'static str {
    match law {
        Law::Weibull { .. } => "Weibull",
        Law::NhppPower { .. } => "power-law NHPP",
        Law::NhppLoglinear { .. } => "log-linear NHPP",
        _ => law.name(),
    }
}

/// With every digit and every parameter's name.
pub(super) fn in_full(failure: &Failure) -> String {
    match failure {
        Failure::Unknown => String::new(),
        Failure::Works(value) => format!("p = {value}"),
        Failure::Fails(value) => format!("q = {value}"),
        Failure::Rate(value) => format!("λ = {value}"),
        Failure::Mttf(mean) => format!("MTTF = {mean}"),
        Failure::Curve(_) => "q varies with t".into(),
        Failure::Weibull(law) => format!("Weibull({}, {})", law.shape, law.scale),
        Failure::Law(law) => law_in_full(law),
    }
}

fn law_in_full(law: &Law) -> String {
    let mut entries = Vec::new();
    if let Law::Table { times, reliability } = law {
        for (time, r) in times.iter().zip(reliability) {
            entries.push(format!("R({time}) = {r}"));
        }
        return entries.join(", ");
    }

    for (key, value) in law.parameters() {
        entries.push(format!("{key} {}", number(value, 17)));
    }
    format!("{}: {}", title(law), entries.join(", "))
}

/// Short enough for a box.
pub(super) fn in_brief(failure: &Failure) -> String {
    if let Failure::Law(law) = failure {
        return law_in_brief(law);
    }
    let full = in_full(failure);
    if let "p = p" | "q = q" | "λ = lambda" = full.as_str() {
        return full.chars().take(1).collect();
    }
    // A probability that would be rounded to 1 keeps its digits.
    if let Some((key, digits)) = full.split_once(" = ")
        && digits.len() > LONGEST_NUMBER
        && !digits.starts_with("0.9999")
        && let Ok(value) = digits.parse()
    {
        return format!("{key} ≈ {}", number(value, 4));
    }
    full
}

fn law_in_brief(law: &Law) -> String {
    let name = title(law);
    let values = match *law {
        Law::Uniform { min, max } => vec![("min", min), ("max", max)],
        _ => law.parameters(),
    };
    // A name of two words fills a box by itself.
    if values.is_empty() || name.contains(' ') {
        return name.to_owned();
    }
    let values: Vec<String> = values.iter().map(|(_, value)| number(*value, 4)).collect();
    format!("{name}({})", values.join(", "))
}

/// The same with `q` in place of `p`, for a basic event of a fault tree.
pub(super) fn of_event_in_brief(failure: &Failure) -> String {
    match failure {
        Failure::Works(p) if let Some(p) = p.number() => in_brief(&Failure::Fails(p.rest().into())),
        Failure::Works(symbol) => format!("q = 1 − {symbol}"),
        other => in_brief(other),
    }
}

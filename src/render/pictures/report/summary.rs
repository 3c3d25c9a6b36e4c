//! The top of a report: its headline figures, and a few sentences.

use super::wording::{self, at_mission_time};
use crate::figures::{LeadingSets, Report};
use crate::render::text::{number, probability, probability_to, set};

/// The single points of failure that are named, and likewise the common causes.
const MOST_NAMED: usize = 12;

const HEADLINE_DIGITS: usize = 4;

/// Near 1, it has as many digits as show two of what it lacks.
fn headline_reliability(value: f64) -> String {
    let nines = -(1.0 - value).max(f64::EPSILON).log10().ceil();
    probability_to(value, (nines as usize + 2).clamp(HEADLINE_DIGITS, 15))
}

/// The headline figures with their names.
pub(super) fn answers(report: &Report) -> Vec<(String, String)> {
    let mut answers = Vec::new();
    let mut add = |name: &str, value: String| answers.push((name.to_owned(), value));
    if let Some(exact) = &report.reliability {
        add(
            &format!("Reliability{}", at_mission_time(report)),
            headline_reliability(exact.reliability),
        );
        add(
            "Unreliability",
            probability_to(exact.unreliability, HEADLINE_DIGITS),
        );
    }
    if let Some(lifetime) = &report.lifetime {
        let name = if report.has_repairs() {
            "Mean life without repair"
        } else {
            "Mean life"
        };
        add(name, wording::time(report, lifetime.mttf, HEADLINE_DIGITS));
        add(
            "Median life",
            wording::time(report, lifetime.median, HEADLINE_DIGITS),
        );
        if let Some(production) = lifetime.production {
            add("Expected production", number(production, HEADLINE_DIGITS));
        }
    }
    if let Some(lifetime) = &report.repaired_lifetime {
        add(
            "Mean life with repair",
            wording::time(report, lifetime.mttf, HEADLINE_DIGITS),
        );
    }
    if let Some(long_run) = &report.availability {
        add(
            "Availability",
            headline_reliability(long_run.long_run_availability),
        );
        let name = if long_run.sil.is_some() {
            "PFDavg"
        } else {
            "Unavailability"
        };
        add(name, probability_to(long_run.long_run_unavailability, 4));
    }
    for LeadingSets { sets, .. } in &report.sets {
        add(
            wording::sets_heading(sets.kind),
            wording::count(&sets.count),
        );
    }
    answers
}

pub(super) fn sentences(report: &Report) -> Vec<String> {
    let mut sentences = Vec::new();
    if let Some(exact) = &report.reliability
        && headline_reliability(exact.reliability) != probability(exact.reliability)
    {
        sentences.push(format!(
            "To more digits, R = {} and Q = {}.",
            probability(exact.reliability),
            probability(exact.unreliability)
        ));
    }
    if report.is_time_picked {
        let when = at_mission_time(report);
        sentences.push(format!(
            "No mission time was given, so the probabilities are those{when}."
        ));
    }
    if report.has_repairs() {
        sentences.push(
            "Only the availability and the mean life with repair count the repairs. That life ends at the \
             system's first failure. In all other figures, nothing is repaired."
                .into(),
        );
    }
    if let Some(sil) = report
        .availability
        .as_ref()
        .and_then(|long_run| long_run.sil)
    {
        sentences.push(format!(
            "The bands of IEC 61508 are {}. A band is no certification.",
            sil.in_words()
        ));
    }
    sentences.push(single_points(&report.single_points));
    for members in report.fatal_common_causes.iter().take(MOST_NAMED) {
        sentences.push(format!(
            "The common cause of {} alone fails the system.",
            set(members)
        ));
    }
    sentences
}

fn single_points(names: &[String]) -> String {
    if names.is_empty() {
        return "No component's failure alone fails the system.".to_owned();
    }
    let (named, rest) = names.split_at(names.len().min(MOST_NAMED));
    let named = named.join(", ");
    match rest.len() {
        0 => format!("Single points of failure: {named}."),
        more => format!("Single points of failure: {named} and {more} more."),
    }
}

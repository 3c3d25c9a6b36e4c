//! Fits as text.

use std::fmt;

use super::{number, plain, table};
use crate::life_data::{Estimate, Fit, FitMethod, LawFit, Test, TestKind};

/// A longer table of estimates is thinned to about so many rows.
const MOST_ROWS: usize = 30;

/// A p-value is shown down to this, the least that a simulated one can be.
const LEAST_P_VALUE: f64 = 0.001;

const RANKING_HEADER: [&str; 7] = [
    "law",
    "parameters",
    "mean life",
    "B10",
    "AICc",
    "r²",
    "fits?",
];

impl fmt::Display for Fit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_records(self, f)?;
        write_estimates(self, f)?;
        write_ranking(self, f)?;
        if let Some(best) = self.laws.first() {
            write_intervals(self, best, f)?;
            write_advice(self, best, f)?;
        }
        Ok(())
    }
}

impl FitMethod {
    pub(in crate::render) fn in_words(self) -> &'static str {
        match self {
            Self::Mle => "maximum likelihood",
            Self::Regression => "regression",
        }
    }
}

impl LawFit {
    /// `shape 2.18, scale 1160`.
    pub(in crate::render) fn parameters_in_words(&self, digits: usize) -> String {
        let mut words = Vec::new();
        for (name, estimate) in &self.parameters {
            words.push(format!("{name} {}", number(estimate.value, digits)));
        }
        words.join(", ")
    }
}

fn write_records(fit: &Fit, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    match fit.n.zip(fit.failures) {
        Some((1, _)) => write!(f, "1 unit, failed")?,
        Some((n, failures)) if n == failures => write!(f, "{n} units, all failed")?,
        Some((n, failures)) => {
            let running = n - failures;
            write!(f, "{n} units: {failures} failed, {running} still running")?;
        }
        None => write!(f, "A table of R(t)")?,
    }
    if let Some(unit) = &fit.unit {
        write!(f, "; times in {}", plain(unit))?;
    }
    writeln!(f)
}

fn write_estimates(fit: &Fit, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    match fit.estimator {
        Some(name) => write!(f, "\nWithout a law ({name})")?,
        None => write!(f, "\nWithout a law")?,
    }
    if let Some(age) = fit.earliest_entry {
        write!(f, ", for units that reach the age of {}", number(age, 10))?;
    }
    writeln!(f)?;

    // The last point is always shown.
    let count = fit.points.len();
    let stride = count.div_ceil(MOST_ROWS).max(1);
    let mut rows = Vec::new();
    for index in (count.saturating_sub(1) % stride..count).step_by(stride) {
        rows.push(estimate_row(fit, index));
    }
    let header = ["from", "to", "R", "F", "density", "hazard", "mean life"];
    write!(f, "{}", table(&header, rows))?;

    if stride > 1 {
        writeln!(
            f,
            "  One row in {stride} is shown; --json gives all {count}."
        )?;
    }
    Ok(())
}

fn estimate_row(fit: &Fit, index: usize) -> Vec<String> {
    let point = fit.points[index];
    let mut row = vec![
        String::new(),
        number(point.time, 10),
        number(point.reliability, 4),
        number(point.unreliability, 4),
    ];
    if let Some(interval) = fit.interval_ending_at(index) {
        row[0] = number(interval.from, 10);
        for rate in [interval.density, interval.hazard, interval.mean] {
            row.push(number(rate, 4));
        }
    }
    row
}

fn write_ranking(fit: &Fit, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    let order = if fit.laws.len() > 1 {
        ", the best first"
    } else {
        ""
    };
    writeln!(f, "\nLaws by {}{order}", fit.method.in_words())?;

    // A column that no law has anything for is left out.
    let cells: Vec<_> = fit.laws.iter().map(ranking_cells).collect();
    let mut header = Vec::new();
    let mut rows = vec![Vec::new(); cells.len()];
    for (column, name) in RANKING_HEADER.into_iter().enumerate() {
        if cells.iter().all(|law| law[column].is_none()) {
            continue;
        }
        header.push(name);
        for (row, law) in rows.iter_mut().zip(&cells) {
            row.push(law[column].as_deref().unwrap_or("-").to_owned());
        }
    }
    write!(f, "{}", table(&header, rows))?;

    for (law, reason) in &fit.unfitted {
        writeln!(f, "  {law} is not ranked: {reason}.")?;
    }
    Ok(())
}

fn ranking_cells(fit: &LawFit) -> [Option<String>; RANKING_HEADER.len()] {
    let straightness = fit.straightness.filter(|value| !value.is_nan());
    [
        Some(fit.law.to_string()),
        Some(fit.parameters_in_words(5)),
        Some(number(fit.mean_life.value, 5)),
        Some(number(fit.b10.value, 5)),
        fit.aicc.map(|aicc| format!("{aicc:.2}")),
        straightness.map(|value| format!("{value:.4}")),
        fit.test.map(brief_verdict),
    ]
}

fn write_intervals(fit: &Fit, best: &LawFit, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    write!(f, "\nThe {} law", best.law)?;
    if best.b10.interval.is_some() {
        let percent = number(100.0 * fit.confidence, 6);
        write!(f, ", with {percent} % likelihood-ratio intervals")?;
    }

    let mut rows = Vec::new();
    for &(name, estimate) in &best.parameters {
        rows.push(interval_row(name, estimate));
    }
    rows.push(interval_row("mean life", best.mean_life));
    rows.push(interval_row("standard deviation", best.sd_life));
    rows.push(interval_row("B10 life", best.b10));
    write!(f, "\n{}", table(&[], rows))?;

    if fit.method == FitMethod::Regression && best.strays_from_likelihood() {
        let warning = "The line lies outside what the likelihood supports; compare --method mle.";
        writeln!(f, "  {warning}")?;
    }
    Ok(())
}

fn interval_row(name: &str, Estimate { value, interval }: Estimate) -> Vec<String> {
    let Some(ends) = interval else {
        return vec![name.to_owned(), number(value, 6), String::new()];
    };
    // Enough digits to tell the ends apart.
    let shared_digits = (value.abs() / (ends.upper - ends.lower)).log10() as usize;
    let digits = 2 + shared_digits.clamp(2, 12);
    let range = format!(
        "{} to {}",
        number(ends.lower, digits),
        number(ends.upper, digits)
    );
    vec![name.to_owned(), number(value, digits.max(6)), range]
}

fn write_advice(fit: &Fit, best: &LawFit, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    let answer = match (best.test, fit.untestable) {
        (Some(test), _) => verdict(test),
        (None, Some(kind)) => {
            format!("No test holds for {kind}; look at the probability plot (--plot).")
        }
        (None, None) => "Not tested (too few distinct times, or --no-test).".to_owned(),
    };
    writeln!(f, "\nDoes it fit? {answer}")?;

    if best.is_rejected() {
        writeln!(f, "\nNo law that was tried fits, so none is recommended.")?;
        writeln!(
            f,
            "Look for mixed failure modes in the probability plot (--plot), or use the estimates above as a \
             table law."
        )
    } else {
        writeln!(f, "\nFor a model file\n  component = {}", best.component)
    }
}

fn p_value(p: f64) -> String {
    if p <= LEAST_P_VALUE {
        format!("p ≤ {LEAST_P_VALUE}")
    } else {
        format!("p = {}", number(p, 2))
    }
}

fn brief_verdict(test: Test) -> String {
    let answer = if test.fits { "yes" } else { "no" };
    match test.p_value {
        Some(p) => format!("{answer} ({})", p_value(p)),
        None => answer.to_owned(),
    }
}

fn verdict(test: Test) -> String {
    let answer = match (test.kind, test.fits) {
        (TestKind::Straightness, true) => "Yes: the points lie near a line in the probability plot",
        (TestKind::Straightness, false) => {
            "No: the points stray from a line in the probability plot"
        }
        (_, true) => "Yes: the records are consistent with it",
        (_, false) => "No: the records depart from it by more than chance",
    };
    let symbol = match test.kind {
        TestKind::AndersonDarling => "Anderson–Darling A²",
        TestKind::ChiSquare => "Pearson's χ²",
        TestKind::Straightness => "r²",
    };
    let statistic = number(test.statistic, 4);
    match test.p_value {
        Some(p) => format!("{answer} ({symbol} = {statistic}, {}).", p_value(p)),
        None => format!("{answer} ({symbol} = {statistic})."),
    }
}

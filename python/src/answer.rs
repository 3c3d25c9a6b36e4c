//! An answer on its way to Python.

use std::collections::HashMap;
use std::fmt::Display;
use std::io::{self, Write};

use numpy::{IntoPyArray, PyArray1};
use pathcut::explain::{Format, Solution};
use pathcut::plant::Uncertainty;
use pathcut::time::{Curve, LifetimeMethod, LifetimeOptions, Point};
use pathcut::{Error, Reliability, Result, System};
use pyo3::prelude::*;
use serde::Serialize;

use crate::call::exception;

/// The points of a lifetime that its text shows.
const SHOWN: usize = 50;
/// The time, R, Q, the density, the hazard, and the two ends of a simulation's interval.
const COLUMNS: usize = 7;

#[derive(Default)]
pub struct Answer {
    json: String,
    text: String,
    /// Other renderings, by name.
    pub extras: HashMap<&'static str, String>,
    /// Points over time, which cross as arrays.
    columns: Vec<Vec<f64>>,
    /// A limit that was reached on the way to an answer that still holds.
    shortfall: Option<Error>,
    /// The name of the result's type, which is that of its class in Python.
    class: &'static str,
}

pub type Crossed<'py> = (
    String,
    String,
    HashMap<&'static str, String>,
    Vec<Bound<'py, PyArray1<f64>>>,
    Option<Bound<'py, PyAny>>,
    &'static str,
);

/// Text that fails to grow where a `String` would abort the interpreter.
#[derive(Default)]
struct Text(Vec<u8>);

impl Write for Text {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.try_reserve(bytes.len())?;
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Answer {
    pub fn of<T: Serialize + Display>(result: T) -> Result<Self> {
        let mut json = Text::default();
        let mut text = Text::default();
        let written =
            serde_json::to_writer(&mut json, &result).is_ok() && write!(text, "{result}").is_ok();
        let finished = |text: Text| String::from_utf8(text.0).ok().filter(|_| written);
        let (json, text) = finished(json)
            .zip(finished(text))
            .ok_or_else(Error::out_of_memory)?;
        let class = std::any::type_name::<T>()
            .rsplit("::")
            .next()
            .unwrap_or_default();
        Ok(Self {
            json,
            class,
            ..Self::text(text)
        })
    }

    pub fn text(text: String) -> Self {
        Self {
            text,
            ..Self::default()
        }
    }

    pub fn reliability(result: Reliability) -> Result<Self> {
        Ok(Self {
            shortfall: result.shortfall.clone(),
            ..Self::of(result)?
        })
    }

    pub fn uncertainty(result: Uncertainty) -> Result<Self> {
        Ok(Self {
            extras: [("plot", result.plot())].into(),
            ..Self::of(result)?
        })
    }

    pub fn solution(solution: Solution) -> Result<Self> {
        let formats = [
            ("markdown", Format::Markdown),
            ("latex", Format::Latex),
            ("html", Format::Html),
            ("page", Format::Page),
        ];
        Ok(Self {
            extras: formats
                .map(|(name, format)| (name, solution.render(format)))
                .into(),
            ..Self::of(solution)?
        })
    }

    pub fn lifetime(system: &System, options: &LifetimeOptions) -> Result<Self> {
        let mut lifetime = system.lifetime_with(options)?;
        let mut columns = vec![Vec::new(); COLUMNS];
        for point in lifetime.points.iter() {
            push(&mut columns, point);
        }
        let hidden = lifetime.points.len().saturating_sub(SHOWN);
        lifetime.points.truncate(SHOWN);
        let more = if hidden > 0 {
            format!("{hidden} more points are not shown\n")
        } else {
            String::new()
        };
        let answer = Self::of(lifetime)?;
        Ok(Self {
            columns,
            text: answer.text + &more,
            ..answer
        })
    }

    pub fn curve(system: &System, options: &LifetimeOptions) -> Result<Self> {
        // Only a lifetime's points have the intervals of a simulation.
        if options.method == LifetimeMethod::Simulation {
            return Self::lifetime(system, options);
        }
        let Curve {
            time,
            reliability,
            unreliability,
            density,
            hazard,
            ..
        } = system.curve_with(options)?;
        let columns = vec![
            time,
            reliability,
            unreliability,
            density,
            hazard,
            Vec::new(),
            Vec::new(),
        ];
        Ok(Self {
            columns,
            ..Self::default()
        })
    }

    pub fn cross(self, py: Python<'_>) -> Crossed<'_> {
        let columns = self
            .columns
            .into_iter()
            .map(|column| column.into_pyarray(py))
            .collect();
        let shortfall = self
            .shortfall
            .map(|error| exception(error).into_value(py).into_bound(py).into_any());
        (
            self.json,
            self.text,
            self.extras,
            columns,
            shortfall,
            self.class,
        )
    }
}

/// The last two columns are a simulation's interval, and else stay empty.
fn push(columns: &mut [Vec<f64>], point: &Point) {
    let [density, hazard] = [point.density, point.hazard].map(|value| value.unwrap_or(f64::NAN));
    let interval = point
        .interval
        .into_iter()
        .flat_map(|interval| [interval.lower, interval.upper]);
    let values = [
        point.time,
        point.reliability,
        point.unreliability,
        density,
        hazard,
    ]
    .into_iter()
    .chain(interval);
    for (column, value) in columns.iter_mut().zip(values) {
        column.push(value);
    }
}

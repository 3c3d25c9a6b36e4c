//! A system and what Python can ask of it.

use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

use numpy::PyReadonlyArray1;
use pathcut::life_data::Records;
use pathcut::{FrontEnd, Model, Scenario, SetKind, SetStream, System};
use pyo3::prelude::*;

use crate::answer::{Answer, Crossed};
use crate::call::{Call, exception};
use crate::options::{Assumptions, Reading, parse, with_bare_times};
use crate::pieces::{Kind, Split, pack, unpack};
use crate::questions::{Question, question};

/// A model under a scenario.
#[pyclass(frozen, module = "pathcut._native")]
pub struct Engine(System);

impl Engine {
    fn new(py: Python, model: impl FnOnce() -> pathcut::Result<Model> + Send) -> PyResult<Self> {
        Call::new("{}")?
            .run(py, |_| System::new(model()?, &Scenario::default()))
            .map(Self)
    }

    /// A question, and the system with the unit that the question's times may have given it.
    fn question(&self, name: &str, options: &str, times: Vec<f64>) -> PyResult<(System, Question)> {
        let mut system = self.0.clone();
        let options = with_bare_times(&mut system, options)?;
        Ok((system, question(name, &options, times)?))
    }
}

fn copied(times: Option<PyReadonlyArray1<f64>>) -> Vec<f64> {
    times.map_or_else(Vec::new, |times| times.as_array().to_vec())
}

#[pymethods]
impl Engine {
    #[staticmethod]
    fn load(py: Python, paths: Vec<PathBuf>, reading: &str) -> PyResult<Self> {
        let reading: Reading = parse(reading)?;
        Self::new(py, || reading.reader()?.load(paths))
    }

    #[staticmethod]
    fn parse(py: Python, text: &str, reading: &str) -> PyResult<Self> {
        let reading: Reading = parse(reading)?;
        Self::new(py, || reading.reader()?.parse(text))
    }

    #[staticmethod]
    fn unpack(py: Python, model: &[u8]) -> PyResult<Self> {
        Self::new(py, || unpack(model))
    }

    /// The model as it was read. Its scenario travels beside it.
    fn pack(&self, py: Python) -> PyResult<Vec<u8>> {
        py.detach(|| pack(self.0.under(&Scenario::default())?.model()))
            .map_err(exception)
    }

    fn title(&self) -> Option<&str> {
        self.0.model().title()
    }

    fn unit(&self) -> Option<&str> {
        self.0.model().unit()
    }

    /// What looked like a slip when the model was read.
    fn warnings(&self) -> &[String] {
        self.0.model().warnings_for(FrontEnd::Python)
    }

    fn components(&self) -> Vec<&str> {
        self.0
            .model()
            .components()
            .iter()
            .map(|component| component.name())
            .collect()
    }

    /// Each link's tail and head, and the name of what it carries.
    fn links(&self) -> Vec<(&str, &str, Option<&str>)> {
        let links = self.0.model().links();
        links
            .map(|(tail, head, carried)| (tail, head, carried.map(|link| link.name())))
            .collect()
    }

    /// What has no effect on a question: for each, the condition's name if it is one, and the
    /// message.
    fn unused(
        &self,
        py: Python,
        name: &str,
        options: &str,
    ) -> PyResult<Vec<(Option<&'static str>, String)>> {
        let (system, question) = self.question(name, options, Vec::new())?;
        let scope = (question.scope)(&system);
        Ok(py
            .detach(|| system.unused(scope))
            .into_iter()
            .map(|unused| (unused.option, unused.worded_for(FrontEnd::Python).message))
            .collect())
    }

    /// Checks the budget too, so that a slip shows where it is made.
    fn under(&self, scenario: &str, limits: &str) -> PyResult<Self> {
        Call::new(limits)?;
        self.0
            .under(&parse::<Assumptions>(scenario)?.scenario())
            .map(Self)
            .map_err(exception)
    }

    fn ask<'py>(
        &self,
        py: Python<'py>,
        name: &str,
        options: &str,
        times: Option<PyReadonlyArray1<f64>>,
        limits: &str,
    ) -> PyResult<Crossed<'py>> {
        let (system, Question { ask, .. }) = self.question(name, options, copied(times))?;
        Ok(Call::new(limits)?
            .run(py, |budget| ask(&system.within(budget)))?
            .cross(py))
    }

    /// For each scenario, its answer or its exception.
    fn sweep<'py>(
        &self,
        py: Python<'py>,
        scenarios: &str,
        name: &str,
        options: &str,
        limits: &str,
    ) -> PyResult<Vec<Bound<'py, PyAny>>> {
        let scenarios: Vec<_> = parse::<Vec<_>>(scenarios)?
            .into_iter()
            .map(Assumptions::scenario)
            .collect();
        let (system, Question { ask, .. }) = self.question(name, options, Vec::new())?;
        let answers = Call::new(limits)?.run(py, |budget| {
            Ok(system.within(budget).sweep(&scenarios, ask))
        })?;
        let cross = |answer: pathcut::Result<Answer>| match answer {
            Ok(answer) => Ok(answer.cross(py).into_pyobject(py)?.into_any()),
            Err(error) => Ok(exception(error).into_value(py).into_bound(py).into_any()),
        };
        answers.into_iter().map(cross).collect()
    }

    fn stream(&self, py: Python, paths: bool, options: &str, limits: &str) -> PyResult<Stream> {
        let call = Call::new(limits)?;
        let options = parse(options)?;
        let kind = if paths { SetKind::Paths } else { SetKind::Cuts };
        let sets = call.run(py, |budget| self.0.within(budget).stream(kind, &options))?;
        Ok(Stream {
            sets: Mutex::new(sets),
            call,
        })
    }

    fn split_reliability(
        &self,
        py: Python,
        options: &str,
        keystones: Option<u32>,
        limits: &str,
    ) -> PyResult<Split> {
        let options = parse(options)?;
        let split = Call::new(limits)?.run(py, |budget| {
            self.0.within(budget).split_reliability(&options, keystones)
        })?;
        Ok(Split(Kind::Reliability(split)))
    }

    fn split_pairs(&self, py: Python, options: &str, limits: &str) -> PyResult<Split> {
        let options = parse(options)?;
        Ok(Split(Kind::Pairs(
            Call::new(limits)?.run(py, |budget| self.0.within(budget).split_pairs(&options))?,
        )))
    }

    fn split_uncertainty(&self, py: Python, options: &str, limits: &str) -> PyResult<Split> {
        let options = parse(options)?;
        let split = |budget| self.0.within(budget).split_uncertainty(&options);
        Ok(Split(Kind::Uncertainty(Call::new(limits)?.run(py, split)?)))
    }

    fn solve(&self, py: Python, piece: &[u8], limits: &str) -> PyResult<Vec<u8>> {
        Call::new(limits)?.run(py, |budget| {
            pack(&self.0.within(budget).solve(&unpack(piece)?)?)
        })
    }
}

/// Minimal sets, as they are found.
#[pyclass(frozen, module = "pathcut._native")]
pub struct Stream {
    sets: Mutex<SetStream>,
    call: Call,
}

#[pymethods]
impl Stream {
    /// The next sets, as indices of components; none at the end.
    fn take(&self, py: Python, count: usize) -> PyResult<Vec<Vec<usize>>> {
        self.call.run(py, |_| {
            let mut sets = self.sets.lock().unwrap_or_else(PoisonError::into_inner);
            std::iter::from_fn(|| sets.next_indices().transpose())
                .take(count)
                .collect()
        })
    }
}

#[pyfunction]
pub fn compare<'py>(
    py: Python<'py>,
    designs: Vec<(String, Py<Engine>)>,
    limits: &str,
) -> PyResult<Crossed<'py>> {
    let answer = Call::new(limits)?.run(py, |budget| {
        let systems: Vec<_> = designs
            .iter()
            .map(|(_, engine)| engine.get().0.within(budget.clone()))
            .collect();
        Answer::of(pathcut::design::compare(
            designs.iter().map(|(name, _)| name.as_str()).zip(&systems),
        )?)
    });
    Ok(answer?.cross(py))
}

#[pyfunction]
pub fn fit<'py>(
    py: Python<'py>,
    path: PathBuf,
    reading: &str,
    options: &str,
    limits: &str,
) -> PyResult<Crossed<'py>> {
    let reading = parse(reading)?;
    let options = parse(options)?;
    let answer = Call::new(limits)?.run(py, |budget| {
        let fit = Records::read_with(path, &reading)?
            .within(budget)
            .fit_with(&options)?;
        let mut answer = Answer::of(&fit)?;
        answer
            .extras
            .extend(fit.paper(None).map(|paper| ("paper", paper)));
        Ok(answer)
    });
    Ok(answer?.cross(py))
}

/// The exercise, its question sheet and its solution.
#[pyfunction]
pub fn exercise<'py>(
    py: Python<'py>,
    options: &str,
) -> PyResult<(Crossed<'py>, Crossed<'py>, Crossed<'py>)> {
    let options = parse(options)?;
    let (whole, question, solution) = Call::new("{}")?.run(py, |_| {
        let made = pathcut::explain::exercise(&options)?;
        Ok((
            Answer::of(&made)?,
            Answer::solution(made.question)?,
            Answer::solution(made.solution)?,
        ))
    })?;
    Ok((whole.cross(py), question.cross(py), solution.cross(py)))
}

#[pyfunction]
pub fn save(py: Python, path: PathBuf, text: &str) -> PyResult<()> {
    py.detach(|| pathcut::save(path, text)).map_err(exception)
}

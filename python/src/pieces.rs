//! What travels between processes, as bytes.

use pathcut::plant::Uncertainty;
use pathcut::split::{self, Share};
use pathcut::{Error, Pairs, Reliability, Result};
use pyo3::prelude::*;
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::answer::{Answer, Crossed};
use crate::call::exception;

const VERSION: &str = env!("CARGO_PKG_VERSION");

pub fn pack(value: &impl Serialize) -> Result<Vec<u8>> {
    postcard::to_stdvec(&(VERSION, value))
        .map_err(|cause| Error::input(format!("cannot pickle this: {cause}")))
}

pub fn unpack<T: DeserializeOwned>(bytes: &[u8]) -> Result<T> {
    let damaged = |_| Error::input("the pickled data are damaged");
    match postcard::take_from_bytes(bytes).map_err(damaged)? {
        (VERSION, rest) => postcard::from_bytes(rest).map_err(damaged),
        (other, _) => Err(Error::input(format!(
            "this was pickled by pathcut {other}, and here is {VERSION}"
        ))
        .help("install one version everywhere; to keep a model, use `convert`")),
    }
}

/// A question in pieces.
#[pyclass(frozen, module = "pathcut._native")]
pub struct Split(pub Kind);

pub enum Kind {
    Reliability(split::Split<Reliability>),
    Pairs(split::Split<Pairs>),
    Uncertainty(split::Split<Uncertainty>),
}

#[pymethods]
impl Split {
    fn pieces(&self) -> PyResult<Vec<Vec<u8>>> {
        let pieces = match &self.0 {
            Kind::Reliability(split) => split.pieces(),
            Kind::Pairs(split) => split.pieces(),
            Kind::Uncertainty(split) => split.pieces(),
        };
        pieces
            .iter()
            .map(pack)
            .collect::<Result<_>>()
            .map_err(exception)
    }

    fn join<'py>(&self, py: Python<'py>, shares: Vec<Vec<u8>>) -> PyResult<Crossed<'py>> {
        let join = || {
            let shares: Vec<Share> = shares
                .iter()
                .map(|share| unpack(share))
                .collect::<Result<_>>()?;
            match &self.0 {
                Kind::Reliability(split) => Answer::reliability(split.join(shares)?),
                Kind::Pairs(split) => Answer::of(split.join(shares)?),
                Kind::Uncertainty(split) => Answer::uncertainty(split.join(shares)?),
            }
        };
        Ok(py.detach(join).map_err(exception)?.cross(py))
    }
}

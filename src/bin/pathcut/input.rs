//! Where the model comes from.

use pathcut::{Model, Result};

#[derive(clap::Args)]
pub struct Input {}

impl Input {
    pub fn read(&self) -> Result<Model> {
        todo!()
    }
}

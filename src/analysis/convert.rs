//! A scenario's data and forced components, made part of the model that is written.

use std::sync::Arc;

use crate::analysis::System;
use crate::error::{Error, Result, Setting, say};
use crate::formats::exports::Format;
use crate::model::{Block, Logic, Model, Part};

/// What a vertex or a link takes in the copy of the model, in the writer and in the text.
const BYTES_TO_WRITE: usize = 600;

impl System {
    /// Like [`Model::convert`], with the scenario's data filled in and its forced components as
    /// constants.
    ///
    /// The mission time is no part of a system, and is not written.
    ///
    /// ```
    /// use pathcut::{Format, Model, Scenario, System};
    ///
    /// let model = Model::from_formula("A & B")?;
    /// let system = System::new(model, &Scenario::default().p(0.9))?;
    /// let written = Model::from_toml(&system.convert(Format::Toml)?)?;
    /// assert_eq!(System::new(written, &Scenario::default())?.reliability()?.reliability, 0.81);
    /// # Ok::<(), pathcut::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// - [`Input`](crate::ErrorKind::Input) if the format cannot hold the system.
    /// - [`Limit`](crate::ErrorKind::Limit) if the budget runs out.
    pub fn convert(&self, format: Format) -> Result<String> {
        self.budget
            .make_room(BYTES_TO_WRITE * self.model.wiring.size())?;
        let mut model = Model::clone(&self.model);
        // Symbols stay symbols wherever the scenario leaves their values alone.
        for (index, component) in model.components.iter_mut().enumerate() {
            let failure = self.failure(index);
            if failure != component.failure.given(&model.parameters) {
                component.failure = failure;
            }
        }
        if self.forced.iter().any(Option::is_some) {
            force(&mut model, &self.forced)?;
        }
        model.convert(format)
    }
}

/// Replaces each forced component by a block of the same name that always works, or never does.
fn force(model: &mut Model, forced: &[Option<bool>]) -> Result<()> {
    if !model.dependence.is_empty()
        || !model.dependence.crews.is_empty()
        || !model.wiring.shared_risks.is_empty()
    {
        return Err(Error::refused(say!(
            "no file can hold {} or {} beside rules of dependence",
            Setting::Up,
            Setting::Down
        ))
        .help("leave them out"));
    }
    let mut constants = Vec::new();
    let mut parts = Vec::new();
    for (component, forced) in std::mem::take(&mut model.components)
        .into_iter()
        .zip(forced)
    {
        if let Some(works) = forced {
            let mut logic = Logic::new();
            let top = logic.constant(*works);
            parts.push(Part::Block(constants.len()));
            constants.push(Block {
                name: component.name,
                graph: logic.finish(top),
            });
        } else {
            parts.push(Part::Component(model.components.len()));
            model.components.push(component);
        }
    }
    let wiring = Arc::make_mut(&mut model.wiring);
    wiring.replace_parts(|part| match part {
        Part::Component(index) => parts[index],
        Part::Block(index) => Part::Block(index + constants.len()),
    });
    wiring.blocks.splice(..0, constants);
    Ok(())
}

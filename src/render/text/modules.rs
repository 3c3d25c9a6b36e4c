//! Modules as text.

use std::fmt::{Display, Formatter, Result};

use itertools::Itertools;

use super::sets::shortened;
use super::style::{set, table};
use crate::analysis::{Arrangement, Module, Modules};
use crate::text::plain;

impl Module {
    /// In the notation of a model's formula, where it has one.
    fn structure(&self) -> String {
        let parts = shortened(&self.parts).collect_vec();
        match (self.arrangement, self.needs, &self.paths) {
            (Arrangement::Series, ..) => parts.join(" & "),
            (Arrangement::Parallel, ..) => parts.join(" | "),
            (_, Some(needs), _) => format!("atleast({needs}, {})", parts.join(", ")),
            (.., Some(paths)) => paths.iter().map(|path| path.join(" & ")).join(" | "),
            _ => format!(
                "a structure of {} parts: {}",
                self.parts.len(),
                parts.join(", ")
            ),
        }
    }
}

impl Display for Modules {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        if self.sets.is_empty() {
            writeln!(
                f,
                "The system has no modules, other than single components and the whole."
            )?;
        } else {
            writeln!(f, "Modules: each acts on the system as one component would")?;
            let rows = self.modules.iter().zip(&self.sets);
            let rows = rows.map(|(module, members)| {
                vec![
                    module.name.clone(),
                    module.structure(),
                    set(shortened(members)),
                ]
            });
            write!(f, "{}", table(&["name", "structure", "components"], rows))?;
        }
        if let Some(system) = &self.system {
            writeln!(
                f,
                "\nOrganising structure\n  {}",
                plain(&system.structure())
            )?;
        }
        if !self.irrelevant.is_empty() {
            writeln!(
                f,
                "\nIrrelevant: {}",
                plain(&shortened(&self.irrelevant).join(", "))
            )?;
        }
        Ok(())
    }
}

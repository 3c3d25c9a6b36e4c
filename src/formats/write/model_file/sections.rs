//! A model file while it is written.

use foldhash::{HashMap, HashSet};

use super::toml::key;
use crate::formats::write::text::Names;
use crate::model::{Model, Part, copies};

/// The sections so far, and the names that are still free for blocks and junctions.
pub(super) struct Sections<'a> {
    model: &'a Model,
    names: Names,
    /// For the first of some copies that are written as one component, its name and their count.
    copies: HashMap<usize, (&'a str, usize)>,
    texts: Vec<String>,
}

impl<'a> Sections<'a> {
    pub fn new(model: &'a Model, mut taken: Vec<&'a str>) -> Self {
        let names: HashSet<&str> = taken.iter().copied().collect();
        let mut runs = HashMap::default();
        for index in 0..model.components.len() {
            if let Some((name, count)) = copies::run_of(&model.components[index..])
                && !names.contains(name)
                && !name.trim().is_empty()
            {
                runs.insert(index, (name, count));
                taken.push(name);
            }
        }
        Self {
            model,
            names: Names::besides(taken),
            copies: runs,
            texts: Vec::new(),
        }
    }

    pub fn name(&self, part: Part) -> &'a str {
        match part {
            Part::Component(index) => &self.model.components[index].name,
            Part::Block(index) => &self.model.wiring.blocks[index].name,
        }
    }

    /// The name and the count of the copies that start with this component.
    pub fn copies(&self, first: usize) -> Option<(&'a str, usize)> {
        self.copies.get(&first).copied()
    }

    /// A new name like `wanted`, or like `fallback` if that is blank.
    pub fn free_name(&mut self, wanted: &str, fallback: &str) -> String {
        let is_blank = wanted.trim().is_empty();
        self.names.like(if is_blank { fallback } else { wanted })
    }

    /// Adds a section, unless it is empty.
    pub fn push(&mut self, text: String) {
        if !text.is_empty() {
            self.texts.push(text);
        }
    }

    pub fn push_block(&mut self, name: &str, body: &str) {
        self.push(format!("[blocks.{}]\n{body}", key(name)));
    }

    pub fn finish(self) -> String {
        self.texts.join("\n")
    }
}

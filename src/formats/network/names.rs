//! What the vertices and the links of a graph file are called.

use foldhash::{HashMap, HashSet};
use itertools::Itertools;
use unicode_normalization::UnicodeNormalization;

use super::{Network, Node};
use crate::error::{Error, Result};
use crate::formats::some_of;
use crate::formats::terminals::Choice;

/// Whether vertices go by their ids, or by their labels because the ids were made up by a program.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Naming {
    Ids,
    Labels,
}

impl Network<'_> {
    /// A label that several vertices share is followed by `#` and the id.
    pub(super) fn vertex_names(&self) -> Vec<String> {
        if self.naming == Naming::Ids {
            return self.nodes.iter().map(|node| node.id.clone()).collect();
        }
        let wanted = || self.nodes.iter().map(|node| node.label.as_ref().unwrap_or(&node.id));
        let shared: HashSet<&String> = wanted().duplicates().collect();
        let name = |(name, node): (&String, &Node)| match shared.contains(name) {
            true => format!("{name}#{}", node.id),
            false => name.clone(),
        };
        let mut names: Vec<String> = wanted().zip(&self.nodes).map(name).collect();
        if !shared.is_empty() {
            number_repeats(&mut names, |_| false);
        }
        names
    }

    /// Where links bring their vertices with them, a slip of the keyboard makes a new vertex.
    pub(super) fn warn_of_lookalikes(&mut self) {
        let mut seen: HashMap<String, &str> = HashMap::default();
        let ids = self.nodes.iter().map(|node| node.id.as_str());
        let twins = ids.filter(|id| id.len() > 1 && id.contains(char::is_alphabetic)).filter_map(|id| {
            let kept = id.trim_end_matches(['.', ',']).nfkc().filter(|c| !c.is_whitespace());
            seen.insert(kept.flat_map(char::to_lowercase).collect(), id).map(|earlier| (earlier, id))
        });
        self.warnings.extend(twins.take(5).map(|(a, b)| format!("`{a}` and `{b}` look alike, but are two vertices")));
    }

    /// The same choice, with any terminal that was given by its id or its label in the place of its name renamed.
    pub(super) fn by_name(&mut self, choice: &Choice, names: &[String]) -> Result<Choice> {
        let mut choice = choice.clone();
        if self.nodes.iter().all(|node| node.label.is_none()) {
            return Ok(choice);
        }
        let mut aliases: HashMap<&str, Vec<usize>> = HashMap::default();
        for (vertex, node) in self.nodes.iter().enumerate() {
            let others = node.label.iter().chain([&node.id]).dedup().filter(|&alias| *alias != names[vertex]);
            others.for_each(|alias| aliases.entry(alias).or_default().push(vertex));
        }
        let known: HashSet<&String> = names.iter().collect();
        let kind = if self.naming == Naming::Ids { ["id", "label"] } else { ["label", "id"] };
        for terminal in choice.source.iter_mut().chain(&mut choice.sink).chain(choice.several.iter_mut().flatten()) {
            match aliases.get(terminal.as_str()).map(Vec::as_slice) {
                None => {}
                Some(_) if known.contains(terminal) => {
                    self.notes
                        .push(format!("`{terminal}` is taken as a vertex's {}, not as another's {}", kind[0], kind[1]));
                }
                Some(&[only]) => terminal.clone_from(&names[only]),
                Some(several) => {
                    let help = format!("choose among {}", some_of(several.iter().map(|&vertex| &names[vertex])));
                    return Err(Error::input(format!("several vertices are called `{terminal}`")).help(help));
                }
            }
        }
        Ok(choice)
    }
}

/// Makes names distinct from each other and from those that are `taken`: `u-v`, `u-v#2`, `u-v#3`.
pub(super) fn number_repeats(names: &mut [String], taken: impl Fn(&str) -> bool) {
    let mut counts: HashMap<&str, usize> = HashMap::with_capacity_and_hasher(names.len(), Default::default());
    let repeats = names.iter().positions(|name| counts.insert(name, 1).is_some() || taken(name)).collect_vec();
    let mut renamed = Vec::new();
    for index in repeats {
        let (name, mut count) = (names[index].as_str(), counts[names[index].as_str()]);
        renamed.push(loop {
            count += 1;
            let numbered = format!("{name}#{count}");
            if !counts.contains_key(numbered.as_str()) && !taken(&numbered) {
                break (index, numbered);
            }
        });
        counts.insert(name, count);
    }
    renamed.into_iter().for_each(|(index, name)| names[index] = name);
}

//! What a model defines, and how references find it among containers and private names.

use foldhash::{HashMap, HashSet};

use super::elements::body;
use crate::error::{Error, Result};
use crate::formats::xml::Element;
use crate::text::some_of;

/// How deep fault trees and components may nest.
const DEEPEST: usize = 100;

/// The scope outside every container.
pub(super) const MODEL: usize = 0;

#[derive(Clone, Copy)]
pub(super) struct Definition<'a> {
    pub element: Element<'a>,
    pub name: &'a str,
    pub scope: usize,
    pub private: bool,
    /// The common-cause group of a basic event.
    pub group: Option<usize>,
}

impl Definition<'_> {
    /// `gate`, `basic-event`, `house-event` or `parameter`.
    pub fn kind(&self) -> &str {
        match self.element.tag().trim_start_matches("define-") {
            "event" => "basic-event",
            kind => kind,
        }
    }
}

/// One space of names: that of the events, or that of the parameters.
#[derive(Default)]
pub(super) struct Names<'a> {
    pub all: Vec<Definition<'a>>,
    public: HashMap<&'a str, usize>,
    /// By container, for those inside one.
    local: HashMap<(usize, &'a str), usize>,
    private: HashSet<&'a str>,
    repeated: Vec<&'a str>,
    /// Public gates whose name a later container gives to a gate of its own.
    pub shadowed: Vec<usize>,
}

impl<'a> Names<'a> {
    /// A later definition replaces an earlier one, as the specification has it. But trees that were
    /// written apart may each have a gate `top`, and each keeps its own.
    pub fn define(&mut self, definition: Definition<'a>) -> usize {
        let Definition {
            name,
            scope,
            private,
            ..
        } = definition;
        let mut earlier = if private { None } else { self.public.get(name) };
        let is_own_gate = |gate: &Definition| gate.kind() == "gate" && gate.scope != MODEL;
        let is_apart = |other: &Definition| {
            is_own_gate(other) && is_own_gate(&definition) && other.scope != scope
        };
        if let Some(&other) = earlier
            && is_apart(&self.all[other])
        {
            earlier = None;
            self.all[other].private = true;
            self.shadowed.push(other);
            self.private.insert(name);
        }

        let index = earlier
            .or(self.local.get(&(scope, name)))
            .copied()
            .unwrap_or(self.all.len());
        match self.all.get_mut(index) {
            Some(earlier) => {
                *earlier = definition;
                self.repeated.push(name);
            }
            None => self.all.push(definition),
        }
        self.local.insert((scope, name), index);
        if private {
            self.private.insert(name);
        } else {
            self.public.insert(name, index);
        }
        index
    }

    /// The error for a reference that finds nothing.
    pub fn unknown(&self, kind: &str, name: &str) -> Error {
        let error = Error::input(format!("no {kind} is named `{name}`"));
        if self.private.contains(name) {
            return error.help(
                "it is private to its container; refer to it by its path, like \
                 `tree.component.name`",
            );
        }
        let names = self
            .all
            .iter()
            .filter(|known| known.kind() == kind)
            .map(|known| known.name);
        error
            .help("define it, or give the file that does beside this one")
            .suggest(name, names)
    }
}

/// A fault tree or a component, inside which names may be private.
struct Container<'a> {
    name: &'a str,
    parent: usize,
}

#[derive(Default)]
pub(super) struct Definitions<'a> {
    pub events: Names<'a>,
    pub parameters: Names<'a>,
    pub groups: Vec<Group<'a>>,
    /// The definitions of event trees, initiating events, rules and consequences.
    pub event_tree_layer: Vec<Element<'a>>,
    /// Scope n + 1 is container n.
    containers: Vec<Container<'a>>,
    inside: HashMap<(usize, &'a str), usize>,
    pub title: Option<String>,
    pub unit: Option<String>,
    pub warnings: Vec<String>,
}

/// A common-cause group.
pub(super) struct Group<'a> {
    pub definition: Definition<'a>,
    /// Indices of events.
    pub members: Vec<usize>,
}

impl<'a> Definitions<'a> {
    /// The scope of a fault tree or a component, which is new unless one of this name was there
    /// before.
    pub fn container(&mut self, element: Element<'a>, parent: usize) -> Result<usize> {
        if self.outwards(parent).count() >= DEEPEST {
            return Err(element.blame(Error::limit(format!(
                "components nest more than {DEEPEST} deep"
            ))));
        }
        let name = element.required("name")?;
        Ok(*self.inside.entry((parent, name)).or_insert_with(|| {
            self.containers.push(Container { name, parent });
            self.containers.len()
        }))
    }

    /// A group defines those of its members that nothing else does.
    pub fn enrol(&mut self, group: usize) -> Result<()> {
        let definition = self.groups[group].definition;
        let members = definition
            .element
            .child("members")
            .into_iter()
            .flat_map(Element::children);
        for element in members {
            let name = element.required("name")?;
            let known = self.find(&self.events, definition.scope, name);
            let index = known.unwrap_or_else(|| {
                self.events.define(Definition {
                    element,
                    name,
                    ..definition
                })
            });
            let member = &mut self.events.all[index];
            if member.kind() != "basic-event" || member.group.replace(group).is_some() {
                let help = "a member is a basic event, and is listed once in one group";
                return Err(element.wrong(
                    format!("`{name}` cannot be a member of `{}`", definition.name),
                    help,
                ));
            }
            if body(member.element)?.is_some() {
                self.warnings.push(format!(
                    "`{name}` takes the distribution of its group `{}`, not its own",
                    definition.name
                ));
            }
            self.groups[group].members.push(index);
        }
        Ok(())
    }

    /// Warns of names that are defined more than once.
    pub fn warn_of_repeats(&mut self) {
        let repeated = some_of(self.events.repeated.iter().chain(&self.parameters.repeated));
        if !repeated.is_empty() {
            self.warnings.push(format!(
                "defined more than once, and the last definition counts: {repeated}"
            ));
        }
        let events = &self.events;
        let shadowed = some_of(events.shadowed.iter().map(|&gate| events.all[gate].name));
        if !shadowed.is_empty() {
            self.warnings.push(format!(
                "several trees define {shadowed}; each uses its own, and any other the last"
            ));
        }
    }

    /// A scope and those around it, short of the model.
    fn outwards(&self, scope: usize) -> impl Iterator<Item = usize> {
        let parent = |&scope: &usize| {
            scope
                .checked_sub(1)
                .map(|container| self.containers[container].parent)
        };
        std::iter::successors(Some(scope), parent).filter(|&scope| scope != MODEL)
    }

    /// Looks for a name or a path: in this container, among the public names and full paths, then
    /// further out.
    pub fn find(&self, names: &Names<'a>, scope: usize, reference: &str) -> Option<usize> {
        let from = |scope: usize| {
            let mut path = reference.split('.');
            let name = path.next_back()?;
            let scope = path.try_fold(scope, |scope, step| {
                self.inside.get(&(scope, step)).copied()
            })?;
            names.local.get(&(scope, name)).copied()
        };
        let near = if names.private.is_empty() {
            None
        } else {
            from(scope)
        };
        let public = || names.public.get(reference).copied().or_else(|| from(MODEL));
        near.or_else(public)
            .or_else(|| self.outwards(scope).find_map(from))
    }

    /// Whether a reference that found nothing was meant for something that is defined elsewhere.
    pub fn is_out_of_reach(&self, reference: &str) -> bool {
        reference.contains('.') || self.events.private.contains(reference)
    }

    /// The specification lets a basic event go undeclared. It then has no data.
    pub fn declare_by_use(&mut self, reference: Element<'a>, name: &'a str) -> usize {
        self.events.define(Definition {
            element: reference,
            name,
            scope: MODEL,
            private: false,
            group: None,
        })
    }

    /// The name of what is public, and the full path of what is private.
    pub fn full_name(&self, definition: &Definition) -> String {
        let mut path = definition.name.to_owned();
        if definition.private {
            for scope in self.outwards(definition.scope) {
                path = format!("{}.{path}", self.containers[scope - 1].name);
            }
        }
        path
    }

    /// The name of the only fault tree, unless it is the one that `convert` gives to every tree.
    pub fn tree_name(&self) -> Option<&str> {
        let mut trees = self
            .containers
            .iter()
            .filter(|container| container.parent == MODEL);
        match (trees.next(), trees.next()) {
            (Some(only), None) if only.name != "system" => Some(only.name),
            _ => None,
        }
    }
}

//! Walks through a model's files, and collects what they define.

use super::definitions::{Definition, Definitions, Group, MODEL};
use super::elements::{content, kept_value, label};
use super::files::Files;
use crate::error::{Error, Result, Setting, say};
use crate::formats::xml::{Element, Xml};

const ROOT_TAGS: [&str; 2] = ["opsa-mef", "open-psa"];

/// What describes sequences of events, and leaves each gate's own probability as it is.
const EVENT_TREE_LAYER: [&str; 6] = [
    "define-event-tree",
    "define-initiating-event",
    "define-initiating-event-group",
    "define-rule",
    "define-consequence",
    "define-consequence-group",
];

/// `documents` are the parsed `files`.
pub(super) fn definitions<'a>(files: &Files, documents: &'a [Xml<'a>]) -> Result<Definitions<'a>> {
    let mut walk = Walk {
        files,
        documents,
        is_entered: (0..documents.len())
            .map(|file| file < files.given)
            .collect(),
        pending: Vec::new(),
        found: Definitions::default(),
    };
    for root in documents[..files.given].iter().map(Xml::root).rev() {
        let tag = root.tag();
        if !ROOT_TAGS.contains(&tag) {
            let cause =
                format!("an Open-PSA file starts with <opsa-mef>, and this one with <{tag}>");
            let remedy = say!("name the file's format with {}", Setting::Format);
            return Err(root.blame(Error::input(cause).advise(remedy)));
        }
        walk.pending.push((root, MODEL, false));
    }
    while let Some((element, scope, private)) = walk.pending.pop() {
        walk.visit(element, scope, is_private(element, scope, private)?)?;
    }

    let mut found = walk.found;
    for group in 0..found.groups.len() {
        found.enrol(group)?;
    }
    found.warn_of_repeats();
    Ok(found)
}

/// An element is as private as its container, unless it has a `role`.
fn is_private(element: Element, scope: usize, inherited: bool) -> Result<bool> {
    match element.get("role") {
        None => Ok(inherited),
        Some("public") => Ok(false),
        Some("private") => Ok(scope != MODEL || element.tag() == "define-component"),
        Some(role) => Err(element.wrong(
            format!("`role` is `{role}`, but there is no such role"),
            "write `public` or `private`",
        )),
    }
}

struct Walk<'a, 'f> {
    files: &'f Files,
    documents: &'a [Xml<'a>],
    /// For each file, whether the walk has come to it.
    is_entered: Vec<bool>,
    /// The elements yet to visit, the next one last. Each has its scope, and whether that is
    /// private.
    pending: Vec<(Element<'a>, usize, bool)>,
    found: Definitions<'a>,
}

impl<'a> Walk<'a, '_> {
    fn visit(&mut self, element: Element<'a>, scope: usize, private: bool) -> Result<()> {
        let definition = || {
            let name = element.required("name")?;
            Ok::<_, Error>(Definition {
                element,
                name,
                scope,
                private,
                group: None,
            })
        };
        match element.tag() {
            "define-gate" | "define-basic-event" | "define-house-event" => {
                self.found.events.define(definition()?);
            }
            "define-parameter" => {
                self.found.parameters.define(definition()?);
            }
            "define-CCF-group" => self.found.groups.push(Group {
                definition: definition()?,
                members: Vec::new(),
            }),
            "define-fault-tree" | "define-component" => {
                let inner = self.found.container(element, scope)?;
                self.enter(element, inner, private);
            }
            "model-data" => self.enter(element, scope, private),
            "include" => self.include(element, scope, private)?,
            // These matter only where they are called, and are refused there.
            "define-extern-library" | "define-extern-function" => {}
            tag if ROOT_TAGS.contains(&tag) => {
                self.describe(element);
                self.enter(element, scope, private);
            }
            tag if EVENT_TREE_LAYER.contains(&tag) => self.found.event_tree_layer.push(element),
            tag => {
                let remedy = "it could change the answer; remove it, or express it in gates";
                return Err(element.wrong(format!("<{tag}> is not supported"), remedy));
            }
        }
        Ok(())
    }

    fn enter(&mut self, element: Element<'a>, scope: usize, private: bool) {
        for child in content(element).rev() {
            self.pending.push((child, scope, private));
        }
    }

    fn include(&mut self, include: Element, scope: usize, private: bool) -> Result<()> {
        let file = self.files.included(include)?;
        if !self.is_entered[file] {
            self.is_entered[file] = true;
            self.pending
                .push((self.documents[file].root(), scope, private));
        }
        Ok(())
    }

    /// Takes the title and the unit from the first root that has them.
    fn describe(&mut self, root: Element) {
        if self.found.title.is_none() {
            self.found.title = label(root).or(root.get("name").map(str::to_owned));
        }
        if self.found.unit.is_none() {
            self.found.unit = kept_value(root, "unit").map(str::to_owned);
        }
    }
}

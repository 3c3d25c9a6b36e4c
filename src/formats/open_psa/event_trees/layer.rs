//! The definitions of the event-tree layer, by their names.

use foldhash::HashMap;

use crate::error::{Error, Result};
use crate::formats::open_psa::definitions::{Definitions, MODEL};
use crate::formats::open_psa::elements::{content, required_body, truth};
use crate::formats::open_psa::gates::{Connective, Formulas};
use crate::formats::xml::Element;

/// Definitions of one kind, in the order of the files.
pub(super) struct Named<'a> {
    kind: &'static str,
    pub all: Vec<Element<'a>>,
    places: HashMap<&'a str, usize>,
}

impl<'a> Named<'a> {
    /// Those among the elements that define this kind, which is spelt with spaces.
    fn among(elements: impl Iterator<Item = Element<'a>>, kind: &'static str) -> Result<Self> {
        let tag = format!("define-{}", kind.replace(' ', "-"));
        let mut named = Self {
            kind,
            all: Vec::new(),
            places: HashMap::default(),
        };
        for element in elements.filter(|element| element.tag() == tag) {
            let name = element.required("name")?;
            if named.places.insert(name, named.all.len()).is_some() {
                return Err(element.wrong(
                    format!("the {kind} `{name}` is defined twice"),
                    "rename one",
                ));
            }
            named.all.push(element);
        }
        Ok(named)
    }

    pub fn place(&self, name: &str) -> Result<usize> {
        self.places.get(name).copied().ok_or_else(|| {
            let names = self.all.iter().filter_map(|element| element.get("name"));
            Error::input(format!("no {} is named `{name}`", self.kind))
                .help(format!(
                    "define it with <define-{}>",
                    self.kind.replace(' ', "-")
                ))
                .suggest(name, names)
        })
    }

    /// The place of what an attribute of a reference names.
    pub fn named_by(&self, reference: Element, attribute: &str) -> Result<usize> {
        self.place(reference.required(attribute)?)
            .map_err(|error| reference.blame(error))
    }
}

pub(super) struct EventTree<'a> {
    pub element: Element<'a>,
    pub functional_events: Named<'a>,
    pub branches: Named<'a>,
    pub sequences: Named<'a>,
    pub initial_state: Element<'a>,
}

pub(in crate::formats::open_psa) struct Layer<'a> {
    pub(super) tree_names: Named<'a>,
    pub(super) trees: Vec<EventTree<'a>>,
    pub(super) initiators: Named<'a>,
    pub(super) initiator_groups: Named<'a>,
    pub(super) rules: Named<'a>,
    pub(super) consequences: Named<'a>,
    pub(super) consequence_groups: Named<'a>,
    /// For each instruction that holds a formula, that formula.
    pub(super) formulas: HashMap<(usize, u32), usize>,
}

impl<'a> Layer<'a> {
    /// Also adds the formulas of all instructions, which may declare basic events by their use.
    pub fn read(definitions: &mut Definitions<'a>, formulas: &mut Formulas) -> Result<Self> {
        let elements = definitions.event_tree_layer.clone();
        let all = |kind| Named::among(elements.iter().copied(), kind);
        let tree_names = all("event tree")?;
        let mut layer = Self {
            trees: tree_names
                .all
                .iter()
                .copied()
                .map(EventTree::new)
                .collect::<Result<_>>()?,
            tree_names,
            initiators: all("initiating event")?,
            initiator_groups: all("initiating event group")?,
            rules: all("rule")?,
            consequences: all("consequence")?,
            consequence_groups: all("consequence group")?,
            formulas: HashMap::default(),
        };
        for element in elements.iter().flat_map(|element| element.descendants()) {
            let formula = match element.tag() {
                "collect-formula" | "set-gate" => formulas.read_apart(element, definitions)?,
                "set-house-event" => formulas.add(
                    Connective::Constant(truth(required_body(element)?)?),
                    Vec::new(),
                ),
                _ => continue,
            };
            layer.formulas.insert(element.id(), formula);
        }
        Ok(layer)
    }

    /// The definition of a sequence: in this tree, or else in any other.
    pub(super) fn sequence(&self, reference: Element, tree: usize) -> Result<Element<'a>> {
        let within = |tree: &EventTree<'a>| {
            let name = reference.get("name")?;
            Some(tree.sequences.all[*tree.sequences.places.get(name)?])
        };
        let own = &self.trees[tree];
        match within(own).or_else(|| self.trees.iter().find_map(within)) {
            Some(found) => Ok(found),
            None => Ok(own.sequences.all[own.sequences.named_by(reference, "name")?]),
        }
    }
}

impl<'a> EventTree<'a> {
    fn new(element: Element<'a>) -> Result<Self> {
        const PARTS: [&str; 4] = [
            "define-functional-event",
            "define-sequence",
            "define-branch",
            "initial-state",
        ];
        if let Some(other) = content(element).find(|child| !PARTS.contains(&child.tag())) {
            let remedy = format!("an event tree holds {}", PARTS.join(", "));
            return Err(other.wrong(
                format!("<{}> is not supported in an event tree", other.tag()),
                remedy,
            ));
        }
        let mut starts = content(element).filter(|child| child.tag() == "initial-state");
        let (Some(initial_state), None) = (starts.next(), starts.next()) else {
            return Err(element.wrong(
                "an event tree needs one <initial-state>",
                "put its first fork there",
            ));
        };
        Ok(Self {
            element,
            functional_events: Named::among(content(element), "functional event")?,
            branches: Named::among(content(element), "branch")?,
            sequences: Named::among(content(element), "sequence")?,
            initial_state,
        })
    }
}

/// The house event or the gate that a `set-…` instruction names.
pub(super) fn set_event(instruction: Element, definitions: &Definitions) -> Result<usize> {
    let kind = instruction.tag().trim_start_matches("set-");
    let name = instruction.required("name")?;
    let events = &definitions.events;
    let found = definitions
        .find(events, MODEL, name)
        .filter(|&event| events.all[event].kind() == kind);
    found.ok_or_else(|| instruction.blame(events.unknown(kind, name)))
}

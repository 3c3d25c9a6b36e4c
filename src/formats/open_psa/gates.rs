//! The fault-tree layer: formulas as one graph of events, and each connective as success logic.

use foldhash::HashSet;
use itertools::Itertools;
use petgraph::graph::NodeIndex;

use super::definitions::{Definitions, MODEL};
use super::elements::{body, required_body, truth, whole};
use crate::error::Result;
use crate::formats::xml::Element;
use crate::model::Logic;
use crate::text::some_of;

/// When an event occurs, given its arguments.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Connective {
    #[default]
    Basic,
    Constant(bool),
    /// From the first to the second number of arguments occur. `and`, `or`, `not` and the votes are
    /// all this.
    Between(usize, usize),
    Xor,
    Iff,
    Imply,
}

#[derive(Clone, Default)]
pub(super) struct Formula {
    pub connective: Connective,
    pub arguments: Vec<usize>,
    /// The event whose whole definition this is.
    pub event: Option<usize>,
}

impl Formula {
    fn of_event(event: usize) -> Self {
        Self {
            event: Some(event),
            ..Self::default()
        }
    }
}

/// Every formula of a model. An event that is declared by its use may follow nested formulas.
pub(super) struct Formulas {
    pub all: Vec<Formula>,
    /// For each event, its formula.
    of_event: Vec<usize>,
    /// The gates in which a vote counts one event twice.
    double_votes: Vec<usize>,
    /// How many events have a definition.
    declared: usize,
}

impl Formulas {
    pub fn read(definitions: &mut Definitions) -> Result<Self> {
        let declared = definitions.events.all.len();
        let mut formulas = Self {
            all: (0..declared).map(Formula::of_event).collect(),
            of_event: (0..declared).collect(),
            double_votes: Vec::new(),
            declared,
        };
        for event in 0..declared {
            let definition = definitions.events.all[event];
            match definition.kind() {
                "gate" => {
                    formulas.read_into(event, definition.element, definition.scope, definitions)?
                }
                "house-event" => {
                    let value = body(definition.element)?.map(truth).transpose()?;
                    formulas.all[event].connective = Connective::Constant(value.unwrap_or(false));
                }
                _ => {}
            }
        }

        Ok(formulas)
    }

    /// Warns of the slips in all that was read.
    pub fn warn(&self, definitions: &mut Definitions) {
        let events = &definitions.events.all;
        let gates = some_of(self.double_votes.iter().map(|&gate| events[gate].name));
        if !gates.is_empty() {
            definitions
                .warnings
                .push(format!("a vote counts one event twice, in {gates}"));
        }
        let undefined = some_of(events[self.declared..].iter().map(|event| event.name));
        if !undefined.is_empty() {
            definitions.warnings.push(format!(
                "not defined, and so taken for basic events without data: {undefined}"
            ));
        }
    }

    /// Adds a formula that is no event's own.
    pub fn add(&mut self, connective: Connective, arguments: Vec<usize>) -> usize {
        self.all.push(Formula {
            connective,
            arguments,
            event: None,
        });
        self.all.len() - 1
    }

    /// Reads the formula that an instruction of an event tree holds.
    pub fn read_apart<'a>(
        &mut self,
        holder: Element<'a>,
        definitions: &mut Definitions<'a>,
    ) -> Result<usize> {
        let formula = self.add(Connective::default(), Vec::new());
        self.read_into(formula, holder, MODEL, definitions)?;
        Ok(formula)
    }

    /// Reads the formula that an element holds, and those nested in it.
    fn read_into<'a>(
        &mut self,
        gate: usize,
        holder: Element<'a>,
        scope: usize,
        definitions: &mut Definitions<'a>,
    ) -> Result<()> {
        let mut pending = vec![(gate, required_body(holder)?)];
        while let Some((formula, element)) = pending.pop() {
            let mut arguments = Vec::new();
            // A gate may be just another name for an event.
            if is_reference(element) {
                arguments.push(self.resolve(element, scope, definitions)?);
            }
            for child in element.children() {
                if is_reference(child) {
                    arguments.push(self.resolve(child, scope, definitions)?);
                } else {
                    let nested = self.add(Connective::default(), Vec::new());
                    pending.push((nested, child));
                    arguments.push(nested);
                }
            }

            self.all[formula].connective = connective(element, arguments.len())?;
            let is_vote = matches!(element.tag(), "atleast" | "cardinality");
            if is_vote && !arguments.iter().all_unique() {
                self.double_votes.extend(self.all[gate].event);
            }
            self.all[formula].arguments = arguments;
        }
        Ok(())
    }

    /// The formula of the event that a reference names.
    fn resolve<'a>(
        &mut self,
        reference: Element<'a>,
        scope: usize,
        definitions: &mut Definitions<'a>,
    ) -> Result<usize> {
        let name = reference.required("name")?;
        let kind = if reference.tag() == "event" {
            reference.get("type")
        } else {
            Some(reference.tag())
        };
        let Some(event) = definitions.find(&definitions.events, scope, name) else {
            if kind.is_some_and(|kind| kind != "basic-event") || definitions.is_out_of_reach(name) {
                return Err(
                    reference.blame(definitions.events.unknown(kind.unwrap_or("event"), name))
                );
            }
            let formula = self.all.len();
            let event = definitions.declare_by_use(reference, name);
            self.all.push(Formula::of_event(event));
            self.of_event.push(formula);
            return Ok(formula);
        };
        match (kind, definitions.events.all[event].kind()) {
            (Some(kind), real) if kind != real => Err(reference.wrong(
                format!("`{name}` is a {real}, not a {kind}"),
                format!("write <{real} name=\"{name}\"/>"),
            )),
            _ => Ok(self.of_event[event]),
        }
    }
}

fn is_reference(element: Element) -> bool {
    matches!(
        element.tag(),
        "gate" | "basic-event" | "house-event" | "event"
    )
}

fn connective(element: Element, count: usize) -> Result<Connective> {
    let tag = element.tag();
    let (connective, fits) = match tag {
        "gate" | "basic-event" | "house-event" | "event" => (Connective::Between(1, 1), count == 1),
        "constant" | "bool" => (Connective::Constant(truth(element)?), count == 0),
        "and" => (Connective::and(count), count > 0),
        "or" => (Connective::or(count), count > 0),
        "not" => (Connective::NOT, count == 1),
        "nor" => (Connective::Between(0, 0), count > 0),
        "nand" => (Connective::Between(0, count.saturating_sub(1)), count > 0),
        "xor" => (Connective::Xor, count > 0),
        "iff" => (Connective::Iff, count > 0),
        "imply" => (Connective::Imply, count == 2),
        "atleast" | "cardinality" => {
            let least = whole(element, "min")?;
            let most = if tag == "atleast" {
                count
            } else {
                whole(element, "max")?
            };
            if least > most.min(count) {
                let message = format!("<{tag}> asks for {least} of at most {}", most.min(count));
                return Err(element.wrong(message, "lower `min`, or add arguments"));
            }
            (Connective::Between(least, most), count > 0)
        }
        _ => {
            let help = "the connectives are and, or, atleast, cardinality, not, xor, iff, imply, \
                        nand and nor";
            return Err(element.wrong(format!("<{tag}> is not supported in a formula"), help));
        }
    };
    let help = "<not> takes one, <imply> two, and the other connectives one or more";
    fits.then_some(connective)
        .ok_or_else(|| element.wrong(format!("<{tag}> cannot take {count} arguments"), help))
}

impl Connective {
    pub const NOT: Self = Self::Between(0, 0);

    pub fn and(count: usize) -> Self {
        Self::Between(count, count)
    }

    pub fn or(count: usize) -> Self {
        Self::Between(1, count)
    }

    /// A new vertex that passes while the event has not occurred, from the same for its arguments.
    pub fn wire(self, inputs: &[NodeIndex], logic: &mut Logic) -> NodeIndex {
        let count = inputs.len();
        match self {
            Self::Basic => logic.junction(count, inputs),
            Self::Constant(occurs) => logic.junction(occurs.into(), &[]),
            Self::Between(0, most) if most >= count => Self::Constant(true).wire(inputs, logic),
            Self::Between(least, most) if most >= count => {
                vote(count + 1 - least, false, inputs, logic)
            }
            Self::Between(0, most) => vote(count - most, true, inputs, logic),
            Self::Between(least, most) => {
                let outside = [
                    vote(count + 1 - least, false, inputs, logic),
                    vote(count - most, true, inputs, logic),
                ];
                logic.junction(1, &outside)
            }
            Self::Imply => {
                let both = [vote(1, true, &inputs[..1], logic), inputs[1]];
                logic.junction(2, &both)
            }
            Self::Xor | Self::Iff if count == 1 => logic.junction(1, inputs),
            Self::Xor | Self::Iff => {
                let mut chain = inputs[0];
                for &next in &inputs[1..] {
                    let both = vote(2, false, &[chain, next], logic);
                    let neither = vote(1, true, &[chain, next], logic);
                    chain = vote(1, self == Self::Iff, &[both, neither], logic);
                }
                chain
            }
        }
    }
}

/// A junction in which a repeated input counts each time.
fn vote(needs: usize, inverts: bool, inputs: &[NodeIndex], logic: &mut Logic) -> NodeIndex {
    let junction = if inputs.iter().copied().sorted_unstable().dedup().count() == inputs.len() {
        logic.junction(needs, inputs)
    } else {
        let mut seen = HashSet::default();
        let mut apart = Vec::new();
        for &input in inputs {
            let is_first = seen.insert(input);
            apart.push(if is_first {
                input
            } else {
                logic.junction(1, &[input])
            });
        }
        logic.junction(needs, &apart)
    };
    logic.graph[junction].inverts = inverts;
    junction
}

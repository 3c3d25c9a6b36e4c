//! The stochastic layer: reads expressions and their parameters into terms, without recursion.

use std::collections::BTreeSet;

use super::definitions::Definitions;
use super::elements::{required_body, truth};
use crate::error::{Error, Result};
use crate::formats::xml::Element;
use crate::model::expression::{Operation, Terms};
use crate::model::range::Range;

#[derive(Clone, Copy)]
enum Parameter {
    Unread,
    /// It is being read, so that meeting it again is a circle.
    Open,
    /// It is this term.
    Read(usize),
}

enum Task<'a> {
    /// Reads an element that stands in this scope.
    Read(Element<'a>, usize),
    /// Applies an operation to so many of the latest terms.
    Apply(Element<'a>, Operation, usize),
    /// Keeps the latest term as this parameter's.
    Remember(usize),
}

/// Where an expression stands in an event tree.
#[derive(Clone, Copy)]
pub(super) struct Branch<'b> {
    /// Whether the initiating event has this name.
    pub starts_with: &'b dyn Fn(&str) -> Result<bool>,
    /// Whether this functional event has taken this state on the way.
    pub has_taken: &'b dyn Fn(&str, &str) -> Result<bool>,
}

pub(super) struct Expressions<'a> {
    definitions: &'a Definitions<'a>,
    parameters: Vec<Parameter>,
    pub terms: Terms,
    pub warnings: BTreeSet<String>,
}

impl<'a> Expressions<'a> {
    pub fn new(definitions: &'a Definitions<'a>) -> Self {
        Self {
            definitions,
            parameters: vec![Parameter::Unread; definitions.parameters.all.len()],
            terms: Terms::default(),
            warnings: BTreeSet::new(),
        }
    }

    /// Reads an expression that stands in a scope.
    pub fn read(&mut self, expression: Element<'a>, scope: usize) -> Result<usize> {
        self.read_on(expression, scope, None)
    }

    /// The same for one that may test the events of a branch. A parameter may not, as it is read once.
    pub fn read_on(
        &mut self,
        expression: Element<'a>,
        scope: usize,
        branch: Option<Branch>,
    ) -> Result<usize> {
        let mut tasks = vec![Task::Read(expression, scope)];
        let mut values = Vec::new();
        while let Some(task) = tasks.pop() {
            match task {
                Task::Read(element, _) if is_test(element) => {
                    let is_in_parameter =
                        tasks.iter().any(|task| matches!(task, Task::Remember(_)));
                    let holds = test(element, branch.filter(|_| !is_in_parameter))?;
                    values.push(self.terms.exactly(i64::from(holds).into()));
                }
                Task::Read(element, scope) => {
                    if let Some(term) = self.start(element, scope, &mut tasks)? {
                        values.push(term);
                    }
                }
                Task::Remember(parameter) => {
                    let name = self
                        .definitions
                        .full_name(&self.definitions.parameters.all[parameter]);
                    let last = values.len() - 1;
                    values[last] = self.terms.parameter(name, values[last]);
                    self.parameters[parameter] = Parameter::Read(values[last]);
                }
                Task::Apply(element, operation, count) => {
                    let arguments = values.split_off(values.len() - count);
                    let wrong = |help| {
                        element.wrong(format!("<{}> has a wrong argument", element.tag()), help)
                    };
                    values.push(self.terms.apply(operation, arguments).map_err(wrong)?);
                }
            }
        }
        Ok(values[0])
    }

    /// The term of an element, or none once the tasks that lead to it are set.
    fn start(
        &mut self,
        element: Element<'a>,
        scope: usize,
        tasks: &mut Vec<Task<'a>>,
    ) -> Result<Option<usize>> {
        self.mind_unit(element);
        let tag = element.tag();
        match tag {
            "bool" | "constant" => {
                return Ok(Some(self.terms.exactly(i64::from(truth(element)?).into())));
            }
            "int" | "float" => {
                let text = element.required("value")?;
                let number = Range::Any
                    .number(text)
                    .map_err(|fault| element.blame(fault.of("`value`", text)))?;
                return Ok(Some(self.terms.exactly(number)));
            }
            "system-mission-time" | "mission-time" => {
                return Ok(Some(self.terms.time()));
            }
            "parameter" => return self.parameter(element, scope, tasks),
            "histogram" => {
                let warning = "a <histogram> has the specification's mean, in which each bin's \
                               second number is a value; SCRAM takes it for a weight";
                self.warnings.insert(warning.into());
            }
            _ => {}
        }

        let operation = operation(element)?;
        let arguments = arguments(element, operation)?;
        tasks.push(Task::Apply(element, operation, arguments.len()));
        for argument in arguments.into_iter().rev() {
            tasks.push(Task::Read(argument, scope));
        }
        Ok(None)
    }

    /// The same for a reference to a parameter, which is read only once.
    fn parameter(
        &mut self,
        reference: Element<'a>,
        scope: usize,
        tasks: &mut Vec<Task<'a>>,
    ) -> Result<Option<usize>> {
        let name = reference.required("name")?;
        let names = &self.definitions.parameters;
        let index = self.definitions.find(names, scope, name);
        let index = index.ok_or_else(|| reference.blame(names.unknown("parameter", name)))?;
        let definition = names.all[index];
        if let Some((here, there)) = reference
            .get("unit")
            .zip(definition.element.get("unit"))
            .filter(|(a, b)| a != b)
        {
            let message = format!("`{name}` is defined in {there}, but used in {here}");
            return Err(reference.wrong(message, "units are not converted; use one"));
        }
        match self.parameters[index] {
            Parameter::Read(term) => Ok(Some(term)),
            Parameter::Open => Err(reference.wrong(
                format!("the parameter `{name}` depends on itself"),
                "break the circle",
            )),
            Parameter::Unread => {
                self.mind_unit(definition.element);
                self.parameters[index] = Parameter::Open;
                tasks.extend([
                    Task::Remember(index),
                    Task::Read(required_body(definition.element)?, definition.scope),
                ]);
                Ok(None)
            }
        }
    }

    fn mind_unit(&mut self, element: Element) {
        if let Some(unit @ ("years" | "years-1" | "fit")) = element.get("unit") {
            self.warnings.insert(format!(
                "numbers with the unit `{unit}` are used as written, not converted to hours"
            ));
        }
    }
}

pub(super) fn is_test(element: Element) -> bool {
    matches!(
        element.tag(),
        "test-initiating-event" | "test-functional-event"
    )
}

fn test(element: Element, branch: Option<Branch>) -> Result<bool> {
    let tag = element.tag();
    let Some(branch) = branch else {
        let remedy = "use it only in an instruction of an event tree, outside any parameter";
        return Err(element.wrong(format!("<{tag}> is not supported here"), remedy));
    };
    let name = element.required("name")?;
    let holds = match tag {
        "test-initiating-event" => (branch.starts_with)(name),
        _ => (branch.has_taken)(name, element.required("state")?),
    };
    holds.map_err(|error| element.blame(error))
}

fn operation(element: Element) -> Result<Operation> {
    let tag = element.tag();
    if let Some(known) = Operation::all().find(|known| known.name().eq_ignore_ascii_case(tag)) {
        return Ok(known);
    }
    let known = Operation::all()
        .map(Operation::name)
        .chain(["float", "parameter"]);
    let error = Error::input(format!("<{tag}> is not supported in an expression"))
        .help("put a number in its place")
        .suggest(tag, known);
    Err(element.blame(error))
}

/// The arguments of an operation, with the pairs of a `switch` or a `histogram` in one flat list.
fn arguments(element: Element<'_>, operation: Operation) -> Result<Vec<Element<'_>>> {
    let tag = element.tag();
    let last = element.children().count().saturating_sub(1);
    let mut arguments = Vec::new();
    for (place, child) in element.children().enumerate() {
        let pair = match operation.name() {
            "switch" if place < last => "case",
            "histogram" if place > 0 => "bin",
            _ => {
                arguments.push(child);
                continue;
            }
        };
        if child.tag() != pair || child.children().count() != 2 {
            let cause = format!("<{tag}> needs a <{pair}> here");
            return Err(child.wrong(cause, "give it two expressions"));
        }
        arguments.extend(child.children());
    }

    if !operation.takes(arguments.len()) {
        let cause = format!("<{tag}> cannot take {} arguments", arguments.len());
        let help = "give them as the specification lists them, with any time last";
        return Err(element.wrong(cause, help));
    }
    Ok(arguments)
}

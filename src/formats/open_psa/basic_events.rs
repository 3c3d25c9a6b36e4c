//! Makes components of basic events.

use foldhash::HashSet;
use petgraph::graph::NodeIndex;

use super::common_cause;
use super::definitions::{Definition, Definitions};
use super::elements::{body, kept, kept_value, label};
use super::expressions::Expressions;
use super::gates::Connective;
use crate::error::{Error, Result};
use crate::model::data::{Attribute, DataReader};
use crate::model::expression::Expression;
use crate::model::law::Law;
use crate::model::names::first_repeated;
use crate::model::units::Clock;
use crate::model::{Component, Failure, Logic, Part};

/// The components so far, and the logic in which each has its vertex.
pub(super) struct BasicEvents<'a> {
    definitions: &'a Definitions<'a>,
    pub expressions: Expressions<'a>,
    pub logic: Logic,
    pub components: Vec<Component>,
}

impl<'a> BasicEvents<'a> {
    pub fn new(definitions: &'a Definitions<'a>) -> Self {
        Self {
            definitions,
            expressions: Expressions::new(definitions),
            logic: Logic::new(),
            components: Vec::new(),
        }
    }

    /// For each of these basic events, in rising order, a vertex that passes while it has not
    /// occurred.
    pub fn wire(&mut self, events: &[usize]) -> Result<Vec<NodeIndex>> {
        let definitions = self.definitions;
        // For each member of a group, the vertices of the events that fail it.
        let mut causes = vec![Vec::new(); definitions.events.all.len()];
        let mut expanded = HashSet::default();
        let mut vertices = Vec::new();
        for &event in events {
            let definition = &definitions.events.all[event];
            let Some(group) = definition.group else {
                let component = self.component(definition)?;
                vertices.push(self.add(component));
                continue;
            };
            if expanded.insert(group) {
                self.add_group(group, events, &mut causes)?;
            }
            let member = Connective::Basic.wire(&causes[event], &mut self.logic);
            self.logic.graph[member].name = definitions.full_name(definition);
            vertices.push(member);
        }

        if let Some(name) = first_repeated(self.components.iter().map(Component::name)) {
            let cause = format!("two basic events are named `{name}`");
            return Err(Error::input(cause).help("rename one"));
        }
        Ok(vertices)
    }

    /// Adds those events of a common-cause group that fail one of the `used` basic events.
    fn add_group(
        &mut self,
        group: usize,
        used: &[usize],
        causes: &mut [Vec<NodeIndex>],
    ) -> Result<()> {
        let group = &self.definitions.groups[group];
        let events = common_cause::expand(group, self.definitions, &mut self.expressions)?;
        for (cause, members) in events {
            if !members
                .iter()
                .any(|member| used.binary_search(member).is_ok())
            {
                continue;
            }
            let vertex = self.add(cause);
            for member in members {
                causes[member].push(vertex);
            }
        }
        Ok(())
    }

    pub fn add(&mut self, component: Component) -> NodeIndex {
        let vertex = self
            .logic
            .mention(&component.name, Part::Component(self.components.len()));
        self.components.push(component);
        vertex
    }

    fn component(&mut self, definition: &Definition<'a>) -> Result<Component> {
        let element = definition.element;
        let name = match kept_value(element, "name") {
            Some(original) => original.to_owned(),
            None => self.definitions.full_name(definition),
        };
        let mut failure = Failure::Unknown;
        let mut changeable = None;
        if let Some(expression) = body(element)? {
            let term = self.expressions.read(expression, definition.scope)?;
            changeable = Some(term).filter(|&term| self.expressions.terms.may_change(term));
            failure = self
                .expressions
                .terms
                .failure(term, &name)
                .map_err(|error| expression.blame(error))?;
        }

        let attributes: Vec<_> = kept(element)
            .map(|(key, value, at)| Attribute::new(key, value, at.span()))
            .collect();
        let data = DataReader {
            name: &name,
            attributes: &attributes,
            locate: &|error, span| error.at(element.xml.source, span),
            clock: &Clock::of(self.definitions.unit.as_deref()),
        };
        if let Failure::Curve(curve) = &failure
            && let Ok(Component {
                failure: Failure::Law(law),
                ..
            }) = data.component()
            && is_law(curve, &law)
        {
            failure = Failure::Law(law);
        }
        Ok(Component {
            label: label(element),
            term: changeable,
            ..data.component_with(failure)?
        })
    }
}

/// Whether an expression that `convert` spelt out is still the law that its attributes name, and
/// was not edited since.
fn is_law(curve: &Expression, law: &Law) -> bool {
    /// The two are compared where the cumulative hazard has these values.
    const HAZARDS: [f64; 8] = [1e-6, 1e-3, 0.03, 0.1, 0.3, 1.0, 3.0, 10.0];
    /// The relative difference in Q that rounding may cause.
    const TOLERANCE: f64 = 1e-10;

    let mut times = HAZARDS.map(|hazard| law.time_at(hazard)).to_vec();
    times.extend(&*law.kinks());
    if let Some(last) = law.kinks().last() {
        times.push(2.0 * last);
    }
    times.push(1.0);

    let agrees = |time: f64| match curve.chance(time) {
        Ok(found) => (found.q - law.chance(time).q).abs() <= TOLERANCE * found.q,
        Err(_) => false,
    };
    times
        .into_iter()
        .filter(|time| time.is_finite())
        .all(agrees)
}

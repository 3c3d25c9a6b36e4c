//! Follows every path of an event tree, and carries out the instructions on the way.

use foldhash::HashMap;
use itertools::Itertools;

use super::layer::{Layer, set_event};
use crate::error::{Error, Result};
use crate::formats::open_psa::definitions::{Definitions, MODEL};
use crate::formats::open_psa::elements::{content, required_body};
use crate::formats::open_psa::expressions::{Branch, Expressions, is_test};
use crate::formats::xml::Element;

/// How many instructions and forks all paths of a model may hold together. Named branches and links
/// can multiply the paths beyond any size of the file.
const MOST_STEPS: usize = 5_000_000;

/// What a path does with formulas, in its order.
#[derive(Clone, Copy)]
pub(super) enum Action {
    Collect(usize),
    /// A formula stands in for an event in what is collected before, after, or both.
    Set {
        event: usize,
        formula: usize,
        backward: bool,
        forward: bool,
    },
}

/// A path, as far as it has been followed.
#[derive(Clone, Default)]
pub(super) struct Route<'a> {
    /// Each fork's tree, its functional event there, and the state taken.
    pub turns: Vec<(usize, usize, &'a str)>,
    pub actions: Vec<Action>,
    /// The terms of the collected expressions.
    pub factors: Vec<usize>,
    tree: usize,
    /// What is left to do, the next last.
    tasks: Vec<Task<'a>>,
    /// The trees, branches and rules that it is inside of.
    inside: Vec<Element<'a>>,
}

#[derive(Clone, Copy)]
enum Task<'a> {
    Do(Element<'a>),
    LeaveRule,
    /// It ends in this sequence, unless that links to another tree first.
    End(Element<'a>),
}

pub(super) struct Walker<'a, 'w> {
    pub layer: &'w Layer<'a>,
    pub definitions: &'w Definitions<'a>,
    pub expressions: &'w mut Expressions<'a>,
    /// The terms that chose among instructions, each with whether it held.
    pub conditions: Vec<(usize, bool)>,
    /// The term of each expression that is the same on every path.
    known: HashMap<(usize, u32), usize>,
    steps: usize,
}

impl<'a, 'w> Walker<'a, 'w> {
    pub fn new(
        layer: &'w Layer<'a>,
        definitions: &'w Definitions<'a>,
        expressions: &'w mut Expressions<'a>,
    ) -> Self {
        Self {
            layer,
            definitions,
            expressions,
            conditions: Vec::new(),
            known: HashMap::default(),
            steps: 0,
        }
    }

    /// Each path from an initiating event through a tree, with the sequence in which it ends.
    pub fn paths(&mut self, initiator: &str, tree: usize) -> Result<Vec<(Route<'a>, Element<'a>)>> {
        let mut first = Route::default();
        self.enter_tree(&mut first, tree, self.layer.trees[tree].element)?;
        let mut pending = vec![first];
        let mut finished = Vec::new();
        while let Some(mut route) = pending.pop() {
            while let Some(task) = route.tasks.pop() {
                match task {
                    Task::LeaveRule => drop(route.inside.pop()),
                    Task::Do(fork) if fork.tag() == "fork" => {
                        self.fork(&route, fork, &mut pending)?;
                        break;
                    }
                    Task::Do(element) => self.carry_out(element, &mut route, initiator)?,
                    Task::End(sequence) => {
                        finished.push((route, sequence));
                        break;
                    }
                }
            }
        }
        Ok(finished)
    }

    fn pay(&mut self, steps: usize, at: Element) -> Result<()> {
        self.steps += steps;
        if self.steps > MOST_STEPS {
            let cause = format!("the paths of the event trees take over {MOST_STEPS} steps in all");
            return Err(at.blame(
                Error::limit(cause).help("analyse the initiating events in separate runs"),
            ));
        }
        Ok(())
    }

    fn fork(
        &mut self,
        route: &Route<'a>,
        fork: Element<'a>,
        pending: &mut Vec<Route<'a>>,
    ) -> Result<()> {
        let event = self.layer.trees[route.tree]
            .functional_events
            .named_by(fork, "functional-event")?;
        if content(fork).next().is_none() {
            return Err(fork.wrong("this fork has no path", "give it a <path> for each state"));
        }
        if let Some(path) = content(fork).duplicates_by(|path| path.get("state")).next() {
            let cause = format!(
                "two paths of a fork have the state `{}`",
                path.required("state")?
            );
            return Err(path.wrong(cause, "give each its own"));
        }
        for path in content(fork).rev() {
            if path.tag() != "path" {
                return Err(path.wrong(
                    format!("<{}> is not supported in a fork", path.tag()),
                    "put it inside a <path>",
                ));
            }
            self.pay(
                route.turns.len() + route.actions.len() + route.factors.len() + route.inside.len(),
                fork,
            )?;
            let mut next = route.clone();
            next.turns
                .push((route.tree, event, path.required("state")?));
            next.follow(path)?;
            pending.push(next);
        }
        Ok(())
    }

    fn enter_tree(&self, route: &mut Route<'a>, tree: usize, link: Element) -> Result<()> {
        route.enter(self.layer.trees[tree].element, link, "links to itself")?;
        route.tree = tree;
        route.follow(self.layer.trees[tree].initial_state)
    }

    fn carry_out(
        &mut self,
        element: Element<'a>,
        route: &mut Route<'a>,
        initiator: &str,
    ) -> Result<()> {
        self.pay(1 + route.inside.len(), element)?;
        let layer = self.layer;
        match element.tag() {
            "sequence" => {
                let sequence = layer.sequence(element, route.tree)?;
                route.tasks.push(Task::End(sequence));
                route.plan(content(sequence))?;
            }
            "branch" => {
                let branches = &layer.trees[route.tree].branches;
                let branch = branches.all[branches.named_by(element, "name")?];
                route.enter(branch, element, "leads to itself")?;
                route.follow(branch)?;
            }
            "event-tree" => {
                let is_last = |task: &Task| !matches!(task, Task::Do(_));
                if !matches!(route.tasks.first(), Some(Task::End(_)))
                    || !route.tasks.iter().all(is_last)
                {
                    let remedy = "make it the last instruction of a <define-sequence>";
                    return Err(
                        element.wrong("a link to an event tree must end a sequence", remedy)
                    );
                }
                let open_rules = std::mem::take(&mut route.tasks).len() - 1;
                route.inside.truncate(route.inside.len() - open_rules);
                self.enter_tree(route, layer.tree_names.named_by(element, "name")?, element)?;
            }
            "rule" => {
                let rule = layer.rules.all[layer.rules.named_by(element, "name")?];
                route.enter(rule, element, "uses itself")?;
                route.tasks.push(Task::LeaveRule);
                route.plan(content(rule))?;
            }
            "block" => route.plan(content(element))?,
            "if" => self.choose(element, route, initiator)?,
            "collect-formula" => route
                .actions
                .push(Action::Collect(layer.formulas[&element.id()])),
            "collect-expression" => {
                let term = self.term(required_body(element)?, route, initiator)?;
                route.factors.push(term);
            }
            "set-house-event" | "set-gate" => route.actions.push(self.setting(element)?),
            tag => {
                let remedy = "the instructions are collect-formula, collect-expression, set-house-event, \
                              set-gate, if, block, rule and event-tree";
                return Err(
                    element.wrong(format!("<{tag}> is not supported in an event tree"), remedy)
                );
            }
        }
        Ok(())
    }

    fn setting(&self, instruction: Element) -> Result<Action> {
        let (backward, forward) = match instruction.get("direction") {
            None | Some("forward") => (false, true),
            Some("backward") => (true, false),
            Some("both") => (true, true),
            Some(other) => {
                return Err(instruction.wrong(
                    format!("`{other}` is no direction"),
                    "write forward, backward or both",
                ));
            }
        };
        Ok(Action::Set {
            event: set_event(instruction, self.definitions)?,
            formula: self.layer.formulas[&instruction.id()],
            backward,
            forward,
        })
    }

    fn choose(
        &mut self,
        choice: Element<'a>,
        route: &mut Route<'a>,
        initiator: &str,
    ) -> Result<()> {
        let parts = content(choice).collect_vec();
        let (&[condition, _] | &[condition, _, _]) = &parts[..] else {
            let remedy = "give a condition and one or two instructions; <block> joins several";
            return Err(choice.wrong("this <if> is not understood", remedy));
        };
        let term = self.term(condition, route, initiator)?;
        let terms = &self.expressions.terms;
        let Some(value) = terms.number(term) else {
            return Err(condition.wrong(
                "a condition that depends on the time is not supported",
                "make it constant",
            ));
        };
        let holds = value.value != 0.0;
        if terms.may_change(term) {
            self.conditions.push((term, holds));
        }
        route.plan(parts.get(if holds { 1 } else { 2 }).copied().into_iter())
    }

    fn term(
        &mut self,
        expression: Element<'a>,
        route: &Route<'a>,
        initiator: &str,
    ) -> Result<usize> {
        if let Some(&term) = self.known.get(&expression.id()) {
            return Ok(term);
        }
        self.pay(expression.descendants().count(), expression)?;
        let layer = self.layer;
        let has_taken = |name: &str, state: &str| {
            let place_in = |tree: usize| layer.trees[tree].functional_events.place(name);
            if (0..layer.trees.len()).all(|tree| place_in(tree).is_err()) {
                place_in(route.tree)?;
            }
            let last = route
                .turns
                .iter()
                .rfind(|&&(tree, event, _)| place_in(tree).is_ok_and(|own| own == event));
            Ok(last.is_some_and(|&(.., taken)| taken == state))
        };
        let branch = Branch {
            starts_with: &|name| layer.initiators.place(name).map(|_| name == initiator),
            has_taken: &has_taken,
        };
        let term = self.expressions.read_on(expression, MODEL, Some(branch))?;
        if !expression.descendants().any(is_test) {
            self.known.insert(expression.id(), term);
        }
        Ok(term)
    }
}

fn is_end(element: Element) -> bool {
    matches!(element.tag(), "fork" | "sequence" | "branch")
}

impl<'a> Route<'a> {
    /// Goes on along a branch: its instructions, and then a fork, a sequence or a named branch.
    fn follow(&mut self, branch: Element<'a>) -> Result<()> {
        let mut parts = content(branch);
        let Some(end) = parts.next_back().filter(|&last| is_end(last)) else {
            let cause = format!("this <{}> leads nowhere", branch.tag());
            return Err(branch.wrong(cause, "end it with a <fork>, a <sequence> or a <branch>"));
        };
        self.tasks.push(Task::Do(end));
        self.plan(parts)
    }

    /// Makes these instructions the next to be carried out.
    fn plan(&mut self, instructions: impl DoubleEndedIterator<Item = Element<'a>>) -> Result<()> {
        for instruction in instructions.rev() {
            if is_end(instruction) {
                let cause = format!("a <{}> cannot stand here", instruction.tag());
                return Err(
                    instruction.wrong(cause, "it comes last in a path, after the instructions")
                );
            }
            self.tasks.push(Task::Do(instruction));
        }
        Ok(())
    }

    /// Enters a tree, a branch or a rule, unless that closes a circle.
    fn enter(&mut self, definition: Element<'a>, reference: Element, circle: &str) -> Result<()> {
        let Some(first) = self
            .inside
            .iter()
            .position(|open| open.id() == definition.id())
        else {
            self.inside.push(definition);
            return Ok(());
        };
        let kind = definition
            .tag()
            .trim_start_matches("define-")
            .replace('-', " ");
        let names = crate::text::some_of(
            self.inside[first..]
                .iter()
                .filter_map(|open| open.get("name")),
        );
        let cause = format!("the {kind} `{}` {circle}", definition.required("name")?);
        Err(reference.wrong(cause, format!("break the circle through {names}")))
    }
}

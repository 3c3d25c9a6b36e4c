//! Success logic, `A & (B | C) & atleast(2, D, E, F)`, and the failure logic of gates, which has `!` too.
//!
//! The parser takes one pass and keeps its open brackets in a list, so deep nesting cannot overflow
//! the stack.

use petgraph::graph::NodeIndex;

use super::scanner::{Name, Scanner};
use crate::error::{Error, Result};
use crate::model::builder::{Counts, Scope};
use crate::model::data::{Locate, Span};
use crate::model::names::composed;
use crate::model::{Logic, SuccessGraph, copies};

/// How deep brackets may nest.
const DEEPEST: usize = 100_000;

const OPERAND: &str =
    "write success logic like `A & (B | C) & atleast(2, D, E, F)`; only [gates] have negation";
const OPERATOR: &str = "join parts with `&` (series) or `|` (parallel); a name of anything but \
                        letters, digits and `_` goes in single quotes";

const FAILURE_OPERAND: &str =
    "write failure logic like `power | (pump & !bypass) | atleast(2, A, B, C)`";

/// What a name in a formula stands for.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::formats) enum Sense {
    Works,
    HasFailed,
}

/// Gives the vertex that passes while what has this name works.
pub(in crate::formats) type Resolve<'a> = &'a mut dyn FnMut(&str, &mut Logic) -> Result<NodeIndex>;

/// A function of several arguments.
#[derive(Clone)]
enum Function {
    All,
    Any,
    /// With its k, and the place of that.
    AtLeast(usize, Span),
}

/// An open bracket, or the whole formula.
#[derive(Default)]
struct Group {
    /// Where it starts in the text.
    opened: usize,
    is_negated: bool,
    function: Option<Function>,
    /// What came before the last `,`.
    arguments: Vec<NodeIndex>,
    /// What came since, up to the last `|`.
    parallel: Vec<NodeIndex>,
    /// What came since that.
    series: Vec<NodeIndex>,
}

impl Group {
    /// Vertices pass while things work, so in failure logic `&` and `|` change places.
    fn end_series(&mut self, logic: &mut Logic, sense: Sense) {
        self.parallel.push(match sense {
            Sense::Works => logic.all(&self.series),
            Sense::HasFailed => logic.any(&self.series),
        });
        self.series.clear();
    }

    fn end_argument(&mut self, logic: &mut Logic, sense: Sense) {
        self.end_series(logic, sense);
        self.arguments.push(match sense {
            Sense::Works => logic.any(&self.parallel),
            Sense::HasFailed => logic.all(&self.parallel),
        });
        self.parallel.clear();
    }
}

struct Parser<'a> {
    scanner: Scanner<'a, 'a>,
    locate: Locate<'a>,
    logic: &'a mut Logic,
    sense: Sense,
    counts: &'a Counts,
    /// The innermost open bracket.
    group: Group,
    /// Those around it.
    outer: Vec<Group>,
}

/// Reads success logic, whose names `scope` resolves.
pub(in crate::formats) fn parse(
    text: &str,
    locate: Locate,
    scope: &mut Scope,
) -> Result<SuccessGraph> {
    let mut logic = Logic::new();
    let counts = scope.counts.clone();
    let mut resolve = |name: &str, logic: &mut Logic| Ok(logic.mention(name, scope.resolve(name)?));
    let top = parse_into(
        &mut logic,
        text,
        Sense::Works,
        &counts,
        locate,
        &mut resolve,
    )?;
    Ok(logic.finish(top))
}

/// Adds a formula to a logic, and gives the vertex that passes while what it describes works.
pub(in crate::formats) fn parse_into(
    logic: &mut Logic,
    text: &str,
    sense: Sense,
    counts: &Counts,
    locate: Locate,
    resolve: Resolve,
) -> Result<NodeIndex> {
    let mut parser = Parser {
        scanner: Scanner::new(text, locate),
        locate,
        logic,
        sense,
        counts,
        group: Group::default(),
        outer: Vec::new(),
    };
    loop {
        parser.operand(resolve)?;
        parser.closing_brackets()?;
        if parser.scanner.rest().is_empty() {
            return parser.finish();
        }
        parser.operator()?;
    }
}

impl Parser<'_> {
    /// Reads a name, and any brackets that open before it.
    fn operand(&mut self, resolve: Resolve) -> Result<()> {
        loop {
            let opened = self.scanner.at;
            if self.outer.len() > DEEPEST {
                let error = Error::limit(format!("brackets nest more than {DEEPEST} deep"))
                    .help("name inner parts as blocks");
                return Err((self.locate)(error, self.group.opened..opened));
            }
            let mut is_negated = false;
            while self.sense == Sense::HasFailed && self.scanner.eat("!") {
                is_negated = !is_negated;
            }
            if self.scanner.eat("(") {
                self.open(opened, None, is_negated);
                continue;
            }
            let name = self.scanner.name(if self.sense == Sense::Works {
                OPERAND
            } else {
                FAILURE_OPERAND
            })?;
            if self.scanner.rest().starts_with('(') {
                let function = function(&mut self.scanner, &name)?;
                self.open(opened, Some(function), is_negated);
                continue;
            }
            if let Some(&count) = self.counts.get(&*composed(&name.text))
                && self.is_whole_argument()
            {
                for number in 1..=count {
                    let copy = resolve(&copies::name(&name.text, number), self.logic)?;
                    let copy = self.negated_if(is_negated, copy);
                    self.group.arguments.push(copy);
                }
                // The last copy is ended as any other argument is.
                self.group.series.extend(self.group.arguments.pop());
                return Ok(());
            }

            let vertex = resolve(&name.text, self.logic);
            let vertex = vertex.map_err(|error| (self.locate)(error, name.span))?;
            let vertex = self.negated_if(is_negated, vertex);
            self.group.series.push(vertex);
            return Ok(());
        }
    }

    /// Whether the name that was just read is all of a function's argument.
    fn is_whole_argument(&self) -> bool {
        let group = &self.group;
        group.function.is_some()
            && group.series.is_empty()
            && group.parallel.is_empty()
            && self.scanner.rest().starts_with([',', ')'])
    }

    fn negated_if(&mut self, is_negated: bool, vertex: NodeIndex) -> NodeIndex {
        if is_negated {
            self.logic.not_all(&[vertex])
        } else {
            vertex
        }
    }

    fn open(&mut self, opened: usize, function: Option<Function>, is_negated: bool) {
        let inner = Group {
            opened,
            is_negated,
            function,
            ..Group::default()
        };
        self.outer.push(std::mem::replace(&mut self.group, inner));
    }

    fn closing_brackets(&mut self) -> Result<()> {
        while self.scanner.rest().starts_with(')') {
            let Some(mut outer) = self.outer.pop() else {
                return Err(self
                    .scanner
                    .error_here("this `)` closes nothing", "remove it"));
            };
            let closed = self.close()?;
            outer
                .series
                .push(self.negated_if(self.group.is_negated, closed));
            self.group = outer;
            self.scanner.advance(1);
        }
        Ok(())
    }

    /// The vertex that passes when the innermost group works.
    fn close(&mut self) -> Result<NodeIndex> {
        self.group.end_argument(self.logic, self.sense);
        let arguments = &self.group.arguments;
        let is_of_working = self.sense == Sense::Works;
        let (needs, span) = match self.group.function.clone() {
            None => return Ok(arguments[0]),
            Some(Function::All) => return Ok(self.logic.joined(arguments, is_of_working)),
            Some(Function::Any) => return Ok(self.logic.joined(arguments, !is_of_working)),
            Some(Function::AtLeast(needs, span)) => (needs, span),
        };
        let written = &self.scanner.text[span.clone()];
        let count = arguments.len();
        let vertex = match self.sense {
            Sense::Works => self.logic.at_least(needs, written, arguments),
            Sense::HasFailed => self
                .logic
                .at_least((count + 1).saturating_sub(needs), written, arguments)
                .map_err(|error| {
                    error.help(format!(
                        "k is the number that must have failed, from 1 to {count}"
                    ))
                }),
        };
        vertex.map_err(|error| (self.locate)(error, span))
    }

    fn operator(&mut self) -> Result<()> {
        if self.scanner.eat("|") {
            self.group.end_series(self.logic, self.sense);
        } else if self.group.function.is_some() && self.scanner.eat(",") {
            self.group.end_argument(self.logic, self.sense);
        } else if !self.scanner.eat("&") {
            return Err(self.scanner.expected("`&` or `|`", OPERATOR));
        }
        Ok(())
    }

    fn finish(mut self) -> Result<NodeIndex> {
        if !self.outer.is_empty() {
            let bracket = self.group.opened..self.group.opened + 1;
            return Err(self
                .scanner
                .error("this bracket is never closed", "add a `)`", bracket));
        }
        self.close()
    }
}

/// Reads the bracket after a function's name, and the `k,` of `atleast`.
fn function(scanner: &mut Scanner, function: &Name) -> Result<Function> {
    const FORM: &str = "write `atleast(2, A, B, C)`, with a whole number first";
    if !["atleast", "all", "any"].contains(&&*function.text) {
        let help = "the functions are `atleast`, `all` and `any`; write `&` for series and `|` for parallel";
        return Err(scanner.error(
            format!("`{}` is followed by `(`", function.text),
            help,
            function.span.clone(),
        ));
    }
    scanner.advance(1);
    match &*function.text {
        "all" => return Ok(Function::All),
        "any" => return Ok(Function::Any),
        _ => {}
    }

    let start = scanner.at;
    let rest = scanner.rest();
    let digits = &rest[..rest.bytes().take_while(u8::is_ascii_digit).count()];
    if digits.is_empty() {
        return Err(scanner.expected("the number that must work", FORM));
    }
    scanner.advance(digits.len());
    if !scanner.eat(",") {
        return Err(scanner.expected("`,`", FORM));
    }
    let needs = digits.parse().unwrap_or(usize::MAX);
    Ok(Function::AtLeast(needs, start..start + digits.len()))
}

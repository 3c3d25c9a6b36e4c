//! What every part of a solution starts from: the sets, the symbols, the data and the method's
//! plan.

use std::collections::BTreeSet;

use fixedbitset::FixedBitSet;
use itertools::Itertools;
use num_bigint::BigUint;

use super::ExplainOptions;
use super::data::Data;
use super::document::{Figure, SHOWN, in_words};
use super::names::Names;
use crate::analysis::reliability::classical::{Classical, Pivots, Plan, Sets, connected};
use crate::analysis::{Branch, Method, Property, System};
use crate::budget::Budget;
use crate::budget::cost::limit;
use crate::error::{Error, Result, Sentence, Setting, say};
use crate::model::{Component, Model, SuccessGraph, Wiring, copies};
use crate::numeric::Probability;
use crate::numeric::algebra::{Expr, Node, Ring};
use crate::structure::{ModularBdd, SetKind};

/// The smallest sets of a family, and how many it has.
pub(super) struct Listing {
    pub sets: Sets,
    /// None if the family is too costly to build.
    pub count: Option<BigUint>,
}

/// The system that a solution is about.
pub(super) struct Subject<'a> {
    pub system: &'a System,
    pub options: &'a ExplainOptions,
    pub bdd: &'a ModularBdd,
    /// The components on which the system depends.
    pub members: Vec<usize>,
    pub coherent: bool,
    /// False under dependence rules, where the components' own data do not multiply.
    pub independent: bool,
    pub paths: Listing,
    pub cuts: Listing,
    pub names: Names,
    pub data: Data,
    /// The modules, of which the last is the whole. Empty if they cost too much.
    pub modules: Vec<Branch>,
    /// None for the diagram.
    pub plan: Option<(Plan, Sets)>,
}

/// The most sets that go into a formula.
const MOST_SETS: usize = 500;
/// The most boxes of a figure.
pub(super) const MOST_BOXES: usize = 60;
/// The most series parts that are factored apart. Each costs an evaluation.
const MOST_FACTORS: usize = 100;

impl Listing {
    fn new(system: &System, kind: SetKind, coherent: bool) -> Result<Self> {
        let allowed = system.with_step_limit(limit::EXPLAINED_SETS);
        let family = if coherent {
            system.budget.if_affordable(allowed.family(kind))?
        } else {
            None
        };
        let count = family.map(|family| family.count().clone());
        let limit = count
            .as_ref()
            .and_then(|count| count.try_into().ok())
            .filter(|&count| count <= MOST_SETS);
        let list = family
            .map(|family| family.list(limit.unwrap_or(SHOWN), &system.budget))
            .transpose()?;
        Ok(Self {
            sets: Sets {
                kind,
                list: list.unwrap_or_default(),
            },
            count,
        })
    }

    /// The sets, if they are all here.
    pub fn all(&self) -> Option<&[FixedBitSet]> {
        (self.count == Some(self.sets.list.len().into())).then_some(&self.sets.list)
    }
}

impl<'a> Subject<'a> {
    pub fn new(system: &'a System, options: &'a ExplainOptions) -> Result<Self> {
        options.check()?;
        let asked = options.keystone.iter().chain(&options.keystones);
        let asked = &asked
            .map(|name| system.model.find(name))
            .collect::<Result<Vec<_>>>()?;
        let classical = classical_method(options)?;
        let plan = |method| Plan::new(system, method, Pivots::Simplest { asked }, options.over);
        let mut chosen = classical.map(plan).transpose()?;
        let bdd = system.bdd()?;
        let coherent = system.has(Property::Coherence)?;
        let members = bdd.variables().sorted_unstable().collect_vec();
        if let Some(&keystone) = asked.iter().find(|keystone| !members.contains(keystone)) {
            return Err(Error::input(format!(
                "`{}` is in no minimal set, so it is no keystone",
                system.name(keystone)
            ))
            .help("choose a component on which the system depends"));
        }
        let paths = Listing::new(system, SetKind::Paths, coherent)?;
        let cuts = Listing::new(system, SetKind::Cuts, coherent)?;
        let few = |listing: &Listing| listing.all().is_some_and(|sets| sets.len() <= SHOWN);
        if options.method == Method::Auto && chosen.is_none() && (few(&paths) || few(&cuts)) {
            let short = |(plan, _): &(Plan, Sets)| match plan {
                Plan::Keystone(plan) => plan.systems.len() <= SHOWN,
                _ => false,
            };
            chosen = system
                .budget
                .if_affordable(plan(Classical::Keystone))?
                .filter(short);
        }
        let names = Names::new(system);
        let data = Data::new(system, &members, &names, options.digits)?;
        let independent = system.model.dependence.is_empty();
        let modules = system.with_step_limit(limit::EXPLAINED_SETS).module_tree();
        let modules = system.budget.if_affordable(modules)?.unwrap_or_default();
        Ok(Self {
            system,
            options,
            modules,
            bdd,
            members,
            coherent,
            independent,
            paths,
            cuts,
            names,
            data,
            plan: chosen,
        })
    }

    pub fn method(&self) -> Method {
        match self.plan {
            Some((Plan::InclusionExclusion(_), _)) => Method::InclusionExclusion,
            Some((Plan::Keystone(_), _)) => Method::Keystone,
            Some((Plan::DisjointProducts(_), _)) => Method::DisjointProducts,
            None => Method::Diagram,
        }
    }

    /// r, or R(t) if it depends on time.
    pub fn reliability(&self) -> Expr {
        if self.data.is_timed() {
            Expr::letter("R").at(&Expr::letter("t"))
        } else {
            Expr::letter("r")
        }
    }

    /// r, or R at the mission time.
    pub fn reliability_now(&self) -> Expr {
        let time = self.system.time.filter(|_| self.data.is_timed());
        time.map_or(Expr::letter("r"), |time| {
            Expr::letter("R").at(&self.with_unit(&Expr::float(time)))
        })
    }

    /// A time with the model's unit, if it has one.
    pub fn with_unit(&self, time: &Expr) -> Expr {
        match (self.system.model.unit(), time.node()) {
            (Some(unit), Node::Number(_)) => Node::Quantity(time.clone(), unit.to_owned()).into(),
            _ => time.clone(),
        }
    }

    /// That one of several independent events happens, in the notation that was asked for.
    pub fn either(&self, events: impl IntoIterator<Item = Expr>) -> Expr {
        let events = events.into_iter().collect_vec();
        let plain = Expr::coproduct(events.iter().cloned());
        if self.options.coproduct && events.len() > 1 {
            Expr::from(Node::Coproduct(events)).meaning(&plain)
        } else {
            plain
        }
    }

    /// A figure of a graph over the components, under their symbols and without their data.
    pub fn figure(&self, graph: SuccessGraph, caption: String) -> Option<Figure> {
        let count = self.system.forced.len();
        let is_small = graph.parts().count() <= MOST_BOXES && count <= MOST_BOXES * MOST_BOXES;
        let components = (0..count).map(|component| Component::named(self.names.shown(component)));
        is_small.then(|| Figure {
            model: Model::new(components.collect(), Wiring::new(Vec::new(), graph)),
            forced: vec![None; count],
            caption,
        })
    }

    /// The same names as a sentence has them: "A, B and C".
    pub fn list(&self, components: &[usize]) -> String {
        in_words(
            self.runs(components, &|_, _| true)
                .into_iter()
                .map(|run| self.title(run)),
        )
    }

    /// `{A, B}`.
    pub fn set(&self, set: &FixedBitSet) -> String {
        self.braces(&set.ones().collect_vec())
    }

    /// The same for components in rising order. A long run of copies is named by its ends.
    pub fn braces(&self, components: &[usize]) -> String {
        braces(
            self.runs(components, &|_, _| true)
                .into_iter()
                .map(|run| self.title(run)),
        )
    }

    /// The components in runs: four or more copies in a row that `agree`, and all others alone.
    pub fn runs<'l>(
        &self,
        components: &'l [usize],
        agree: &dyn Fn(usize, usize) -> bool,
    ) -> Vec<&'l [usize]> {
        const SHORTEST: usize = 4;
        let is_next = |&one: &usize, &next: &usize| {
            copies::follows(self.system.name(one), self.system.name(next)) && agree(one, next)
        };
        let runs = components.chunk_by(is_next);
        runs.flat_map(|run| run.chunks(if run.len() < SHORTEST { 1 } else { run.len() }))
            .collect()
    }

    /// What stands for a run in the text.
    pub fn title(&self, run: &[usize]) -> String {
        match *run {
            [first, .., last] => {
                format!("{} to {}", self.names.shown(first), self.names.shown(last))
            }
            _ => self.names.shown(run[0]).to_owned(),
        }
    }

    /// Runs algebra that may blow up, and gives up after a fraction of a second.
    pub fn attempt<T>(&self, work: impl FnOnce(&Budget) -> Result<T>) -> Result<Option<T>> {
        let steps = if self.plan.is_some() {
            limit::ALGEBRA_BY_PLAN
        } else {
            limit::ALGEBRA_BY_DIAGRAM
        };
        self.system
            .budget
            .if_affordable(work(&self.system.budget.with_step_limit(steps)))
    }

    /// The system's reliability by the chosen method.
    pub fn evaluate<T: Ring>(&self, p: &[T], budget: &Budget) -> Result<T> {
        match &self.plan {
            Some((plan, _)) => plan.reliability(p, budget),
            None => {
                let pairs = p
                    .iter()
                    .map(|p| Probability {
                        p: p.clone(),
                        q: p.rest(),
                    })
                    .collect_vec();
                Ok(self.bdd.evaluate(&pairs, budget)?.p)
            }
        }
    }

    /// The reliability of each part that is in series with the rest: one for each group of cuts
    /// that overlap.
    pub fn series_factors<T: Ring>(&self, p: &[T], budget: &Budget) -> Result<Vec<T>> {
        let cuts = self
            .cuts
            .all()
            .unwrap_or_default()
            .iter()
            .map(|cut| cut.ones().collect_vec());
        let (alone, larger): (Vec<_>, Vec<_>) = cuts.partition(|cut| cut.len() == 1);
        let groups = connected(&larger);
        if !(1..=MOST_FACTORS).contains(&groups.len()) {
            return Ok(vec![self.evaluate(p, budget)?]);
        }
        let mut factors = alone.iter().map(|cut| p[cut[0]].clone()).collect_vec();
        for group in groups {
            let inside: BTreeSet<usize> = group.into_iter().flatten().collect();
            let own = p.iter().enumerate().map(|(i, p)| {
                if inside.contains(&i) {
                    p.clone()
                } else {
                    T::one()
                }
            });
            factors.push(self.evaluate(&own.collect_vec(), budget)?);
        }
        Ok(factors)
    }
}

/// The classical method that the options ask for; none for the diagram, or to leave the choice
/// open.
fn classical_method(options: &ExplainOptions) -> Result<Option<Classical>> {
    let method = options.method;
    match (method, options.has_keystones()) {
        (Method::Auto, false) if options.over.is_some() => Ok(Some(Classical::Keystone)),
        (Method::Diagram, false) if options.over.is_some() => {
            let cause = say!(
                "{} has no use with {}",
                Setting::Over,
                Setting::Method.to(method)
            );
            Err(Error::refused(cause).help("the diagram needs no minimal sets; leave one out"))
        }
        (Method::Keystone, _) | (Method::Auto, true) => Ok(Some(Classical::Keystone)),
        (_, true) => {
            let cause = say!(
                "{} has no use with {}",
                Setting::Keystone,
                Setting::Method.to(method)
            );
            Err(Error::refused(cause).help("leave one out"))
        }
        (Method::InclusionExclusion, _) => Ok(Some(Classical::InclusionExclusion)),
        (Method::DisjointProducts, _) => Ok(Some(Classical::DisjointProducts)),
        (Method::Auto | Method::Diagram, _) => Ok(None),
        (Method::Elimination | Method::Contraction | Method::Twins, _) => {
            let cause = say!("{} has no steps to show", Setting::Method.to(method));
            let remedy = say!(
                "use {}, which gives the same answer",
                Setting::Method.to(Method::Diagram)
            );
            Err(Error::refused(cause).advise(remedy))
        }
        (Method::Simulation, _) => {
            let call = Sentence::call("reliability", &[&Setting::Method.to(method)]);
            Err(
                Error::input("a simulation has no steps to show").advise(say!(
                    "choose an exact {}, or run {}",
                    Setting::Method,
                    call
                )),
            )
        }
    }
}

/// A list in braces, cut short if it is long.
pub(super) fn braces<T: AsRef<str>>(mut names: impl Iterator<Item = T>) -> String {
    let shown = names
        .by_ref()
        .take(SHOWN)
        .map(|name| name.as_ref().to_owned())
        .join(", ");
    match names.count() {
        0 => format!("{{{shown}}}"),
        more => format!("{{{shown} and {more} more}}"),
    }
}

/// What one set of this kind is called.
pub(super) fn noun(sets: &Sets) -> &'static str {
    if sets.state() { "path" } else { "cut" }
}

/// The label of a set: P₁ for the first path, C₁ for the first cut.
pub(super) fn label(sets: &Sets, place: usize) -> Expr {
    Expr::numbered(if sets.state() { "P" } else { "C" }, place + 1)
}

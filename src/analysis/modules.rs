//! The modules of a system, and the organising structure that joins them.

use fixedbitset::FixedBitSet;
use itertools::Itertools;
use serde::Serialize;

use super::{Property, System};
use crate::budget::cost::{self, limit};
use crate::error::Result;
use crate::model::Part;
use crate::options::choice;
use crate::sorting::{Arrange, Arranged};
use crate::structure::{Input, Joining, ModuleTree, SetKind};

/// The minimal paths of each organising structure are found for a system of up to so many components
/// and paths.
const MOST_COMPONENTS: usize = 40;
const MOST_PATHS: usize = 500;
/// Modules are named after blocks in a model of up to so many.
const MOST_BLOCKS: usize = 200;

/// A system as a tree of modules.
///
/// A module is a set of components that acts on the system only through one state of its own, and so
/// can be solved apart.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Modules {
    /// The modules that overlap no other, the smallest first, but for single components and the whole.
    pub sets: Vec<Vec<String>>,
    /// How each of `sets` is made of components and earlier modules.
    pub modules: Vec<Module>,
    /// The organising structure: how the system is made of its largest modules. None if it depends on
    /// fewer than two components.
    pub system: Option<Module>,
    /// The components on which the system does not depend.
    pub irrelevant: Vec<String>,
}

/// How a module or the system is made of its parts.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Module {
    /// The name of the block that it is, or else `M1`, `M2` and so on.
    pub name: String,
    /// How its parts are joined.
    pub arrangement: Arrangement,
    /// The number of them that must work, unless the arrangement is `other`.
    pub needs: Option<usize>,
    /// The names of its components and modules.
    pub parts: Vec<String>,
    /// For any other arrangement in a small system, its minimal paths over those parts.
    pub paths: Option<Vec<Vec<String>>>,
}

/// How the parts of a module are joined.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Arrangement {
    /// All must work.
    Series,
    /// One must work.
    Parallel,
    /// Some number between those must work.
    Vote,
    /// In no simpler way, as in a bridge; or with negations.
    Other,
}

choice!(
    Arrangement,
    "arrangement",
    [
        Series = "series",
        Parallel = "parallel",
        Vote = "k-out-of-n",
        Other = "other"
    ]
);

/// A module by numbers. Its parts are in the order of their first components.
pub(crate) struct Branch {
    pub joining: Joining,
    pub parts: Vec<Input>,
    pub components: Vec<usize>,
    /// The block that it is.
    pub block: Option<usize>,
    /// For [`Joining::Other`], its minimal paths as places among its parts, if they are few.
    pub paths: Option<Vec<Vec<usize>>>,
}

impl System {
    /// The modules, found from the structure function however it was written.
    ///
    /// ```
    /// use pathcut::{Model, Scenario, System};
    ///
    /// let model = Model::from_formula("A & C | A & D | B & C | B & D")?;
    /// let modules = System::new(model, &Scenario::default())?.modules()?;
    /// assert_eq!(modules.sets, [["A", "B"], ["C", "D"]]);
    /// # Ok::<(), pathcut::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// - [`Limit`](crate::ErrorKind::Limit) if the budget runs out.
    pub fn modules(&self) -> Result<Modules> {
        let branches = self.module_tree()?;
        let mut stem = "M".to_owned();
        let is_numbered = |name: &str, stem: &str| {
            name.strip_prefix(stem)
                .is_some_and(|rest| rest.parse::<usize>().is_ok())
        };
        let blocks = &self.model.wiring.blocks;
        let taken = || {
            self.model
                .components
                .iter()
                .map(|own| &own.name)
                .chain(blocks.iter().map(|own| &own.name))
        };
        while taken().any(|name| is_numbered(name, &stem)) {
            stem.push('M');
        }

        let mut modules: Vec<Module> = Vec::new();
        for (index, branch) in branches.iter().enumerate() {
            let name_of = |part: &Input| match *part {
                Input::Variable(component) => self.name(component).to_owned(),
                Input::Module(module) => modules[module].name.clone(),
            };
            let parts = branch.parts.iter().map(name_of).collect_vec();
            let named =
                |path: &Vec<usize>| path.iter().map(|&place| parts[place].clone()).collect();
            let (arrangement, needs) = match branch.joining {
                Joining::Series => (Arrangement::Series, Some(parts.len())),
                Joining::Parallel => (Arrangement::Parallel, Some(1)),
                Joining::Vote(needs) => (Arrangement::Vote, Some(needs)),
                Joining::Other => (Arrangement::Other, None),
            };
            modules.push(Module {
                name: match branch.block {
                    _ if index + 1 == branches.len() => "system".into(),
                    Some(block) => blocks[block].name.clone(),
                    None => format!("{stem}{}", index + 1),
                },
                arrangement,
                needs,
                paths: branch
                    .paths
                    .as_ref()
                    .map(|paths| paths.iter().map(named).collect()),
                parts,
            });
        }

        let system = modules.pop();
        let relevant = match branches.last() {
            Some(whole) => whole.components.clone(),
            None => self.bdd()?.variables().collect(),
        };
        let is_irrelevant =
            |own: &usize| self.forced[*own].is_none() && relevant.binary_search(own).is_err();
        Ok(Modules {
            sets: branches[..modules.len()]
                .iter()
                .map(|branch| self.names(&branch.components))
                .collect(),
            modules,
            system,
            irrelevant: self.names(&(0..self.forced.len()).filter(is_irrelevant).collect_vec()),
        })
    }

    /// The modules that overlap no other, by size and then by members. The last is the whole.
    pub(crate) fn module_tree(&self) -> Result<Vec<Branch>> {
        let ModuleTree { modules } = self.structure()?.module_tree(&self.budget)?;
        let mut members: Vec<Vec<usize>> = Vec::new();
        let mut listed = 0;
        for (_, parts) in &modules {
            let all = parts
                .iter()
                .flat_map(|part| components_of(part, |module| &members[module]));
            members.push(all.copied().sorted_unstable().collect());
            listed += members[members.len() - 1].len();
            self.budget
                .hold(listed * (cost::LIST_OVERHEAD + cost::ALLOCATION_OVERHEAD))?;
        }
        let order = (0..modules.len())
            .arranged_by_key(|&module| (members[module].len(), members[module][0]))
            .collect_vec();
        let mut places = vec![0; order.len()];
        for (place, &module) in order.iter().enumerate() {
            places[module] = place;
        }

        let mut branches: Vec<Branch> = Vec::new();
        for module in order {
            let (joining, parts) = &modules[module];
            let renumbered = parts.iter().map(|&part| match part {
                Input::Module(inner) => Input::Module(places[inner]),
                component => component,
            });
            let first = |part: &Input| components_of(part, |inner| &branches[inner].components)[0];
            branches.push(Branch {
                joining: *joining,
                parts: renumbered.arranged_by_key(first).collect(),
                components: std::mem::take(&mut members[module]),
                block: None,
                paths: None,
            });
        }
        if self.model.wiring.blocks.len() <= MOST_BLOCKS {
            self.name_after_blocks(&mut branches);
        }
        if let Some(paths) = self.few_paths(&branches)? {
            for index in 0..branches.len() {
                organise(index, &mut branches, &paths);
            }
        }
        Ok(branches)
    }

    /// The system's minimal paths, if some module needs them and they are few.
    fn few_paths(&self, branches: &[Branch]) -> Result<Option<Vec<FixedBitSet>>> {
        let is_wanted = branches
            .iter()
            .any(|branch| branch.joining == Joining::Other)
            && branches
                .last()
                .is_some_and(|whole| whole.components.len() <= MOST_COMPONENTS)
            && self.has(Property::Coherence)?;
        if !is_wanted {
            return Ok(None);
        }
        let allowed = self.with_step_limit(limit::ORGANISING_PATHS);
        let family = self.budget.if_affordable(allowed.family(SetKind::Paths))?;
        let few = family.filter(|family| *family.count() <= MOST_PATHS.into());
        few.map(|family| family.list(MOST_PATHS, &self.budget))
            .transpose()
    }

    /// A module is a block if it has the block's components, and nothing else uses any part of that.
    fn name_after_blocks(&self, branches: &mut [Branch]) {
        let wiring = &self.model.wiring;
        for block in (0..wiring.blocks.len()).filter(|&block| wiring.is_self_contained(block)) {
            let components = wiring.components_of(Part::Block(block));
            if let Some(branch) = branches
                .iter_mut()
                .find(|branch| branch.components == components)
            {
                branch.block = Some(block);
            }
        }
    }
}

fn components_of<'a>(part: &'a Input, of_module: impl Fn(usize) -> &'a Vec<usize>) -> &'a [usize] {
    match part {
        Input::Variable(component) => std::slice::from_ref(component),
        Input::Module(module) => of_module(*module),
    }
}

/// A module's minimal paths are the parts of it that the system's touch. They also show whether it is a
/// vote.
fn organise(index: usize, branches: &mut [Branch], paths: &[FixedBitSet]) {
    if branches[index].joining != Joining::Other {
        return;
    }
    let parts = &branches[index].parts;
    let touched = |path: &FixedBitSet| {
        let is_touched = |part| {
            components_of(part, |inner| &branches[inner].components)
                .iter()
                .any(|&own| path[own])
        };
        parts.iter().positions(is_touched).collect_vec()
    };
    let mut own = paths
        .iter()
        .map(touched)
        .filter(|path| !path.is_empty())
        .collect_vec();
    own.arrange_by(|a, b| (a.len(), a).cmp(&(b.len(), b)));
    own.dedup();

    let needs = own[0].len();
    if own[own.len() - 1].len() == needs && own.len() == num_integer::binomial(parts.len(), needs) {
        branches[index].joining = Joining::Vote(needs);
    } else {
        branches[index].paths = Some(own);
    }
}

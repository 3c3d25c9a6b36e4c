//! The one way to make a model.
//!
//! It has three stages. [`ModelBuilder`] records a caller's words. A [`Scope`] turns names into
//! indices, while a [`DiagramDraft`] or a [`NetworkDraft`] makes each graph. The [`Draft`] that
//! results is checked as a whole, and becomes the model.
//!
//! A reader starts at the stage that suits it, so that it can give each error its place: the model
//! file at the scope, and graph files, fault trees and deserialisation at the draft.

mod copying;
mod diagram;
pub(crate) mod draft;
mod formula;
mod network;
mod rules;
mod scope;
mod vertices;

use std::collections::BTreeMap;

pub use diagram::BlockDiagram;
pub(crate) use diagram::DiagramDraft;
pub(crate) use draft::Draft;
pub use formula::Formula;
pub use network::Network;
pub(crate) use network::NetworkDraft;
pub(crate) use rules::Members;
use rules::Rules;
pub use rules::{CommonCauseRule, CrewRule, LoadSharingRule, StandbyRule};
pub(crate) use scope::{Counts, Scope};

use super::data::ComponentData;
use super::names::first_repeated;
use super::{Component, Model, SuccessGraph};
use crate::error::{Error, Result};

/// How a system or a block is put together. Each of the three forms converts into it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Structure {
    /// Success logic.
    Formula(Formula),
    /// A reliability block diagram.
    Diagram(BlockDiagram),
    /// A network.
    Network(Network),
}

impl Structure {
    fn wire(&self, scope: &mut Scope) -> Result<SuccessGraph> {
        match self {
            Self::Formula(formula) => formula.wire(scope),
            Self::Diagram(diagram) => diagram.wire(scope),
            Self::Network(network) => network.wire(scope),
        }
    }
}

impl From<Formula> for Structure {
    fn from(formula: Formula) -> Self {
        Self::Formula(formula)
    }
}

impl From<BlockDiagram> for Structure {
    fn from(diagram: BlockDiagram) -> Self {
        Self::Diagram(diagram)
    }
}

impl From<Network> for Structure {
    fn from(network: Network) -> Self {
        Self::Network(network)
    }
}

/// Makes a [`Model`] by calls, with the meaning and the checks of a model file.
///
/// The calls may come in any order, and nothing is checked before [`build`](Self::build).
///
/// ```
/// use pathcut::{ComponentData, Formula, Law, Model, Scenario, System};
///
/// let model = Model::builder()
///     .title("Cooling loop")
///     .unit("h")
///     .parameter("lambda", 1e-4)
///     .component("power", 0.99)
///     .component("pump", Law::Weibull { shape: 2.2, scale: 1150.0, location: 0.0 })
///     .component("spare", ComponentData::default().rate("2*lambda").mttr(8.0))
///     .block("pumps", Formula::any(["pump", "spare"]))
///     .system(Formula::all(["power", "pumps"]))
///     .build()?;
///
/// let system = System::new(model, &Scenario::default().time(0.0))?;
/// assert_eq!(system.cuts()?.sets, [vec!["power"], vec!["pump", "spare"]]);
/// assert_eq!(system.reliability()?.reliability, 0.99);
/// # Ok::<(), pathcut::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ModelBuilder {
    title: Option<String>,
    unit: Option<String>,
    parameters: Vec<(String, String)>,
    components: Vec<(String, ComponentData)>,
    blocks: Vec<(String, Structure)>,
    copies: Vec<(String, usize, Vec<String>)>,
    system: Option<Structure>,
    rules: Rules,
    shared_risks: Vec<(String, Vec<String>)>,
}

impl Model {
    /// Starts a model that is made by calls.
    pub fn builder() -> ModelBuilder {
        ModelBuilder::default()
    }
}

impl ModelBuilder {
    /// The title.
    #[must_use]
    pub fn title(mut self, title: impl Into<String>) -> Self {
        self.title = Some(title.into());
        self
    }

    /// The unit of bare times and rates and of the results, such as `h`, or a label such as `km`.
    #[must_use]
    pub fn unit(mut self, unit: impl Into<String>) -> Self {
        self.unit = Some(unit.into());
        self
    }

    /// Gives a symbol its value, in place of any earlier one.
    #[must_use]
    pub fn parameter(mut self, symbol: impl Into<String>, value: impl ToString) -> Self {
        self.parameters.push((symbol.into(), value.to_string()));
        self
    }

    /// Lists a component with its data: a [`ComponentData`], a [`Law`](crate::Law) or the
    /// probability that it works.
    ///
    /// Once one component is listed, all must be, which catches misspellings. They keep the order
    /// of the calls. If none is, every name is a component without data, and they are ordered by
    /// name.
    #[must_use]
    pub fn component(mut self, name: impl Into<String>, data: impl Into<ComponentData>) -> Self {
        self.components.push((name.into(), data.into()));
        self
    }

    /// Defines a block, whose name then stands wherever a component's can. Blocks may use each
    /// other in any order, and may share components.
    #[must_use]
    pub fn block(mut self, name: impl Into<String>, structure: impl Into<Structure>) -> Self {
        self.blocks.push((name.into(), structure.into()));
        self
    }

    /// Makes a listed component or a block stand for so many independent copies, `name.1`, `name.2`
    /// and so on. As an operand of a [`Formula`] or a member of a rule, its name means them all.
    ///
    /// Those parts of a block that are `shared` stay one part. The others are copied with it, as
    /// `name.1.part`.
    ///
    /// ```
    /// use pathcut::{Formula, Model, Scenario, System};
    ///
    /// let model = Model::builder()
    ///     .block("train", Formula::all(["power", "pump"]))
    ///     .copies("train", 2, &["power"])
    ///     .system(Formula::any(["train"]))
    ///     .build()?;
    /// let cuts = System::new(model, &Scenario::default())?.cuts()?.sets;
    /// assert_eq!(cuts, [vec!["power"], vec!["train.1.pump", "train.2.pump"]]);
    /// # Ok::<(), pathcut::Error>(())
    /// ```
    #[must_use]
    pub fn copies(mut self, name: impl Into<String>, count: usize, shared: &[&str]) -> Self {
        self.copies
            .push((name.into(), count, vertices::strings(shared)));
        self
    }

    /// The structure of the system: a [`Formula`], a [`BlockDiagram`] or a [`Network`].
    #[must_use]
    pub fn system(mut self, structure: impl Into<Structure>) -> Self {
        self.system = Some(structure.into());
        self
    }

    /// Adds a standby group.
    #[must_use]
    pub fn standby(mut self, rule: StandbyRule) -> Self {
        self.rules.standby.push(rule);
        self
    }

    /// Adds a rule of load sharing.
    #[must_use]
    pub fn load_sharing(mut self, rule: LoadSharingRule) -> Self {
        self.rules.load_sharing.push(rule);
        self
    }

    /// Adds a repair crew.
    #[must_use]
    pub fn crew(mut self, rule: CrewRule) -> Self {
        self.rules.crews.push(rule);
        self
    }

    /// Adds a common cause.
    #[must_use]
    pub fn common_cause(mut self, rule: CommonCauseRule) -> Self {
        self.rules.common_cause.push(rule);
        self
    }

    /// The component `cause`, such as a duct, fails all these members with it. They may have
    /// different data.
    #[must_use]
    pub fn shared_risk(
        mut self,
        cause: impl Into<String>,
        members: impl IntoIterator<Item = impl ToString>,
    ) -> Self {
        self.shared_risks
            .push((cause.into(), vertices::strings(members)));
        self
    }

    /// Checks everything, and gives the model. What is valid but looks like a slip is among its
    /// [`warnings`](Model::warnings).
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Input`](crate::ErrorKind::Input) if there is no system, or for whatever a model
    /// file is refused for: a value out of range, a name that is unknown, reserved or defined
    /// twice, a block inside itself, a vote or terminals that cannot be, or rules that contradict
    /// each other.
    pub fn build(self) -> Result<Model> {
        let Some(system) = &self.system else {
            return Err(Error::input("the model has no system")
                .help("give it a formula, a block diagram or a network"));
        };
        let is_bespoke = !matches!(system, Structure::Network(network) if network.is_from_graph());
        let mut scope = self.declare_names()?;
        let mut blocks = Vec::new();
        for (_, block) in &self.blocks {
            blocks.push(block.wire(&mut scope)?);
        }
        scope.copy_blocks(&mut blocks).map_err(|(_, error)| error)?;
        let system = system.wire(&mut scope)?;
        for (cause, members) in &self.shared_risks {
            let mut all = Vec::new();
            for name in members {
                all.extend(scope.members(name)?);
            }
            scope.share_risk(cause, all)?;
        }
        let mut parameters = BTreeMap::new();
        for (symbol, value) in self.parameters {
            let value = draft::parameter(&symbol, &value, &scope.clock)?;
            parameters.insert(symbol, value);
        }

        let mut draft = scope.finish(blocks, system).map_err(|(_, error)| error)?;
        draft.parameters = parameters;
        if let Some((_, error)) = draft.excess_probability() {
            return Err(error);
        }
        draft.dependence = self.rules.resolve(&draft.components, &draft.wiring)?;
        draft.title = self.title;
        draft.is_bespoke = is_bespoke;
        draft.warn_of_repeated_operands();
        draft.build()
    }

    /// A scope with the listed components and the blocks.
    fn declare_names(&self) -> Result<Scope> {
        let mut scope = Scope::in_unit(self.unit.as_deref());
        let blocks = self.blocks.iter().map(|(_, block)| block);
        for structure in blocks.chain(&self.system) {
            if let Structure::Network(network) = structure {
                network.declare_components(&mut scope)?;
            }
        }

        if let Some(name) = first_repeated(self.components.iter().map(|(name, _)| name.as_str())) {
            return Err(Error::input(format!("`{name}` is defined twice"))
                .help("give all its data at once"));
        }
        let mut counts = BTreeMap::new();
        for (name, count, shared) in &self.copies {
            counts.insert(name, (*count, shared));
        }
        for (name, data) in &self.components {
            scope.close();
            let from_graph = scope.component_mut(name).cloned();
            let mut component = from_graph.unwrap_or_else(|| Component::named(name));
            data.lay_over(&mut component, &scope.clock)?;
            if let Some(from_graph) = scope.component_mut(name) {
                *from_graph = component;
            } else if let Some((count, shared)) = counts.remove(name) {
                if !shared.is_empty() {
                    return Err(Error::input(format!(
                        "`{name}` is a component, and has no parts to share"
                    ))
                    .help("give it no shared parts"));
                }
                scope.declare_copies(&component, count)?;
            } else {
                scope.declare(component)?;
            }
        }

        for (name, _) in &self.blocks {
            scope.declare_block(name)?;
        }
        for (block, (name, _)) in self.blocks.iter().enumerate() {
            if let Some((count, shared)) = counts.remove(name) {
                scope.count_block(block, count, shared.clone())?;
            }
        }
        match counts.into_keys().next() {
            Some(name) => Err(Error::input(format!(
                "`{name}` has copies, but is no listed component and no block"
            ))
            .help("list it, or define it")),
            None => Ok(scope),
        }
    }
}

//! What a drawing shows besides the wiring: each component's data, and which are highlighted,
//! shaded or forced.

use std::path::Path;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::map::Map;
use crate::analysis::{Property, Scope, SetOptions, System};
use crate::budget::Budget;
use crate::budget::cost::limit;
use crate::design::{ImportanceOptions, Measure};
use crate::error::{Error, ErrorKind, Result, Sentence, Setting, say};
use crate::explain::document::Figure;
use crate::model::{Failure, Logic, Model, Part, Style, Wiring};
use crate::numeric::Chance;
use crate::options::{choice, setters};
use crate::structure::SetKind;

/// The most vertices and links that are laid out.
const LARGEST_LAYOUT: usize = 50_000;

/// The most sets in a path or cut form.
const MOST_DRAWN_SETS: usize = 200;

/// Memory for each vertex or link of a drawing: its texts, and its line of DOT or its shapes.
const BYTES_PER_VERTEX_OR_LINK: usize = 200;

/// What to draw.
///
/// ```
/// use pathcut::pictures::{DrawOptions, View};
/// use pathcut::{Model, Scenario, System};
///
/// let system = System::new(Model::from_formula("A & (B | C)")?, &Scenario::default())?;
/// let svg = system.draw_with(&DrawOptions::default().view(View::Tree).path(1))?;
/// assert!(svg.contains("System fails") && svg.contains("Minimal path set 1: {A, B}"));
/// # Ok::<(), pathcut::Error>(())
/// ```
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct DrawOptions {
    /// The language of the result.
    pub format: Format,
    /// The kind of picture.
    pub view: View,
    /// Components to highlight. An entry that is no name is read as names with commas between them.
    pub highlight: Vec<String>,
    /// Highlights this minimal path set, counted from 1 with the smallest first.
    pub path: Option<usize>,
    /// Highlights this minimal cut set, counted from 1 with the smallest first.
    pub cut: Option<usize>,
    /// Shades each component by this measure of its importance.
    pub shade: Option<Measure>,
}

setters!(DrawOptions {
    format: Format,
    view: View,
    highlight: Vec<String>,
    path: usize,
    cut: usize,
    shade: Measure,
});

impl DrawOptions {
    /// What the drawing reads of a system: the data as written, or what its shading needs.
    pub fn scope(&self, system: &System) -> Scope {
        match self.shade {
            Some(measure) => only(measure).scope(),
            None if self.makes_a_map_of(system) => Map::scope(system),
            None if self.makes_event_trees_of(system) => Scope::Plant,
            None if self.format == Format::Svg && self.view.makes_a_tree_of(system.model()) => {
                Scope::Moment
            }
            None if self.format == Format::Svg && system.time.is_some() => Scope::Moment,
            None => Scope::Data,
        }
    }

    /// Any other option needs one top event.
    pub(crate) fn makes_event_trees_of(&self, system: &System) -> bool {
        let model = system.model();
        let is_unmarked =
            self.highlight.is_empty() && self.path.or(self.cut).is_none() && self.shade.is_none();
        model.lacks_top()
            && !model.plant.initiators.is_empty()
            && (self.format, self.view) == (Format::Svg, View::Auto)
            && is_unmarked
    }

    pub(crate) fn makes_a_map_of(&self, system: &System) -> bool {
        self.format == Format::Svg
            && (self.view == View::Map || self.view == View::Auto && Map::suits(system))
    }
}

fn only(measure: Measure) -> ImportanceOptions {
    ImportanceOptions {
        measure: vec![measure],
        repair: false,
    }
}

/// The language of a drawing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// A finished picture.
    #[default]
    Svg,
    /// The success-path graph, for Graphviz to lay out.
    Dot,
}

choice!(Format, "picture format", [Svg = "svg", Dot = "dot"]);

impl Format {
    /// The format that a file's extension asks for; SVG if it has none.
    ///
    /// ```
    /// use pathcut::pictures::Format;
    ///
    /// assert_eq!(Format::of("bridge.gv")?, Format::Dot);
    /// assert!(Format::of("bridge.png").is_err());
    /// # Ok::<(), pathcut::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Input`](crate::ErrorKind::Input) for any extension but `svg`, `dot` and `gv`.
    pub fn of(path: impl AsRef<Path>) -> Result<Self> {
        Self::of_path(path.as_ref())
    }

    fn of_path(path: &Path) -> Result<Self> {
        let Some(extension) = path.extension() else {
            return Ok(Self::Svg);
        };
        match extension.to_string_lossy().to_lowercase().as_str() {
            "svg" => Ok(Self::Svg),
            "dot" | "gv" => Ok(Self::Dot),
            other => {
                let remedy =
                    "name a .svg or .dot file; a browser or rsvg-convert turns SVG into PNG or PDF";
                Err(Error::input(format!("pathcut does not draw `.{other}` files")).help(remedy))
            }
        }
    }
}

/// The kind of picture. A network is drawn as a network or as a map.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum View {
    /// A fault tree if the model is one, the event trees of a plant, and a map for a network with sources and no sink, unless
    /// that is small and has no data. Else a block diagram.
    #[default]
    Auto,
    /// A block diagram, from `in` to `out`.
    Blocks,
    /// A fault tree, from the top event down.
    Tree,
    /// A network whose loads are shaded by their risk, and its links by what they put at risk. It is
    /// for the long run if there are repair times and no mission time.
    Map,
    /// The minimal paths, as series systems in parallel.
    Paths,
    /// The minimal cuts, as parallel systems in series.
    Cuts,
}

choice!(
    View,
    "view",
    [
        Auto = "auto",
        Blocks = "blocks",
        Tree = "tree",
        Map = "map",
        Paths = "paths",
        Cuts = "cuts"
    ]
);

impl View {
    /// The same system in the form that this view shows, if that is another than its own.
    pub(crate) fn rewired(self, system: &System) -> Result<Option<System>> {
        let kind = match self {
            Self::Paths => SetKind::Paths,
            Self::Cuts => SetKind::Cuts,
            _ => return Ok(None),
        };
        system.require(Property::Coherence, |_| {
            Error::input("the system has negations, so its minimal sets do not describe it")
                .advise(say!("leave out {}", Setting::View))
        })?;
        let family = system.family(kind)?;
        if *family.count() > MOST_DRAWN_SETS.into() {
            let cause = format!(
                "the system has {} minimal {self}, and a picture holds {MOST_DRAWN_SETS}",
                family.count()
            );
            return Err(Error::limit(cause).advise(say!(
                "highlight one with {} or {}",
                Setting::Path,
                Setting::Cut
            )));
        }
        let sets = family.list(MOST_DRAWN_SETS, &system.budget)?;
        let sets: Vec<Vec<Part>> = sets
            .iter()
            .map(|set| set.ones().map(Part::Component).collect())
            .collect();
        let mut model = system.model().clone();
        model.plant = Arc::default();
        // The blocks stay for the rules that name them.
        model.wiring = Wiring::new(
            model.wiring.blocks.clone(),
            Logic::of_sets(&sets, kind.works()),
        )
        .into();
        Ok(Some(system.rewired(model)))
    }

    fn makes_a_tree_of(self, model: &Model) -> bool {
        model.wiring.system.style == Style::Logic
            && (self == Self::Tree || self == Self::Auto && !model.plant.gates.is_empty())
    }
}

/// All that a drawing shows.
#[derive(Debug)]
pub(crate) struct Drawing<'a> {
    pub model: &'a Model,
    /// Each component's data under the scenario.
    pub failures: Vec<Failure>,
    /// For each component, whether it is taken as working or as failed.
    pub forced: &'a [Option<bool>],
    pub highlight: Option<Highlight>,
    pub shading: Option<Shading>,
    /// For a fault tree with data, Q of each vertex of the system's graph; else empty.
    pub gate_chances: Vec<f64>,
    /// What to say about those: their time, or why they are left out.
    pub gate_remark: Option<GateRemark>,
    pub at_time: Option<AtTime>,
    /// What the layout may take.
    pub budget: Budget,
}

/// R of each component and of each block at the mission time.
#[derive(Debug)]
pub(crate) struct AtTime {
    pub time: f64,
    pub components: Vec<f64>,
    /// By name.
    pub blocks: Vec<(String, Chance)>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum GateRemark {
    AtTime(f64),
    TooCostly,
}

/// The components that stand out.
#[derive(Debug)]
pub(crate) struct Highlight {
    pub selection: Selection,
    pub members: Vec<usize>,
}

/// How the highlighted components were chosen.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Selection {
    Names,
    /// The minimal path set of this number.
    Path(usize),
    /// The minimal cut set of this number.
    Cut(usize),
}

/// The importance by which components are shaded.
#[derive(Debug)]
pub(crate) struct Shading {
    pub measure: Measure,
    /// One for each component; NaN where it has none.
    pub values: Vec<f64>,
    /// The largest finite value, or 1 if none is positive.
    pub largest: f64,
}

impl<'a> Drawing<'a> {
    pub fn gather(system: &'a System, options: &DrawOptions) -> Result<Self> {
        system.model().require_top()?;
        let size = system.model().wiring.size();
        system.budget.make_room(BYTES_PER_VERTEX_OR_LINK * size)?;

        if options.shade.is_some() && options.makes_a_map_of(system) {
            let cause = "a map is shaded by the risk to its loads, and by no other measure";
            let remedy = say!(
                "leave out the measure, or draw one load with {}",
                Setting::Sink
            );
            return Err(Error::input(cause).advise(remedy));
        }
        let highlight = highlight(system, options)?;
        let shading = match options.shade {
            Some(measure) => Some(shading(system, measure)?),
            None => None,
        };
        let mut drawing = Self {
            highlight,
            shading,
            ..Self::unmarked(system, system.budget.clone())
        };
        if options.format == Format::Svg {
            require_drawable(system.model())?;
            drawing.weigh_gates(&system.with_step_limit(limit::DRAWN_GATES), options.view)?;
            if options.shade.is_none() && !options.makes_a_map_of(system) {
                drawing.weigh_blocks(&system.with_step_limit(limit::DRAWN_GATES), options.view)?;
            }
        }
        Ok(drawing)
    }

    /// Finds each block's R, if there is a mission time, this is no fault tree, and its data allow.
    pub(super) fn weigh_blocks(&mut self, system: &System, view: View) -> Result<()> {
        let is_timed = system.has(Property::TimeDependence)?;
        if let Some(time) = system
            .time
            .filter(|_| is_timed && !view.makes_a_tree_of(self.model))
            && let Ok(components) = system.marginal_chances()
        {
            self.at_time = Some(AtTime {
                time,
                components: components.iter().map(|chance| chance.p).collect(),
                blocks: system.block_chances().unwrap_or_default(),
            });
        }
        system.budget.check()
    }

    /// A figure of a worked solution.
    pub fn of_figure(figure: &'a Figure) -> Self {
        let failures = figure
            .model
            .components
            .iter()
            .map(|own| own.failure.clone());
        Self::bare(
            &figure.model,
            failures.collect(),
            &figure.forced,
            Budget::default(),
        )
    }

    /// Finds each gate's Q, if this is a fault tree and its data allow.
    pub(super) fn weigh_gates(&mut self, system: &System, view: View) -> Result<()> {
        if !view.makes_a_tree_of(self.model) {
            return Ok(());
        }
        let vertices: Vec<usize> = (0..self.model.wiring.system.graph.node_count()).collect();
        match system.chances_of_vertices(&vertices) {
            Ok(chances) => {
                self.gate_chances = chances.iter().map(|chance| chance.q.min(1.0)).collect();
                self.gate_remark = system.time.map(GateRemark::AtTime);
            }
            Err(error) if error.kind() == ErrorKind::Input => {}
            Err(_) => self.gate_remark = Some(GateRemark::TooCostly),
        }
        system.budget.check()
    }

    /// The drawing for a page, in which nothing is highlighted or shaded.
    pub(super) fn for_page(system: &'a System, budget: Budget) -> Result<Self> {
        require_drawable(system.model())?;
        Ok(Self::unmarked(system, budget))
    }

    fn unmarked(system: &'a System, budget: Budget) -> Self {
        Self::bare(
            system.model(),
            failures(system, usize::MAX),
            &system.forced,
            budget,
        )
    }

    fn bare(
        model: &'a Model,
        failures: Vec<Failure>,
        forced: &'a [Option<bool>],
        budget: Budget,
    ) -> Self {
        Self {
            model,
            failures,
            forced,
            at_time: None,
            highlight: None,
            shading: None,
            gate_chances: Vec::new(),
            gate_remark: None,
            budget,
        }
    }
}

/// The data of the first `most` components under the scenario.
pub(super) fn failures(system: &System, most: usize) -> Vec<Failure> {
    let count = system.model().components.len().min(most);
    (0..count)
        .map(|component| system.failure(component))
        .collect()
}

/// The refusal of a drawing that Graphviz may still lay out.
pub(crate) fn too_large_to_draw(cause: &str) -> Error {
    let how = Sentence::for_each_front_end(["-o FILE.dot", r#"format="dot""#, "`Format::Dot`"]);
    Error::limit(cause).advise(say!("write DOT, with {}", how))
}

fn require_drawable(model: &Model) -> Result<()> {
    let size = model.wiring.size();
    if size > LARGEST_LAYOUT {
        return Err(too_large_to_draw(&format!(
            "the system has {size} vertices and links, and a picture holds {LARGEST_LAYOUT}"
        )));
    }
    Ok(())
}

fn highlight(system: &System, options: &DrawOptions) -> Result<Option<Highlight>> {
    let selection = match (options.highlight.is_empty(), options.path, options.cut) {
        (true, None, None) => return Ok(None),
        (false, None, None) => Selection::Names,
        (true, Some(number), None) => Selection::Path(number),
        (true, None, Some(number)) => Selection::Cut(number),
        _ => {
            let cause = say!(
                "{}, {} and {} exclude each other",
                Setting::Highlight.subject(),
                Setting::Path.subject(),
                Setting::Cut.subject(),
            );
            return Err(Error::refused(cause).help("give one of them"));
        }
    };
    let members = match selection {
        Selection::Names => named_components(system.model(), &options.highlight)?,
        Selection::Path(number) => numbered_set(system, SetKind::Paths, number)?,
        Selection::Cut(number) => numbered_set(system, SetKind::Cuts, number)?,
    };
    Ok(Some(Highlight { selection, members }))
}

fn named_components(model: &Model, entries: &[String]) -> Result<Vec<usize>> {
    let find = |name: &str| model.find(name).or_else(|_| model.find(name.trim()));
    let mut components = Vec::new();
    for entry in entries {
        // A name may hold a comma itself.
        if let Ok(component) = find(entry) {
            components.push(component);
            continue;
        }
        for name in entry.split(',') {
            components.push(find(name)?);
        }
    }
    Ok(components)
}

/// A minimal set by its number, counted from 1 with the smallest first.
fn numbered_set(system: &System, kind: SetKind, number: usize) -> Result<Vec<usize>> {
    let mut sets = system.stream(kind, &SetOptions::default())?;
    if number == 0 {
        return Err(Error::input("there is no set 0").help("sets are counted from 1"));
    }
    let mut count = 0;
    while let Some(set) = sets.next_indices()? {
        count += 1;
        if count == number {
            return Ok(set);
        }
    }
    Err(Error::input(format!("there is no set {number}")).help(format!("the system has {count}")))
}

fn shading(system: &System, measure: Measure) -> Result<Shading> {
    let importance = system.importance_with(&only(measure))?;
    let find = system.model().finder();
    let mut values = vec![f64::NAN; system.model().components.len()];
    for ranked in &importance.components {
        if let Ok(component) = find(&ranked.name) {
            values[component] = ranked.get(measure).unwrap_or(f64::NAN);
        }
    }

    let positive = values
        .iter()
        .filter(|value| value.is_finite() && **value > 0.0);
    let largest = positive.copied().reduce(f64::max).unwrap_or(1.0);
    Ok(Shading {
        measure,
        values,
        largest,
    })
}

//! From a graph in the file's own terms, and the user's options, to a draft of the model.

use std::collections::BTreeMap;

use itertools::Itertools;
use petgraph::graph::{DiGraph, NodeIndex};

use super::attributes::Attributes;
use super::components::Components;
use super::raw_graph::{BYTES_PER_ITEM, Carries, Edge, RawGraph};
use super::{position, risks, vertex_table};
use crate::error::{Error, Result, Setting, say};
use crate::model::builder::Draft;
use crate::model::builder::draft::parameter;
use crate::model::range::Range;
use crate::model::units::Clock;
use crate::model::{Component, Failure, Style, SuccessGraph, Terminals, Value, Vertex, Wiring};
use crate::numeric::Decimal;
use crate::sorting::Arranged;
use crate::text::some_of;

/// How many unread columns a model remembers.
const MOST_UNREAD: usize = 50;

impl RawGraph<'_> {
    /// The draft, and whether the file holds failure data, be they ignored.
    pub(super) fn finish(mut self, file: &str) -> Result<(Draft, bool)> {
        if self.nodes.is_empty() {
            let remedy = say!("check the file, and its format ({})", Setting::Format);
            return Err(Error::input(format!("`{file}` holds no links")).advise(remedy));
        }
        vertex_table::read(&mut self)?;
        self.chosen
            .check_found(if self.is_table { "column" } else { "attribute" })?;
        self.budget
            .make_room(BYTES_PER_ITEM * (self.nodes.len() + self.edges.len()))?;
        self.warn_of_lookalikes();
        self.settle_link_names();

        let mut draft = self.wire()?;
        if draft.wiring.system.has_forbidden_loop() {
            let cause = format!("`{file}` is marked as logic, but has a loop or a two-way link");
            return Err(Error::input(cause)
                .help("remove it, or remove `pathcut.style` and `pathcut.inverts`"));
        }

        let about = self.about();
        let title = ["title", "name", "label"]
            .into_iter()
            .find_map(|key| about.text(key));
        draft.title = title.map(str::to_owned);
        draft.unit = self.clock.settle(&mut draft.notes);
        let demand_unit = about.text("pathcut.demand_unit").map(str::to_owned);
        draft.demand_unit = self.demand_unit.clone().or(demand_unit);
        let parameters = about.parsed("pathcut.parameters", "like `a=1 b=2`", assignments)?;
        draft.parameters = parameters.unwrap_or_default();

        let has_failure_data =
            !self.link_keys.sources.is_empty() || !self.vertex_keys.sources.is_empty();
        self.hand_over_remarks(&mut draft);
        Ok((draft, has_failure_data))
    }

    /// The graph with its components and its terminals.
    fn wire(&mut self) -> Result<Draft> {
        let options = self.options;
        let names = self.vertex_names();
        let terminals = self.terminals_by_name(&names)?;
        let p = self.node_p()?;
        if p.is_some() && !options.failing_links && !self.edges.iter().any(has_data) {
            self.make_links_perfect();
        }

        let mut system = self.vertices(names)?;
        self.warn_of_directions();
        let mut components = Components::new(self.locate);
        let edges = std::mem::take(&mut self.edges);
        let parts =
            components.add_links(edges, options.directed || self.directed, &mut system.graph)?;
        terminals.apply(&mut system)?;

        let is_p_used = components.add_vertices(
            &mut self.nodes,
            p.as_ref(),
            options.ignore_data,
            &mut system,
        )?;
        if p.is_some() && !is_p_used {
            self.warnings.say(say!(
                "{} has no effect: every vertex is a terminal or has data of its own",
                Setting::NodeP.subject()
            ));
        }
        if self.has_separate_ids {
            components.tell_vertices_from_links();
        }

        let mut draft = Draft::new(components.finish()?, Wiring::new(Vec::new(), system));
        draft.warnings = std::mem::take(&mut self.warnings);
        if let Some(q) = options.srlg_q {
            let links = self
                .risks
                .iter()
                .map(|(link, causes)| (parts[*link], causes.as_str()));
            risks::add(&mut draft, q, &links.collect_vec())?;
        }
        Ok(draft)
    }

    /// Lets no link fail by itself. One that shares a risk stays a component, to be its member.
    fn make_links_perfect(&mut self) {
        let mut at_risk = self.risks.iter().map(|&(link, _)| link).peekable();
        for (index, edge) in self.edges.iter_mut().enumerate() {
            edge.carries = match at_risk.next_if_eq(&index) {
                Some(_) => Carries::Described(Box::new(Component {
                    failure: Failure::Works(Decimal::from(1).into()),
                    ..Component::named(edge.name().unwrap_or_default())
                })),
                None => Carries::Nothing,
            };
        }
    }

    /// The probability that the options give to the vertices.
    fn node_p(&self) -> Result<Option<Value>> {
        let Some(text) = self.options.node_p else {
            return Ok(None);
        };
        let flag = Setting::NodeP.subject();
        let p = Range::Probability
            .value(text)
            .map_err(|fault| fault.of(flag.clone(), text))?;
        if self.options.terminals.all {
            let all = Setting::Terminals.to("all");
            let cause = say!(
                "{} spares the terminals, and {} leaves no other vertex",
                flag,
                all
            );
            return Err(
                Error::refused(cause).help("leave one out, or give the vertices data in the file")
            );
        }
        Ok(Some(p))
    }

    fn about(&self) -> Attributes<'_> {
        Attributes {
            list: &self.about,
            locate: self.locate,
            clock: &self.clock,
        }
    }

    /// The vertices, with any terminals that the file carries.
    fn vertices(&self, names: Vec<String>) -> Result<SuccessGraph> {
        let named = |text: &str| Style::ALL.into_iter().find(|style| style.name() == text);
        let style = self
            .about()
            .parsed("pathcut.style", "network, diagram or logic", named)?;
        let style = style.unwrap_or(Style::Network);
        let aspect = position::aspect(self.nodes.iter().filter_map(|node| node.position));

        let mut graph = DiGraph::with_capacity(names.len(), self.edges.len());
        let mut sources = self
            .sources
            .iter()
            .copied()
            .map(NodeIndex::new)
            .collect_vec();
        let mut sinks = Vec::new();
        for (node, name) in self.nodes.iter().zip(names) {
            let name = match style {
                Style::Network => name,
                _ => node.label.clone().unwrap_or_default(),
            };
            let vertex = graph.add_node(Vertex::new(name, None));
            graph[vertex].position = node.position.map(|at| (aspect * at.x, at.y));
            graph[vertex].load = node.load;
            let Some(role) = &node.role else { continue };
            graph[vertex].needs = role.needs;
            graph[vertex].inverts = role.inverts;
            if role.source {
                sources.push(vertex);
            }
            if role.sink {
                sinks.push(vertex);
            }
        }

        let terminals = match (&sources[..], sinks.is_empty()) {
            ([], true) if style == Style::Network => None,
            ([_], false) => Some(Terminals { sources, sinks }),
            ([_, ..], _) if style == Style::Network => Some(Terminals { sources, sinks }),
            _ => {
                let cause = "`pathcut.terminal` must mark one source, and one sink or more";
                return Err(Error::input(cause));
            }
        };
        Ok(SuccessGraph {
            graph,
            terminals,
            style,
        })
    }

    fn warn_of_directions(&mut self) {
        let flag = Setting::Directed;
        let warning = if !self.options.directed {
            if self.directed && !self.options.undirected || !self.is_mirrored() {
                return;
            }
            say!(
                "every link is listed in both directions, and so counts as two two-way links; \
                 list each once, or add {}",
                flag
            )
        } else if self.edges.iter().all(|edge| edge.directed.is_some()) {
            say!(
                "{} has no effect: each link says itself whether it is one-way",
                flag.subject()
            )
        } else if self.says_undirected {
            say!(
                "the file's graph is undirected, so {} follows the order in which each link's \
                 ends happen to be written",
                flag.subject()
            )
        } else {
            return;
        };
        self.warnings.say(warning);
    }

    /// Whether each link's reverse is listed too, as in a table of neighbours.
    fn is_mirrored(&self) -> bool {
        let arcs = self
            .edges
            .iter()
            .filter(|edge| edge.directed.is_none())
            .map(|edge| edge.ends)
            .filter(|[a, b]| a != b);
        // Two links may well be a redundant pair. The first link alone spares most files the sort.
        let Some(([a, b], _, _)) = arcs.clone().next_tuple() else {
            return false;
        };
        if !arcs.clone().contains(&[b, a]) {
            return false;
        }
        let reversed = arcs.clone().map(|[a, b]| [b, a]);
        arcs.arranged().eq(reversed.arranged())
    }

    /// Gives the draft the notes and the warnings, with where the failure data came from and what
    /// was passed over.
    fn hand_over_remarks(self, draft: &mut Draft) {
        draft.files = self.files;
        draft.unread = self
            .link_keys
            .unread_keys()
            .take(MOST_UNREAD)
            .cloned()
            .collect();
        if self.link_keys.uses_lengths && !self.options.ignore_data {
            draft
                .notes
                .push("rates per length are multiplied by the links' lengths".into());
        }
        if self.link_keys.keeps_lengths {
            draft.notes.say(say!(
                "`length` is used only with a {} per length",
                Setting::Rate.subject()
            ));
        }
        if self.link_keys.is_unread("srlg") {
            draft.warnings.say(say!(
                "shared risks (`srlg`) count only with {}",
                Setting::SrlgQ
            ));
        }
        let link_keys = if self.is_table {
            "columns"
        } else {
            "attributes of the links"
        };
        let ledgers = [
            (&self.link_keys, "links", link_keys),
            (&self.vertex_keys, "vertices", "attributes of the vertices"),
        ];
        for (ledger, owners, keys) in ledgers {
            if !ledger.sources.is_empty() && !self.options.ignore_data {
                let sources = some_of(&ledger.sources);
                draft.notes.push(format!(
                    "the failure data of the {owners} comes from {sources}"
                ));
            }
            if !ledger.service.is_empty() {
                let service = some_of(&ledger.service);
                draft.notes.push(format!(
                    "the {owners} take {service} from the file, even where it has no failure data"
                ));
            }

            let Some(unread) = ledger.unread(keys) else {
                continue;
            };
            // A table without data has few other reasons for a column.
            if ledger.may_have_missed_data() || self.is_table && ledger.sources.is_empty() {
                draft.warnings.push(unread);
            } else {
                draft.notes.push(unread);
            }
        }
        draft.notes.extend(self.notes);
    }
}

fn has_data(edge: &Edge) -> bool {
    matches!(&edge.carries, Carries::Described(component) if component.failure != Failure::Unknown)
}

/// Reads `a=1 b=2`.
fn assignments(text: &str) -> Option<BTreeMap<String, Decimal>> {
    let mut values = BTreeMap::new();
    for assignment in text.split_whitespace() {
        let (symbol, value) = assignment.split_once('=')?;
        values.insert(
            symbol.to_owned(),
            parameter(symbol, value, &Clock::default()).ok()?,
        );
    }
    Some(values)
}

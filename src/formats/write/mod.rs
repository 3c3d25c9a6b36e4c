//! Writes a model as a model file, as Open-PSA or as GraphML. What a format cannot hold is refused.

mod flat;
mod graphml;

mod model_file;
mod open_psa;
mod text;

use super::format::Format;
use crate::error::{Error, Result, Sentence, Setting, say};
use crate::formats::missing;
use crate::model::{Model, Part};
use text::{cannot_hold, check_spaces};

impl Model {
    /// The text of the same system in [`Format::Toml`], [`Format::OpenPsa`] or [`Format::Graphml`].
    ///
    /// ```
    /// use pathcut::{Format, Model};
    ///
    /// let tree = Model::from_formula("A & (B | C)")?.convert(Format::OpenPsa)?;
    /// assert!(tree.contains(r#"<basic-event name="B"/>"#));
    /// # Ok::<(), pathcut::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Input`](crate::ErrorKind::Input) for any other format, for a network that lacks
    /// its terminals, or if the format cannot hold something in the model.
    /// [`ErrorKind::Limit`](crate::ErrorKind::Limit) if loops would unroll into too many gates.
    pub fn convert(&self, format: Format) -> Result<String> {
        // Only a model file can hold several top gates, and none is written with event trees.
        if format != Format::Toml || !self.plant.initiators.is_empty() {
            self.require_top()?;
        }
        let system = &self.wiring.system;
        let spares_terminals = system
            .graph
            .node_weights()
            .any(|vertex| vertex.spared_as_terminal);
        // Some formats can hold a bare graph, but none one whose data wait for its terminals.
        let may_be_bare = match format {
            Format::Graphml => self.wiring.blocks.is_empty() && self.wiring.shared_risks.is_empty(),
            Format::Toml => system.terminals.is_some(),
            _ => false,
        };
        if !system.has_terminals() && (!may_be_bare || spares_terminals) {
            let remedy = say!(
                "give {} and {}, or {}",
                Setting::Source,
                Setting::Sink,
                Setting::Terminals
            );
            return Err(Error::input("the network has no terminals yet").advise(remedy));
        }

        let names = || self.components.iter().map(|own| own.name.as_str());
        match format {
            Format::Toml => model_file::write(self),
            Format::OpenPsa => {
                check_spaces("Open-PSA", names()).and_then(|()| open_psa::write(self))
            }
            Format::Graphml => {
                check_spaces("GraphML", names())?;
                self.check_link_names()?;
                graphml::write(self)
            }
            _ => {
                let draw = Sentence::call("draw", &[]);
                let remedy = say!(
                    "convert to .toml, .xml (Open-PSA) or .graphml; {} writes DOT",
                    draw
                );
                Err(Error::input("this format is read, but not written").advise(remedy))
            }
        }
    }

    /// In a graph file, a link that is named like a missing value has no name, and so shares nothing.
    fn check_link_names(&self) -> Result<()> {
        let links = self
            .wiring
            .graphs()
            .flat_map(|own| own.graph.edge_weights());
        for link in links {
            if let Some(Part::Component(component)) = link.part
                && let name = self.components[component].name.trim()
                && (missing::is_no_name(name) || missing::is_doubtful_name(name))
            {
                return Err(cannot_hold(
                    "GraphML",
                    &format!("a link named `{name}`"),
                    ".toml",
                ));
            }
        }
        Ok(())
    }
}

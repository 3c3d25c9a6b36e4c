//! What a map of a network shows: each load's risk, and what each link puts at risk.

use foldhash::HashMap;

use super::drawing::Drawing;
use crate::analysis::{Scope, Supply, SupplyOptions, System};
use crate::error::{Error, ErrorKind, Result, Setting, say};
use crate::model::{Failure, Style};

/// A network of more vertices gets a map even without data, since boxes would fill a wall.
const MOST_BOXES: usize = 150;

pub(crate) struct Map<'a> {
    pub drawing: Drawing<'a>,
    /// Or what the input lacks for it. The map is then not shaded.
    pub supply: Result<Supply>,
    /// The vertex of each of the supply's loads.
    pub loads: Vec<usize>,
    /// The component of each of the supply's links.
    pub links: Vec<usize>,
}

impl<'a> Map<'a> {
    /// Whether a drawing of this system is best made a map.
    pub fn suits(system: &System) -> bool {
        let model = system.model();
        let has_data = |component| system.failure(component) != Failure::Unknown;
        model.is_supply_network()
            && (model.wiring.system.graph.node_count() > MOST_BOXES
                || (0..model.components.len()).any(has_data))
    }

    /// What a map reads of this system.
    pub fn scope(system: &System) -> Scope {
        question(system).scope()
    }

    /// So many of the `weakest` loads get their likeliest cuts.
    pub fn gather(system: &System, drawing: Drawing<'a>, weakest: Option<usize>) -> Result<Self> {
        let model = system.model();
        if model.wiring.system.style != Style::Network {
            let remedy = say!("leave out {}", Setting::View);
            return Err(Error::input("only a network has a map").advise(remedy));
        }
        let options = SupplyOptions {
            weakest,
            ..question(system)
        };
        let supply = match system.supply_with(&options) {
            Err(error) if error.kind() != ErrorKind::Input => return Err(error),
            answer => answer,
        };

        let names = model.wiring.system.graph.node_weights();
        let vertices: HashMap<&str, usize> = names.map(|each| &*each.name).zip(0..).collect();
        let loads = supply.iter().flat_map(|supply| &supply.loads);
        let find = model.finder();
        let links = supply.iter().flat_map(|supply| &supply.links);
        Ok(Self {
            drawing,
            loads: loads.map(|load| vertices[&*load.vertex]).collect(),
            links: links.map(|link| find(&link.name)).collect::<Result<_>>()?,
            supply,
        })
    }
}

/// Where there are repair times and no mission time, the map is of the long run.
fn question(system: &System) -> SupplyOptions {
    let mut components = system.model().components.iter();
    let is_repaired = components.any(|component| component.mttr.is_some());
    SupplyOptions::default().repair(is_repaired && system.time.is_none())
}

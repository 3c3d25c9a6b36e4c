//! `supply` against every state of small random networks, and against one load at a time on large ones.

use itertools::Itertools;
use pathcut::{
    ComponentData, Format, Model, Network, Reader, Scenario, Supply, SupplyOptions, System,
};

use crate::command::close;
use crate::files::dice;

const HOURS_A_YEAR: f64 = 8760.0;

/// Bit i of a state says that the component `ci` works.
struct Sample {
    sources: Vec<usize>,
    /// Two ends, whether it is two-way, and its component.
    links: Vec<(usize, usize, bool, usize)>,
    /// For each vertex, its component if it fails. Such a vertex has that component's name.
    vertices: Vec<Option<usize>>,
    /// A cause and its members.
    risk: Option<(usize, Vec<usize>)>,
    /// Each load's vertex, customers and demand.
    loads: Vec<(usize, f64, f64)>,
    /// Each component's rate of failure and time of repair, in hours.
    data: Vec<(f64, f64)>,
}

impl Sample {
    fn new(seed: u64) -> Self {
        let mut roll = dice(seed);
        let count = 4 + roll(4);
        let arcs_in_six = [0, 0, 1, 3][roll(4)];
        let mut ends = (1..count)
            .map(|vertex| (roll(vertex), vertex))
            .collect_vec();
        while ends.len() < 9 {
            let from = roll(count);
            ends.push((from, (from + 1 + roll(count - 1)) % count));
        }
        ends.truncate(count - 1 + roll(11 - count));
        let link = |(index, (from, to))| (from, to, roll(6) >= arcs_in_six, index);
        let links = ends.into_iter().enumerate().map(link).collect_vec();

        let mut components = links.len()..;
        let mut vertices = vec![None; count];
        for _ in 0..roll(3) {
            vertices[roll(count)].get_or_insert_with(|| components.next().unwrap());
        }
        let risk = (roll(4) == 0).then(|| (components.next().unwrap(), vec![roll(2), 2]));
        // Now and then failures are so rare that a careless subtraction would lose them.
        let scale = [1e-2, 1e-2, 1e-7][roll(3)];
        Self {
            sources: (0..1 + roll(3))
                .map(|extra| extra * (1 + roll(count - 1)) % count)
                .unique()
                .collect(),
            loads: (0..count)
                .map(|vertex| (vertex, roll(4) as f64, roll(5) as f64 / 2.0))
                .chain([(count - 1, 7.0, 1.5)])
                .rev()
                .unique_by(|load| load.0)
                .filter(|&(_, customers, demand)| customers + demand > 0.0)
                .collect(),
            data: (0..components.start)
                .map(|_| (scale * (1 + roll(97)) as f64 / 8.0, (1 + roll(9)) as f64))
                .collect(),
            links,
            vertices,
            risk,
        }
    }

    fn vertex(&self, vertex: usize) -> String {
        self.vertices[vertex].map_or(format!("v{vertex}"), |component| format!("c{component}"))
    }

    fn model(&self) -> Model {
        let mut network =
            Network::default().sources(self.sources.iter().map(|&each| self.vertex(each)));
        for &(from, to, two_way, component) in &self.links {
            let (from, to, name) = (self.vertex(from), self.vertex(to), format!("c{component}"));
            network = if two_way {
                network.link(from, to, name)
            } else {
                network.one_way_link(from, to, name)
            };
        }
        for component in self.vertices.iter().flatten() {
            network = network.failing(format!("c{component}"));
        }
        for &(vertex, customers, demand) in &self.loads {
            network = network.load(self.vertex(vertex), customers, demand);
        }
        let mut builder = Model::builder().unit("h").system(network);
        for (index, &(rate, mttr)) in self.data.iter().enumerate() {
            builder = builder.component(
                format!("c{index}"),
                ComponentData::default().rate(rate).mttr(mttr),
            );
        }
        if let Some((cause, members)) = &self.risk {
            builder = builder.shared_risk(
                format!("c{cause}"),
                members.iter().map(|member| format!("c{member}")),
            );
        }
        builder.build().unwrap()
    }

    /// The vertices that are served in a state, as bits.
    fn served(&self, state: usize) -> usize {
        let is_struck = |component| {
            self.risk
                .iter()
                .any(|(cause, members)| members.contains(&component) && state >> cause & 1 == 0)
        };
        let works = |component: usize| state >> component & 1 == 1 && !is_struck(component);
        let bit = |vertex: usize| usize::from(self.vertices[vertex].is_none_or(works)) << vertex;
        let mut served: usize = self.sources.iter().map(|&source| bit(source)).sum();
        for _ in 0..self.vertices.len() {
            for &(from, to, two_way, _) in self.links.iter().filter(|link| works(link.3)) {
                served |= bit(to) * (served >> from & 1);
                served |= bit(from) * (served >> to & usize::from(two_way));
            }
        }
        served
    }

    /// Compares an answer for components that have failed with the chances `q`.
    fn check(&self, supply: &Supply, q: &[f64]) {
        let all = (1_usize << q.len()) - 1;
        let factor = |state: usize, i: usize| {
            if state >> i & 1 == 1 {
                1.0 - q[i]
            } else {
                q[i]
            }
        };
        let chances = (0..=all)
            .map(|state| (0..q.len()).map(|i| factor(state, i)).product())
            .collect_vec();
        let served = (0..=all).map(|state| self.served(state)).collect_vec();
        let sum = |holds: &dyn Fn(usize) -> bool| {
            (0..=all)
                .filter(|&state| holds(state))
                .map(|state| chances[state])
                .fold(0.0, |a, b: f64| a + b)
        };

        assert_eq!(supply.loads.len(), self.loads.len());
        assert!(supply.loads.is_sorted_by(|a, b| a.risk() >= b.risk()));
        let mut at_risk = vec![0.0; q.len()];
        let (mut unserved, mut down, mut outages) = (0.0, 0.0, 0.0);
        for &(vertex, customers, demand) in &self.loads {
            let load = supply
                .loads
                .iter()
                .find(|load| load.vertex == self.vertex(vertex))
                .unwrap();
            let is_cut = |state: usize| served[state] >> vertex & 1 == 0;
            close(load.risk(), sum(&is_cut), 1e-10);
            unserved += demand * sum(&is_cut);
            down += customers * sum(&is_cut);

            // In the long run, a load is cut off as often as a repair brings it back.
            let mut frequency = 0.0;
            for (i, (_, mttr)) in self.data.iter().enumerate() {
                let critical = sum(&|state| is_cut(state) && !is_cut(state | 1 << i));
                frequency += critical / mttr;
                at_risk[i] += demand * critical;
            }
            outages += customers * frequency;
            if supply.saifi.is_some() {
                close(load.failure_frequency, frequency, 1e-9);
            }

            let members = |set: usize| (0..q.len()).filter(move |i| set >> i & 1 == 1);
            let is_minimal = |set: usize| {
                is_cut(all - set) && members(set).all(|i| !is_cut(all - set + (1 << i)))
            };
            let cuts = (1..=all)
                .filter(|&set| is_minimal(set))
                .map(|set| members(set).map(|i| q[i]).product());
            let likeliest = cuts
                .sorted_by(|a: &f64, b| b.total_cmp(a))
                .take(4)
                .collect_vec();
            assert_eq!(load.cuts.len(), likeliest.len());
            for (cut, chance) in load.cuts.iter().zip(likeliest) {
                close(cut.probability, chance, 1e-10);
                assert!(is_minimal(
                    cut.members
                        .iter()
                        .map(|name| 1 << name[1..].parse::<usize>().unwrap())
                        .sum()
                ));
            }
        }

        close(supply.unserved_demand, unserved, 1e-10);
        for (i, want) in at_risk.into_iter().enumerate() {
            let link = supply
                .links
                .iter()
                .find(|link| link.name == format!("c{i}"));
            let got = link.map_or(0.0, |link| link.at_risk);
            assert!(
                (got - want).abs() <= 1e-9 * want + 1e-20 * unserved,
                "c{i}: {got} is not {want}"
            );
        }
        if supply.saifi.is_some() {
            let customers: f64 = self.loads.iter().map(|load| load.1).sum();
            close(supply.saifi, HOURS_A_YEAR * outages / customers, 1e-9);
            close(supply.saidi, HOURS_A_YEAR * down / customers, 1e-9);
        }
    }
}

#[test]
fn every_figure_agrees_with_enumeration() {
    let options = SupplyOptions::default().weakest(usize::MAX).cuts(4);
    for seed in 0..150 {
        println!("seed {seed}");
        let sample = Sample::new(seed);
        let system = System::new(sample.model(), &Scenario::default()).unwrap();
        let data = || sample.data.iter();

        let repaired = system.supply_with(&options.clone().repair(true)).unwrap();
        assert!(repaired.saifi.is_some());
        sample.check(
            &repaired,
            &data()
                .map(|(rate, mttr)| rate * mttr / (1.0 + rate * mttr))
                .collect_vec(),
        );
        let mission = system.at(3.0).unwrap().supply_with(&options).unwrap();
        sample.check(
            &mission,
            &data()
                .map(|(rate, _)| -(-3.0 * rate).exp_m1())
                .collect_vec(),
        );
    }
}

#[test]
fn a_converted_network_has_the_same_supply() {
    let answer = |model: Model| {
        let system = System::new(model, &Scenario::default()).unwrap();
        system
            .supply_with(&SupplyOptions::default().repair(true))
            .unwrap()
    };
    for seed in 0..40 {
        let sample = Sample::new(seed);
        let want = answer(sample.model());
        for format in [Format::Toml, Format::Graphml] {
            let text = match sample.model().convert(format) {
                Err(_) if format == Format::Graphml && sample.risk.is_some() => continue,
                written => written.unwrap(),
            };
            let got = answer(Reader::default().parse(&text).unwrap());
            close(got.unserved_demand, want.unserved_demand.unwrap(), 1e-12);
            close(got.saifi, want.saifi.unwrap(), 1e-12);
        }
    }
}

/// Two meshes that pumps join, each with a source. The tables are large enough for several threads.
#[test]
fn each_load_of_a_mesh_agrees_with_the_sweep() {
    let (rows, columns) = (5, 8);
    let mut roll = dice(7);
    let mut table = "from,to,q,directed\n".to_owned();
    for vertex in 0..rows * columns {
        let right = (vertex % columns < columns - 1).then_some((vertex + 1, vertex % columns == 3));
        let below = (vertex / columns < rows - 1).then_some((vertex + columns, false));
        for (next, is_pump) in right.into_iter().chain(below) {
            table += &format!("{vertex},{next},0.0{},{is_pump}\n", 1 + roll(9));
        }
    }
    let reader = Reader::default().format(Format::Csv).sources(["0", "39"]);
    let system =
        |reader: Reader| System::new(reader.parse(&table).unwrap(), &Scenario::default()).unwrap();
    let supply = system(reader.clone()).supply().unwrap();
    assert_eq!(supply.loads.len(), 38);
    for load in supply.loads.iter().step_by(6) {
        let by_sweep = pathcut::ReliabilityOptions::default().method(pathcut::Method::Diagram);
        let one = system(reader.clone().sink(&load.vertex))
            .reliability_with(&by_sweep)
            .unwrap();
        close(load.unreliability, one.unreliability, 1e-10);
    }

    let loads_only = SupplyOptions::default().loads_only(true);
    for link in supply.links.iter().step_by(20) {
        let mended = system(reader.clone())
            .under(&Scenario::default().up(&link.name))
            .unwrap();
        let rest = mended.supply_with(&loads_only).unwrap();
        assert!(rest.links.is_empty() && rest.loads[0].cuts.is_empty());
        close(
            link.at_risk,
            supply.unserved_customers - rest.unserved_customers,
            1e-7,
        );
    }
}

//! Improves a tree of joins for as long as the caller wishes.
//!
//! A few joins bear nearly all the cost. So each round picks a join by its cost, grows a `window`
//! of the dearest joins around it, anneals that window alone, and keeps it if it got cheaper. Once
//! a tree has stopped gaining, another is tried, from a greedy order with random biases. The effort
//! is counted in steps and the seed is fixed, so the same tree is found on any machine.

use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};

use super::candidate::Candidate;
use super::window::Window;
use super::{Hypergraph, Price, Scope, Tree, greedy};
use crate::budget::Budget;
use crate::error::Result;

/// A factor's part of the greedy order's graph, and its tables in two trees.
const BYTES_PER_FACTOR: usize = 700;
/// The steps that a greedy tree takes for each factor.
const STEPS_PER_FACTOR: usize = 50;
/// Tables whose cost one step looks at, and the steps that it takes to bring one into a window.
const TABLES_PER_STEP: usize = 16;
const STEPS_PER_TABLE: usize = 20;
/// The most joins in a window. A large one can change the tree's shape, and a small one polishes.
const WINDOWS: [usize; 3] = [200, 400, 800];
/// A longer search affords slower cooling: each join gets so many moves, times the cube root of the
/// steps so far.
const SWEEPS: f64 = 2.0;
const FEWEST_SWEEPS: f64 = 32.0;
/// A tree is given up after so many rounds in which its cost has not fallen by this factor. The
/// best tree gets more rounds than one that lags.
const PATIENCE: [u32; 2] = [3, 8];
const CLEAR_GAIN: f64 = 0.9;
/// A bias adds up to so many times an index's fill.
const WIDEST_BIAS: f64 = 2.0;

/// A tree that is being annealed.
struct Attempt {
    tree: Candidate,
    rounds: u32,
    /// The round of its last clear gain, and its cost then.
    gained: (u32, f64),
}

/// The best tree so far. A window holds up to 64 `WORDS` indices.
pub(crate) struct Search<P, const WORDS: usize> {
    hypergraph: Hypergraph,
    price: P,
    widest: usize,
    /// Those of the first tree, which later ones vary.
    biases: Vec<f32>,
    best: Candidate,
    attempt: Option<Attempt>,
    random: Xoshiro256PlusPlus,
    steps: usize,
}

impl<P: Price, const WORDS: usize> Search<P, WORDS> {
    /// Starts from a greedy tree; none if that has a table of more than `widest` indices.
    pub fn new(
        hypergraph: Hypergraph,
        price: P,
        widest: usize,
        budget: &Budget,
    ) -> Result<Option<Self>> {
        budget.make_room(BYTES_PER_FACTOR * hypergraph.factors.len())?;
        let mut starts = Vec::new();
        for biases in first_biases(&hypergraph) {
            let tree = greedy::tree(&hypergraph, &biases, widest, budget)?;
            starts.extend(tree.map(|tree| (Candidate::new(&hypergraph, &tree, &price), biases)));
        }
        let cheapest = starts
            .into_iter()
            .min_by(|a, b| a.0.cost().total_cmp(&b.0.cost()));
        let Some((best, biases)) = cheapest else {
            return Ok(None);
        };
        Ok(Some(Self {
            attempt: Some(Attempt::new(best.clone())),
            hypergraph,
            price,
            widest,
            biases,
            best,
            random: Xoshiro256PlusPlus::seed_from_u64(0),
            steps: 0,
        }))
    }

    pub fn hypergraph(&self) -> &Hypergraph {
        &self.hypergraph
    }

    /// The price of all joins.
    pub fn cost(&self) -> f64 {
        self.best.cost() + P::PER_JOIN * self.hypergraph.factors.len() as f64
    }

    /// The steps that the search has taken.
    pub fn steps(&self) -> f64 {
        self.steps as f64
    }

    pub fn tree(&self) -> Tree {
        self.best.tree()
    }

    /// For each join, the scopes of its operands and of its result, and its price.
    pub fn priced_joins(&self) -> impl Iterator<Item = ([&Scope; 2], &Scope, f64)> {
        self.best.priced_joins()
    }

    /// Takes an index out of all tables, as when its value is given, and goes on from the best
    /// tree.
    pub fn remove(&mut self, index: u32) {
        for scope in &mut self.hypergraph.factors {
            scope.retain(|&other| other != index);
        }
        self.best = Candidate::new(&self.hypergraph, &self.best.tree(), &self.price);
        self.attempt = Some(Attempt::new(self.best.clone()));
    }

    /// Goes on until it has taken as many steps in all as `worthwhile` allows for the part of the
    /// cost that a better tree could save.
    pub fn improve(&mut self, worthwhile: &dyn Fn(f64) -> f64, budget: &Budget) -> Result<()> {
        loop {
            let allowed = worthwhile(self.best.cost());
            if self.steps() >= allowed || self.best.joins().len() < 2 {
                return Ok(());
            }
            budget.report("searching for a decomposition", self.steps(), Some(allowed));
            let steps = match self.attempt.take() {
                Some(attempt) => self.round(attempt),
                None => self.restart(budget)?,
            };
            self.steps += steps;
            budget.spend(steps)?;
        }
    }

    /// Begins with another greedy tree, and tells the steps that this took.
    fn restart(&mut self, budget: &Budget) -> Result<usize> {
        let spread = WIDEST_BIAS * share(&mut self.random);
        let bias = |first: &f32| first * (1.0 + spread * share(&mut self.random)) as f32;
        let biases: Vec<f32> = self.biases.iter().map(bias).collect();
        let tree = greedy::tree(&self.hypergraph, &biases, self.widest, budget)?;
        self.attempt =
            tree.map(|tree| Attempt::new(Candidate::new(&self.hypergraph, &tree, &self.price)));
        Ok(STEPS_PER_FACTOR * self.hypergraph.factors.len())
    }

    /// Anneals one window, and tells the steps that this took.
    fn round(&mut self, mut attempt: Attempt) -> usize {
        let tree = &mut attempt.tree;
        let seed = tree.join_at(share(&mut self.random));
        let most = WINDOWS[self.random.next_u32() as usize % WINDOWS.len()];
        let joins = tree.dearest_around(seed, most, Window::<WORDS>::INDICES);
        let sweeps = (SWEEPS * libm::cbrt(self.steps as f64)).max(FEWEST_SWEEPS);
        let moves = sweeps as usize * joins.len();

        let mut window =
            Window::<WORDS>::new(&self.hypergraph, &joins, |table| tree.describe(table));
        if window.anneal(&self.price, moves, &mut self.random) < tree.cost_of(&joins) {
            tree.replace(window.joins());
        }
        let steps = moves + STEPS_PER_TABLE * joins.len() + tree.joins().len() / TABLES_PER_STEP;

        let cost = tree.cost();
        if cost < self.best.cost() {
            self.best.clone_from(tree);
        }
        attempt.rounds += 1;
        if cost < CLEAR_GAIN * attempt.gained.1 {
            attempt.gained = (attempt.rounds, cost);
        }
        let patience = PATIENCE[usize::from(cost <= self.best.cost())];
        self.attempt = (attempt.rounds < attempt.gained.0 + patience).then_some(attempt);
        steps
    }
}

/// No biases at all; and if some factors have the flag, biases that leave their indices to the last.
/// The flag spreads to every later table, so it should come into few.
fn first_biases(hypergraph: &Hypergraph) -> Vec<Vec<f32>> {
    const LAST: f32 = 1e6;
    let unbiased = vec![1.0; hypergraph.marked.len()];
    let mut postponing = unbiased.clone();
    let is_flagged = |scope: &&Scope| hypergraph.flag.is_some_and(|flag| scope.contains(&flag));
    for &index in hypergraph.factors.iter().filter(is_flagged).flatten() {
        postponing[index as usize] = LAST;
    }
    let mut all = vec![unbiased, postponing];
    all.dedup();
    all
}

impl Attempt {
    fn new(tree: Candidate) -> Self {
        Self {
            gained: (0, tree.cost()),
            tree,
            rounds: 0,
        }
    }
}

/// A random number between 0 and 1.
fn share(random: &mut Xoshiro256PlusPlus) -> f64 {
    f64::from(random.next_u32()) / f64::from(u32::MAX)
}

//! The options that commands share.

use std::path::Path;
use std::time::Duration;

use itertools::Itertools;
use pathcut::{Budget, Error, Result, Scenario, Scope, Setting, System, With};

use crate::cli::input::{Input, Told};
use crate::cli::values::{assignment, seconds, size};
use crate::cli::{clock, output, progress};

// A model, a scenario and a budget.
#[derive(clap::Args)]
pub struct SystemArgs {
    #[command(flatten)]
    pub input: Input,
    #[command(flatten)]
    pub scenario: ScenarioArgs,
    #[command(flatten)]
    pub budget: BudgetArgs,
}

impl SystemArgs {
    /// The system at its mission time. Whatever a question of this scope does not read is named.
    pub fn load(&self, scope: Scope) -> Result<System> {
        self.load_for(scope, None)
    }

    /// The same for a command that writes a file, which must not be one of its inputs.
    pub fn load_for(&self, scope: Scope, output: Option<&Path>) -> Result<System> {
        self.load_by(|_| scope, output)
    }

    /// The same where the scope depends on the system.
    pub fn load_by(
        &self,
        scope: impl Fn(&System) -> Scope,
        output: Option<&Path>,
    ) -> Result<System> {
        self.load_under(&self.scenario.at_one_time()?, &scope, output)
    }

    /// The same at the first of any number of times.
    pub fn load_over_time(&self, scope: Scope, output: Option<&Path>) -> Result<System> {
        self.load_under(&self.scenario.at_first_time(), &|_| scope, output)
    }

    fn load_under(
        &self,
        scenario: &Scenario,
        scope: &dyn Fn(&System) -> Scope,
        output: Option<&Path>,
    ) -> Result<System> {
        let budget = self.budget.start();
        let model = self.input.read(&budget)?;
        output::protect(model.files(), output)?;

        let told = Told::all_of(&model);
        let system = System::new(model, scenario)?.within(budget);
        told.tell_rest(system.model());
        for unused in system.unused(scope(&system)) {
            output::warn(unused);
        }
        Ok(system)
    }
}

/// The times that a flag gives, in the system's unit.
pub fn times<'a>(
    system: &mut System,
    flag: Setting,
    texts: impl IntoIterator<Item = &'a String>,
) -> Result<Vec<f64>> {
    let told = Told::all_of(system.model());
    let times = texts.into_iter().map(|text| system.read_time(flag, text));
    let times = times.collect::<Result<_>>()?;
    told.tell_rest(system.model());
    Ok(times)
}

#[derive(clap::Args)]
#[command(next_help_heading = "Scenario")]
pub struct ScenarioArgs {
    /// Components without data work with this probability (a number or a symbol)
    #[arg(long, value_name = "P", allow_negative_numbers = true)]
    p: Option<String>,
    /// Components without data have failed with this probability
    #[arg(long, value_name = "Q", allow_negative_numbers = true)]
    q: Option<String>,
    /// Components without data fail at this constant rate, such as 1e-4, 2/year or 0.1/year/km
    #[arg(long, value_name = "L", allow_negative_numbers = true)]
    rate: Option<String>,
    /// Components without data fail at a constant rate, with this mean time to failure
    #[arg(long, value_name = "T", allow_negative_numbers = true)]
    mttf: Option<String>,
    /// Components without a mean time to repair have this one
    #[arg(long, value_name = "T", allow_negative_numbers = true)]
    mttr: Option<String>,
    /// Give a symbol or an Open-PSA parameter its value
    #[arg(long, value_name = "NAME=VALUE", value_parser = assignment)]
    set: Vec<(String, String)>,
    /// The mission time, such as 1000, 1000h or '2 years'
    #[arg(long, value_name = "T", allow_negative_numbers = true)]
    pub time: Vec<String>,
    /// Take a component or a block as working, or a gate or a house event as false
    #[arg(long, value_name = "NAME")]
    up: Vec<String>,
    /// Take a component or a block as failed, or a gate or a house event as true
    #[arg(long, value_name = "NAME")]
    down: Vec<String>,
    /// Take the dual structure, in which series and parallel change places
    #[arg(long)]
    dual: bool,
}

impl ScenarioArgs {
    /// The data that fill in, and the first `--time`, which suit any model.
    pub fn for_any_model(&self) -> Scenario {
        Scenario::default()
            .dual(self.dual)
            .with(self.p.as_ref(), Scenario::p)
            .with(self.q.as_ref(), Scenario::q)
            .with(self.rate.as_ref(), Scenario::rate)
            .with(self.mttf.as_ref(), Scenario::mttf)
            .with(self.mttr.as_ref(), Scenario::mttr)
            .with(self.time.first(), Scenario::mission_time)
    }

    fn at_first_time(&self) -> Scenario {
        for symbol in self.set.iter().map(|(symbol, _)| symbol).duplicates() {
            output::warn(format_args!(
                "--set gives `{symbol}` several values, and only the last has an effect"
            ));
        }
        self.for_any_model()
            .with(&self.set, |scenario, (symbol, value)| {
                scenario.set(symbol, value)
            })
            .with(&self.up, Scenario::up)
            .with(&self.down, Scenario::down)
    }

    pub fn at_one_time(&self) -> Result<Scenario> {
        if self.time.len() > 1 {
            return Err(Error::input("this command takes one --time")
                .help("`pathcut lifetime` takes several"));
        }
        Ok(self.at_first_time())
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Budgets")]
pub struct BudgetArgs {
    /// Threads to use [default: every core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    /// Memory to use, such as 500MB or 4GiB [default: three quarters of what is free]
    #[arg(long, value_name = "SIZE", value_parser = size)]
    max_memory: Option<usize>,
    /// Give up after this long
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
}

impl BudgetArgs {
    /// The budget, with its clock running from now.
    pub fn start(&self) -> Budget {
        let budget = Budget::default()
            .with(self.threads.map(usize::from), Budget::threads)
            .with(self.max_memory, Budget::max_process_memory)
            .with(self.timeout, Budget::timeout);
        if let Some(limit) = self.timeout {
            clock::watch(limit);
        }
        progress::watch(budget)
    }
}

//! The options that commands share.

use std::path::{Path, PathBuf};
use std::time::Duration;

use itertools::Itertools;
use pathcut::{Budget, Error, Result, Scenario, Scope, System};

use crate::input::Input;
use crate::{guards, output, progress};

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
        let system = self.load_under(&self.scenario.at_one_time()?, output)?;
        system.unused(scope).iter().for_each(output::warn);
        Ok(system)
    }

    pub fn load_under(&self, scenario: &Scenario, output: Option<&Path>) -> Result<System> {
        let budget = self.budget.start();
        let model = self.input.read(&budget)?;
        output::protect(model.files(), output)?;
        Ok(System::new(model, scenario)?.within(budget))
    }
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
    /// Components without data fail at this constant rate
    #[arg(long, value_name = "L", allow_negative_numbers = true)]
    rate: Option<String>,
    /// Give a symbol its value
    #[arg(long, value_name = "NAME=VALUE", value_parser = assignment)]
    set: Vec<(String, String)>,
    /// The mission time
    #[arg(long, value_name = "T", allow_negative_numbers = true)]
    pub time: Vec<f64>,
    /// Take a component as working; it leaves the sets
    #[arg(long, value_name = "NAME")]
    up: Vec<String>,
    /// Take a component as failed; it leaves the sets
    #[arg(long, value_name = "NAME")]
    down: Vec<String>,
}

impl ScenarioArgs {
    /// `--p`, `--q` and `--rate`, which suit any model.
    pub fn defaults(&self) -> Scenario {
        let scenario = self.p.iter().fold(Scenario::default(), Scenario::p);
        self.rate.iter().fold(self.q.iter().fold(scenario, Scenario::q), Scenario::rate)
    }

    /// Everything but `--time`, for commands that take several times.
    pub fn timeless(&self) -> Scenario {
        for symbol in self.set.iter().map(|(symbol, _)| symbol).duplicates() {
            output::warn(format_args!("--set gives `{symbol}` several values, and only the last has an effect"));
        }
        let mut scenario =
            self.set.iter().fold(self.defaults(), |scenario, (symbol, value)| scenario.set(symbol, value));
        scenario = self.up.iter().fold(scenario, Scenario::up);
        self.down.iter().fold(scenario, Scenario::down)
    }

    pub fn at_one_time(&self) -> Result<Scenario> {
        match self.time[..] {
            [] => Ok(self.timeless()),
            [time] => Ok(self.timeless().time(time)),
            _ => Err(Error::input("this command takes one --time").help("`pathcut lifetime` takes several")),
        }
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
        let mut budget = self.threads.iter().fold(Budget::default(), |budget, &count| budget.threads(count.into()));
        budget = self.max_memory.into_iter().fold(budget, Budget::max_process_memory);
        self.timeout.into_iter().for_each(guards::watch_clock);
        progress::watch(self.timeout.into_iter().fold(budget, Budget::timeout))
    }
}

fn assignment(text: &str) -> Result<(String, String), &'static str> {
    let (symbol, value) = text.split_once('=').ok_or("write it as NAME=VALUE")?;
    Ok((symbol.trim().to_owned(), value.to_owned()))
}

fn size(text: &str) -> Result<usize, String> {
    Budget::parse_size(text).map_err(|error| error.message().to_owned())
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let time = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    time.filter(|time| !time.is_zero()).ok_or("give a positive number of seconds")
}

/// Reads one of a few words, and lists them if it is none.
pub fn choice<T: std::str::FromStr<Err = Error>>(word: &str) -> Result<T, String> {
    word.parse().map_err(|error: Error| error.remedy().unwrap_or(error.message()).to_owned())
}

/// Reads `1000000` or `1e6`.
pub fn whole_number(text: &str) -> Result<u64, &'static str> {
    let rounded = || text.parse::<f64>().ok().filter(|n| n.fract() == 0.0 && (0.0..1e18).contains(n)).map(|n| n as u64);
    text.parse().ok().or_else(rounded).ok_or("give a whole number")
}

pub fn svg_file(name: &str) -> Result<PathBuf, String> {
    output_file(name, &["svg"])
}

/// A name without an extension will do, since `-` is standard output.
pub fn html_file(name: &str) -> Result<PathBuf, String> {
    output_file(name, &["html", "htm", ""])
}

/// Refuses a name that promises another format, which also keeps a slip from overwriting an input.
fn output_file(name: &str, extensions: &[&str]) -> Result<PathBuf, String> {
    let file = PathBuf::from(name);
    let fits = extensions.iter().any(|known| file.extension().unwrap_or_default().eq_ignore_ascii_case(known));
    fits.then_some(file).ok_or_else(|| format!("end the name in .{}", extensions[0]))
}

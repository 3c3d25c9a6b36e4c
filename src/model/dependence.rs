//! Rules by which components depend on each other. Members are indices of components.

use foldhash::HashSet;
use itertools::Itertools;
use serde::{Deserialize, Serialize};

use super::component::{Component, Failure};
use super::graph::{Part, Wiring};
use super::range::{Fault, Quantity, Range, whole_number};
use super::trains::Trains;
use crate::error::{Error, Result};
use crate::numeric::{Decimal, Probability};

/// The chance that a standby group's take-over succeeds.
pub(crate) const SWITCH: Quantity = Quantity::new("switch", Range::Probability);
/// The speed at which a waiting spare ages, from 0 (cold) to 1 (hot).
pub(crate) const DORMANT: Quantity = Quantity::new("dormant", Range::Probability);
/// What load sharing multiplies a hazard by.
pub(crate) const FACTOR: Quantity = Quantity::new("factor", Range::NotNegative);
/// The share of its members' hazard that a common cause has.
pub(crate) const BETA: Quantity = Quantity::new("beta", Range::Probability);

/// The relative error up to which two doubles count as the same number.
const ROUNDING: f64 = 1e-12;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Dependence {
    pub standby: Vec<Standby<Part>>,
    pub load_sharing: Vec<LoadSharing>,
    pub common_cause: Vec<CommonCause>,
    pub crews: Vec<Crew>,
}

/// Spares that take over when a running member fails. A member is a component, or a block that is a
/// whole train.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Standby<Member> {
    /// In the order in which they take over.
    pub members: Vec<Member>,
    pub running: usize,
    pub switch: f64,
    pub dormant: f64,
}

/// Once all of `failed` have failed, the hazard of `member` is multiplied by `factor`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct LoadSharing {
    pub failed: Vec<usize>,
    pub member: usize,
    pub factor: f64,
    /// Whether the member keeps its duty cycle.
    pub rests: bool,
}

/// The beta-factor model: a share `beta` of the hazard fails all members at once.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct CommonCause {
    pub members: Vec<usize>,
    pub beta: f64,
}

/// At most `size` of its members are in repair at once. The first to come is served first.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Crew {
    pub size: usize,
    pub members: Vec<usize>,
}

/// A rule, by its place in its list.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Rule {
    Standby(usize),
    LoadSharing(usize),
    CommonCause(usize),
    Crew(usize),
}

impl Standby<Part> {
    /// Whether some member is a block.
    pub fn has_trains(&self) -> bool {
        self.members
            .iter()
            .any(|member| matches!(member, Part::Block(_)))
    }

    /// Checks that it lists two or more members, and each once.
    pub fn check_members(&self, components: &[Component], wiring: &Wiring) -> Result<(), BadList> {
        check_names(
            self.members
                .iter()
                .map(|&member| wiring.name_of(member, components)),
            2,
        )
    }
}

impl<Member> Standby<Member> {
    /// The same rule with other members.
    pub fn with<Other>(&self, members: impl IntoIterator<Item = Other>) -> Standby<Other> {
        Standby {
            members: members.into_iter().collect(),
            running: self.running,
            switch: self.switch,
            dormant: self.dormant,
        }
    }

    /// Cold standby with a perfect switch, in which one member runs.
    pub fn of(members: Vec<Member>) -> Self {
        Self {
            members,
            running: 1,
            switch: 1.0,
            dormant: 0.0,
        }
    }

    /// Reads how many of the members run.
    pub fn running(&self, text: &str) -> Result<usize, Fault> {
        whole_number(text, self.members.len(), "let at most all the members run")
    }
}

impl LoadSharing {
    pub const FEWEST: usize = 1;
}

impl CommonCause {
    pub const FEWEST: usize = 2;
}

impl Crew {
    pub const FEWEST: usize = 1;

    /// Reads how many it can repair at once.
    pub fn size(text: &str) -> Result<usize, Fault> {
        whole_number(
            text,
            usize::MAX,
            "give the number of repairs that can go on at once",
        )
    }
}

/// What is wrong with a rule's list of components.
pub(crate) enum BadList {
    /// The item at this place repeats an earlier one.
    Repeats(usize, Error),
    TooShort(Fault),
}

impl BadList {
    /// The error, where the list under `key` has no place in a file.
    fn about(self, key: &str, names: &[&str]) -> Error {
        match self {
            Self::Repeats(_, error) => error,
            Self::TooShort(fault) => fault.of(format!("`{key}`"), &format!("{names:?}")),
        }
    }
}

/// Checks that a rule lists at least `fewest` of the components, and each once.
pub(crate) fn check_list(
    members: &[usize],
    fewest: usize,
    components: &[Component],
) -> Result<(), BadList> {
    check_names(
        members.iter().map(|&member| components[member].name()),
        fewest,
    )
}

fn check_names<'a>(names: impl Iterator<Item = &'a str>, fewest: usize) -> Result<(), BadList> {
    let mut seen = HashSet::default();
    if let Some((place, name)) = names.enumerate().find(|&(_, name)| !seen.insert(name)) {
        let error = Error::input(format!("`{name}` is listed twice")).help("list it once");
        return Err(BadList::Repeats(place, error));
    }
    if seen.len() < fewest {
        let fault = Fault::new(format!("the rule needs {fewest} or more"), "list them");
        return Err(BadList::TooShort(fault));
    }
    Ok(())
}

impl Dependence {
    /// Whether no rule ties failures together. Crews do so only under repair, and do not count.
    pub fn is_empty(&self) -> bool {
        self.standby.is_empty() && self.load_sharing.is_empty() && self.common_cause.is_empty()
    }

    /// The first rule that is wrong, or contradicts another or its members' data. `failure` gives
    /// each component's.
    pub fn contradiction(
        &self,
        components: &[Component],
        wiring: &Wiring,
        failure: &dyn Fn(usize) -> Failure,
    ) -> Option<(Rule, Error)> {
        if self.is_empty() && self.crews.is_empty() {
            return None;
        }
        let mut check = Check {
            components,
            failure,
            wiring,
            stands_by: HashSet::default(),
            has_crew: vec![false; components.len()],
            shared: vec![0.0; components.len()],
        };
        check.all(self).err()
    }
}

/// What the rules so far have said of each component.
struct Check<'a> {
    components: &'a [Component],
    failure: &'a dyn Fn(usize) -> Failure,
    wiring: &'a Wiring,
    stands_by: HashSet<Part>,
    has_crew: Vec<bool>,
    /// The sum of its betas.
    shared: Vec<f64>,
}

fn refuse(cause: String, remedy: &str) -> Result<()> {
    Err(Error::input(cause).help(remedy))
}

impl Check<'_> {
    fn all(&mut self, rules: &Dependence) -> Result<(), (Rule, Error)> {
        for (index, rule) in rules.standby.iter().enumerate() {
            self.standby(rule)
                .map_err(|error| (Rule::Standby(index), error))?;
        }
        let trains = Trains::of(rules, self.wiring, self.components.len());
        for (index, rule) in rules.standby.iter().enumerate() {
            self.trains(rule, &trains)
                .map_err(|error| (Rule::Standby(index), error))?;
        }
        for (index, rule) in rules.crews.iter().enumerate() {
            self.crew(rule)
                .map_err(|error| (Rule::Crew(index), error))?;
        }
        for (index, rule) in rules.load_sharing.iter().enumerate() {
            self.load_sharing(rule)
                .map_err(|error| (Rule::LoadSharing(index), error))?;
        }
        for (index, rule) in rules.common_cause.iter().enumerate() {
            self.common_cause(rule)
                .map_err(|error| (Rule::CommonCause(index), error))?;
        }
        Ok(())
    }

    fn name(&self, component: usize) -> &str {
        self.components[component].name()
    }

    fn list(&self, key: &str, members: &[usize], fewest: usize) -> Result<()> {
        if members
            .iter()
            .any(|&member| member >= self.components.len())
        {
            return Err(Error::input(format!("`{key}` of a rule is no component")));
        }
        let names = || {
            members
                .iter()
                .map(|&member| self.name(member))
                .collect_vec()
        };
        check_list(members, fewest, self.components).map_err(|bad| bad.about(key, &names()))
    }

    fn fail_at_a_time(&self, members: &[usize]) -> Result<()> {
        for &member in members {
            if matches!((self.failure)(member), Failure::Curve(_)) {
                let name = self.name(member);
                let cause = format!("`{name}` has no time of failure for the rule to act on");
                return refuse(cause, "give it a law");
            }
        }
        Ok(())
    }

    fn standby(&mut self, rule: &Standby<Part>) -> Result<()> {
        let exists = |member: &Part| match *member {
            Part::Component(component) => component < self.components.len(),
            Part::Block(block) => block < self.wiring.blocks.len(),
        };
        if !rule.members.iter().all(exists) {
            return Err(Error::input("`members` of a rule is no component"));
        }
        let name = |&member: &Part| self.wiring.name_of(member, self.components);
        let names = rule.members.iter().map(name).collect_vec();
        rule.check_members(self.components, self.wiring)
            .map_err(|bad| bad.about("members", &names))?;
        let running = rule.running.to_string();
        rule.running(&running)
            .map_err(|fault| fault.of("`running`", &running))?;
        SWITCH.check(rule.switch)?;
        DORMANT.check(rule.dormant)?;

        for (&member, name) in rule.members.iter().zip(names) {
            if !self.stands_by.insert(member) {
                let cause = format!("`{name}` is in two standby groups");
                return refuse(cause, "merge them; a member either runs or waits");
            }
        }
        Ok(())
    }

    fn trains(&self, rule: &Standby<Part>, trains: &Trains) -> Result<()> {
        for &member in &rule.members {
            if trains.is_nested(member) {
                let name = self.wiring.name_of(member, self.components);
                let cause =
                    format!("the block `{name}` stands by, and lies inside another that does");
                return refuse(cause, "let its components stand by in its place");
            }
            self.fail_at_a_time(&self.wiring.components_of(member))?;
        }
        Ok(())
    }

    fn crew(&mut self, rule: &Crew) -> Result<()> {
        self.list("members", &rule.members, Crew::FEWEST)?;
        let size = rule.size.to_string();
        Crew::size(&size).map_err(|fault| fault.of("`size`", &size))?;
        for &member in &rule.members {
            if std::mem::replace(&mut self.has_crew[member], true) {
                let cause = format!("`{}` is in two crews", self.name(member));
                return refuse(
                    cause,
                    "list each crew's `members`; without them it repairs all",
                );
            }
        }
        Ok(())
    }

    fn load_sharing(&self, rule: &LoadSharing) -> Result<()> {
        self.list("failed", &rule.failed, LoadSharing::FEWEST)?;
        self.list("member", &[rule.member], 1)?;
        FACTOR.check(rule.factor)?;

        let name = self.name(rule.member);
        if rule.failed.contains(&rule.member) {
            let cause = format!("`{name}` cannot take on load once it has failed itself");
            return refuse(cause, "take it out of `failed`");
        }
        let failure = (self.failure)(rule.member);
        if failure.is_fixed() || matches!(failure, Failure::Curve(_)) {
            let cause =
                format!("`{name}` has a probability but no hazard for load sharing to multiply");
            return refuse(cause, "give it a rate or a lifetime law");
        }
        self.fail_at_a_time(&rule.failed)
    }

    fn common_cause(&mut self, rule: &CommonCause) -> Result<()> {
        self.list("members", &rule.members, CommonCause::FEWEST)?;
        BETA.check(rule.beta)?;

        let has_data = |&member: &usize| (self.failure)(member) != Failure::Unknown;
        for (a, b) in rule
            .members
            .iter()
            .copied()
            .filter(has_data)
            .tuple_windows()
        {
            let duties_differ = self.components[a].duty != self.components[b].duty;
            if duties_differ || differ(&(self.failure)(a), &(self.failure)(b)) {
                let [a, b] = [a, b].map(|member| self.name(member));
                let cause = format!("`{a}` and `{b}` share a common cause, but not one law");
                return refuse(
                    cause,
                    "give all its members the same failure data and duty cycle",
                );
            }
        }

        for &member in &rule.members {
            self.shared[member] += rule.beta;
            if self.shared[member] > 1.0 + ROUNDING {
                let name = self.name(member);
                let cause =
                    format!("the common causes of `{name}` have a `beta` of more than 1 in all");
                return refuse(cause, "they are shares of one hazard; lower them");
            }
        }
        Ok(())
    }
}

/// Failure data that come to one number, which is unknown while it holds a symbol.
enum Constant {
    Unreliability(Option<f64>),
    Rate(Option<f64>),
}

impl Constant {
    fn of(failure: &Failure) -> Option<Self> {
        let complement = |p: &Decimal| Probability::with(true, p.clone()).rounded().q;
        Some(match failure {
            Failure::Works(p) => Self::Unreliability(p.number().map(complement)),
            Failure::Fails(q) => Self::Unreliability(q.number().map(Decimal::to_f64)),
            Failure::Rate(rate) => Self::Rate(rate.number().map(Decimal::to_f64)),
            Failure::Mttf(mean) => Self::Rate(Some(mean.to_f64().recip())),
            Failure::Law(law) => Self::Rate(Some(law.constant_rate()?)),
            Failure::Unknown | Failure::Curve(_) | Failure::Weibull(_) => return None,
        })
    }
}

/// Whether two components' data are known to differ, however they are written. Symbols may yet come
/// to agree.
fn differ(a: &Failure, b: &Failure) -> bool {
    use Constant::{Rate, Unreliability};
    match Constant::of(a).zip(Constant::of(b)) {
        Some((Unreliability(a), Unreliability(b)) | (Rate(a), Rate(b))) => {
            a.zip(b).is_some_and(|(a, b)| (a - b).abs() > ROUNDING * a)
        }
        Some(_) => true,
        None => a != b,
    }
}

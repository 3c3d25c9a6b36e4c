//! Rules of dependence by calls, with their members by name.

use foldhash::HashMap;

use super::vertices::strings;
use crate::error::{Error, Result};
use crate::model::dependence::{CommonCause, Crew, Dependence, LoadSharing, Standby};
use crate::model::{Component, Part, Wiring, copies};

/// Standby redundancy: spares that take over when a running member fails.
///
/// The members stay separate components, and the structure says how many are needed.
///
/// ```
/// use pathcut::{Formula, Model, Scenario, StandbyRule, System};
///
/// let model = Model::builder()
///     .system(Formula::any(["P1", "P2"]))
///     .standby(StandbyRule::new(["P1", "P2"]).switch(0.9))
///     .build()?;
/// let system = System::new(model, &Scenario::default().rate(1).time(1.0))?;
/// assert!((system.reliability()?.reliability - 1.9 * (-1.0_f64).exp()).abs() < 1e-9);
/// # Ok::<(), pathcut::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct StandbyRule {
    members: Vec<String>,
    /// The rule, but for its members.
    rule: Standby<()>,
}

impl StandbyRule {
    /// Two or more components or blocks, in the order in which they take over. Unless more is said, one runs,
    /// the switch is perfect, and spares do not age.
    pub fn new(members: impl IntoIterator<Item = impl ToString>) -> Self {
        Self {
            members: strings(members),
            rule: Standby::of(Vec::new()),
        }
    }

    /// How many members run at a time.
    #[must_use]
    pub fn running(mut self, running: usize) -> Self {
        self.rule.running = running;
        self
    }

    /// The chance that a take-over succeeds. If it does not, that spare is lost.
    #[must_use]
    pub fn switch(mut self, switch: f64) -> Self {
        self.rule.switch = switch;
        self
    }

    /// The speed at which a waiting spare ages, from 0 (cold) to 1 (hot).
    #[must_use]
    pub fn dormant(mut self, dormant: f64) -> Self {
        self.rule.dormant = dormant;
        self
    }
}

/// Load sharing: a component fails faster once others have failed.
///
/// ```
/// use pathcut::{Formula, LoadSharingRule, Model, Scenario, System};
///
/// let model = Model::builder()
///     .system(Formula::any(["A", "B"]))
///     .load_sharing(LoadSharingRule::new(["A"], "B", 2.0))
///     .load_sharing(LoadSharingRule::new(["B"], "A", 2.0))
///     .build()?;
/// let system = System::new(model, &Scenario::default().rate(1).time(1.0))?;
/// assert!((system.reliability()?.reliability - 3.0 * (-2.0_f64).exp()).abs() < 1e-9);
/// # Ok::<(), pathcut::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct LoadSharingRule {
    failed: Vec<String>,
    member: String,
    factor: f64,
    rests: bool,
}

impl LoadSharingRule {
    /// Once all of `failed` have failed, the hazard of `member` is multiplied by `factor`.
    pub fn new(
        failed: impl IntoIterator<Item = impl ToString>,
        member: impl ToString,
        factor: f64,
    ) -> Self {
        Self {
            failed: strings(failed),
            member: member.to_string(),
            factor,
            rests: true,
        }
    }

    /// Whether the member then keeps its duty cycle, as it does by default.
    #[must_use]
    pub fn rests(mut self, rests: bool) -> Self {
        self.rests = rests;
        self
    }
}

/// A common cause by the beta-factor model.
///
/// ```
/// use pathcut::{CommonCauseRule, Formula, Model, Scenario, System};
///
/// let model = Model::builder()
///     .system(Formula::any(["A", "B"]))
///     .common_cause(CommonCauseRule::new(["A", "B"], 1.0))
///     .build()?;
/// let system = System::new(model, &Scenario::default().q(0.25))?;
/// assert_eq!(system.reliability()?.unreliability, 0.25);
/// # Ok::<(), pathcut::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct CommonCauseRule {
    members: Vec<String>,
    beta: f64,
}

impl CommonCauseRule {
    /// The share `beta` of the hazard (of q, for fixed probabilities) fails all members at once.
    /// They must have the same failure data.
    pub fn new(members: impl IntoIterator<Item = impl ToString>, beta: f64) -> Self {
        Self {
            members: strings(members),
            beta,
        }
    }
}

/// A repair crew, which serves the first to come.
///
/// ```
/// use pathcut::{CrewRule, Formula, Model, Scenario, System};
///
/// let model = Model::builder().system(Formula::any(["A", "B"])).crew(CrewRule::new(1)).build()?;
/// let system = System::new(model, &Scenario::default().rate(1).mttr(1))?;
/// assert!((system.availability()?.unavailability - 0.4).abs() < 1e-15);
/// # Ok::<(), pathcut::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct CrewRule {
    size: usize,
    members: Option<Vec<String>>,
}

impl CrewRule {
    /// At most `size` components are in repair at once.
    pub fn new(size: usize) -> Self {
        Self {
            size,
            members: None,
        }
    }

    /// It repairs only these, and not all.
    #[must_use]
    pub fn members(mut self, members: impl IntoIterator<Item = impl ToString>) -> Self {
        self.members = Some(strings(members));
        self
    }
}

/// The rules that a builder was given.
#[derive(Clone, Debug, Default)]
pub(super) struct Rules {
    pub standby: Vec<StandbyRule>,
    pub load_sharing: Vec<LoadSharingRule>,
    pub common_cause: Vec<CommonCauseRule>,
    pub crews: Vec<CrewRule>,
}

impl Rules {
    /// The same rules with indices for names. The draft checks the rest.
    pub fn resolve(self, components: &[Component], wiring: &Wiring) -> Result<Dependence> {
        let index = Members::of(components, wiring);
        let mut dependence = Dependence::default();
        for StandbyRule { members, rule } in self.standby {
            let mut parts = Vec::new();
            for name in &members {
                parts.extend(index.in_standby(name)?);
            }
            dependence.standby.push(rule.with(parts));
        }
        for rule in self.load_sharing {
            dependence.load_sharing.push(LoadSharing {
                failed: index.find_all(&rule.failed)?,
                member: index.find(&rule.member)?,
                factor: rule.factor,
                rests: rule.rests,
            });
        }
        for CommonCauseRule { members, beta } in self.common_cause {
            let members = index.find_all(&members)?;
            dependence.common_cause.push(CommonCause { members, beta });
        }
        for CrewRule { size, members } in self.crews {
            let all = || Ok((0..components.len()).collect());
            let members = members.map_or_else(all, |names| index.find_all(&names))?;
            dependence.crews.push(Crew { size, members });
        }
        Ok(dependence)
    }
}

/// Finds the members of rules by their names. The name of an original stands for all its copies.
pub(crate) struct Members<'a> {
    named: HashMap<&'a str, Part>,
    copies: HashMap<&'a str, Vec<Part>>,
}

impl<'a> Members<'a> {
    pub fn of(components: &'a [Component], wiring: &'a Wiring) -> Self {
        let components = components
            .iter()
            .map(Component::name)
            .zip((0..).map(Part::Component));
        let blocks = wiring.blocks.iter().map(|block| block.name.as_str());
        let mut members = Self {
            named: HashMap::default(),
            copies: HashMap::default(),
        };
        for (name, part) in components.chain(blocks.zip((0..).map(Part::Block))) {
            members.named.insert(name, part);
            for original in copies::originals(name) {
                members.copies.entry(original).or_default().push(part);
            }
        }
        members
    }

    /// Members of a standby rule. A part of a copied block is refused, since one rule for each copy is
    /// as likely to be meant as one for them all.
    pub fn in_standby(&self, name: &str) -> Result<&[Part]> {
        let parts = self.parts(name)?;
        let first = copies::name(name, 1);
        if parts.len() == 1 || self.named.contains_key(first.as_str()) {
            return Ok(parts);
        }
        let is_first = |(_, part): &(&&str, &Part)| **part == parts[0];
        let example = self
            .named
            .iter()
            .find(is_first)
            .map_or(name, |(own, _)| own);
        let cause = format!(
            "`{name}` is in each copy of a block, so it is unclear whether they share their spares"
        );
        Err(Error::input(cause).help(format!(
            "name the copy, as in `{example}`; if each has its own spares, give each a rule"
        )))
    }

    /// Components or blocks.
    fn parts(&self, name: &str) -> Result<&[Part]> {
        let named = self.named.get(name).map(std::slice::from_ref);
        named
            .or(self.copies.get(name).map(Vec::as_slice))
            .ok_or_else(|| {
                Error::input(format!("no component is named `{name}`"))
                    .help("name a component, or for standby a block that the system uses")
                    .suggest(name, self.named.keys().copied())
            })
    }

    pub fn components(&self, name: &str) -> Result<Vec<usize>> {
        let component = |part: &Part| match *part {
            Part::Component(component) => Ok(component),
            Part::Block(_) => Err(
                Error::input(format!("`{name}` is a block, and no component"))
                    .help("only standby takes blocks; list its components"),
            ),
        };
        self.parts(name)?.iter().map(component).collect()
    }

    /// One component.
    pub fn find(&self, name: &str) -> Result<usize> {
        match self.components(name)?[..] {
            [only] => Ok(only),
            _ => Err(Error::input(format!("`{name}` has several copies"))
                .help("give each copy a rule of its own")),
        }
    }

    fn find_all(&self, names: &[String]) -> Result<Vec<usize>> {
        let mut all = Vec::new();
        for name in names {
            all.extend(self.components(name)?);
        }
        Ok(all)
    }
}

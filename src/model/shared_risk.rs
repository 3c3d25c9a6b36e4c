//! Shared risks: one component, such as a duct, whose failure takes others with it.
//!
//! Unlike a common cause, it is a component with data of its own, and so part of the structure:
//! each member stands in series with it.

use std::borrow::Cow;
use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::dependence::{BadList, Dependence, check_list};
use super::{Component, Logic, Wiring};
use crate::error::{Error, Result};

/// Both are indices of components.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct SharedRisk {
    pub cause: usize,
    pub members: Vec<usize>,
}

impl Wiring {
    /// The same system, with a block for each member in series with its causes.
    pub fn without_shared_risks(&self) -> Cow<'_, Self> {
        if self.shared_risks.is_empty() {
            return Cow::Borrowed(self);
        }
        let mut causes: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
        for risk in &self.shared_risks {
            for &member in &risk.members {
                causes.entry(member).or_default().push(risk.cause);
            }
        }
        let in_series = |(member, causes): (usize, Vec<usize>)| {
            (member, Logic::series([member].into_iter().chain(causes)))
        };
        Cow::Owned(self.substitute(causes.into_iter().map(in_series)))
    }

    /// The first shared risk that is wrong, or whose meaning is left open.
    pub fn wrong_shared_risk(
        &self,
        components: &[Component],
        rules: &Dependence,
    ) -> Option<(usize, Error)> {
        if self.shared_risks.is_empty() {
            return None;
        }
        let mut roles = vec![Role::Free; components.len()];
        let standing_by = rules.standby.iter().flat_map(|rule| &rule.members);
        let standing_by = standing_by.flat_map(|&member| self.components_of(member));
        let watched = rules.load_sharing.iter().flat_map(|rule| &rule.failed);
        for component in standing_by.chain(watched.copied()) {
            roles[component] = Role::Watched;
        }
        for risk in &self.shared_risks {
            if let Some(role) = roles.get_mut(risk.cause) {
                *role = Role::Cause;
            }
        }
        let mut risks = self.shared_risks.iter().enumerate();
        risks.find_map(|(index, risk)| Some((index, risk.check(components, &roles).err()?)))
    }
}

#[derive(Clone, Copy)]
enum Role {
    Free,
    Cause,
    /// Its failure sets off a rule of standby or of load sharing.
    Watched,
}

impl SharedRisk {
    fn check(&self, components: &[Component], roles: &[Role]) -> Result<()> {
        let mut all = self.members.iter().chain([&self.cause]);
        if all.any(|&component| component >= components.len()) {
            return Err(Error::input("a shared risk names no component"));
        }
        match check_list(&self.members, 1, components) {
            Ok(()) => {}
            Err(BadList::Repeats(_, error)) => return Err(error),
            Err(BadList::TooShort(fault)) => return Err(fault.of("`members`", "[]")),
        }
        for &member in &self.members {
            let name = components[member].name();
            let (cause, remedy) = match roles[member] {
                Role::Free => continue,
                Role::Cause => (
                    format!("`{name}` is both the cause of a shared risk and a member of one"),
                    "list under each cause all that fails with it",
                ),
                Role::Watched => (
                    format!("`{name}` shares a risk, and its failure also sets off a rule"),
                    "put the cause in series with it in the structure; then the rule does not see it",
                ),
            };
            return Err(Error::input(cause).help(remedy));
        }
        Ok(())
    }
}

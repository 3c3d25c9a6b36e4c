//! `[[standby]]`, `[[load_sharing]]`, `[[common_cause]]`, `[[crew]]` and `[[shared_risk]]`.

use super::item::Item;
use crate::error::{Error, Result};
use crate::model::builder::{Draft, Members, Scope};
use crate::model::dependence::{
    BETA, BadList, CommonCause, Crew, DORMANT, FACTOR, LoadSharing, Rule, SWITCH, Standby,
    check_list,
};
use crate::model::range::Quantity;
use crate::model::{Component, Part, Wiring};

pub(super) fn read(file: Item, draft: &mut Draft) -> Result<()> {
    read_dependence(file, draft)?;
    match draft.wrong_shared_risk() {
        Some((index, error)) => Err(tables(file, "shared_risk")?[index].blame(error)),
        None => Ok(()),
    }
}

/// Shared risks are part of the structure, so they are read with it.
pub(super) fn read_shared_risks(file: Item, scope: &mut Scope) -> Result<()> {
    for table in tables(file, "shared_risk")? {
        table.only(&["cause", "members"])?;
        let mut members = Vec::new();
        for item in table.required("members")?.list()? {
            members.extend(
                scope
                    .members(item.name()?)
                    .map_err(|error| item.blame(error))?,
            );
        }
        let cause = table.required("cause")?;
        scope
            .share_risk(cause.name()?, members)
            .map_err(|error| cause.blame(error))?;
    }
    Ok(())
}

/// The tables under `[[key]]`, or the one under `[key]`.
fn tables<'a>(file: Item<'a>, key: &str) -> Result<Vec<Item<'a>>> {
    match file.get(key) {
        Some(single) if single.value().is_table() => Ok(vec![single]),
        _ => file.list_at(key),
    }
}

fn read_dependence(file: Item, draft: &mut Draft) -> Result<()> {
    let standby = tables(file, "standby")?;
    let sharing = tables(file, "load_sharing")?;
    let common = tables(file, "common_cause")?;
    let crews = tables(file, "crew")?;
    if standby.is_empty() && sharing.is_empty() && common.is_empty() && crews.is_empty() {
        return Ok(());
    }

    let reader = RuleReader {
        components: &draft.components,
        members: Members::of(&draft.components, &draft.wiring),
        wiring: &draft.wiring,
    };
    let rules = &mut draft.dependence;
    for &table in &standby {
        rules.standby.push(reader.standby(table)?);
    }
    for &table in &sharing {
        rules.load_sharing.push(reader.load_sharing(table)?);
    }
    for &table in &common {
        rules.common_cause.push(reader.common_cause(table)?);
    }
    for &table in &crews {
        rules.crews.push(reader.crew(table)?);
    }

    match draft.contradiction() {
        None => Ok(()),
        Some((Rule::Standby(i), error)) => Err(standby[i].blame(error)),
        Some((Rule::LoadSharing(i), error)) => Err(sharing[i].blame(error)),
        Some((Rule::CommonCause(i), error)) => Err(common[i].blame(error)),
        Some((Rule::Crew(i), error)) => Err(crews[i].blame(error)),
    }
}

struct RuleReader<'a> {
    components: &'a [Component],
    wiring: &'a Wiring,
    members: Members<'a>,
}

impl RuleReader<'_> {
    fn standby(&self, table: Item) -> Result<Standby<Part>> {
        table.only(&["members", "running", SWITCH.key, DORMANT.key])?;
        let list = table.required("members")?;
        let mut members = Vec::new();
        // The item that names each member.
        let mut items = Vec::new();
        for item in list.list()? {
            members.extend(
                self.members
                    .in_standby(item.name()?)
                    .map_err(|error| item.blame(error))?,
            );
            items.resize(members.len(), item);
        }
        let mut rule = Standby::of(members);
        rule.check_members(self.components, self.wiring)
            .map_err(|bad| blame(bad, list, &items))?;
        if let Some(running) = table.get("running") {
            rule.running = rule
                .running(&running.scalar()?)
                .map_err(|fault| running.wrong(fault))?;
        }
        rule.switch = number(table, SWITCH.or(rule.switch))?;
        rule.dormant = number(table, DORMANT.or(rule.dormant))?;
        Ok(rule)
    }

    fn load_sharing(&self, table: Item) -> Result<LoadSharing> {
        table.only(&["failed", "member", FACTOR.key, "rests"])?;
        let failed = self.list(table.required("failed")?, LoadSharing::FEWEST)?;
        let rests = match table.get("rests") {
            Some(rests) => rests
                .value()
                .as_bool()
                .ok_or_else(|| rests.expected("true or false"))?,
            None => true,
        };
        // A rule may do nothing but end a duty cycle.
        let factor = number(table, if rests { FACTOR } else { FACTOR.or(1.0) })?;
        let member = self.member(table.required("member")?)?;
        Ok(LoadSharing {
            failed,
            member,
            factor,
            rests,
        })
    }

    fn common_cause(&self, table: Item) -> Result<CommonCause> {
        table.only(&["members", BETA.key])?;
        Ok(CommonCause {
            members: self.list(table.required("members")?, CommonCause::FEWEST)?,
            beta: number(table, BETA)?,
        })
    }

    fn crew(&self, table: Item) -> Result<Crew> {
        table.only(&["size", "members"])?;
        let size = table.required("size")?;
        Ok(Crew {
            size: Crew::size(&size.scalar()?).map_err(|fault| size.wrong(fault))?,
            members: match table.get("members") {
                Some(list) => self.list(list, Crew::FEWEST)?,
                None => (0..self.components.len()).collect(),
            },
        })
    }

    fn member(&self, item: Item) -> Result<usize> {
        self.members
            .find(item.name()?)
            .map_err(|error| item.blame(error))
    }

    fn list(&self, list: Item, fewest: usize) -> Result<Vec<usize>> {
        let mut members = Vec::new();
        let mut items = Vec::new();
        for item in list.list()? {
            members.extend(
                self.members
                    .components(item.name()?)
                    .map_err(|error| item.blame(error))?,
            );
            items.resize(members.len(), item);
        }
        check_list(&members, fewest, self.components).map_err(|bad| blame(bad, list, &items))?;
        Ok(members)
    }
}

fn blame(bad: BadList, list: Item, items: &[Item]) -> Error {
    match bad {
        BadList::Repeats(place, error) => items[place].blame(error),
        BadList::TooShort(fault) => list.wrong(fault),
    }
}

fn number(table: Item, quantity: Quantity) -> Result<f64> {
    match quantity.default {
        Some(default) if table.get(quantity.key).is_none() => Ok(default),
        _ => Ok(table
            .required(quantity.key)?
            .number(quantity.range)?
            .to_f64()),
    }
}

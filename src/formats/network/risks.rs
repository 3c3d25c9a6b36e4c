//! Shared-risk link groups: a column `srlg` that names the causes with which each link fails.

use foldhash::{HashMap, HashSet};

use crate::error::{Error, Result, Setting, say};
use crate::formats::missing;
use crate::model::builder::Draft;
use crate::model::range::Range;
use crate::model::{Component, Failure, Part, SharedRisk};

/// Adds a component for each cause, which has failed with the probability `q`. `links` has what
/// each link with risks carries, and the names of its causes.
pub(super) fn add(draft: &mut Draft, q: &str, links: &[(Option<Part>, &str)]) -> Result<()> {
    let flag = Setting::SrlgQ.subject();
    let q = Range::Probability
        .value(q)
        .map_err(|fault| fault.of(flag.clone(), q))?;

    let risks = &mut draft.wiring.shared_risks;
    let mut causes: Vec<Component> = Vec::new();
    let mut places: HashMap<&str, usize> = HashMap::default();
    for &(part, names) in links {
        let Some(Part::Component(member)) = part else {
            continue;
        };
        let is_name = |name: &&str| !missing::is_no_name(name) && !missing::is_doubtful_name(name);
        for name in names.split(';').map(str::trim).filter(is_name) {
            let place = *places.entry(name).or_insert(causes.len());
            if place == causes.len() {
                risks.push(SharedRisk {
                    cause: draft.components.len() + place,
                    members: Vec::new(),
                });
                causes.push(Component {
                    failure: Failure::Fails(q.clone()),
                    ..Component::named(name)
                });
            }
            risks[place].members.push(member);
        }
    }
    for risk in risks {
        risk.members.sort_unstable();
        risk.members.dedup();
    }

    let taken: HashSet<&str> = draft.components.iter().map(Component::name).collect();
    if let Some(twin) = causes.iter().find(|cause| taken.contains(cause.name())) {
        let cause = format!(
            "a shared risk and a link or a vertex are both named `{}`",
            twin.name
        );
        return Err(Error::input(cause).help("rename one of them"));
    }
    if let Some(list) = causes.iter().find(|cause| cause.name.contains([',', '|'])) {
        let name = &list.name;
        draft.warnings.push(format!(
            "`{name}` is taken as one shared risk; `;` parts several"
        ));
    }
    if causes.is_empty() {
        draft
            .warnings
            .say(say!("{} has no effect: no link has an `srlg`", flag));
    }
    draft.components.append(&mut causes);
    Ok(())
}

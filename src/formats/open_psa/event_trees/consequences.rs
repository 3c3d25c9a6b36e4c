//! Consequences, and groups of them, as the sequences that they come to.

use itertools::Itertools;

use super::layer::Layer;
use crate::error::Result;
use crate::formats::open_psa::elements::content;
use crate::formats::xml::Element;
use crate::model::order::{Cycle, inputs_first};
use crate::model::plant::{Consequence, Initiator};

pub(super) fn read(layer: &Layer, initiators: &[Initiator]) -> Result<Vec<Consequence>> {
    let mut all = Vec::new();
    for &element in &layer.consequences.all {
        all.push(Consequence {
            name: element.required("name")?.to_owned(),
            sequences: vec![sequence(element, layer, initiators)?],
        });
    }

    // Each group's members, as places among the consequences and then the groups.
    let groups = &layer.consequence_groups;
    let mut members = vec![Vec::new(); all.len()];
    for &group in &groups.all {
        let place = |member: Element| match member.tag() {
            "consequence" => layer.consequences.named_by(member, "name"),
            "consequence-group" => {
                Ok(layer.consequences.all.len() + groups.named_by(member, "name")?)
            }
            tag => Err(member.wrong(
                format!("<{tag}> is not supported in a group"),
                "list consequences",
            )),
        };
        members.push(content(group).map(place).try_collect()?);
        all.push(Consequence {
            name: group.required("name")?.to_owned(),
            sequences: Vec::new(),
        });
    }
    let order = inputs_first(all.len(), &(0..all.len()).collect_vec(), &|each| {
        members[each].clone()
    });
    let order = order.map_err(|Cycle(cycle)| {
        let cause = format!("the group `{}` is inside itself", all[cycle[0]].name);
        groups.all[cycle[0] - layer.consequences.all.len()].wrong(cause, "break the circle")
    })?;
    for group in order.into_iter().filter(|&each| !members[each].is_empty()) {
        let sequences = members[group]
            .iter()
            .flat_map(|&member| &all[member].sequences);
        all[group].sequences = sequences.copied().sorted().dedup().collect();
    }
    Ok(all)
}

fn sequence(
    consequence: Element,
    layer: &Layer,
    initiators: &[Initiator],
) -> Result<(usize, usize)> {
    let (Some(initiator), Some(sequence)) = (
        consequence.child("initiating-event"),
        consequence.child("sequence"),
    ) else {
        return Err(consequence.wrong(
            "this consequence is not understood",
            "give it an <initiating-event> and a <sequence>",
        ));
    };
    layer.initiators.named_by(initiator, "name")?;
    let [start, end] = [initiator.required("name")?, sequence.required("name")?];
    let places = initiators
        .iter()
        .position(|known| known.name == start)
        .and_then(|place| {
            Some((
                place,
                initiators[place]
                    .sequences
                    .iter()
                    .position(|known| known.name == end)?,
            ))
        });
    places.ok_or_else(|| {
        sequence.wrong(
            format!("`{start}` does not lead to `{end}`"),
            "name one of its sequences",
        )
    })
}

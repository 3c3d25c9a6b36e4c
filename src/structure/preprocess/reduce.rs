//! Shrinks a network: dead ends go, cut vertices split it, and links in series and in parallel
//! merge (Satyanarayana and Wood 1985 do the same for probabilities). Each round takes about linear
//! time, and few networks need more than two.

use std::collections::BTreeMap;
use std::mem::take;

use petgraph::unionfind::UnionFind;

use super::{Builder, Draft, Literal};
use crate::budget::Budget;
use crate::error::Result;
use crate::structure::network::Link;

/// The network as a series of literals and of cores that shrink no further.
pub(crate) fn reduce(
    draft: Draft,
    builder: &mut Builder,
    budget: &Budget,
) -> Result<(Vec<Literal>, Vec<Draft>)> {
    let mut series = Vec::new();
    let mut cores = Vec::new();
    let mut pending = vec![draft];
    while let Some(mut draft) = pending.pop() {
        budget.check()?;
        if let ([link], &[sink]) = (&draft.links[..], &draft.sinks[..])
            && sink != draft.source
            && link
                .arcs()
                .any(|(from, to, _)| (from, to) == (draft.source, sink))
        {
            series.extend([
                draft.vertices[draft.source],
                link.condition,
                draft.vertices[sink],
            ]);
            continue;
        }
        for &terminal in draft.sinks.iter().chain([&draft.source]) {
            series.push(std::mem::replace(
                &mut draft.vertices[terminal],
                Literal::TRUE,
            ));
        }
        let before = draft.links.len();
        contract(&mut draft);
        if !prune(&mut draft) {
            return Ok((vec![Literal::FALSE], Vec::new()));
        }
        merge(&mut draft, builder);
        let mut parts = draft.blocks();
        if parts.len() == 1 && parts[0].links.len() == before && parts[0].vertices.len() > 2 {
            cores.append(&mut parts);
        } else if parts.len() == 1 && parts[0].vertices.len() == 2 {
            let Draft { links, source, .. } = &parts[0];
            let out = links
                .iter()
                .flat_map(Link::arcs)
                .filter(|(from, ..)| from == source);
            series.push(builder.any(out.map(|(.., condition)| condition)));
        } else {
            pending.append(&mut parts);
        }
    }
    Ok((series, cores))
}

/// Perfect vertices are one vertex if a perfect two-way link joins them, or if the source always
/// reaches them.
fn contract(draft: &mut Draft) {
    let mut same = UnionFind::new(draft.vertices.len());
    let mut next = vec![Vec::new(); draft.vertices.len()];
    let perfect = |link: &&Link<Literal>| {
        [
            link.condition,
            draft.vertices[link.from],
            draft.vertices[link.to],
        ] == [Literal::TRUE; 3]
    };
    for link in draft.links.iter().filter(perfect) {
        for (from, to, _) in link.arcs() {
            next[from].push(to);
        }
        if link.two_way {
            same.union(link.from, link.to);
        }
    }
    let mut pending = vec![draft.source];
    while let Some(vertex) = pending.pop() {
        same.union(draft.source, vertex);
        pending.append(&mut next[vertex]);
    }
    let ends = draft
        .links
        .iter_mut()
        .flat_map(|link| [&mut link.from, &mut link.to]);
    for vertex in ends.chain(&mut draft.sinks).chain([&mut draft.source]) {
        *vertex = same.find_mut(*vertex);
    }
    draft.sinks.retain(|&sink| sink != draft.source);
    draft.sinks.sort_unstable();
    draft.sinks.dedup();
}

/// Drops links that lie on no walk from the source to a sink. False if a sink is out of reach.
fn prune(
    Draft {
        vertices,
        links,
        source,
        sinks,
    }: &mut Draft,
) -> bool {
    links.retain(|link| {
        let backwards = !link.two_way && (link.to == *source || sinks[..] == [link.from]);
        link.from != link.to
            && !backwards
            && ![link.condition, vertices[link.from], vertices[link.to]].contains(&Literal::FALSE)
    });
    let reach = |starts: &[usize], forwards: bool| {
        let mut next = vec![Vec::new(); vertices.len()];
        for (from, to, _) in links.iter().flat_map(Link::arcs) {
            if forwards {
                next[from].push(to)
            } else {
                next[to].push(from)
            }
        }
        let mut reached = vec![false; vertices.len()];
        let mut pending = starts.to_vec();
        while let Some(vertex) = pending.pop() {
            reached[vertex] = true;
            pending.append(&mut next[vertex]);
        }
        reached
    };
    let reached = reach(&[*source], true);
    let leads_on = reach(sinks, false);
    links.retain(|link| {
        [link.from, link.to]
            .iter()
            .all(|&end| reached[end] && leads_on[end])
    });
    sinks.iter().all(|&sink| reached[sink])
}

/// All links between a vertex and one neighbour.
#[derive(Clone, Copy)]
struct Bundle {
    /// The conditions of the two-way links, of those out to the neighbour, and of those back from
    /// it.
    both: Literal,
    out: Literal,
    back: Literal,
}

const NO_LINK: Bundle = Bundle {
    both: Literal::FALSE,
    out: Literal::FALSE,
    back: Literal::FALSE,
};

/// Merges links in parallel and in series, and drops dead ends, until none is left.
fn merge(draft: &mut Draft, builder: &mut Builder) {
    let mut around = vec![BTreeMap::<usize, Bundle>::new(); draft.vertices.len()];
    let add =
        |around: &mut [BTreeMap<usize, Bundle>], builder: &mut Builder, link: Link<Literal>| {
            let bundle = around[link.from].entry(link.to).or_insert(NO_LINK);
            let condition = if link.two_way {
                &mut bundle.both
            } else {
                &mut bundle.out
            };
            *condition = if *condition == Literal::FALSE {
                link.condition
            } else {
                builder.any([*condition, link.condition])
            };
            let mirrored = Bundle {
                both: bundle.both,
                out: bundle.back,
                back: bundle.out,
            };
            around[link.to].insert(link.from, mirrored);
        };
    for link in take(&mut draft.links) {
        add(&mut around, builder, link);
    }

    let mut terminal = vec![false; around.len()];
    for &vertex in draft.sinks.iter().chain([&draft.source]) {
        terminal[vertex] = true;
    }
    let mut pending: Vec<usize> = (0..around.len()).rev().collect();
    while let Some(vertex) = pending.pop() {
        if terminal[vertex] || around[vertex].len() > 2 {
            continue;
        }
        let sides: Vec<(usize, Bundle)> = around[vertex]
            .iter()
            .map(|(&other, &bundle)| (other, bundle))
            .collect();
        if let [first, second] = sides[..] {
            let Some(links) = in_series(first, draft.vertices[vertex], second, builder) else {
                continue;
            };
            for link in links {
                add(&mut around, builder, link);
            }
        }
        for other in take(&mut around[vertex]).into_keys() {
            around[other].remove(&vertex);
            pending.push(other);
        }
    }
    for (from, bundles) in around.iter().enumerate() {
        for (&to, bundle) in bundles {
            let both = if from < to {
                bundle.both
            } else {
                Literal::FALSE
            };
            let links = [(true, both), (false, bundle.out)].map(|(two_way, condition)| Link {
                from,
                to,
                two_way,
                condition,
            });
            draft.links.extend(
                links
                    .into_iter()
                    .filter(|link| link.condition != Literal::FALSE),
            );
        }
    }
}

/// The links that replace a vertex with two neighbours; none if they would have to share a literal.
fn in_series(
    (a, left): (usize, Bundle),
    vertex: Literal,
    (b, right): (usize, Bundle),
    builder: &mut Builder,
) -> Option<Vec<Link<Literal>>> {
    if [left.out, left.back, right.out, right.back] == [Literal::FALSE; 4] {
        return Some(vec![Link {
            from: a,
            to: b,
            two_way: true,
            condition: builder.all([left.both, vertex, right.both]),
        }]);
    }
    let mut across = |from, to, first: Bundle, second: Bundle| {
        let conditions = [
            builder.any([first.both, first.back]),
            vertex,
            builder.any([second.both, second.out]),
        ];
        Link {
            from,
            to,
            two_way: false,
            condition: builder.all(conditions),
        }
    };
    let mut links = vec![across(a, b, left, right), across(b, a, right, left)];
    links.retain(|link| link.condition != Literal::FALSE);
    let shared = vertex != Literal::TRUE
        || [left.both, right.both]
            .iter()
            .any(|condition| condition.term() != 0);
    (links.len() < 2 || !shared).then_some(links)
}

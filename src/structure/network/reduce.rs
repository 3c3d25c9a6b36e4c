//! Shrinks a network by Boolean identities, so that sets and importance still speak of the user's components, and
//! a component may appear in several places.

use std::collections::BTreeMap;
use std::mem::take;

use petgraph::unionfind::UnionFind;

use super::{Draft, Link, blocks};
use crate::budget::Budget;
use crate::error::Result;
use crate::structure::logic::{Builder, Signal};

/// The network as a series of signals and of cores that shrink no further.
pub(crate) fn reduce(draft: Draft, builder: &mut Builder, budget: &Budget) -> Result<(Vec<Signal>, Vec<Draft>)> {
    let (mut series, mut cores, mut pending) = (Vec::new(), Vec::new(), vec![draft]);
    while let Some(mut draft) = pending.pop() {
        budget.check()?;
        if let ([link], &[sink]) = (&draft.links[..], &draft.sinks[..])
            && sink != draft.source
            && link.arcs().any(|(from, to, _)| (from, to) == (draft.source, sink))
        {
            series.extend([draft.vertices[draft.source], link.gate, draft.vertices[sink]]);
            continue;
        }
        for &terminal in draft.sinks.iter().chain([&draft.source]) {
            series.push(std::mem::replace(&mut draft.vertices[terminal], Signal::TRUE));
        }
        let before = draft.links.len();
        contract(&mut draft);
        if !prune(&mut draft) {
            return Ok((vec![Signal::FALSE], Vec::new()));
        }
        merge(&mut draft, builder);
        let mut parts = blocks::split(&draft);
        if parts.len() == 1 && parts[0].links.len() == before && parts[0].vertices.len() > 2 {
            cores.append(&mut parts);
        } else if parts.len() == 1 && parts[0].vertices.len() == 2 {
            let Draft { links, source, .. } = &parts[0];
            let out = links.iter().flat_map(Link::arcs).filter(|(from, ..)| from == source);
            series.push(builder.any(out.map(|(.., gate)| gate)));
        } else {
            pending.append(&mut parts);
        }
    }
    Ok((series, cores))
}

/// Perfect vertices are one vertex if a perfect two-way link joins them, or if the source always reaches them.
fn contract(draft: &mut Draft) {
    let (mut same, mut next) = (UnionFind::new(draft.vertices.len()), vec![Vec::new(); draft.vertices.len()]);
    let perfect =
        |link: &&Link<Signal>| [link.gate, draft.vertices[link.from], draft.vertices[link.to]] == [Signal::TRUE; 3];
    for link in draft.links.iter().filter(perfect) {
        link.arcs().for_each(|(from, to, _)| next[from].push(to));
        if link.two_way {
            same.union(link.from, link.to);
        }
    }
    let mut pending = vec![draft.source];
    while let Some(vertex) = pending.pop() {
        same.union(draft.source, vertex);
        pending.append(&mut next[vertex]);
    }
    let ends = draft.links.iter_mut().flat_map(|link| [&mut link.from, &mut link.to]);
    ends.chain(&mut draft.sinks).chain([&mut draft.source]).for_each(|vertex| *vertex = same.find_mut(*vertex));
    draft.sinks.retain(|&sink| sink != draft.source);
    draft.sinks.sort_unstable();
    draft.sinks.dedup();
}

/// Drops links that lie on no walk from the source to a sink. False if a sink is out of reach.
fn prune(Draft { vertices, links, source, sinks }: &mut Draft) -> bool {
    links.retain(|link| {
        let backwards = !link.two_way && (link.to == *source || sinks[..] == [link.from]);
        link.from != link.to
            && !backwards
            && ![link.gate, vertices[link.from], vertices[link.to]].contains(&Signal::FALSE)
    });
    let reach = |starts: &[usize], forwards: bool| {
        let mut next = vec![Vec::new(); vertices.len()];
        for (from, to, _) in links.iter().flat_map(Link::arcs) {
            if forwards { next[from].push(to) } else { next[to].push(from) }
        }
        let (mut reached, mut pending) = (vec![false; vertices.len()], starts.to_vec());
        while let Some(vertex) = pending.pop() {
            reached[vertex] = true;
            pending.append(&mut next[vertex]);
        }
        reached
    };
    let (reached, leads_on) = (reach(&[*source], true), reach(sinks, false));
    links.retain(|link| [link.from, link.to].iter().all(|&end| reached[end] && leads_on[end]));
    sinks.iter().all(|&sink| reached[sink])
}

/// All links between a vertex and one neighbour.
#[derive(Clone, Copy)]
struct Bundle {
    both: Signal,
    out: Signal,
    back: Signal,
}

const NO_LINK: Bundle = Bundle { both: Signal::FALSE, out: Signal::FALSE, back: Signal::FALSE };

/// Merges links in parallel and in series, and drops dead ends, until none is left.
fn merge(draft: &mut Draft, builder: &mut Builder) {
    let mut around = vec![BTreeMap::<usize, Bundle>::new(); draft.vertices.len()];
    let add = |around: &mut [BTreeMap<usize, Bundle>], builder: &mut Builder, link: Link<Signal>| {
        let bundle = around[link.from].entry(link.to).or_insert(NO_LINK);
        let gate = if link.two_way { &mut bundle.both } else { &mut bundle.out };
        *gate = if *gate == Signal::FALSE { link.gate } else { builder.any([*gate, link.gate]) };
        let mirrored = Bundle { both: bundle.both, out: bundle.back, back: bundle.out };
        around[link.to].insert(link.from, mirrored);
    };
    take(&mut draft.links).into_iter().for_each(|link| add(&mut around, builder, link));

    let mut terminal = vec![false; around.len()];
    draft.sinks.iter().chain([&draft.source]).for_each(|&vertex| terminal[vertex] = true);
    let mut pending: Vec<usize> = (0..around.len()).rev().collect();
    while let Some(vertex) = pending.pop() {
        if terminal[vertex] || around[vertex].len() > 2 {
            continue;
        }
        let sides: Vec<(usize, Bundle)> = around[vertex].iter().map(|(&other, &bundle)| (other, bundle)).collect();
        if let [first, second] = sides[..] {
            let Some(links) = in_series(first, draft.vertices[vertex], second, builder) else { continue };
            links.into_iter().for_each(|link| add(&mut around, builder, link));
        }
        for other in take(&mut around[vertex]).into_keys() {
            around[other].remove(&vertex);
            pending.push(other);
        }
    }
    for (from, bundles) in around.iter().enumerate() {
        for (&to, bundle) in bundles {
            let both = if from < to { bundle.both } else { Signal::FALSE };
            let links = [(true, both), (false, bundle.out)].map(|(two_way, gate)| Link { from, to, two_way, gate });
            draft.links.extend(links.into_iter().filter(|link| link.gate != Signal::FALSE));
        }
    }
}

/// The links that replace a vertex with two neighbours; none if they would have to share a signal.
fn in_series(
    (a, left): (usize, Bundle),
    vertex: Signal,
    (b, right): (usize, Bundle),
    builder: &mut Builder,
) -> Option<Vec<Link<Signal>>> {
    if [left.out, left.back, right.out, right.back] == [Signal::FALSE; 4] {
        return Some(vec![Link { from: a, to: b, two_way: true, gate: builder.all([left.both, vertex, right.both]) }]);
    }
    let mut across = |from, to, first: Bundle, second: Bundle| {
        let gates = [builder.any([first.both, first.back]), vertex, builder.any([second.both, second.out])];
        Link { from, to, two_way: false, gate: builder.all(gates) }
    };
    let mut links = vec![across(a, b, left, right), across(b, a, right, left)];
    links.retain(|link| link.gate != Signal::FALSE);
    let shared = vertex != Signal::TRUE || [left.both, right.both].iter().any(|gate| gate.term() != 0);
    (links.len() < 2 || !shared).then_some(links)
}

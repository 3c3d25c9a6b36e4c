//! The five ways to write `[system]` or a block.

use itertools::Itertools;

use super::item::Item;
use crate::error::{Error, Result};
use crate::formats::syntax::chain::{self, Step};
use crate::formats::syntax::formula;
use crate::model::builder::{DiagramDraft, NetworkDraft, Scope};
use crate::model::range::Range;
use crate::model::{Link, Load, Logic, Style, SuccessGraph, TerminalChoice, Vertex};

/// Each form, with the keys that go with it.
const FORMS: [(&str, &[&str]); 5] = [
    ("formula", &[]),
    ("diagram", &["junctions", "needs"]),
    (
        "links",
        &[
            "source",
            "sources",
            "sink",
            "terminals",
            "failing",
            "vertices",
        ],
    ),
    ("paths", &[]),
    ("cuts", &[]),
];

/// The keys with which a block asks for copies.
pub(super) const COPY_KEYS: [&str; 2] = ["count", "shared"];

/// `others` are the keys that the table may have beside its structure.
pub(super) fn read(table: Item, others: &[&str], scope: &mut Scope) -> Result<SuccessGraph> {
    let form = form(table, others)?;
    match form.key {
        "formula" => formula::parse(
            form.text()?,
            &|error, span| form.blame_within(error, span),
            scope,
        ),
        "diagram" => diagram(table, form, scope),
        "links" => network(table, form, scope),
        _ => sets(form, scope),
    }
}

/// The entry that holds the structure. Every other must go with it.
fn form<'a>(table: Item<'a>, besides: &[&str]) -> Result<Item<'a>> {
    let mut keys = Vec::new();
    for (form, others) in FORMS {
        keys.push(form);
        keys.extend(others);
    }
    keys.extend(besides);
    table.only(&keys)?;

    let is_form = |item: &Item| FORMS.iter().any(|(form, _)| *form == item.key);
    let Some(form) = table.entries()?.find(is_form) else {
        let error = Error::input(format!("`{}` has no structure", table.key))
            .help("give it a `formula`, `diagram`, `links`, `paths` or `cuts`");
        return Err(table.blame_key(error));
    };
    for item in table
        .entries()?
        .filter(|item| item.key != form.key && !besides.contains(&item.key))
    {
        let help = match FORMS.iter().find(|(_, others)| others.contains(&item.key)) {
            Some(&(owner, _)) if owner == form.key => continue,
            Some((owner, _)) => format!("it belongs with `{owner}`"),
            None => "keep one, or make the other a block".into(),
        };
        let cause = format!("`{}` does not go with `{}`", item.key, form.key);
        return Err(item.blame_key(Error::input(cause).help(help)));
    }
    Ok(form)
}

/// Paths are series systems in parallel, and cuts are parallel systems in series.
fn sets(family: Item, scope: &mut Scope) -> Result<SuccessGraph> {
    let of_paths = family.key == "paths";
    let mut logic = Logic::new();
    let mut sets = Vec::new();
    for set in family.list()? {
        let mut members = Vec::new();
        for member in set.list()? {
            let name = member.name()?;
            let part = scope.resolve(name).map_err(|error| member.blame(error))?;
            members.push(logic.mention(name, part));
        }
        sets.push(logic.joined(&members, of_paths));
    }
    let top = logic.joined(&sets, !of_paths);
    Ok(logic.finish(top))
}

fn steps<'a>(line: Item<'a>, style: Style) -> Result<Vec<Step<'a>>> {
    chain::parse(line.text()?, style, &|error, span| {
        line.blame_within(error, span)
    })
}

/// A line that is written twice adds nothing, though it looks like a second, redundant branch.
fn warn_of_repeated_line(lines: Item, scope: &mut Scope) -> Result<()> {
    let texts: Vec<&str> = lines.list()?.into_iter().map(Item::text).try_collect()?;
    if let Some(line) = texts
        .into_iter()
        .duplicates_by(|text| text.replace(' ', ""))
        .next()
    {
        let warning =
            format!("the line `{line}` stands twice, and adds nothing: one name is one component");
        scope.warnings.push(warning);
    }
    Ok(())
}

fn diagram(table: Item, lines: Item, scope: &mut Scope) -> Result<SuccessGraph> {
    let mut draft = DiagramDraft::default();
    let junctions = table.list_at("junctions")?;
    for junction in &junctions {
        draft
            .declare_junction(junction.name()?, scope)
            .map_err(|error| junction.blame(error))?;
    }

    warn_of_repeated_line(lines, scope)?;
    for line in lines.list()? {
        let mut before = None;
        for Step {
            arrow,
            vertex,
            place,
        } in steps(line, Style::Diagram)?
        {
            let tag = place.as_ref().map(|place| &*place.text);
            let here = draft
                .vertex(&vertex.text, tag, scope)
                .map_err(|error| line.blame_within(error, vertex.span))?;
            if let Some((arrow, before)) = arrow.zip(before) {
                let (from, to) = arrow.ends(before, here);
                draft.arrow(from, to, arrow.two_way);
            }
            before = Some(here);
        }
    }

    for junction in junctions {
        draft
            .find(junction.name()?, "junctions")
            .map_err(|error| junction.blame(error))?;
    }
    let terminals = draft.terminals().map_err(|error| lines.blame_key(error))?;
    for need in table.entries_at("needs")? {
        let vertex = draft
            .find(need.key, "needs")
            .map_err(|error| need.blame_key(error))?;
        draft
            .set_needs(vertex, &need.scalar()?)
            .map_err(|fault| need.wrong(fault))?;
    }
    Ok(draft.finish(terminals, scope))
}

fn network(table: Item, lines: Item, scope: &mut Scope) -> Result<SuccessGraph> {
    let mut draft = NetworkDraft::default();
    warn_of_repeated_line(lines, scope)?;
    for line in lines.list()? {
        add_links(line, &mut draft, scope)?;
    }
    draft
        .check_not_empty()
        .map_err(|error| lines.blame(error))?;

    for vertex in table.list_at("failing")? {
        draft
            .let_fail(vertex.name()?, scope)
            .map_err(|error| vertex.blame(error))?;
    }
    for entry in table.entries_at("vertices")? {
        let vertex = draft.vertex_mut(entry.key, "vertices");
        describe(vertex.map_err(|error| entry.blame_key(error))?, entry)?;
    }
    let terminals = terminals(table, lines, &draft)?;
    let place = table.get("terminals").unwrap_or(lines);
    draft.finish(&terminals).map_err(|error| place.blame(error))
}

/// Reads a vertex's load and its coordinates.
fn describe(vertex: &mut Vertex, entry: Item) -> Result<()> {
    entry.only(&["customers", "demand", "x", "y"])?;
    let amount = |key| match entry.get(key) {
        Some(item) => Ok::<_, Error>(item.number(Range::NotNegative)?.to_f64()),
        None => Ok(0.0),
    };
    vertex.load = Load {
        customers: amount("customers")?,
        demand: amount("demand")?,
    };
    if entry.get("x").or(entry.get("y")).is_some() {
        let coordinate = |key| Ok::<_, Error>(entry.required(key)?.number(Range::Any)?.to_f64());
        vertex.position = Some((coordinate("x")?, coordinate("y")?));
    }
    Ok(())
}

fn add_links(line: Item, draft: &mut NetworkDraft, scope: &mut Scope) -> Result<()> {
    let mut before = None;
    for step in steps(line, Style::Network)? {
        let here = draft.vertex(&step.vertex.text);
        if let Some((arrow, before)) = step.arrow.zip(before) {
            let (from, to) = arrow.ends(before, here);
            let mut link = Link {
                part: None,
                two_way: arrow.two_way,
            };
            if let Some(name) = arrow.carries {
                let part = scope.resolve(&name.text);
                link.part = Some(part.map_err(|error| line.blame_within(error, name.span))?);
            }
            draft.link(from, to, link);
        }
        before = Some(here);
    }
    Ok(())
}

/// Each name is looked up here already, so that a wrong one is pointed at.
fn terminals(table: Item, lines: Item, draft: &NetworkDraft) -> Result<TerminalChoice> {
    let terminal = |item: Item| {
        let name = item.name()?;
        draft
            .find(name, item.key)
            .map_err(|error| item.blame(error))?;
        Ok::<_, Error>(name.to_owned())
    };
    let mut choice = TerminalChoice {
        source: table.get("source").map(terminal).transpose()?,
        sink: table.get("sink").map(terminal).transpose()?,
        ..TerminalChoice::default()
    };
    if let Some(sources) = table.get("sources") {
        choice.sources = Some(sources.list()?.into_iter().map(terminal).try_collect()?);
    }
    match table.get("terminals") {
        Some(all) if all.value().as_str() == Some("all") => choice.all = true,
        Some(other) if !other.value().is_array() => {
            return Err(other.expected("a list of vertices, or \"all\""));
        }
        Some(several) => {
            choice.several = Some(several.list()?.into_iter().map(terminal).try_collect()?);
        }
        None if choice.source.is_some() && choice.sink.is_some() => {}
        // A network of supply needs no sink.
        None if choice.sources.is_some() => {}
        None => {
            let error = Error::input("the network lacks its terminals");
            return Err(lines
                .blame_key(error.help("give `source` and `sink`, or `terminals`, or `sources`")));
        }
    }
    Ok(choice)
}

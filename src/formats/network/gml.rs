//! GML, as NetworkX, igraph, yEd, Gephi and the Internet Topology Zoo write it.

use std::borrow::Cow;

use foldhash::HashSet;

use super::attributes::{self, Attributes};
use super::raw_graph::{DEEPEST, Naming, RawGraph};
use crate::error::Result;
use crate::model::data::{Attribute, Span};

const FORM: &str =
    r#"GML looks like graph [ node [ id 0 label "s" ] … edge [ source 0 target 1 p 0.9 ] ]"#;

/// A key with its value, which is a text or a list.
#[derive(Default)]
struct Entry<'a> {
    key: &'a str,
    text: &'a str,
    list: Vec<Entry<'a>>,
    span: Span,
}

impl<'a> Entry<'a> {
    fn all(&self, key: &str) -> impl Iterator<Item = &Self> {
        self.list
            .iter()
            .filter(move |entry| entry.key.eq_ignore_ascii_case(key))
    }

    fn get(&self, key: &str) -> Option<&Self> {
        self.all(key).next()
    }

    /// The text under a key that must come exactly once.
    fn required(&self, key: &str, network: &RawGraph) -> Result<String> {
        let mut found = self.all(key);
        if let (Some(only), None) = (found.next(), found.next()) {
            return Ok(unescape(only.text).into_owned());
        }
        let cause = format!("this {} needs one `{key}`", self.key);
        Err(network.wrong(cause, FORM, self.span.clone()))
    }

    fn attributes(&self) -> Vec<Attribute<'a>> {
        let mut list = Vec::new();
        let mut lists = [
            ("pos", String::new()),
            ("times", String::new()),
            ("reliability", String::new()),
        ];
        for entry in &self.list {
            // NetworkX writes a list by repeating its key.
            match lists.iter_mut().find(|(key, _)| *key == entry.key) {
                _ if entry.text.starts_with("_networkx")
                    || ["node", "edge", "duty", "test"].contains(&entry.key) => {}
                Some((_, items)) => items.extend([entry.text, " "]),
                _ => attributes::set(
                    &mut list,
                    entry.key,
                    unescape(entry.text),
                    entry.span.clone(),
                ),
            }
        }
        for (key, items) in lists.into_iter().filter(|(_, items)| !items.is_empty()) {
            attributes::set(&mut list, key, items, self.span.clone());
        }
        let tables = self.all("duty").chain(self.all("test"));
        for (table, side) in
            tables.flat_map(|table| table.list.iter().map(move |side| (table, side)))
        {
            attributes::set(
                &mut list,
                format!("{}.{}", table.key, side.key),
                side.text,
                side.span.clone(),
            );
        }
        list
    }
}

/// The entities for the characters from `À` to `ÿ`, in their order.
const LATIN_ENTITIES: &str = "\
    Agrave Aacute Acirc Atilde Auml Aring AElig Ccedil Egrave Eacute Ecirc Euml Igrave Iacute \
    Icirc Iuml ETH Ntilde Ograve Oacute Ocirc Otilde Ouml times Oslash Ugrave Uacute Ucirc Uuml \
    Yacute THORN szlig agrave aacute acirc atilde auml aring aelig ccedil egrave eacute ecirc \
    euml igrave iacute icirc iuml eth ntilde ograve oacute ocirc otilde ouml divide oslash ugrave \
    uacute ucirc uuml yacute thorn yuml";

/// Replaces `&amp;`, `&#252;` and their like.
fn unescape(text: &str) -> Cow<'_, str> {
    let Some((first, rest)) = text.split_once('&') else {
        return text.into();
    };
    let mut plain = first.to_owned();
    for piece in rest.split('&') {
        if let Some((name, after)) = piece.split_once(';')
            && let Some(character) = entity(name)
        {
            plain.push(character);
            plain.push_str(after);
        } else {
            plain.push('&');
            plain.push_str(piece);
        }
    }
    plain.into()
}

/// The character that `&name;` stands for.
fn entity(name: &str) -> Option<char> {
    if let Some(code) = name.strip_prefix('#') {
        let code = match code.strip_prefix(['x', 'X']) {
            Some(hex) => u32::from_str_radix(hex, 16),
            None => code.parse(),
        };
        return char::from_u32(code.ok()?);
    }
    match name {
        "amp" => Some('&'),
        "quot" => Some('"'),
        "lt" => Some('<'),
        "gt" => Some('>'),
        "apos" => Some('\''),
        _ => {
            let place = LATIN_ENTITIES.split(' ').position(|known| known == name)?;
            ('À'..='ÿ').nth(place)
        }
    }
}

/// The next token's place: a bracket, a text in quotes, or a word. It is empty at the end.
fn token(text: &str, from: usize) -> Span {
    let mut rest = text[from..].trim_start();
    while rest.starts_with('#') {
        rest = rest
            .split_once('\n')
            .map_or("", |(_, after)| after)
            .trim_start();
    }
    let length = match rest.as_bytes().first() {
        Some(b'[' | b']') => Some(1),
        Some(b'"') => rest[1..].find('"').map(|inner| inner + 2),
        _ => rest.find(|c: char| c.is_whitespace() || "[]\"".contains(c)),
    };
    let start = text.len() - rest.len();
    start..start + length.unwrap_or(rest.len())
}

/// The whole file, as an entry without a key.
fn parse<'a>(text: &'a str, network: &RawGraph) -> Result<Entry<'a>> {
    let mut outer = Vec::new();
    let mut at = 0;
    let mut current = Entry::default();
    loop {
        let span = token(text, at);
        let key = &text[span.clone()];
        at = span.end;
        if key.is_empty() && outer.is_empty() {
            return Ok(current);
        } else if key.is_empty() {
            return Err(network.wrong(
                "this list is never closed",
                "the file seems to be cut short",
                current.span,
            ));
        } else if let Some(parent) = outer.pop_if(|_| key == "]") {
            let closed = std::mem::replace(&mut current, parent);
            current.list.push(closed);
            continue;
        } else if !key.starts_with(|c: char| c.is_alphabetic() || c == '_') {
            return Err(network.wrong("expected a key here", FORM, span));
        }

        let value = token(text, at);
        at = value.end;
        let entry = Entry {
            key,
            text: &text[value.clone()],
            list: Vec::new(),
            span: span.start..value.end,
        };
        match entry.text.as_bytes() {
            [b'['] if outer.len() >= DEEPEST => return Err(network.too_deep(value)),
            [b'['] => outer.push(std::mem::replace(&mut current, entry)),
            [b'"', .., b'"'] => current.list.push(Entry {
                text: &entry.text[1..entry.text.len() - 1],
                ..entry
            }),
            [] | [b']'] | [b'"', ..] => {
                return Err(network.wrong(format!("`{key}` has no whole value"), FORM, span));
            }
            _ => current.list.push(entry),
        }
    }
}

pub(super) fn read(text: &str, network: &mut RawGraph) -> Result<()> {
    let file = parse(text, network)?;
    let graph = file
        .get("graph")
        .ok_or_else(|| network.wrong("the file has no `graph`", FORM, 0..0))?;
    if let Some(second) = file.all("graph").nth(1) {
        return Err(network.wrong(
            "the file holds several graphs",
            "keep one in each file",
            second.span.clone(),
        ));
    }

    let from_yed = file
        .get("creator")
        .is_some_and(|creator| creator.text.contains("yFiles"));
    let about = graph.attributes();
    let attributes = Attributes {
        list: &about,
        locate: network.locate,
        clock: &network.clock,
    };
    network.directed = attributes.flag("directed")?.unwrap_or(false);
    network.naming = Naming::Labels;
    network.set_about(about);

    read_vertices(graph, from_yed, network)?;
    for edge in graph.all("edge") {
        read_link(edge, from_yed, network)?;
    }
    Ok(())
}

fn read_vertices(graph: &Entry, from_yed: bool, network: &mut RawGraph) -> Result<()> {
    let mut linked = HashSet::default();
    if from_yed {
        for edge in graph.all("edge") {
            let ends = edge.all("source").chain(edge.all("target"));
            linked.extend(ends.map(|end| end.text));
        }
    }

    for node in graph.all("node") {
        let id = node.required("id", network)?;
        // A group is a frame around other vertices, and a vertex itself only if a link ends at it.
        let is_group = from_yed && node.get("isGroup").is_some_and(|group| group.text == "1");
        if is_group && !linked.contains(id.as_str()) {
            continue;
        }

        let mut list = node.attributes();
        let coordinate = |key| node.get("graphics")?.get(key)?.text.parse::<f64>().ok();
        if let Some((x, y)) = coordinate("x").zip(coordinate("y")) {
            // yEd counts y downwards.
            let y = if from_yed { -y } else { y };
            attributes::set(&mut list, "pos", format!("{x},{y}"), node.span.clone());
        }
        network.declare(&id, &list, node.span.clone())?;
    }
    Ok(())
}

fn read_link(edge: &Entry, from_yed: bool, network: &mut RawGraph) -> Result<()> {
    let end = |key| network.declared(&edge.required(key, network)?, edge.span.clone());
    let mut ends = [end("source")?, end("target")?];
    let mut list = edge.attributes();
    if from_yed
        && network.directed
        && let Some(graphics) = edge.get("graphics")
    {
        let has_head = |end| graphics.get(end).is_some_and(|head| head.text != "none");
        let heads = ["sourceArrow", "targetArrow"].map(has_head);
        let directed = network.follow_arrows(heads, &mut ends);
        attributes::set(&mut list, "directed", directed, edge.span.clone());
    }
    network.link(ends, &list, edge.span.clone())
}

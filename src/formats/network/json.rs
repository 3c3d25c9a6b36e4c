//! Node-link JSON, as NetworkX, D3 and Gephi write it.

use std::borrow::Cow;
use std::fmt;

use itertools::Itertools;
use serde::de::{Deserialize, Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use super::attributes::{self, Attributes};
use super::raw_graph::RawGraph;
use crate::error::{Error, Result};
use crate::model::data::keys::inner_keys;
use crate::model::data::{Attribute, Locate, Span};

const FORM: &str = concat!(
    r#"node-link JSON looks like {"nodes": [{"id": "s"}, …], "#,
    r#""edges": [{"source": "s", "target": "t"}, …]}"#,
);

/// An object's entries in order. Values stay as written, which keeps their digits and their places.
struct Object<'a>(Vec<(Cow<'a, str>, &'a RawValue)>);

impl<'a> Deserialize<'a> for Object<'a> {
    fn deserialize<D: Deserializer<'a>>(deserializer: D) -> Result<Self, D::Error> {
        struct Entries;
        impl<'a> Visitor<'a> for Entries {
            type Value = Object<'a>;

            fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
                f.write_str("an object")
            }

            fn visit_map<M: MapAccess<'a>>(self, mut map: M) -> Result<Object<'a>, M::Error> {
                let mut entries = Vec::new();
                while let Some((key, value)) = map.next_entry()? {
                    entries.push((scalar(key), value));
                }
                Ok(Object(entries))
            }
        }
        deserializer.deserialize_map(Entries)
    }
}

impl<'a> Object<'a> {
    /// The value under the earliest of these keys, unless it is null.
    fn get(&self, keys: &[&str]) -> Option<&'a RawValue> {
        let under = |key: &&str| {
            self.0
                .iter()
                .rfind(|(known, _)| known.eq_ignore_ascii_case(key))
        };
        keys.iter()
            .find_map(under)
            .map(|&(_, value)| value)
            .filter(|value| value.get() != "null")
    }
}

/// A string's text, or any other value as written. A list is written as a Python tuple, which it
/// was if it is an id.
fn scalar(value: &RawValue) -> Cow<'_, str> {
    let written = value.get();
    match written.as_bytes() {
        [b'"', .., b'"'] if !written.contains('\\') => written[1..written.len() - 1].into(),
        [b'"', ..] => serde_json::from_str::<String>(written).map_or(written.into(), Cow::Owned),
        [b'[', .., b']'] => {
            let mut items = written[1..written.len() - 1].split(',').map(str::trim);
            format!("({})", items.join(", ")).into()
        }
        _ if written == "null" => "".into(),
        _ => written.into(),
    }
}

/// Python writes `NaN` and `Infinity`, which JSON lacks. Their stand-ins are as long, so that
/// places stay.
fn without_python_numbers(text: &str) -> Cow<'_, str> {
    if !text.contains("NaN") && !text.contains("Infinity") {
        return text.into();
    }
    let mut mended = String::with_capacity(text.len());
    let mut rest = text;
    while !rest.is_empty() {
        let open = rest.find('"').unwrap_or(rest.len());
        mended += &rest[..open]
            .replace("NaN", "\"\" ")
            .replace("-Infinity", "\"-inf\"   ")
            .replace("Infinity", "\"inf\"   ");
        let end = open + string_length(&rest[open..]);
        mended += &rest[open..end];
        rest = &rest[end..];
    }
    mended.into()
}

/// The length of the string that a text starts with, with its quotes. All of it if it never closes.
fn string_length(text: &str) -> usize {
    let mut at = 1;
    while let Some(byte) = text.as_bytes().get(at) {
        match byte {
            b'"' => return at + 1,
            b'\\' => at += 2,
            _ => at += 1,
        }
    }
    text.len()
}

struct Json<'a> {
    text: &'a str,
    locate: Locate<'a>,
}

impl<'a> Json<'a> {
    fn span(&self, part: &str) -> Span {
        let start = part.as_ptr().addr() - self.text.as_ptr().addr();
        start..start + part.len()
    }

    fn parse<T: Deserialize<'a>>(&self, part: &'a str) -> Result<T> {
        serde_json::from_str(part).map_err(|cause| self.malformed(part, &cause))
    }

    /// The parser's error in a part of the text, at its place in the whole.
    fn malformed(&self, part: &str, cause: &serde_json::Error) -> Error {
        let lines_before = part
            .split_inclusive('\n')
            .take(cause.line().saturating_sub(1));
        let line_start: usize = lines_before.map(str::len).sum();
        let offset = line_start + cause.column().saturating_sub(1);
        let at = self.span(part).start + offset.min(part.len());

        let message = cause.to_string();
        let message = message
            .rsplit_once(" at line ")
            .map_or(&*message, |(message, _)| message);
        let error = Error::input(format!("this is not node-link JSON: {message}")).help(FORM);
        (self.locate)(error, at..at + 1)
    }

    /// A vertex or a link, with any attributes that it keeps in an inner object.
    fn item(&self, value: &'a RawValue) -> Result<Object<'a>> {
        let mut item = self.parse(value.get())?;
        self.lift(&mut item, &["attributes", "data", "metadata"])?;
        Ok(item)
    }

    /// Brings the entries of an inner object up beside the object's own, which outrank them.
    fn lift(&self, object: &mut Object<'a>, keys: &[&str]) -> Result<()> {
        if let Some(inner) = object.get(keys)
            && inner.get().starts_with('{')
        {
            let Object(entries) = self.parse(inner.get())?;
            object.0.splice(..0, entries);
        }
        Ok(())
    }

    fn attributes(&self, of: &Object<'a>) -> Result<Vec<Attribute<'a>>> {
        let mut list = Vec::new();
        for (key, value) in &of.0 {
            let span = self.span(value.get());
            if !inner_keys(key).is_empty() && value.get().starts_with('{') {
                for (side, value) in self.parse::<Object>(value.get())?.0 {
                    attributes::set(
                        &mut list,
                        format!("{key}.{side}"),
                        scalar(value),
                        span.clone(),
                    );
                }
            } else if attributes::known(key).is_some() || !is_long(value) {
                attributes::set(&mut list, key.clone(), scalar(value), span);
            } else if value.get() != "null" {
                // It is only named, and may be as long as the list of all links.
                list.push(Attribute::new(key.clone(), "", span));
            }
        }
        Ok(list)
    }
}

pub(super) fn read(text: &str, network: &mut RawGraph) -> Result<()> {
    let text = without_python_numbers(text);
    let json = Json {
        text: &text,
        locate: network.locate,
    };
    let mut root: Object = json.parse(&text)?;
    json.lift(&mut root, &["graph"])?;
    json.lift(&mut root, &["elements"])?;
    json.read_about(&root, network)?;

    let nodes: Vec<&RawValue> = match root.get(&["nodes", "vertices"]) {
        Some(nodes) => json.parse(nodes.get())?,
        None => Vec::new(),
    };
    let has_both = root.get(&["edges"]).is_some() && root.get(&["links"]).is_some();
    let Some(links) = root.get(&["edges", "links"]).filter(|_| !has_both) else {
        return Err(network.wrong("the graph needs one list, `edges` or `links`", FORM, 0..1));
    };
    for (index, &node) in nodes.iter().enumerate() {
        json.read_vertex(node, index, network)?;
    }

    let ends = Ends {
        listed: nodes.len(),
        by_place: network
            .nodes
            .iter()
            .all(|node| node.id.parse::<f64>().is_err()),
    };
    for link in json.parse::<Vec<&RawValue>>(links.get())? {
        json.read_link(link, &ends, network)?;
    }
    Ok(())
}

/// How links name their ends.
struct Ends {
    /// How many vertices the file lists. If none, links bring their own.
    listed: usize,
    /// Whether a number is a place in that list, as in older files, since no id is a number.
    by_place: bool,
}

impl<'a> Json<'a> {
    /// Reads what is said of the whole graph.
    fn read_about(&self, root: &Object<'a>, network: &mut RawGraph) -> Result<()> {
        let about = self.attributes(root)?;
        // graphology keeps the kind of graph among its options.
        let options = root
            .get(&["options"])
            .and_then(|options| self.parse::<Object>(options.get()).ok());
        let kind = options
            .and_then(|options| options.get(&["type"]))
            .map(scalar);
        let by_options = matches!(kind.as_deref(), Some("directed" | "mixed"));

        let attributes = Attributes {
            list: &about,
            locate: self.locate,
            clock: &network.clock,
        };
        network.directed = attributes.directed()?.unwrap_or(by_options);
        network.set_about(about);
        Ok(())
    }

    fn read_vertex(
        &self,
        written: &'a RawValue,
        index: usize,
        network: &mut RawGraph,
    ) -> Result<usize> {
        let span = self.span(written.get());
        if !written.get().starts_with('{') {
            return network.declare(&scalar(written), &[], span);
        }
        let node = self.item(written)?;
        let id = match node.get(&["id", "key", "name", "label"]) {
            Some(id) => scalar(id),
            None => index.to_string().into(),
        };
        network.declare(&id, &self.attributes(&node)?, span)
    }

    fn read_link(&self, written: &'a RawValue, ends: &Ends, network: &mut RawGraph) -> Result<()> {
        let link = self.item(written)?;
        let span = self.span(written.get());
        let mut end = |keys: &[&str]| {
            let Some(end) = link.get(keys) else {
                let cause = format!("this link has no `{}`", keys[0]);
                return Err(network.wrong(cause, FORM, span.clone()));
            };
            match end.get().parse() {
                Ok(place) if ends.by_place && place < ends.listed => Ok(place),
                _ if ends.listed == 0 => Ok(network.vertex_in_cell(&scalar(end))),
                _ => network.declared(&scalar(end), self.span(end.get())),
            }
        };
        let ends = [end(&["source", "from"])?, end(&["target", "to"])?];

        let mut list = self.attributes(&link)?;
        if link
            .get(&["undirected"])
            .is_some_and(|flag| flag.get() == "true")
        {
            attributes::set(&mut list, "directed", "false", span.clone());
        }
        network.link(ends, &list, span)
    }
}

fn is_long(value: &RawValue) -> bool {
    value.get().starts_with(['[', '{'])
}

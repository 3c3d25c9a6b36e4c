//! XML within stated limits, with errors that point at an element.

use roxmltree::{Document, Node, ParsingOptions};

use crate::error::{Error, Result, Source};
use crate::model::data::Span;

/// How deep elements may nest.
const DEEPEST: u16 = 10_000;

/// How many bytes entities may expand to.
const MOST_EXPANDED: usize = 100 << 20;

/// How many references the parser follows from one reference to an entity.
const NESTED_REFERENCES: usize = 256;

pub(super) struct Xml<'a> {
    pub source: &'a Source,
    document: Document<'a>,
    /// Blank lines before the declaration, which XML forbids and people leave.
    skipped: usize,
}

#[derive(Clone, Copy)]
pub(super) struct Element<'a> {
    pub xml: &'a Xml<'a>,
    node: Node<'a, 'a>,
}

impl<'a> Xml<'a> {
    pub fn parse(source: &'a Source) -> Result<Self> {
        let text = source.text.trim_start();
        let skipped = source.text.len() - text.len();
        let too_expanded = || {
            Error::limit(format!(
                "the XML entities of `{}` expand too far",
                source.name
            ))
            .help("they may nest 10 deep and come to 100 MB; write their text in place")
        };
        if expansion(text) > MOST_EXPANDED {
            return Err(too_expanded());
        }

        let options = ParsingOptions {
            allow_dtd: true,
            ..ParsingOptions::default()
        };
        let document =
            Document::parse_with_options(text, options).map_err(|cause| match cause {
                roxmltree::Error::EntityReferenceLoop(_) => too_expanded(),
                _ => malformed(source, skipped, &cause),
            })?;
        let xml = Self {
            source,
            document,
            skipped,
        };
        xml.check_depth()?;
        Ok(xml)
    }

    fn check_depth(&'a self) -> Result<()> {
        let mut depths: Vec<u16> = Vec::new();
        for node in self.document.descendants() {
            let depth = node
                .parent()
                .map_or(0, |parent| depths[parent.id().get_usize()] + 1);
            if depth > DEEPEST && node.is_element() {
                let error = Error::limit(format!("elements nest more than {DEEPEST} deep"))
                    .help("define inner parts apart, and refer to them");
                return Err(Element { xml: self, node }.blame(error));
            }
            depths.push(depth);
        }
        Ok(())
    }

    pub fn root(&'a self) -> Element<'a> {
        Element {
            xml: self,
            node: self.document.root_element(),
        }
    }
}

/// An upper bound on the work of expanding entities, which the parser bounds for each reference but
/// not in all.
fn expansion(text: &str) -> usize {
    let mut declared = 0_usize;
    let mut longest = 0;
    let mut nested = false;
    let mut rest = text;
    while let Some((_, declaration)) = rest.split_once("<!ENTITY") {
        let Some(quote) = declaration.find(['"', '\'']) else {
            break;
        };
        let value = declaration[quote + 1..]
            .split(&declaration[quote..=quote])
            .next()
            .unwrap_or_default();
        declared += 1;
        longest = longest.max(value.len());
        nested |= value.contains('&');
        rest = &declaration[quote..];
    }
    if declared == 0 {
        return 0;
    }
    (longest + declared)
        .saturating_mul(if nested { NESTED_REFERENCES } else { 1 })
        .saturating_mul(text.matches('&').count())
}

/// The parser's error at its place, with a remedy for the usual slips.
fn malformed(source: &Source, skipped: usize, cause: &roxmltree::Error) -> Error {
    use roxmltree::Error::*;
    let text = &source.text[skipped..];
    let place = cause.pos();
    let line: usize = text
        .split_inclusive('\n')
        .take(place.row as usize - 1)
        .map(str::len)
        .sum();
    let column: usize = text[line..]
        .chars()
        .take(place.col as usize - 1)
        .map(char::len_utf8)
        .sum();
    let at = skipped + line + column;

    let (at, help) = match cause {
        NoRootNode => (0, "the file holds no XML element"),
        UnclosedRootNode | UnexpectedEndOfStream => (
            source.text.trim_end().len(),
            "the file seems to be cut short",
        ),
        UnknownEntityReference(..) => (
            at,
            "write the character itself; entities from other files are not read",
        ),
        MalformedEntityReference(_) => (at, "write `&` as `&amp;`"),
        _ => (
            at,
            "close every tag, and put every attribute's value in straight quotes",
        ),
    };
    let message = cause.to_string().replace(&format!(" at {place}"), "");
    Error::input(format!("this is not valid XML: {message}"))
        .help(help)
        .at(source, at..at + 1)
}

impl<'a> Element<'a> {
    /// Its name, without any namespace.
    pub fn tag(self) -> &'a str {
        self.node.tag_name().name()
    }

    /// An attribute's value, trimmed.
    pub fn get(self, name: &str) -> Option<&'a str> {
        self.node
            .attributes()
            .find(|attribute| attribute.name() == name)
            .map(|attribute| attribute.value().trim())
    }

    /// An attribute's value, which must not be empty.
    pub fn required(self, name: &str) -> Result<&'a str> {
        match self.get(name) {
            Some(value) if !value.is_empty() => Ok(value),
            _ => Err(self.wrong(
                format!("<{}> lacks `{name}`", self.tag()),
                format!("add {name}=\"…\""),
            )),
        }
    }

    pub fn children(self) -> impl DoubleEndedIterator<Item = Self> + Clone {
        self.node
            .children()
            .filter(Node::is_element)
            .map(move |node| Self { node, ..self })
    }

    pub fn child(self, tag: &str) -> Option<Self> {
        self.children().find(|child| child.tag() == tag)
    }

    /// It and every element inside it.
    pub fn descendants(self) -> impl Iterator<Item = Self> {
        self.node
            .descendants()
            .filter(Node::is_element)
            .map(move |node| Self { node, ..self })
    }

    /// Its own text, which comments may have cut into pieces.
    pub fn text(self) -> std::borrow::Cow<'a, str> {
        let mut pieces = self
            .node
            .children()
            .filter(Node::is_text)
            .filter_map(|node| node.text());
        let first = pieces.next().unwrap_or_default();
        let rest: String = pieces.collect();
        if rest.is_empty() {
            first.trim().into()
        } else {
            format!("{first}{rest}").trim().to_owned().into()
        }
    }

    /// What tells it from every other element, of any file.
    pub fn id(self) -> (usize, u32) {
        (std::ptr::from_ref(self.xml).addr(), self.node.id().get())
    }

    pub fn span(self) -> Span {
        let range = self.node.range();
        range.start + self.xml.skipped..range.end + self.xml.skipped
    }

    pub fn blame(self, error: Error) -> Error {
        error.at(self.xml.source, self.span())
    }

    /// An error in this element.
    pub fn wrong(self, message: impl Into<String>, help: impl Into<String>) -> Error {
        self.blame(Error::input(message).help(help))
    }
}

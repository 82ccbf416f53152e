//! An XML document as a small tree whose elements know their lines.

use std::sync::Arc;

use ignidg_input::{Node, Place, Result, TextFile};

use crate::read::session::check_limit;

const MAX_DEPTH: usize = 64;
const MAX_NODES: u32 = 4_000_000;
/// The parser compares each attribute of a tag with all the others.
const MAX_TAG_BYTES: usize = 4096;

pub(super) struct Element {
    pub name: String,
    pub text: String,
    pub children: Vec<Element>,
    pub place: Place,
    attributes: Vec<(String, String)>,
}

pub(super) fn parse(file: &Arc<TextFile>) -> Result<Element> {
    let file = &TextFile::new(&file.name, &escape_ampersands(&file.text));
    let line_of = file.line_finder();
    check_nesting(file, &line_of)?;
    let text = file.text.trim_start();
    let skipped = file.text.len() - text.len();
    let options = roxmltree::ParsingOptions { nodes_limit: MAX_NODES, ..Default::default() };
    let document = roxmltree::Document::parse_with_options(text, options).map_err(|error| match error {
        roxmltree::Error::DtdDetected => file
            .place(line_of(file.text.find("<!DOCTYPE").unwrap_or(0)))
            .error("XML entities and DTDs are not accepted"),
        roxmltree::Error::UnclosedRootNode | roxmltree::Error::UnexpectedEndOfStream => {
            file.place(line_of(file.text.trim_end().len())).error("not valid XML: the file is cut short")
        }
        _ => file
            .place(line_of(skipped) - 1 + error.pos().row as usize)
            .error(format!("not valid XML: {error}")),
    })?;
    Ok(Element::new(document.root_element(), &|offset| file.place(line_of(skipped + offset))))
}

/// Cantera wrote `&` in names without escaping it.
fn escape_ampersands(text: &str) -> String {
    let is_reference = |after: &str| {
        let name = after.find(|c: char| !c.is_ascii_alphanumeric() && c != '#').unwrap_or(0);
        name > 0 && after[name..].starts_with(';')
    };
    let mut pieces = text.split('&');
    let first = pieces.next().unwrap_or_default();
    std::iter::once(first)
        .chain(pieces.flat_map(|after| [if is_reference(after) { "&" } else { "&amp;" }, after]))
        .collect()
}

/// The parser recurses, so the depth is checked before it runs.
fn check_nesting(file: &Arc<TextFile>, line_of: &impl Fn(usize) -> usize) -> Result<()> {
    let mut depth = 0_usize;
    let mut at = 0;
    while let Some(offset) = file.text[at..].find('<') {
        at += offset;
        let rest = &file.text[at..];
        let opaque = [("<!--", "-->"), ("<![CDATA[", "]]>"), ("<?", "?>"), ("<!", ">")];
        if let Some((open, close)) = opaque.iter().find(|(open, _)| rest.starts_with(open)) {
            at += rest[open.len()..].find(close).map_or(rest.len(), |end| open.len() + end);
            continue;
        }
        let mut quote = None;
        let end = rest.find(|c: char| {
            quote = if quote == Some(c) { None } else { quote.or(matches!(c, '"' | '\'').then_some(c)) };
            c == '>' && quote.is_none()
        });
        let Some(end) = end else { break };
        if rest.starts_with("</") {
            depth = depth.saturating_sub(1);
        } else if !rest[..end].ends_with('/') {
            depth += 1;
        }
        if depth > MAX_DEPTH || end > MAX_TAG_BYTES {
            let place = file.place(line_of(at));
            check_limit(depth, MAX_DEPTH, "nested XML elements", &place)?;
            check_limit(end, MAX_TAG_BYTES, "bytes in a tag; is a quote left open?", &place)?;
        }
        at += end;
    }
    Ok(())
}

impl Element {
    fn new(node: roxmltree::Node<'_, '_>, place_of: &impl Fn(usize) -> Place) -> Self {
        let text: String =
            node.children().filter(roxmltree::Node::is_text).filter_map(|part| part.text()).collect();
        Self {
            name: node.tag_name().name().to_owned(),
            text: text.trim().to_owned(),
            children: node
                .children()
                .filter(roxmltree::Node::is_element)
                .map(|child| Self::new(child, place_of))
                .collect(),
            place: place_of(node.range().start),
            attributes: node
                .attributes()
                .map(|a| (a.name().to_owned(), a.value().trim().to_owned()))
                .collect(),
        }
    }

    /// Empty if absent.
    pub fn attribute(&self, name: &str) -> &str {
        self.attributes.iter().find(|attribute| attribute.0 == name).map_or("", |attribute| &attribute.1)
    }

    pub fn all<'a>(&'a self, name: &'a str) -> impl Iterator<Item = &'a Self> {
        self.children.iter().filter(move |child| child.name == name)
    }

    pub fn child(&self, name: &str) -> Option<&Self> {
        self.children.iter().find(|child| child.name == name)
    }

    pub fn require(&self, name: &str) -> Result<&Self> {
        self.child(name).ok_or_else(|| self.place.error(format!("<{}> lacks <{name}>", self.name)))
    }

    /// Whether there is a `<skip what="undeclared"/>` inside.
    pub fn skips(&self, what: &str) -> bool {
        self.all("skip").any(|skip| skip.attribute(what) == "undeclared")
    }

    /// The value with its unit, in Cantera YAML's spelling: `cm3` becomes `cm^3`.
    pub fn quantity(&self) -> Result<Node> {
        let value = self.place.number(self.place.text(&self.text).number()?);
        let mut unit = String::new();
        for c in self.attribute("units").chars() {
            if c.is_ascii_digit() && unit.ends_with(char::is_alphabetic) {
                unit.push('^');
            }
            unit.push(if c == '-' { '*' } else { c });
        }
        let unit = if unit == "Kelvin" { "K" } else { &unit };
        Ok(if unit.is_empty() { value } else { self.place.text(format!("{} {unit}", value.text()?)) })
    }

    pub fn numbers(&self) -> Result<Vec<f64>> {
        let words = self.text.split(|c: char| c == ',' || c.is_whitespace()).filter(|word| !word.is_empty());
        words.map(|word| self.place.text(word).number()).collect()
    }

    /// The pairs in `H:2 O:1`.
    pub fn pairs(&self) -> Result<Vec<(&str, f64)>> {
        let pairs = self.text.split_whitespace().map(|word| {
            let pair = word.trim_end_matches(',').rsplit_once(':');
            let (name, value) =
                pair.ok_or_else(|| self.place.error(format!("expected `name:value`, found `{word}`")))?;
            Ok((name, self.place.text(value).number()?))
        });
        pairs.collect()
    }
}

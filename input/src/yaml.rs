//! The only module that uses `serde_yaml`.
//!
//! The document is walked twice. The first walk finds its shape. The second, knowing where the
//! scalars are, asks for them as strings, which keeps their spelling and, since they are borrowed
//! from the source, gives their line.

use std::cell::Cell;
use std::collections::HashMap;
use std::fmt;
use std::sync::Arc;

use serde::de::{self, DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};

use crate::error::{InputError, Result};
use crate::node::{Node, Value};
use crate::text::{Place, TextFile};
use crate::yaml_text::first_document;

const MAX_DEPTH: usize = 64;
const MAX_OPEN_BRACKETS: usize = 200;
/// Aliases may expand a document to this many times its own length in bytes.
const MAX_EXPANSION: usize = 4;
const SMALLEST_BUDGET: usize = 1 << 20;

/// Parses a file of one YAML document, in time and memory bounded by its length.
pub fn parse_yaml(file: &Arc<TextFile>) -> Result<Node> {
    match parse_first_yaml(file)? {
        (root, None) => Ok(root),
        (_, Some(rest)) => {
            Err(rest.error("a second YAML document starts here; remove it, or the `---` or `...` before it"))
        }
    }
}

/// Parses the first document of a file, and also gives the place of any content after it.
pub fn parse_first_yaml(file: &Arc<TextFile>) -> Result<(Node, Option<Place>)> {
    let document = first_document(&file.text);
    let root = parse_document(&TextFile::new(&file.name, &document.text))?;
    Ok((root, document.rest.map(|line| file.place(line))))
}

fn parse_document(file: &Arc<TextFile>) -> Result<Node> {
    check_brackets(file)?;
    let budget = Cell::new(SMALLEST_BUDGET.max(MAX_EXPANSION * file.text.len()));
    let document = || serde_yaml::Deserializer::from_str(&file.text);
    let shape =
        ShapeFinder { budget: &budget, depth: 0 }.deserialize(document()).map_err(|e| locate(file, &e))?;
    let reader = Reader { file, line_of: &file.line_finder(), line: Cell::new(1), budget: &budget };
    let root = NodeBuilder { reader: &reader, shape: &shape }
        .deserialize(document())
        .map_err(|e| locate(file, &e))?;
    check_unique_keys(&root)?;
    Ok(root)
}

fn locate(file: &Arc<TextFile>, error: &serde_yaml::Error) -> InputError {
    let line = error.location().map_or(0, |location| location.line());
    let text = error.to_string();
    let cause = match text.as_str() {
        "repetition limit exceeded" => "aliases expand the document past the size limit",
        other => other,
    };
    let quoted = file.text.lines().nth(line.max(1) - 1).unwrap_or_default();
    let indented_by_tab = quoted.trim_start_matches(' ').starts_with('\t');
    let hint = if indented_by_tab { "; YAML is indented with spaces, not tabs" } else { "" };
    file.place(line).error(format!("not valid YAML: {cause}{hint}"))
}

/// The scanner takes time quadratic in the depth of brackets, so this runs before it.
/// A bracket in quotes or in a comment closes only one opened there, so the depth is never underrated.
fn check_brackets(file: &Arc<TextFile>) -> Result<()> {
    let mut depth = 0_usize;
    let mut floor = 0;
    let mut line = 1;
    let mut closer = None;
    let mut previous = b'\n';
    for &byte in file.text.as_bytes() {
        let starts_token = previous.is_ascii_whitespace() || b"[{,:".contains(&previous);
        match byte {
            b'[' | b'{' => depth += 1,
            b']' | b'}' => depth = depth.saturating_sub(1).max(floor),
            _ if closer == Some(byte) && (byte != b'"' || previous != b'\\') => {
                closer = None;
                floor = 0;
            }
            b'#' if closer.is_none() && starts_token => {
                closer = Some(b'\n');
                floor = depth;
            }
            b'"' | b'\'' if closer.is_none() && depth > 0 && (starts_token || previous == byte) => {
                closer = Some(byte);
                floor = depth;
            }
            _ => {}
        }
        if depth > MAX_OPEN_BRACKETS {
            return Err(file
                .place(line)
                .error(format!("nested deeper than the limit of {MAX_DEPTH} levels")));
        }
        line += usize::from(byte == b'\n');
        previous = byte;
    }
    Ok(())
}

fn check_unique_keys(node: &Node) -> Result<()> {
    match &node.value {
        Value::Text(_) => Ok(()),
        Value::List(items) => items.iter().try_for_each(check_unique_keys),
        Value::Map(entries) => {
            let mut seen = HashMap::new();
            entries.iter().try_for_each(|(key, value)| {
                match (key.text()?, seen.insert(key.text()?, value.as_text())) {
                    (_, None) | ("note", _) => check_unique_keys(value),
                    (_, Some(Some(earlier))) if value.as_text() == Some(earlier) => Ok(()),
                    (name, _) => Err(key.error(format!("the key `{name}` appears twice"))),
                }
            })
        }
    }
}

fn spend<E: de::Error>(budget: &Cell<usize>, amount: usize) -> std::result::Result<(), E> {
    let left = budget.get().checked_sub(amount);
    budget.set(left.ok_or_else(|| E::custom("aliases expand the document past the size limit"))?);
    Ok(())
}

enum Shape {
    Scalar,
    Empty,
    List(Vec<Shape>),
    Map(Vec<(Shape, Shape)>),
}

#[derive(Clone, Copy)]
struct ShapeFinder<'a> {
    budget: &'a Cell<usize>,
    depth: usize,
}

impl<'de> DeserializeSeed<'de> for ShapeFinder<'_> {
    type Value = Shape;

    fn deserialize<D: Deserializer<'de>>(self, input: D) -> std::result::Result<Shape, D::Error> {
        spend(self.budget, 1)?;
        if self.depth > MAX_DEPTH {
            return Err(de::Error::custom(format!("nested deeper than the limit of {MAX_DEPTH} levels")));
        }
        input.deserialize_any(ShapeFinder { depth: self.depth + 1, ..self })
    }
}

macro_rules! visit_scalars {
    ($($method:ident($kind:ty)),*) => {$(
        fn $method<E: de::Error>(self, _: $kind) -> std::result::Result<Shape, E> {
            Ok(Shape::Scalar)
        }
    )*};
}

impl<'de> Visitor<'de> for ShapeFinder<'_> {
    type Value = Shape;

    fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("a value without a `!tag`")
    }

    visit_scalars!(visit_bool(bool), visit_i64(i64), visit_u64(u64), visit_f64(f64));
    visit_scalars!(visit_i128(i128), visit_u128(u128));

    fn visit_str<E: de::Error>(self, text: &str) -> std::result::Result<Shape, E> {
        spend(self.budget, text.len()).map(|()| Shape::Scalar)
    }

    fn visit_unit<E: de::Error>(self) -> std::result::Result<Shape, E> {
        Ok(Shape::Scalar)
    }

    fn visit_none<E: de::Error>(self) -> std::result::Result<Shape, E> {
        Ok(Shape::Empty)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> std::result::Result<Shape, A::Error> {
        let shapes = std::iter::from_fn(|| items.next_element_seed(self).transpose());
        shapes.collect::<std::result::Result<_, _>>().map(Shape::List)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> std::result::Result<Shape, A::Error> {
        let shapes = std::iter::from_fn(|| entries.next_entry_seed(self, self).transpose());
        shapes.collect::<std::result::Result<_, _>>().map(Shape::Map)
    }
}

struct Reader<'a> {
    file: &'a Arc<TextFile>,
    line_of: &'a dyn Fn(usize) -> usize,
    /// The line of the last scalar found in the source; folded and escaped scalars inherit it.
    line: Cell<usize>,
    budget: &'a Cell<usize>,
}

#[derive(Clone, Copy)]
struct NodeBuilder<'a> {
    reader: &'a Reader<'a>,
    shape: &'a Shape,
}

impl NodeBuilder<'_> {
    fn node(self, value: Value) -> Node {
        let first_line = match &value {
            Value::Text(_) => None,
            Value::List(items) => items.first().map(|item| item.place.line),
            Value::Map(entries) => entries.first().map(|(key, _)| key.place.line),
        };
        Node { value, place: self.reader.file.place(first_line.unwrap_or(self.reader.line.get())) }
    }
}

impl<'de> DeserializeSeed<'de> for NodeBuilder<'_> {
    type Value = Node;

    fn deserialize<D: Deserializer<'de>>(self, input: D) -> std::result::Result<Node, D::Error> {
        match self.shape {
            Shape::Empty => Ok(self.node(Value::Text(String::new()))),
            Shape::Scalar => input.deserialize_str(self),
            Shape::List(_) => input.deserialize_seq(self),
            Shape::Map(_) => input.deserialize_map(self),
        }
    }
}

impl<'de> Visitor<'de> for NodeBuilder<'_> {
    type Value = Node;

    fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("a YAML value")
    }

    fn visit_str<E: de::Error>(self, text: &str) -> std::result::Result<Node, E> {
        spend(self.reader.budget, text.len())?;
        let source = &self.reader.file.text;
        let offset = text.as_ptr().addr().wrapping_sub(source.as_ptr().addr());
        if offset < source.len() && !text.is_empty() {
            self.reader.line.set((self.reader.line_of)(offset));
        }
        Ok(self.node(Value::Text(text.to_owned())))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut input: A) -> std::result::Result<Node, A::Error> {
        let mut items = Vec::new();
        if let Shape::List(shapes) = self.shape {
            for shape in shapes {
                items.extend(input.next_element_seed(NodeBuilder { shape, ..self })?);
            }
        }
        Ok(self.node(Value::List(items)))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut input: A) -> std::result::Result<Node, A::Error> {
        let mut entries = Vec::new();
        if let Shape::Map(shapes) = self.shape {
            for (key, value) in shapes {
                entries.extend(input.next_entry_seed(
                    NodeBuilder { shape: key, ..self },
                    NodeBuilder { shape: value, ..self },
                )?);
            }
        }
        Ok(self.node(Value::Map(entries)))
    }
}

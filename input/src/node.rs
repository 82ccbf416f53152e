use std::fmt::Display;

use crate::error::{InputError, Result};
use crate::suggestion::suggestion;
use crate::text::{Place, parse_number};

/// A YAML value that knows its line. The CTML and CHEMKIN readers build the same tree.
#[derive(Clone, Debug)]
pub struct Node {
    pub value: Value,
    pub place: Place,
}

/// Scalars stay text until they are read, so that a species may be called `NO`, `true` or `1E2`.
#[derive(Clone, Debug)]
pub enum Value {
    Text(String),
    List(Vec<Node>),
    Map(Vec<(Node, Node)>),
}

/// Builders of nodes at a place.
impl Place {
    pub fn text(&self, text: impl Into<String>) -> Node {
        Node { value: Value::Text(text.into()), place: self.clone() }
    }

    /// The shortest text that reads back as exactly `number`.
    pub fn number(&self, number: f64) -> Node {
        let plain = number == 0.0 || (1e-3..1e6).contains(&number.abs());
        self.text(if plain { format!("{number:?}") } else { format!("{number:e}") })
    }

    pub fn list(&self, items: impl IntoIterator<Item = Node>) -> Node {
        Node { value: Value::List(items.into_iter().collect()), place: self.clone() }
    }

    pub fn numbers(&self, numbers: &[f64]) -> Node {
        self.list(numbers.iter().map(|&number| self.number(number)))
    }

    pub fn map<'a>(&self, entries: impl IntoIterator<Item = (&'a str, Node)>) -> Node {
        let entries = entries.into_iter().map(|(key, value)| (value.place.text(key), value));
        Node { value: Value::Map(entries.collect()), place: self.clone() }
    }

    pub fn number_map<'a>(&self, entries: impl IntoIterator<Item = (&'a str, f64)>) -> Node {
        self.map(entries.into_iter().map(|(key, number)| (key, self.number(number))))
    }
}

impl Node {
    pub fn error(&self, cause: impl Display) -> InputError {
        self.place.error(cause)
    }

    fn mismatch(&self, wanted: &str) -> InputError {
        let found = match &self.value {
            Value::Text(text) if text.is_empty() => "nothing".to_owned(),
            Value::Text(text) => format!("`{}`", text.chars().take(60).collect::<String>()),
            Value::List(_) => "a list".to_owned(),
            Value::Map(_) => "a mapping".to_owned(),
        };
        self.error(format!("expected {wanted}, found {found}"))
    }

    pub fn as_text(&self) -> Option<&str> {
        match &self.value {
            Value::Text(text) => Some(text.trim()),
            _ => None,
        }
    }

    pub fn is_map(&self) -> bool {
        matches!(self.value, Value::Map(_))
    }

    /// Whether the key has no value, as when everything under it is commented out.
    pub fn is_empty(&self) -> bool {
        matches!(self.as_text(), Some("" | "~" | "null"))
    }

    pub fn text(&self) -> Result<&str> {
        self.as_text().ok_or_else(|| self.mismatch("a single value"))
    }

    /// Text that is not empty.
    pub fn name(&self) -> Result<&str> {
        self.as_text().filter(|text| !text.is_empty()).ok_or_else(|| self.mismatch("a name"))
    }

    pub fn number(&self) -> Result<f64> {
        self.as_text().and_then(parse_number).ok_or_else(|| self.mismatch("a number"))
    }

    /// A whole number in `range`.
    pub fn count(&self, range: std::ops::RangeInclusive<usize>) -> Result<usize> {
        let whole = self.as_text().and_then(parse_number).filter(|x| x.fract() == 0.0 && *x >= 0.0);
        let wanted = || format!("a whole number from {} to {}", range.start(), range.end());
        whole.map(|x| x as usize).filter(|n| range.contains(n)).ok_or_else(|| self.mismatch(&wanted()))
    }

    pub fn boolean(&self) -> Result<bool> {
        match self.as_text().map(str::to_lowercase).as_deref() {
            Some("true" | "yes" | "on") => Ok(true),
            Some("false" | "no" | "off") => Ok(false),
            _ => Err(self.mismatch("`true` or `false`")),
        }
    }

    /// The option with this name, in any letter case.
    pub fn choice<T: Copy>(&self, options: &[(&str, T)]) -> Result<T> {
        let text = self.text()?;
        if let Some(option) = options.iter().find(|(name, _)| name.eq_ignore_ascii_case(text)) {
            return Ok(option.1);
        }
        let names: Vec<&str> = options.iter().map(|option| option.0).collect();
        let listed = names.join(", ");
        if self.is_empty() {
            return Err(self.error(format!("the value is empty; choose one of {listed}")));
        }
        Err(self.error(format!("`{text}` is not one of {listed}{}", suggestion(text, names))))
    }

    pub fn list(&self) -> Result<&[Node]> {
        match &self.value {
            Value::List(items) => Ok(items),
            _ if self.is_empty() => Ok(&[]),
            _ => Err(self.mismatch("a list")),
        }
    }

    pub fn numbers(&self) -> Result<Vec<f64>> {
        self.list()?.iter().map(Node::number).collect()
    }

    pub fn entries(&self) -> Result<&[(Node, Node)]> {
        match &self.value {
            Value::Map(entries) => Ok(entries),
            _ if self.is_empty() => Ok(&[]),
            _ => Err(self.mismatch("a mapping of `key: value` pairs")),
        }
    }

    pub fn get(&self, key: &str) -> Option<&Node> {
        let Value::Map(entries) = &self.value else { return None };
        entries.iter().find(|(name, _)| name.as_text() == Some(key)).map(|(_, value)| value)
    }

    pub fn require(&self, key: &str) -> Result<&Node> {
        self.entries()?;
        self.get(key).ok_or_else(|| self.error(format!("the key `{key}` is missing here")))
    }

    /// Reads the value of `key`, if there is one.
    pub fn optional<'a, T>(
        &'a self,
        key: &str,
        read: impl FnOnce(&'a Node) -> Result<T>,
    ) -> Result<Option<T>> {
        self.get(key).map(read).transpose()
    }

    /// A switch that is off when absent.
    pub fn flag(&self, key: &str) -> Result<bool> {
        Ok(self.optional(key, Node::boolean)?.unwrap_or(false))
    }

    /// Sets `key` in a mapping; any other value becomes a mapping first.
    pub fn set(&mut self, key: &str, value: Node) {
        if !self.is_map() {
            self.value = Value::Map(Vec::new());
        }
        if let Value::Map(entries) = &mut self.value {
            match entries.iter_mut().find(|(name, _)| name.as_text() == Some(key)) {
                Some(entry) => entry.1 = value,
                None => entries.push((value.place.text(key), value)),
            }
        }
    }
}

//! Changes that validation made to the meaning of a document, so that `convert` can write them out.

use std::collections::HashMap;
use std::ptr;

use ignidg_input::{Node, Value};

/// Nodes are known by their addresses, so the document must stay as it is until `apply`.
#[derive(Default)]
pub(crate) struct Amendments(HashMap<*const Node, Option<Node>>);

impl Amendments {
    pub fn replace(&mut self, node: &Node, replacement: Node) {
        self.0.insert(node, Some(replacement));
    }

    /// Leaves out an item of a list, or a value with its key.
    pub fn omit(&mut self, node: &Node) {
        self.0.insert(node, None);
    }

    /// A copy of `parent` with all that it holds amended.
    pub fn apply(&self, parent: &Node) -> Node {
        let amended = |node: &Node| match self.0.get(&ptr::from_ref(node)) {
            Some(replacement) => replacement.clone(),
            None => Some(self.apply(node)),
        };
        let value = match &parent.value {
            Value::Text(text) => Value::Text(text.clone()),
            Value::List(items) => Value::List(items.iter().filter_map(amended).collect()),
            Value::Map(entries) => Value::Map(
                entries.iter().filter_map(|(key, value)| Some((key.clone(), amended(value)?))).collect(),
            ),
        };
        Node { value, place: parent.place.clone() }
    }
}

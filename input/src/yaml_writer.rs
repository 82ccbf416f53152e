use crate::node::{Node, Value};
use crate::text::{parse_number, plain_number};

/// Keys whose values are names or prose, and so must be quoted even when they look like numbers.
const NAME_KEYS: [&str; 5] = ["name", "note", "species", "symbol", "elements"];

/// Prints a tree in the layout of Cantera's own files: one line for each innermost list or mapping.
pub fn write_yaml(root: &Node) -> String {
    block(root, false).iter().flat_map(|line| [line, "\n"]).collect()
}

fn block(node: &Node, holds_names: bool) -> Vec<String> {
    let indented = |first: &'static str, lines: Vec<String>| {
        lines
            .into_iter()
            .enumerate()
            .map(move |(i, line)| format!("{}{line}", if i == 0 { first } else { "  " }))
    };
    match &node.value {
        Value::Text(text) => vec![scalar(text, holds_names)],
        Value::List(items) => items
            .iter()
            .flat_map(|item| {
                indented("- ", flow(item, holds_names).map_or_else(|| block(item, false), |line| vec![line]))
            })
            .collect(),
        Value::Map(entries) => {
            let mut lines = Vec::new();
            for (key, value) in entries {
                let key = key.as_text().unwrap_or_default();
                match flow(value, NAME_KEYS.contains(&key)) {
                    Some(line) => lines.push(format!("{}: {line}", scalar(key, true))),
                    None => {
                        lines.push(format!("{}:", scalar(key, true)));
                        lines.extend(indented("  ", block(value, false)));
                    }
                }
            }
            lines
        }
    }
}

/// The node on one line, if it holds scalars alone.
fn flow(node: &Node, holds_names: bool) -> Option<String> {
    match &node.value {
        Value::Text(text) => Some(scalar(text, holds_names)),
        Value::List(items) => {
            let items = items.iter().map(|item| Some(scalar(item.as_text()?, holds_names)));
            Some(format!("[{}]", items.collect::<Option<Vec<_>>>()?.join(", ")))
        }
        Value::Map(entries) => {
            let pairs = entries.iter().map(|(key, value)| {
                let key = key.as_text()?;
                Some(format!("{}: {}", scalar(key, true), scalar(value.as_text()?, NAME_KEYS.contains(&key))))
            });
            Some(format!("{{{}}}", pairs.collect::<Option<Vec<_>>>()?.join(", ")))
        }
    }
}

fn scalar(text: &str, is_name: bool) -> String {
    if !is_name && parse_number(text).is_some() {
        return plain_number(text);
    }
    let reads_as_text = text.starts_with(|c: char| c.is_ascii_alphanumeric())
        && text.chars().all(|c| c.is_ascii_alphanumeric() || " +-_./()<=>^".contains(c))
        && !text.ends_with(' ');
    let has_a_type =
        parse_number(text).is_some() || ["true", "false", "null"].contains(&&*text.to_lowercase());
    if if has_a_type { !is_name } else { reads_as_text } {
        return text.to_owned();
    }
    let escaped = text.chars().map(|c| match c {
        '"' | '\\' => format!("\\{c}"),
        _ if c.is_control() || matches!(c, '\u{2028}' | '\u{2029}') => format!("\\u{:04x}", u32::from(c)),
        _ => c.to_string(),
    });
    format!("\"{}\"", escaped.collect::<String>())
}

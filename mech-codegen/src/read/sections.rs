//! The lists of elements, species and reactions that a phase draws on, in its own file or in others.

use std::collections::HashMap;

use ignidg_input::{Node, Result, TextFile, UnitSystem, suggestion};

use super::session::Session;

/// An item of a section, with the units in force there.
pub(super) struct Item<'a> {
    pub node: &'a Node,
    pub units: UnitSystem,
}

/// A document and the files that its phase imports. Only a phase imports, so there are no cycles.
pub(super) struct Sections<'a> {
    root: &'a Node,
    imports: HashMap<String, Node>,
}

/// One entry of a phase's `elements`, `species` or `reactions`: `section: selection`.
pub(super) fn reference(entry: &Node) -> Result<(&Node, &Node)> {
    match entry.entries()? {
        [(section, selection)] => Ok((section, selection)),
        _ => Err(entry.error("expected one `section: selection` pair")),
    }
}

impl<'a> Sections<'a> {
    pub fn open(root: &'a Node, phase: &Node, session: &mut Session<'_>) -> Result<Self> {
        let mut imports = HashMap::new();
        for key in ["elements", "species", "reactions"] {
            for entry in phase.get(key).and_then(|list| list.list().ok()).unwrap_or_default() {
                let section = match entry.is_map() {
                    true => reference(entry)?.0,
                    false if key == "reactions" => entry,
                    false => continue,
                };
                if let Some((name, _)) = section.text()?.rsplit_once('/')
                    && !imports.contains_key(name)
                {
                    imports.insert(name.to_owned(), import(name, section, session)?);
                }
            }
        }
        Ok(Self { root, imports })
    }

    pub fn has(&self, section: &str) -> bool {
        self.root.get(section).is_some()
    }

    /// The items of `section` or `file/section`, which the node `at` asks for.
    pub fn items(&self, section: &str, at: &Node) -> Result<Vec<Item<'_>>> {
        let imported =
            section.rsplit_once('/').and_then(|(file, name)| Some((self.imports.get(file)?, name)));
        let (root, name) = imported.unwrap_or((self.root, section));
        let Some(list) = root.get(name) else {
            let hint = suggestion(name, root.entries()?.iter().filter_map(|(key, _)| key.as_text()));
            return Err(at.error(format!("{} has no section `{name}`{hint}", root.place.file.name)));
        };
        let mut units = UnitSystem::SI.within(root)?;
        let mut nodes = list.list()?;
        if let [first, rest @ ..] = nodes
            && first.entries()?.len() == 1
            && first.get("units").is_some()
        {
            units = units.within(first)?;
            nodes = rest;
        }
        nodes.iter().map(|node| Ok(Item { node, units: units.within(node)? })).collect()
    }
}

fn import(name: &str, at: &Node, session: &mut Session<'_>) -> Result<Node> {
    if let Some(path) = session.find_import(name, &at.place) {
        let file = session.read(&path)?;
        return session.parse_yaml(&file);
    }
    let Some(&(_, text)) = session.bundled.iter().find(|entry| Some(entry.0) == name.strip_suffix(".yaml"))
    else {
        return Err(at.error(format!(
            "cannot find `{name}` beside this file, in the working folder or in CANTERA_DATA"
        )));
    };
    session.warn(&at.place, format!("`{name}` was not found; using the bundled mechanism of that name"));
    session.parse_yaml(&TextFile::new(name, text))
}

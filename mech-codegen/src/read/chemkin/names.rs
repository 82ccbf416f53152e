//! The species that a CHEMKIN file declares.

use std::collections::HashMap;

use ignidg_input::{Node, Result};

use super::sections::Section;
use crate::read::session::{MAX_SPECIES, Session, check_limit};

/// The declared species. A name in another letter case matches where that is unambiguous.
#[derive(Default)]
pub(super) struct Names {
    pub declared: Vec<Node>,
    exact: HashMap<String, usize>,
    folded: HashMap<String, Option<usize>>,
}

impl Names {
    pub fn read<'a>(sections: impl Iterator<Item = &'a Section>, session: &mut Session<'_>) -> Result<Self> {
        let mut names = Self::default();
        for line in sections.flat_map(Section::all_lines) {
            for name in line.text.split_whitespace() {
                if names.exact.contains_key(name) {
                    session.warn(&line.place, format!("species `{name}` is declared again"));
                    continue;
                }
                let index = names.declared.len();
                check_limit(index + 1, MAX_SPECIES, "species", &line.place)?;
                names.declared.push(line.place.text(name));
                names.exact.insert(name.to_owned(), index);
                names
                    .folded
                    .entry(name.to_uppercase())
                    .and_modify(|only| *only = None)
                    .or_insert(Some(index));
            }
        }
        Ok(names)
    }

    pub fn find(&self, name: &str) -> Option<usize> {
        self.exact.get(name).copied().or_else(|| *self.folded.get(&name.to_uppercase())?)
    }

    pub fn spelling(&self, index: usize) -> &str {
        self.declared[index].as_text().unwrap_or_default()
    }

    /// The declared spelling of `name`.
    pub fn resolve(&self, name: &str) -> Option<&str> {
        self.find(name).map(|index| self.spelling(index))
    }

    /// For each species its record in a database: the first with its exact name, else the first alike.
    pub fn pick<T>(&self, records: impl IntoIterator<Item = (String, T)>) -> Vec<Option<T>> {
        let mut picked: Vec<Option<(bool, T)>> = self.declared.iter().map(|_| None).collect();
        for (name, record) in records {
            let Some(index) = self.find(&name) else { continue };
            let exact = self.spelling(index) == name;
            if picked[index].as_ref().is_none_or(|(was_exact, _)| exact && !was_exact) {
                picked[index] = Some((exact, record));
            }
        }
        picked.into_iter().map(|choice| choice.map(|(_, record)| record)).collect()
    }
}

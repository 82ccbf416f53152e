//! The species of a phase, as its reactions name them.

use std::collections::{BTreeMap, HashMap};

use ignidg_input::{InputError, Node, Result, suggestion};

use super::equation::Side;
use crate::model::{Species, Terms};

/// The species that reactions may name.
pub(super) struct Scope<'a> {
    pub elements: &'a [String],
    pub species: &'a [Species],
    indices: HashMap<&'a str, usize>,
    pub skips_species: bool,
    pub skips_third_bodies: bool,
}

impl<'a> Scope<'a> {
    pub fn new(elements: &'a [String], species: &'a [Species], skips_third_bodies: bool) -> Self {
        let indices = species.iter().enumerate().map(|(i, species)| (species.name(), i)).collect();
        Self { elements, species, indices, skips_species: false, skips_third_bodies }
    }

    /// As in Cantera, a name matches in any letter case where that is unambiguous.
    pub fn find(&self, name: &str) -> Option<usize> {
        self.indices.get(name).copied().or_else(|| {
            let mut alike =
                (0..self.species.len()).filter(|&i| self.species[i].name.eq_ignore_ascii_case(name));
            alike.next().filter(|_| name != "M" && alike.next().is_none())
        })
    }

    /// The species that `name` gives as a third body. `None` if it is undeclared, and the phase skips such.
    pub fn third_body(&self, name: &Node) -> Result<Option<usize>> {
        match self.find(name.text()?) {
            None if !self.skips_third_bodies => Err(self.undeclared(name.text()?, name)),
            found => Ok(found),
        }
    }

    pub fn undeclared(&self, name: &str, at: &Node) -> InputError {
        at.error(format!(
            "undeclared species `{name}`{}",
            suggestion(name, self.species.iter().map(Species::name))
        ))
    }

    pub fn terms(&self, side: &Side) -> Terms {
        merged(side.iter().filter_map(|(name, amount)| Some((self.find(name)?, *amount))))
    }
}

/// One term for each species, without those that cancel.
pub(super) fn merged(terms: impl IntoIterator<Item = (usize, f64)>) -> Terms {
    let mut sums = BTreeMap::new();
    for (species, amount) in terms {
        *sums.entry(species).or_insert(0.0) += amount;
    }
    sums.into_iter().filter(|term| term.1 != 0.0).collect()
}

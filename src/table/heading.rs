//! The heading of a column: a name, perhaps with a unit.

use ignidg_input::Dimension;

use super::units::is_unit_of;

/// What may stand between the words of a heading.
pub(super) const SEPARATORS: [char; 7] = [' ', '_', '-', '.', ':', ',', '/'];
/// No name of a quantity with its unit is longer than this.
const MAX_NAME_BYTES: usize = 80;

#[derive(Clone)]
pub(super) struct Heading {
    /// The heading as the file has it.
    pub text: String,
    /// The text without a unit in brackets.
    pub name: String,
    /// The unit; empty if there is none.
    pub unit: String,
}

/// Splits `T (K)` or `x [mm]` into the name and what the last brackets hold.
fn split_brackets(text: &str) -> Option<(&str, &str)> {
    let (name, inside) = text.strip_suffix([')', ']'])?.rsplit_once(['(', '['])?;
    Some((name, inside.trim()))
}

/// The letters and digits of `text`, in lower case.
fn folded(text: &str) -> impl Iterator<Item = char> {
    text.chars().filter(|c| !SEPARATORS.contains(c)).flat_map(char::to_lowercase)
}

/// Whether two names are the same but for letter case and separators.
pub(super) fn same_name(a: &str, b: &str) -> bool {
    folded(a).eq(folded(b))
}

pub(super) fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty())
}

/// `text` without the brackets around it, if it has any.
pub(super) fn unbracketed(text: &str) -> &str {
    let inside = text.strip_prefix(['(', '[', '{']).and_then(|rest| rest.strip_suffix([')', ']', '}']));
    inside.unwrap_or(text).trim()
}

impl Heading {
    pub fn new(text: &str) -> Self {
        let (name, unit) = split_brackets(text).unwrap_or((text, ""));
        let mut name = name.trim_end_matches([' ', '_', ',']);
        // CHEMKIN numbers its solutions, as in `Temperature_Soln#1_(K)`.
        if let Some((start, _)) = name.rsplit_once(['_', ' ']).filter(|parts| parts.1.contains('#')) {
            name = start;
        }
        Self { text: text.to_owned(), name: name.to_owned(), unit: unit.to_owned() }
    }

    /// Takes a unit from a row of units. Any brackets of its own are then a part of the name.
    pub fn add_unit(&mut self, unit: &str) {
        if !self.unit.is_empty() {
            self.name = self.text.clone();
        }
        self.unit = unit.to_owned();
        self.text = format!("{} ({unit})", self.text);
    }

    /// If this is the quantity called `name`, its unit. One in brackets may be anything, but as in `T/K`,
    /// `p_bar` or `x in mm` it must have the dimension `measures`.
    pub fn unit_as(&self, name: &str, measures: Dimension) -> Option<&str> {
        if same_name(&self.name, name) {
            return Some(&self.unit);
        }
        if self.name.len() > MAX_NAME_BYTES {
            return None;
        }
        let mut gaps = self.name.match_indices(SEPARATORS).map(|(at, _)| at);
        let end = gaps.find(|&at| same_name(&self.name[..at], name))?;
        let rest = self.name[end..].trim_start_matches(SEPARATORS);
        let unit = rest.strip_prefix("in ").unwrap_or(rest);
        // In `T_c` or `T_f`, the letter is a subscript.
        let is_subscript = ["c", "f"].contains(&unit);
        let is_the_only_unit = self.unit.is_empty() || self.unit == unit;
        (is_the_only_unit && !is_subscript && is_unit_of(unit, measures)).then_some(unit)
    }

    /// Whether a word of the name starts with one of `stems`, which are in lower case.
    pub fn has_stem(&self, stems: &[&str]) -> bool {
        words(&self.name.to_lowercase()).any(|word| stems.iter().any(|stem| word.starts_with(stem)))
    }
}

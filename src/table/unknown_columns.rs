//! Recognises unknown columns that may hold a part of the state, which are refused. All others are ignored.

use ignidg_input::{Dimension, Result};
use mech_codegen::Mechanism;

use super::Table;
use super::column::Column;
use super::heading::{Heading, same_name, unbracketed, words};
use super::quantities::{ALL, CROSS_VELOCITY, Quantity};
use super::species::{FractionColumn, fraction_unit, marked_names, no_such_species, with_plain_digits};
use super::units::is_unit_of;

/// Words that make a column about a species something other than its amount.
const PROPERTY_STEMS: [&str; 14] = [
    "wdot",
    "dwdot",
    "omega",
    "rate",
    "rop",
    "production",
    "source",
    "diff",
    "flux",
    "lewis",
    "sens",
    "enthalpy",
    "grad",
    "conversion",
];
/// Symbols that do the same when they start a name.
const PROPERTY_SYMBOLS: [&str; 6] = ["D", "Le", "h", "cp", "mu", "RR"];
const COMMON_NAMES: [&str; 13] = [
    "hydrogen", "oxygen", "nitrogen", "helium", "argon", "water", "steam", "methane", "ammonia", "air",
    "fuel", "oxidizer", "diluent",
];
const NOBLE_GASES: [&str; 5] = ["he", "ne", "ar", "kr", "xe"];

/// Whether `word` reads like `CH4`, `CO` or `Ar`, perhaps after an X or a Y.
fn is_formula(word: &str) -> bool {
    let is_one = |word: &str| {
        let has_digit = word.contains(|c: char| c.is_ascii_digit());
        let is_element = |c: char| "CHONS".contains(if has_digit { c.to_ascii_uppercase() } else { c });
        let is_compound =
            word.starts_with(is_element) && word.chars().all(|c| is_element(c) || c.is_ascii_digit());
        // `H`, `S0` and `c1` are symbols.
        let is_symbol = word.trim_end_matches(['0', '1']).len() == 1 && word.len() <= 2;
        (is_compound && !is_symbol) || NOBLE_GASES.contains(&word.to_lowercase().as_str())
    };
    is_one(word) || word.strip_prefix(['X', 'Y', 'x', 'y']).is_some_and(is_one)
}

/// Whether `text` has `part` with no letter or digit on either side.
fn has_word(text: &str, part: &str) -> bool {
    text.match_indices(part).any(|(at, _)| {
        !text[..at].ends_with(char::is_alphanumeric)
            && !text[at + part.len()..].starts_with(char::is_alphanumeric)
    })
}

/// Whether the column may be about this species. `h`, `C` and `No` mean much else, so their values count too.
fn mentions(column: &Column, species: &str) -> bool {
    let heading = &column.heading;
    let is_short = species.len() == 1 || species.eq_ignore_ascii_case("no");
    if !is_short {
        return has_word(&with_plain_digits(&heading.text).to_lowercase(), &species.to_lowercase());
    }
    let has_fraction_unit = fraction_unit(&heading.unit).is_some();
    let is_scaled = has_fraction_unit && !heading.unit.is_empty();
    let is_exact = has_word(&heading.text, species) && (is_scaled || column.peak() <= 1000.0);
    let bare = heading.name.trim_start_matches(['x', 'y']);
    is_exact || (has_fraction_unit && same_name(bare, species) && column.peak() <= 1.0)
}

fn names_a_property(heading: &Heading) -> bool {
    let first_word = words(&heading.name).next().unwrap_or("");
    let has_symbol = first_word != heading.text && PROPERTY_SYMBOLS.contains(&first_word);
    has_symbol || heading.has_stem(&PROPERTY_STEMS)
}

/// Whether the column may hold the amount of a gas that has no column of fractions.
pub(super) fn may_be_an_amount(
    column: &Column,
    columns: &[Option<FractionColumn>],
    mechanism: &Mechanism,
) -> bool {
    let heading = &column.heading;
    if column.peak() == 0.0 || names_a_property(heading) {
        return false;
    }
    let has_column = |species: usize| columns.iter().flatten().any(|fraction| fraction.species == species);
    let mut species = mechanism.species().iter().enumerate();
    let names_own = species.any(|(index, species)| !has_column(index) && mentions(column, species.name()));
    let is_foreign = |word: &str| is_formula(word) && !mechanism.find_species(word).is_some_and(has_column);
    // The `s2` of `m2/s2` is no sulphur.
    let text = if heading.unit.contains('/') { &heading.name } else { &heading.text };
    let names_foreign = words(&with_plain_digits(text)).any(is_foreign);
    let has_common_name = COMMON_NAMES.iter().any(|name| same_name(name, &heading.name));
    names_own || names_foreign || has_common_name || heading.unit.starts_with("ppm")
}

/// Whether the column is a position, a temperature or the like. `X(H2)` only looks like one.
pub(super) fn is_state(heading: &Heading) -> bool {
    ALL.iter().any(|quantity| {
        let has_its_unit = heading.unit.is_empty() || is_unit_of(&heading.unit, quantity.measures);
        has_its_unit && quantity.is_named_by(heading)
    })
}

/// What is wrong with a heading that says it is a fraction, but could not be read.
pub(super) fn fault_of_fraction(heading: &Heading, mechanism: &Mechanism) -> Option<String> {
    let is_letter = ["x", "y"].iter().any(|letter| same_name(letter, &heading.name));
    if is_letter {
        let is_unit = is_unit_of(&heading.unit, Dimension::LENGTH);
        let is_species = !is_unit && fraction_unit(&heading.unit).is_none();
        return is_species.then(|| no_such_species(mechanism, &heading.unit));
    }
    let &(_, name) = marked_names(&heading.name).first()?;
    let name = unbracketed(name);
    if mechanism.find_species(name).is_some() && !heading.unit.is_empty() {
        return Some(format!("`{}` is not a unit of this kind of fraction", heading.unit));
    }
    let has_prefix = ["X_", "Y_", "x_", "y_"].iter().any(|prefix| heading.name.starts_with(prefix));
    (has_prefix || heading.name.to_lowercase().contains("frac")).then(|| no_such_species(mechanism, name))
}

/// The message about a column that may be a fraction.
pub(super) fn advice_on_fraction(column: &Column) -> String {
    format!(
        "the column `{}` may hold a part of the mixture; name it X_<species> for mole fractions or \
         Y_<species> for mass fractions, or remove it",
        column.heading.text
    )
}

impl Table {
    /// For a table without `quantity`: fails if some column may hold it under another name.
    pub fn refuse_lookalikes(&self, quantity: &Quantity) -> Result<()> {
        let is_lookalike = |column: &&Column| {
            quantity.is_hinted_by(&column.heading)
                && !is_state(&column.heading)
                && column.values.iter().any(|value| value.is_finite())
        };
        let Some(column) = self.columns.iter().find(is_lookalike) else { return Ok(()) };
        let name = quantity.names[0];
        Err(self.error(format!(
            "the column `{}` may hold `{name}`; name it `{name}`, with any unit in brackets, or remove it",
            column.heading.text
        )))
    }

    /// Fails if the gas moves across a profile, by more than the round-off of a solver.
    pub fn refuse_cross_flow(&self) -> Result<()> {
        const ROUND_OFF: f64 = 1e-6;
        let moves =
            |column: &&Column| column.peak() > ROUND_OFF && CROSS_VELOCITY.is_named_by(&column.heading);
        let Some(column) = self.columns.iter().find(moves) else { return Ok(()) };
        Err(self.error(format!(
            "a profile has a velocity only along itself; name the column `{}` `vx` if it is that, or remove it",
            column.heading.text
        )))
    }
}

//! Reads headings such as `X_H2`, `Y(OH)` and `Mole_fraction_NO (ppm)`.

use ignidg_input::{Place, Result, suggestion};
use mech_codegen::{Mechanism, Species};

use super::heading::{Heading, SEPARATORS, same_name, unbracketed};

/// Whether fractions are of moles or of mass.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fractions {
    Mole,
    Mass,
}

/// What says, before or after a species, which fraction of it is meant.
const MARKERS: [(Fractions, &[&str]); 2] = [
    (
        Fractions::Mole,
        &[
            "x",
            "mole fraction",
            "mol fraction",
            "molar fraction",
            "volume fraction",
            "mole frac",
            "mol frac",
            "molef",
        ],
    ),
    (Fractions::Mass, &["y", "mass fraction", "weight fraction", "mass frac", "massf"]),
];
/// No marker with its separators is longer than this.
const MAX_MARKER_BYTES: usize = 32;

/// Units of fractions, with the number of them in the whole and the kind that they imply.
const UNITS: [(&[&str], f64, Option<Fractions>); 10] = [
    (&["", "1", "fraction", "dimensionless", "none"], 1.0, None),
    (&["%", "percent"], 100.0, None),
    (&["ppm"], 1e6, None),
    (&["ppb"], 1e9, None),
    (&["mol/mol", "kmol/kmol", "mole fraction", "mol fraction", "mole frac"], 1.0, Some(Fractions::Mole)),
    (&["mol%", "mole%", "vol%", "%vol", "%mol"], 100.0, Some(Fractions::Mole)),
    (&["ppmv"], 1e6, Some(Fractions::Mole)),
    (&["kg/kg", "g/g", "mass fraction", "mass frac"], 1.0, Some(Fractions::Mass)),
    (&["mass%", "wt%", "%wt"], 100.0, Some(Fractions::Mass)),
    (&["ppmw"], 1e6, Some(Fractions::Mass)),
];

/// What a column of fractions holds.
#[derive(Clone, Copy)]
pub(super) struct FractionColumn {
    pub kind: Fractions,
    pub species: usize,
    /// The value that stands for the pure species.
    pub whole: f64,
}

pub(crate) fn find_species(mechanism: &Mechanism, name: &str, place: &Place) -> Result<usize> {
    mechanism.find_species(name).ok_or_else(|| place.error(no_such_species(mechanism, name)))
}

pub(super) fn no_such_species(mechanism: &Mechanism, name: &str) -> String {
    let hint = suggestion(name, mechanism.species().iter().map(Species::name));
    format!("the mechanism has no species `{name}`{hint}")
}

impl Fractions {
    /// Normalised mole fractions from these, which need not be normalised.
    pub fn to_moles(self, fractions: &[f64], mechanism: &Mechanism) -> Vec<f64> {
        let moles = |(fraction, species): (&f64, &Species)| match self {
            Self::Mole => *fraction,
            Self::Mass => fraction / species.weight(),
        };
        let moles = fractions.iter().zip(mechanism.species()).map(moles);
        let total: f64 = moles.clone().sum();
        moles.map(|amount| amount / total).collect()
    }
}

/// The value of the whole in this unit, and the kind that it implies.
pub(super) fn fraction_unit(unit: &str) -> Option<(f64, Option<Fractions>)> {
    let known = UNITS.iter().find(|known| known.0.iter().any(|name| same_name(name, unit)))?;
    Some((known.1, known.2))
}

fn kind_of_marker(text: &str) -> Option<Fractions> {
    let spellings = |marker: &str| [marker.to_owned(), format!("{marker} of")];
    let matches = |marker: &&str| spellings(marker).iter().any(|spelling| same_name(spelling, text));
    MARKERS.iter().find(|known| known.1.iter().any(matches)).map(|known| known.0)
}

/// Each way to read `name` as a marker and the name of a species, with the longest marker first.
pub(super) fn marked_names(name: &str) -> Vec<(Fractions, &str)> {
    let mut found = Vec::new();
    let splits = || name.char_indices().skip(1).map(|(at, _)| name.split_at(at));
    for (marker, rest) in splits().take_while(|parts| parts.0.len() < MAX_MARKER_BYTES) {
        // `xc` is more likely a centre than the fraction of carbon.
        let is_subscript = marker.len() == 1 && rest.len() == 1 && rest != rest.to_uppercase();
        if !is_subscript {
            found.extend(kind_of_marker(marker).map(|kind| (kind, rest)));
        }
    }
    found.reverse();
    for (rest, marker) in splits().filter(|parts| parts.1.len() < MAX_MARKER_BYTES) {
        if marker.starts_with([' ', '_']) {
            found.extend(kind_of_marker(marker).map(|kind| (kind, rest)));
        }
    }
    found.into_iter().map(|(kind, rest)| (kind, rest.trim_matches([' ', '_']))).collect()
}

/// Finds a species that may stand in brackets or after a separator, or have subscripts.
fn species_called(name: &str, mechanism: &Mechanism) -> Option<usize> {
    let plain = || with_plain_digits(unbracketed(name.trim_start_matches(SEPARATORS)));
    mechanism.find_species(name).or_else(|| mechanism.find_species(&plain()))
}

/// Writes `H₂` as `H2`.
pub(super) fn with_plain_digits(text: &str) -> String {
    let plain = |c: char| char::from_digit((c as u32).wrapping_sub('₀' as u32), 10).unwrap_or(c);
    text.chars().map(plain).collect()
}

impl FractionColumn {
    /// What the heading says, if it leaves no doubt.
    pub fn of(heading: &Heading, mechanism: &Mechanism) -> Option<Self> {
        // The brackets of `X_CH2(S)` and `X(H2)` hold no unit.
        Self::read(&heading.text, "", mechanism)
            .or_else(|| Self::read(&heading.name, &heading.unit, mechanism))
    }

    fn read(name: &str, unit: &str, mechanism: &Mechanism) -> Option<Self> {
        let (whole, kind_of_unit) = fraction_unit(unit)?;
        if let Some(species) = species_called(name, mechanism) {
            return Some(Self { kind: kind_of_unit?, species, whole });
        }
        let mut readings = marked_names(name).into_iter();
        let (kind, species) =
            readings.find_map(|(kind, rest)| Some((kind, species_called(rest, mechanism)?)))?;
        kind_of_unit.is_none_or(|implied| implied == kind).then_some(Self { kind, species, whole })
    }
}

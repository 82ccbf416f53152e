//! The names under which tables hold the state of a gas.

use ignidg_input::Dimension;

use super::heading::{Heading, words};
use super::units::is_unit_of;

pub(crate) struct Quantity {
    /// The accepted names, of which ignidg writes the first. Letter case and separators do not matter.
    pub names: &'static [&'static str],
    pub measures: Dimension,
    /// Starts of words that hint at this quantity. The long ones do so anywhere in a word.
    hints: &'static [&'static str],
    /// Symbols that hint at this quantity when they are the first word.
    symbols: &'static [&'static str],
}

/// Words that turn a pressure, a density or a speed into something other than the gas's own.
const OTHER_MEANINGS: [&str; 13] = [
    "sound",
    "sonic",
    "flame",
    "burning",
    "diff",
    "partial",
    "grad",
    "curvature",
    "number",
    "molar",
    "energy",
    "rms",
    "compress",
];

pub(crate) const POSITION: Quantity = Quantity {
    names: &["x", "grid", "z", "distance", "position", "x coordinate", "axial distance", "axial position"],
    measures: Dimension::LENGTH,
    hints: &[],
    symbols: &[],
};

pub(crate) const TEMPERATURE: Quantity = Quantity {
    names: &["T", "temperature", "temp", "static temperature", "gas temperature"],
    measures: Dimension::TEMPERATURE,
    hints: &["temp", "temperature"],
    symbols: &["t", "tg", "tgas"],
};

pub(crate) const PRESSURE: Quantity = Quantity {
    names: &["p", "pressure", "pres", "press", "static pressure", "absolute pressure"],
    measures: Dimension::PRESSURE,
    hints: &["pres", "pressure"],
    symbols: &["p", "p0", "ps", "pabs", "pstat"],
};

pub(crate) const DENSITY: Quantity = Quantity {
    names: &["rho", "density", "D", "ρ", "dens", "mass density", "density mass"],
    measures: Dimension::DENSITY,
    hints: &["dens", "density"],
    symbols: &["rho", "ρ"],
};

pub(crate) const VELOCITY: Quantity = Quantity {
    names: &["vx", "velocity", "u", "ux", "x velocity", "velocity x", "axial velocity", "vel", "vel x"],
    measures: Dimension::VELOCITY,
    hints: &["vel", "velocity", "speed"],
    symbols: &["u", "v", "vx", "ux", "u0", "u1"],
};

/// The components of the velocity across a profile.
pub(crate) const CROSS_VELOCITY: Quantity = Quantity {
    names: &["vy", "vz", "uy", "uz", "y velocity", "z velocity", "velocity y", "velocity z"],
    measures: Dimension::VELOCITY,
    hints: &[],
    symbols: &[],
};

pub(super) const ALL: [Quantity; 6] = [POSITION, TEMPERATURE, PRESSURE, DENSITY, VELOCITY, CROSS_VELOCITY];

impl Quantity {
    pub(super) fn is_named_by(&self, heading: &Heading) -> bool {
        self.names.iter().any(|name| heading.unit_as(name, self.measures).is_some())
    }

    /// Whether a heading that is none of the names may still mean this quantity.
    pub(super) fn is_hinted_by(&self, heading: &Heading) -> bool {
        if heading.has_stem(&OTHER_MEANINGS) {
            return false;
        }
        let name = heading.name.to_lowercase();
        let has_hint = heading.has_stem(self.hints)
            || self.hints.iter().any(|hint| hint.len() > 4 && name.contains(hint));
        let has_symbol = words(&name).next().is_some_and(|word| self.symbols.contains(&word));
        // A unit settles what a symbol means, as in Cantera's `V (1/s)`.
        let has_other_unit = heading.unit.starts_with("1/") || heading.unit.ends_with("/kg");
        has_hint || (has_symbol && !has_other_unit) || is_unit_of(&heading.unit, self.measures)
    }
}

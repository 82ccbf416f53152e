//! A uniform gas.

use mech_codegen::Mechanism;

use crate::error::Error;
use crate::format::significant;

/// A gas by its temperature, pressure and composition.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Mixture {
    /// The temperature, in K.
    pub temperature: f64,
    /// The pressure, in Pa.
    pub pressure: f64,
    /// The mole fractions, in the order of the mechanism's species. They need not be normalised.
    pub mole_fractions: Vec<f64>,
}

impl Mixture {
    /// A gas with a mole fraction for each species.
    pub fn new(temperature: f64, pressure: f64, mole_fractions: Vec<f64>) -> Self {
        Self { temperature, pressure, mole_fractions }
    }

    /// A gas with these `amounts` of the named species, in moles.
    pub fn named(
        temperature: f64,
        pressure: f64,
        amounts: &[(&str, f64)],
        mechanism: &Mechanism,
    ) -> Result<Self, Error> {
        let mut fractions = vec![0.0; mechanism.species().len()];
        for (name, amount) in amounts {
            let missing = || Error::Input(format!("the mechanism has no species `{name}`"));
            fractions[mechanism.find_species(name).ok_or_else(missing)?] += amount;
        }
        Ok(Self::new(temperature, pressure, fractions))
    }

    /// Refuses what cannot be the fresh gas of a combustion wave or an ignition.
    pub(crate) fn check(&self, mechanism: &Mechanism) -> Result<(), Error> {
        let fractions = &self.mole_fractions;
        if fractions.len() != mechanism.species().len()
            || !fractions.iter().all(|&x| x >= 0.0)
            || !fractions.iter().sum::<f64>().is_normal()
        {
            let cause = "a gas needs a mole fraction for each species, none negative and not all zero";
            return Err(Error::Input(cause.into()));
        }
        check_range("the fresh gas's temperature", self.temperature, [50.0, 3000.0], " K")?;
        check_range("the pressure", self.pressure, [10.0, 1e9], " Pa")
    }
}

pub(crate) fn check_range(name: &str, value: f64, [low, high]: [f64; 2], unit: &str) -> Result<(), Error> {
    if (low..=high).contains(&value) {
        return Ok(());
    }
    let [low, high, value] = [low, high, value].map(|value| significant(value, 6));
    Err(Error::Input(format!("{name} must lie between {low} and {high}{unit}, but is {value}")))
}

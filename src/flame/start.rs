//! Initial guesses and continuation, which give a first, low-order flame from the fresh gas alone.

use super::gas::{FlameGas, row_of_unknowns};
use super::planar::regridded;
use super::premixed::Premixed;
use super::problem::Failure;
use super::profile::Profile;
use super::transient::{FROM_CLOSE_GUESS, FROM_CRUDE_GUESS, march};
use crate::equilibrium::{Constraint, equilibrate};
use crate::error::Error;
use crate::mixture::Mixture;

/// The anchor of a free flame lies at this fraction of the adiabatic temperature rise.
const ANCHOR_PROGRESS: f64 = 0.35;
/// Gas that cannot heat itself by this much, in K, makes no flame.
const MIN_TEMPERATURE_RISE: f64 = 150.0;
/// The offsets of the fresh gas's temperature, in K, in the stages of a continuation.
const CONTINUATION_OFFSETS: [f64; 9] = [400.0, 300.0, 220.0, 160.0, 110.0, 70.0, 40.0, 20.0, 0.0];

/// Marches to a free flame, from a `near` one in similar gas or else from a ramp to the `burnt` gas.
pub(super) fn free_flame(
    gas: &mut FlameGas<'_>,
    near: Option<&Profile>,
    burnt: &[f64],
) -> Result<Profile, Failure> {
    let (guess, schedule) = match near {
        Some(near) => (adapted(gas, near, burnt), FROM_CLOSE_GUESS),
        None => (ramp(gas, burnt), FROM_CRUDE_GUESS),
    };
    march(gas, guess, 1.0, schedule)
}

/// Finds a free flame by continuation from warmer fresh gas if `sign` is 1, or from colder if it is −1. Near
/// the limits, a flame can exist although a ramp of burnt gas does not light it, or lights all the gas at once.
pub(super) fn continue_in_temperature(gas: &mut FlameGas<'_>, sign: f64) -> Option<Profile> {
    let mut profile = None;
    for offset in CONTINUATION_OFFSETS {
        let temperature = (gas.premixed.temperature + sign * offset).max(50.0);
        let premixed = Premixed { temperature, ..gas.premixed.clone() };
        let mut other = FlameGas::new(&premixed, gas.kinetics);
        let burnt = burnt_row(&mut other).ok()?;
        profile = Some(free_flame(&mut other, profile.as_ref(), &burnt).ok()?);
    }
    profile
}

/// The row of unknowns of the burnt gas: the equilibrium at the fresh gas's enthalpy and pressure.
pub(super) fn burnt_row(gas: &mut FlameGas<'_>) -> Result<Vec<f64>, Error> {
    let premixed = gas.premixed;
    let total: f64 = premixed.mole_fractions.iter().sum();
    let mole_fractions = premixed.mole_fractions.iter().map(|fraction| fraction / total).collect();
    let fresh = Mixture { temperature: premixed.temperature, pressure: premixed.pressure, mole_fractions };
    if gas.kinetics.mechanism().reaction_count() == 0 {
        return Err(Error::Failed("the mixture does not burn: the mechanism has no reactions".into()));
    }
    let burnt = equilibrate(&mut gas.kinetics.generic, &fresh, Constraint::EnthalpyPressure)
        .ok_or_else(|| Error::Failed("no equilibrium was found for the burnt gas".into()))?;
    if burnt.temperature < fresh.temperature + MIN_TEMPERATURE_RISE {
        let cause = format!("the mixture does not burn: it can reach only {:.0} K", burnt.temperature);
        return Err(Error::Failed(cause));
    }
    Ok(row_of_unknowns(burnt.temperature, &burnt.mole_fractions, &gas.molar_masses))
}

/// A smooth step from the fresh gas to the burnt, as thick as a flame of a common speed.
fn ramp(gas: &mut FlameGas<'_>, burnt: &[f64]) -> Profile {
    let species = gas.molar_masses.len();
    let fresh = gas.fresh.clone();
    let blend =
        |progress: f64| fresh.iter().zip(burnt).map(move |(fresh, burnt)| fresh + progress * (burnt - fresh));
    let speed = 0.5 * (gas.premixed.pressure / 1e5).powf(-0.3);
    let mass_flux = speed * gas.fresh_density;
    let length =
        gas.transport(&blend(ANCHOR_PROGRESS).collect::<Vec<_>>()).conductivity_over_cp(0) / mass_flux;
    let progress = |x: f64| 1.0 / (1.0 + (1.0 / ANCHOR_PROGRESS - 1.0) * (-1.5 * x / length).exp());
    let x: Vec<f64> = (-60..=60).map(|j| f64::from(j) * 0.2 * length).collect();
    let mut guess =
        Profile { values: x.iter().flat_map(|&x| blend(progress(x))).collect(), x, species, anchor: 60 };
    guess.set_mass_flux(mass_flux);
    regridded(gas, &guess, 1.0, 2)
}

/// A nearby flame, with its ends shifted to this gas's and its anchor moved to match.
fn adapted(gas: &mut FlameGas<'_>, near: &Profile, burnt: &[f64]) -> Profile {
    let species = near.species;
    let [first, last] = [0, near.points() - 1].map(|point| near.row(point));
    let mut guess = near.clone();
    for row in guess.values.chunks_mut(near.width()) {
        let progress =
            ((row[species] - first[species]) / (near.max_temperature() - first[species])).clamp(0.0, 1.0);
        for k in 0..=species {
            row[k] =
                (row[k] + (1.0 - progress) * (gas.fresh[k] - first[k]) + progress * (burnt[k] - last[k]))
                    .max(0.0);
        }
    }
    let level = gas.fresh[species] + ANCHOR_PROGRESS * (burnt[species] - gas.fresh[species]);
    move_origin(&mut guess, level);
    regridded(gas, &guess, 1.0, 2)
}

/// Puts x = 0 where the temperature first reaches `level`.
fn move_origin(profile: &mut Profile, level: f64) {
    let after = (1..profile.points()).find(|&point| profile.temperature(point) >= level).unwrap_or(1);
    let [cold, hot] = [after - 1, after].map(|point| profile.temperature(point));
    let origin = profile.x[after - 1]
        + (profile.x[after] - profile.x[after - 1]) * ((level - cold) / (hot - cold)).clamp(0.0, 1.0);
    profile.x.iter_mut().for_each(|x| *x -= origin);
}

/// Finds the burner-stabilised flame with this mass flux, starting from the `free` one.
pub(super) fn burner_flame(gas: &mut FlameGas<'_>, free: &Profile, mass_flux: f64) -> Result<Profile, Error> {
    place_on_burner(gas, free, mass_flux)
        .or_else(|failure| continue_in_mass_flux(gas, free, mass_flux).map_err(|_| failure))
        .map_err(|failure| if failure == Failure::DiesOut { Failure::Quenched } else { failure }.into())
}

/// Lowers the burner's mass flux in stages, because a slow flame may pulsate, so that no march in time finds
/// it.
fn continue_in_mass_flux(gas: &mut FlameGas<'_>, free: &Profile, mass_flux: f64) -> Result<Profile, Failure> {
    const STAGE: f64 = 0.8;
    let mut profile = place_on_burner(gas, free, mass_flux.max(0.5 * free.mass_flux()))?;
    while profile.mass_flux() > mass_flux * (1.0 + 1e-12) {
        profile.set_mass_flux(mass_flux.max(STAGE * profile.mass_flux()));
        profile = march(gas, profile, 1.5, FROM_CLOSE_GUESS)?;
    }
    Ok(profile)
}

/// Cuts off the `free` flame's upstream part at the burner, and marches the rest to a steady state.
fn place_on_burner(gas: &mut FlameGas<'_>, free: &Profile, mass_flux: f64) -> Result<Profile, Failure> {
    let cold = gas.premixed.temperature;
    let flux_ratio = mass_flux / free.mass_flux();
    let mut guess = free.clone();
    // The burner takes the heat that the preheated gas would have had there, which slows the flame about exponentially.
    move_origin(&mut guess, cold + (free.max_temperature() - cold) * (-0.15 * flux_ratio.ln()).min(0.4));
    guess.x.iter_mut().for_each(|x| *x /= flux_ratio.sqrt());
    guess.anchor = 0;
    let mut guess = regridded(gas, &guess, 1.0, 2);
    let excess = guess.temperature(0) - cold;
    let species = guess.species;
    let thickness = guess.thickness();
    for (row, x) in guess.values.chunks_mut(species + 2).zip(&guess.x) {
        row[species] -= excess * (0.5 + 0.5 * (-x / thickness).exp());
    }
    guess.values[species] = cold;
    guess.set_mass_flux(mass_flux);
    // Near blow-off the flame must not be slowed by a coarse grid.
    let resolution = if flux_ratio > 0.7 { 3.0 } else { 1.5 };
    march(gas, guess, resolution, FROM_CRUDE_GUESS)
}

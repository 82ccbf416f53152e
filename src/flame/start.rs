//! A first, low-order flame from the fresh gas alone.

use super::gas::Gas;
use super::premixed::Premixed;
use super::profile::Profile;
use super::transient::{Failure, regridded, settle};
use crate::equilibrium::{Held, Mixture, equilibrate};
use crate::error::Error;

/// The anchor of a free flame lies at this part of the adiabatic rise of temperature.
const ANCHOR: f64 = 0.35;
/// Gas that cannot heat itself by this much, in K, makes no flame.
const LEAST_RISE: f64 = 150.0;
/// The stages, in K, by which a flame that was not found at once is led from warmer or colder gas.
const DETOUR: [f64; 9] = [400.0, 300.0, 220.0, 160.0, 110.0, 70.0, 40.0, 20.0, 0.0];

pub(super) fn no_flame(cause: impl std::fmt::Display) -> Error {
    Error::Failed(cause.to_string())
}

/// A free flame. `near` is one in similar gas, with the same mechanism.
pub(super) fn start(gas: &mut Gas<'_>, near: Option<&Profile>) -> Result<Profile, Error> {
    let burnt = burnt_row(gas)?;
    let near = near.filter(|near| near.anchor > 0);
    if let Some(Ok(continued)) = near.map(|near| settle_from(gas, Some(near), &burnt)) {
        return Ok(continued);
    }
    settle_from(gas, None, &burnt).or_else(|failure| {
        let senses: &[f64] = match failure {
            Failure::DiesOut => &[1.0],
            Failure::IgnitesItself => &[-1.0],
            Failure::NoConvergence => &[-1.0, 1.0],
        };
        senses.iter().find_map(|&sense| led_from(gas, sense)).ok_or(failure.into())
    })
}

fn settle_from(gas: &mut Gas<'_>, near: Option<&Profile>, burnt: &[f64]) -> Result<Profile, Failure> {
    let guess = match near {
        Some(near) => adapted(gas, near, burnt),
        None => ramp(gas, burnt),
    };
    settle(gas, guess, 1.0, near.is_some())
}

/// Near the limits, a flame can burn on although a ramp of burnt gas does not light it, or lights all the gas at once.
/// The `sense` is 1 for a start from warmer gas, and −1 from colder.
pub(super) fn led_from(gas: &mut Gas<'_>, sense: f64) -> Option<Profile> {
    let mut profile = None;
    for offset in DETOUR {
        let premixed = Premixed {
            temperature: (gas.premixed.temperature + sense * offset).max(50.0),
            ..gas.premixed.clone()
        };
        let mut other = Gas::new(&premixed, gas.kinetics);
        let burnt = burnt_row(&mut other).ok()?;
        profile = Some(settle_from(&mut other, profile.as_ref(), &burnt).ok()?);
    }
    profile
}

fn burnt_row(gas: &mut Gas<'_>) -> Result<Vec<f64>, Error> {
    let premixed = gas.premixed;
    let total: f64 = premixed.mole_fractions.iter().sum();
    let mole_fractions = premixed.mole_fractions.iter().map(|fraction| fraction / total).collect();
    let fresh = Mixture { temperature: premixed.temperature, pressure: premixed.pressure, mole_fractions };
    if gas.kinetics.mechanism().reaction_count() == 0 {
        return Err(no_flame("the mixture does not burn: the mechanism has no reactions"));
    }
    let burnt = equilibrate(&mut gas.kinetics.generic, &fresh, Held::EnthalpyPressure)
        .ok_or_else(|| no_flame("no equilibrium was found for the burnt gas"))?;
    if burnt.temperature < fresh.temperature + LEAST_RISE {
        return Err(no_flame(format!(
            "the mixture does not burn: it can reach only {:.0} K",
            burnt.temperature
        )));
    }
    Ok(gas.row(burnt.temperature, &burnt.mole_fractions))
}

/// A smooth step from the fresh gas to the burnt, as thick as a flame of a common speed.
fn ramp(gas: &mut Gas<'_>, burnt: &[f64]) -> Profile {
    let species = gas.weights.len();
    let fresh = gas.fresh.clone();
    let blend =
        |progress: f64| fresh.iter().zip(burnt).map(move |(fresh, burnt)| fresh + progress * (burnt - fresh));
    let speed = 0.5 * (gas.premixed.pressure / 1e5).powf(-0.3);
    let mass_flux = speed * gas.fresh_density;
    let length = gas.media(&blend(ANCHOR).collect::<Vec<_>>()).heat_diffusion(0) / mass_flux;
    let progress = |x: f64| 1.0 / (1.0 + (1.0 / ANCHOR - 1.0) * (-1.5 * x / length).exp());
    let x: Vec<f64> = (-60..=60).map(|j| f64::from(j) * 0.2 * length).collect();
    let mut guess =
        Profile { values: x.iter().flat_map(|&x| blend(progress(x))).collect(), x, species, anchor: 60 };
    guess.set_mass_flux(mass_flux);
    regridded(gas, &guess, 1.0, 2)
}

/// A nearby flame, with its ends shifted to this gas's and its anchor moved to match.
fn adapted(gas: &mut Gas<'_>, near: &Profile, burnt: &[f64]) -> Profile {
    let species = near.species;
    let [first, last] = [0, near.points() - 1].map(|point| near.row(point));
    let mut guess = near.clone();
    for row in guess.values.chunks_mut(near.width()) {
        let progress = ((row[species] - first[species]) / (near.hottest() - first[species])).clamp(0.0, 1.0);
        for k in 0..=species {
            row[k] =
                (row[k] + (1.0 - progress) * (gas.fresh[k] - first[k]) + progress * (burnt[k] - last[k]))
                    .max(0.0);
        }
    }
    let level = gas.fresh[species] + ANCHOR * (burnt[species] - gas.fresh[species]);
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

/// Sets a free flame down on the burner, and lets it settle at the burner's mass flux.
pub(super) fn hold_on_burner(gas: &mut Gas<'_>, free: &Profile, mass_flux: f64) -> Result<Profile, Error> {
    set_down(gas, free, mass_flux)
        .or_else(|failure| throttled(gas, free, mass_flux).map_err(|_| failure))
        .map_err(|failure| match failure {
            Failure::DiesOut => {
                no_flame("the flame does not burn at so small a mass flux: the burner quenches it")
            }
            other => other.into(),
        })
}

/// A slow flame on a burner may pulsate, so that no march in time finds it. This lowers the mass flux in stages.
fn throttled(gas: &mut Gas<'_>, free: &Profile, mass_flux: f64) -> Result<Profile, Failure> {
    const STAGE: f64 = 0.8;
    let mut profile = set_down(gas, free, mass_flux.max(0.5 * free.mass_flux()))?;
    while profile.mass_flux() > mass_flux * (1.0 + 1e-12) {
        profile.set_mass_flux(mass_flux.max(STAGE * profile.mass_flux()));
        profile = settle(gas, profile, 1.5, true)?;
    }
    Ok(profile)
}

fn set_down(gas: &mut Gas<'_>, free: &Profile, mass_flux: f64) -> Result<Profile, Failure> {
    let cold = gas.premixed.temperature;
    let slowing = mass_flux / free.mass_flux();
    let mut guess = free.clone();
    // The burner takes the heat that the preheated gas would have had there, which slows the flame about exponentially.
    move_origin(&mut guess, cold + (free.hottest() - cold) * (-0.15 * slowing.ln()).min(0.4));
    guess.x.iter_mut().for_each(|x| *x /= slowing.sqrt());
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
    let fineness = if slowing > 0.7 { 3.0 } else { 1.5 };
    settle(gas, guess, fineness, false)
}

//! Finds a flame from a crude guess, by implicit steps in time that grow into Newton's.

use super::equations::{Balance, Order};
use super::gas::Gas;
use super::grid::Spacings;
use super::jacobian::jacobian;
use super::profile::Profile;
use crate::error::Error;

/// A flame that is slower, in m/s, or takes longer to cross its own thickness, in s, counts as none. Without
/// losses there is no limit of flammability, but radiation alone would quench these.
const SLOWEST: f64 = 1e-3;
const LONGEST_CROSSING: f64 = 2.0;
/// Flames are 2 to 40 lengths of diffusion thick. A front that is this many is one of self-ignition.
const THICKEST: f64 = 150.0;
/// From a crude guess, and from a close one.
const MAX_STEPS: [usize; 2] = [400, 120];
/// The changes that a step aims at: of T in K, and the undershoot of a species as a part of its scale.
const HEATING: f64 = 100.0;
const UNDERSHOOT: f64 = 0.1;
/// In units of the time that gas takes to cross the flame: the first step, and one that counts as endless.
const FIRST_STEP: f64 = 1e-3;
/// From a close guess, the steps are too long for a flame to start pulsating.
const CLOSE_STEP: f64 = 30.0;
const ENDLESS_STEP: f64 = 1e4;
/// The domain reaches this many lengths of diffusion upstream, and this many thicknesses downstream.
const UPSTREAM: f64 = 12.0;
const DOWNSTREAM: f64 = 500.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Failure {
    DiesOut,
    IgnitesItself,
    NoConvergence,
}

impl From<Failure> for Error {
    fn from(failure: Failure) -> Self {
        let cause = match failure {
            Failure::DiesOut => {
                "the mixture does not burn: its flame dies out, or is so slow that any loss of heat would quench it"
            }
            Failure::IgnitesItself => {
                "the fresh gas is so hot that it ignites by itself, so it has no flame speed"
            }
            Failure::NoConvergence => "no steady flame was found: the iteration does not converge",
        };
        Self::Failed(cause.to_owned())
    }
}

/// Fails if a profile is far from any flame. On the way to one, it may stray by a factor of `margin`.
fn check_is_flame(gas: &mut Gas<'_>, profile: &Profile, margin: f64) -> Result<(), Failure> {
    let speed = profile.mass_flux() / gas.fresh_density;
    let thickness = profile.thickness();
    let is_cold = profile.hottest() < gas.premixed.temperature + 100.0;
    if is_cold || margin * speed < SLOWEST.max(thickness / LONGEST_CROSSING) {
        return Err(Failure::DiesOut);
    }
    if is_igniting(gas, profile, margin) { Err(Failure::IgnitesItself) } else { Ok(()) }
}

/// Whether the front is more than `margin` times too thick for a flame.
pub(super) fn is_igniting(gas: &mut Gas<'_>, profile: &Profile, margin: f64) -> bool {
    let heat_diffusion = gas.media(profile.row(profile.steepest().1)).heat_diffusion(0);
    profile.thickness() * profile.mass_flux() > margin * THICKEST * heat_diffusion
}

/// The ends of the domain that a profile needs, of which the upstream one is `margin` times as far as it must be.
pub(super) fn domain(gas: &mut Gas<'_>, profile: &Profile, margin: f64) -> [f64; 2] {
    let fresh = gas.media(&gas.fresh.clone());
    let fastest = fresh.rho_d.iter().fold(fresh.heat_diffusion(0), |fastest, rho_d| rho_d.max(fastest));
    let thickness = profile.thickness();
    let upstream = margin * (UPSTREAM * fastest / profile.mass_flux() + 2.0 * thickness);
    [if profile.anchor == 0 { 0.0 } else { -upstream }, DOWNSTREAM * thickness]
}

/// The profile on a grid that suits it.
pub(super) fn regridded(gas: &mut Gas<'_>, profile: &Profile, fineness: f64, order: usize) -> Profile {
    let ends = domain(gas, profile, fineness.powf(0.25));
    let (x, anchor) = Spacings::of(profile, &profile.scales(&gas.traces)).grid(ends, fineness);
    profile.moved_to(x, anchor, order)
}

/// Steps `profile` to a steady state of the low-order equations, on grids of this `fineness` that follow it.
pub(super) fn settle(
    gas: &mut Gas<'_>,
    mut profile: Profile,
    fineness: f64,
    is_close: bool,
) -> Result<Profile, Failure> {
    let fresh_density = gas.fresh_density;
    let crossing_time = |profile: &Profile| 0.3 * fresh_density * profile.thickness() / profile.mass_flux();
    let mut time_step = crossing_time(&profile) * if is_close { CLOSE_STEP } else { FIRST_STEP };
    let mut steps_on_grid = 0;
    for _ in 0..MAX_STEPS[usize::from(is_close)] {
        let balance = Balance::new(gas, &profile, Order::Low);
        let step = jacobian(gas, &profile, &balance, time_step).factorize().step(&balance.residual);
        let scales = profile.scales(&gas.traces);
        let excess = excess(&profile, &step, &scales);
        if excess.is_nan() || excess > 3.0 {
            time_step *= 0.25;
            continue;
        }
        advance(&mut profile, &step);
        steps_on_grid += 1;
        check_is_flame(gas, &profile, 20.0)?;
        let is_still = excess < 0.05 && (step[profile.species + 1] / profile.mass_flux()).abs() < 0.01;
        let is_endless = time_step >= ENDLESS_STEP * crossing_time(&profile);
        if steps_on_grid > 2 && has_outgrown_grid(gas, &profile, &scales, fineness) {
            profile = regridded(gas, &profile, fineness, 2);
            steps_on_grid = 0;
        } else if is_still && is_endless {
            return check_is_flame(gas, &profile, 1.0).map(|()| profile);
        }
        time_step *= excess.powf(-0.7).clamp(0.5, 4.0);
        time_step = time_step.min(10.0 * ENDLESS_STEP * crossing_time(&profile));
    }
    Err(Failure::NoConvergence)
}

fn has_outgrown_grid(gas: &mut Gas<'_>, profile: &Profile, scales: &[f64], fineness: f64) -> bool {
    let [upstream, downstream] = domain(gas, profile, 1.0);
    let length = profile.x[profile.points() - 1] / downstream;
    profile.x[0] > 0.5 * upstream
        || !(0.4..4.0).contains(&length)
        || Spacings::of(profile, scales).coarseness() * fineness > 1.8
}

/// How many times larger a step is than what is aimed at.
fn excess(profile: &Profile, step: &[f64], scales: &[f64]) -> f64 {
    let species = profile.species;
    let mut excess = 0.0_f64;
    for (row, step) in profile.values.chunks(profile.width()).zip(step.chunks(profile.width())) {
        excess = excess.max(step[species].abs() / HEATING);
        for i in 0..species {
            excess = excess.max(-(row[i].max(0.0) + step[i]) / (UNDERSHOOT * scales[i]));
        }
    }
    if step.iter().all(|part| part.is_finite()) { excess } else { f64::NAN }
}

/// No species falls below a tenth of what it was, so that no radical is lost for good.
fn advance(profile: &mut Profile, step: &[f64]) {
    let species = profile.species;
    let width = profile.width();
    let mass_flux = profile.mass_flux();
    let coldest = 0.9 * profile.temperature(0);
    for (row, step) in profile.values.chunks_mut(width).zip(step.chunks(width)) {
        let fractions = &mut row[..species];
        fractions.iter_mut().zip(step).for_each(|(y, change)| *y = (*y + change).max(0.1 * y.max(0.0)));
        let total: f64 = fractions.iter().sum();
        fractions.iter_mut().for_each(|y| *y /= total);
        row[species] = (row[species] + step[species]).max(coldest);
    }
    profile.set_mass_flux((mass_flux + step[species + 1]).clamp(0.5 * mass_flux, 2.0 * mass_flux));
}

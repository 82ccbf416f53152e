//! Pseudo-transient continuation: implicit Euler steps from a crude guess, which grow until they are Newton's.

use super::problem::{Failure, Problem};
use super::profile::Profile;

/// The changes that a step aims at: of T in K, and the undershoot of a species as a fraction of its scale.
const TARGET_TEMPERATURE_CHANGE: f64 = 100.0;
const TARGET_UNDERSHOOT: f64 = 0.1;
/// A step of this many time scales counts as infinite.
const STEADY_STEP: f64 = 1e4;

/// How a march starts, and how long it may take.
#[derive(Clone, Copy)]
pub(super) struct Schedule {
    /// The first step, in units of the problem's time scale.
    first_step: f64,
    max_steps: usize,
}

pub(super) const FROM_CRUDE_GUESS: Schedule = Schedule { first_step: 1e-3, max_steps: 400 };
/// These steps are too long for a flame to start pulsating.
pub(super) const FROM_CLOSE_GUESS: Schedule = Schedule { first_step: 30.0, max_steps: 120 };

/// Marches `profile` to a steady state of the low-order equations, on grids of this `resolution` that follow it.
pub(super) fn march(
    problem: &mut impl Problem,
    mut profile: Profile,
    resolution: f64,
    schedule: Schedule,
) -> Result<Profile, Failure> {
    let mut time_step = problem.time_scale(&profile) * schedule.first_step;
    let mut steps_on_grid = 0;
    for _ in 0..schedule.max_steps {
        let step = problem.implicit_step(&profile, time_step);
        let scales = problem.scales(&profile);
        let size = relative_size(&profile, &step, &scales);
        if size.is_nan() || size > 3.0 {
            time_step *= 0.25;
            continue;
        }
        advance(&mut profile, &step);
        steps_on_grid += 1;
        problem.check(&profile, 20.0)?;
        let is_still = size < 0.05 && (step[profile.species + 1] / profile.mass_flux()).abs() < 0.01;
        if steps_on_grid > 2
            && let Some(moved) = problem.regrid_if_needed(&profile, &scales, resolution)
        {
            profile = moved;
            steps_on_grid = 0;
        } else if is_still && time_step >= STEADY_STEP * problem.time_scale(&profile) {
            return problem.check(&profile, 1.0).map(|()| profile);
        }
        time_step *= size.powf(-0.7).clamp(0.5, 4.0);
        time_step = time_step.min(10.0 * STEADY_STEP * problem.time_scale(&profile));
    }
    Err(Failure::NoConvergence)
}

/// The size of a step, relative to the changes that are aimed at; NaN if the step is not finite.
fn relative_size(profile: &Profile, step: &[f64], scales: &[f64]) -> f64 {
    let species = profile.species;
    let mut size = 0.0_f64;
    for (row, step) in profile.values.chunks(profile.width()).zip(step.chunks(profile.width())) {
        size = size.max(step[species].abs() / TARGET_TEMPERATURE_CHANGE);
        for i in 0..species {
            size = size.max(-(row[i].max(0.0) + step[i]) / (TARGET_UNDERSHOOT * scales[i]));
        }
    }
    if step.iter().all(|part| part.is_finite()) { size } else { f64::NAN }
}

/// Applies a step within bounds. No species falls below a tenth of its value, so that no radical is lost for
/// good.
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

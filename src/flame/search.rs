//! From the fresh gas alone to a profile that meets the tolerance.

use super::gas::Gas;
use super::newton::converge;
use super::profile::Profile;
use super::start::{hold_on_burner, led_from, no_flame, start};
use super::transient::{Failure, is_igniting, regridded, settle};
use crate::error::Error;
use crate::format::significant;

/// Each grid has this many times the points of the one before.
const REFINEMENT: f64 = 1.5;
const MAX_POINTS: usize = 3000;
const MAX_MATRIX_BYTES: usize = 4 << 30;
/// The parts of the tolerance that Newton's last step may have, and that are set aside for it and the domain's ends.
const NEWTON_SHARE: f64 = 0.02;
const RESERVE: f64 = 0.15;
/// The jumps in the thermodynamic fits keep the steps of some traces about this large. The speed settles far sooner.
const LEAST_STEP: f64 = 2e-5;

/// A solved flame.
pub(super) struct Found {
    pub profile: Profile,
    pub error: f64,
}

/// `near` is a flame in similar gas, with the same mechanism.
pub(super) fn find(gas: &mut Gas<'_>, near: Option<&Profile>) -> Result<Found, Error> {
    let free = start(gas, near)?;
    // In hot gas, a coarse grid may have settled on a front of self-ignition.
    let free = refine(gas, free).or_else(|error| {
        let colder = led_from(gas, -1.0).ok_or(error)?;
        refine(gas, colder)
    })?;
    let Some(mass_flux) = gas.premixed.mass_flux else { return Ok(free) };
    let limit = free.profile.mass_flux();
    if mass_flux >= limit * (1.0 - free.error) {
        let limit = significant(limit, 4);
        return Err(no_flame(format!("the flame blows off: it burns at most {limit} kg/(m² s)")));
    }
    let held = hold_on_burner(gas, &free.profile, mass_flux)?;
    refine(gas, held)
}

/// Solves on ever finer grids and longer domains, until two in a row agree.
fn refine(gas: &mut Gas<'_>, mut profile: Profile) -> Result<Found, Error> {
    let tolerance = gas.premixed.tolerance;
    let most_points = MAX_POINTS.min(MAX_MATRIX_BYTES / (24 * profile.width().pow(2)));
    let mut fineness = 1.0;
    let mut earlier: Option<Profile> = None;
    let mut error = f64::NAN;
    let mut failures = 0;
    while (profile.points() as f64 * REFINEMENT) < most_points as f64 && failures < 4 {
        fineness *= REFINEMENT;
        let guess = regridded(gas, &profile, fineness, 4);
        let Some(solved) = converge(gas, guess.clone(), LEAST_STEP.max(NEWTON_SHARE * tolerance)) else {
            failures += 1;
            profile = settle(gas, guess, fineness, true)?;
            continue;
        };
        if let Some(earlier) = &earlier {
            error = difference(earlier, &solved) + RESERVE * tolerance;
        }
        if error <= tolerance {
            return Ok(Found { profile: solved, error });
        }
        profile = solved.clone();
        earlier = Some(solved);
    }
    // The nearer the fresh gas is to igniting, the more the speed depends on the length of the domain.
    if is_igniting(gas, &profile, 0.2) {
        return Err(Failure::IgnitesItself.into());
    }
    Err(match error.is_nan() {
        true => Failure::NoConvergence.into(),
        false => {
            no_flame(format!("the flame's error stays at {}, above the tolerance", significant(error, 2)))
        }
    })
}

/// The relative change of the speed; on a burner, which fixes that, of the temperature well behind the flame.
fn difference(coarse: &Profile, fine: &Profile) -> f64 {
    let behind = 10.0 * fine.thickness();
    let measure = |profile: &Profile| match profile.anchor {
        0 => profile.moved_to(vec![behind], 0, 6).temperature(0),
        _ => profile.mass_flux(),
    };
    (measure(coarse) / measure(fine) - 1.0).abs()
}

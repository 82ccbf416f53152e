//! The strategy that leads from the fresh gas alone to a profile that meets the tolerance.

use super::gas::FlameGas;
use super::newton::converge;
use super::planar::{is_igniting, regridded};
use super::problem::Failure;
use super::profile::Profile;
use super::start::{burner_flame, burnt_row, continue_in_temperature, free_flame};
use super::transient::{FROM_CLOSE_GUESS, march};
use crate::error::Error;
use crate::format::significant;

/// Each grid has this many times the points of the one before.
const REFINEMENT: f64 = 1.5;
const MAX_POINTS: usize = 3000;
const MAX_MATRIX_BYTES: usize = 4 << 30;
/// Newton's method stops at a step of this fraction of the tolerance.
const NEWTON_FRACTION: f64 = 0.02;
/// This fraction of the tolerance is added to every error estimate, for Newton's last step and the domain's
/// ends.
const RESERVED_FRACTION: f64 = 0.15;
/// Newton's tolerance is never tighter than this, which it equals at the default tolerance of the flame: the
/// jumps in the thermodynamic fits keep the steps of some traces about this large. The speed settles far
/// sooner.
const MIN_NEWTON_TOLERANCE: f64 = 2e-5;

/// A solved flame, with its estimated relative error.
pub(super) struct Converged {
    pub profile: Profile,
    pub error: f64,
}

/// Solves for the flame of `gas`. `near` is a flame in similar gas, with the same mechanism.
pub(super) fn find(gas: &mut FlameGas<'_>, near: Option<&Profile>) -> Result<Converged, Error> {
    let free = find_free(gas, near)?;
    let Some(mass_flux) = gas.premixed.mass_flux else { return Ok(free) };
    let limit = free.profile.mass_flux();
    if mass_flux >= limit * (1.0 - free.error) {
        let limit = significant(limit, 4);
        return Err(Error::Failed(format!("the flame blows off: it burns at most {limit} kg/(m² s)")));
    }
    let held = burner_flame(gas, &free.profile, mass_flux)?;
    refine(gas, held)
}

/// Solves for the free flame. If the direct start fails, or the refinement of its result, continuation in the fresh
/// gas's temperature gives another start.
fn find_free(gas: &mut FlameGas<'_>, near: Option<&Profile>) -> Result<Converged, Error> {
    let burnt = burnt_row(gas)?;
    let near = near.filter(|near| !near.is_on_burner());
    let continued = near.and_then(|near| free_flame(gas, Some(near), &burnt).ok());
    let start = continued.map_or_else(|| free_flame(gas, None, &burnt), Ok);
    let signs: &[f64] = match start {
        Err(Failure::DiesOut) => &[1.0],
        Err(Failure::NoConvergence) => &[-1.0, 1.0],
        // In hot gas, a coarse grid may have converged on a front of autoignition.
        _ => &[-1.0],
    };
    start.map_err(Error::from).and_then(|start| refine(gas, start)).or_else(|error| {
        let start = signs.iter().find_map(|&sign| continue_in_temperature(gas, sign)).ok_or(error)?;
        refine(gas, start)
    })
}

/// Solves on ever finer grids and longer domains, until two in a row agree.
fn refine(gas: &mut FlameGas<'_>, mut profile: Profile) -> Result<Converged, Error> {
    let tolerance = gas.premixed.tolerance;
    let newton_tolerance = MIN_NEWTON_TOLERANCE.max(NEWTON_FRACTION * tolerance);
    let most_points = MAX_POINTS.min(MAX_MATRIX_BYTES / (24 * profile.width().pow(2)));
    let mut resolution = 1.0;
    let mut earlier: Option<Profile> = None;
    let mut error = f64::NAN;
    let mut failures = 0;
    while (profile.points() as f64 * REFINEMENT) < most_points as f64 && failures < 4 {
        resolution *= REFINEMENT;
        let guess = regridded(gas, &profile, resolution, 4);
        let Some(solved) = converge(gas, guess.clone(), newton_tolerance) else {
            failures += 1;
            profile = march(gas, guess, resolution, FROM_CLOSE_GUESS)?;
            continue;
        };
        if let Some(earlier) = &earlier {
            error = difference(earlier, &solved) + RESERVED_FRACTION * tolerance;
        }
        if error <= tolerance {
            return Ok(Converged { profile: solved, error });
        }
        profile = solved.clone();
        earlier = Some(solved);
    }
    // The nearer the fresh gas is to igniting, the more the speed depends on the length of the domain.
    if is_igniting(gas, &profile, 0.2) {
        return Err(Failure::IgnitesItself.into());
    }
    if error.is_nan() {
        return Err(Failure::NoConvergence.into());
    }
    Err(Error::Failed(format!("the flame's error stays at {}, above the tolerance", significant(error, 2))))
}

/// The relative difference of the speeds on two grids. A burner fixes the speed, so there it is that of the
/// temperature well behind the flame.
fn difference(coarse: &Profile, fine: &Profile) -> f64 {
    let behind = 10.0 * fine.thickness();
    let measure = |profile: &Profile| match profile.is_on_burner() {
        true => profile.moved_to(vec![behind], 0, 6).temperature(0),
        false => profile.mass_flux(),
    };
    (measure(coarse) / measure(fine) - 1.0).abs()
}

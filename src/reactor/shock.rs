//! The jump across a normal shock, with frozen composition and real heat capacities.

use mech_codegen::Evaluator;

use super::path::{Parcel, Path, RayleighLine};
use crate::mixture::Mixture;

/// The gas behind a shock.
pub(crate) struct Shock {
    pub gas: Mixture,
    /// The speed of that gas in the shock's frame.
    pub speed: f64,
}

impl Shock {
    /// The shock that enters `fresh` gas at a supersonic `speed`. `None` if the thermodynamic fits give no such state.
    pub fn new(fresh: &Mixture, speed: f64, evaluator: &mut Evaluator) -> Option<Self> {
        let ahead = Parcel::of(fresh, evaluator.mechanism());
        let behind = shocked(&ahead, RayleighLine::through(&ahead, speed, evaluator), evaluator)?;
        Some(Self { gas: behind.mixture(), speed: speed * behind.volume / ahead.volume })
    }
}

/// The frozen speed of sound.
pub(crate) fn sound_speed(gas: &Mixture, evaluator: &mut Evaluator) -> f64 {
    let parcel = Parcel::of(gas, evaluator.mechanism());
    (gamma(&parcel, evaluator) * parcel.pressure() * parcel.volume).sqrt()
}

fn gamma(parcel: &Parcel, evaluator: &mut Evaluator) -> f64 {
    1.0 + parcel.gas_constant() / parcel.caloric(evaluator).cv
}

/// The subsonic state on the `line` through the gas `ahead`.
pub(super) fn shocked(ahead: &Parcel, line: RayleighLine, evaluator: &mut Evaluator) -> Option<Parcel> {
    // Rankine and Hugoniot's relation for a constant γ gives the first guess.
    let gamma = gamma(ahead, evaluator);
    let mach_squared = line.mass_flux.powi(2) * ahead.volume / (gamma * ahead.pressure());
    let mut behind = ahead.clone();
    behind.volume *= (gamma - 1.0 + 2.0 / mach_squared) / (gamma + 1.0);
    Path::Rayleigh(line).solve(&mut behind, evaluator)?;
    Some(behind)
}

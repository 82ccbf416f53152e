//! The steady, planar detonation of Zel'dovich, von Neumann and Döring: a frozen shock, and the reactions behind it.

use super::hugoniot::Hugoniot;
use super::path::Parcel;
use super::peak;
use super::structure::{LONGEST_ZONE, Zone, slowest_speed, thermicity};
use crate::chemistry::Tolerances;
use crate::error::Error;
use crate::format::significant;
use crate::kinetics::Kinetics;
use crate::mixture::{Mixture, check_range};

const TOLERANCES: Tolerances = Tolerances { relative: 1e-5, absolute: 1e-13 };
/// Burning at constant volume must raise the pressure by this part, or there is no wave to speak of.
const LEAST_PRESSURE_RISE: f64 = 1e-3;
/// The profile ends once this part of the changes of volume and composition is left.
const REMAINDER: f64 = 1e-3;
/// Steps are at most this part of the time so far, so that the profile can be interpolated.
const GROWTH: f64 = 0.1;
/// A wave with less overdrive than this is the Chapman-Jouguet wave, within the round-off of its speed.
const LEAST_OVERDRIVE: f64 = 1.0 + 1e-7;

/// A steady detonation, in SI units. Its profile is in the wave's frame, and starts just behind the shock, at the
/// von Neumann state.
///
/// ```no_run
/// use ignidg::{COMPILED, Detonation, Mixture};
///
/// let mut kinetics = COMPILED[0].kinetics();
/// let gas = Mixture::named(300.0, 1e5, &[("H2", 2.0), ("O2", 1.0)], kinetics.mechanism())?;
/// println!("{} m/s", Detonation::solve(&gas, 1.0, &mut kinetics)?.speed);
/// # Ok::<(), ignidg::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Detonation {
    /// The speed D at which the wave enters the fresh gas.
    pub speed: f64,
    /// The temperature at which the gas stops reacting.
    pub burnt_temperature: f64,
    /// The pressure at which it stops reacting.
    pub burnt_pressure: f64,
    /// The distance from the shock to the peak of the thermicity. It is NaN if the reactions nowhere expand the gas.
    pub induction_length: f64,
    /// Whether the flow turns sonic before it has burnt, where the profile then ends. The heat release overshoots in
    /// such a gas, and a wave that sustains itself is faster than `speed`.
    pub is_choked: bool,
    /// The distance from the shock at each point of the profile.
    pub positions: Vec<f64>,
    /// The temperature at each point.
    pub temperatures: Vec<f64>,
    /// The pressure at each point.
    pub pressures: Vec<f64>,
    /// The density at each point.
    pub densities: Vec<f64>,
    /// The velocity at each point, away from the shock.
    pub velocities: Vec<f64>,
    /// For each point, the mass fraction of each species.
    pub mass_fractions: Vec<Vec<f64>>,
}

fn refusal(cause: &str) -> Error {
    Error::Failed(format!("the gas does not detonate: {cause}"))
}

impl Detonation {
    /// The wave whose speed is √`overdrive` times the Chapman-Jouguet speed. [`Error::Failed`] says why there is none.
    pub fn solve(gas: &Mixture, overdrive: f64, kinetics: &mut Kinetics) -> Result<Self, Error> {
        gas.check(kinetics.mechanism())?;
        Self::check_overdrive(overdrive)?;
        let fresh = Parcel::of(gas, kinetics.mechanism());
        let is_equilibrium = kinetics.generic.reaches_equilibrium(&fresh.moles);
        let (speed, burnt) = match is_equilibrium {
            true => by_equilibrium(&fresh, overdrive, kinetics)?,
            false => by_kinetics(&fresh, overdrive, kinetics)?,
        };
        let remainder = |parcel: &Parcel| parcel.distance_from(&burnt) / fresh.distance_from(&burnt);
        let has_burnt = |parcel: &Parcel| {
            remainder(parcel) < REMAINDER
                && (parcel.volume - burnt.volume).abs() < REMAINDER * (fresh.volume - burnt.volume)
        };
        let mut integrator = Zone::start(&fresh, speed, kinetics, TOLERANCES)?;
        let zone = Zone::follow(&mut integrator, GROWTH, has_burnt)?;
        // The last of the heat may take for ever, as in rich gas.
        if remainder(zone.end()) > 0.5 && !zone.is_choked() && !zone.burns_out() {
            let temperature = significant(zone.0[0].temperature, 4);
            return Err(refusal(&format!(
                "shocked to {temperature} K, it does not burn within the limit of {LONGEST_ZONE} m"
            )));
        }
        let profile = &zone.0;
        let peak = zone.expands().then(|| peak::find(profile, thermicity, &mut integrator));
        let column = |value: &dyn Fn(&Parcel) -> f64| profile.iter().map(value).collect();
        Ok(Self {
            speed,
            burnt_temperature: burnt.temperature,
            burnt_pressure: burnt.pressure(),
            induction_length: peak.map_or(f64::NAN, |peak| peak.map_or(0.0, |peak| peak.position)),
            // A speed from the kinetics allows for any overshoot already.
            is_choked: is_equilibrium && zone.is_choked() && remainder(zone.end()) > 10.0 * REMAINDER,
            positions: column(&|parcel| parcel.position),
            temperatures: column(&|parcel| parcel.temperature),
            pressures: column(&Parcel::pressure),
            densities: column(&|parcel| parcel.volume.recip()),
            velocities: column(&|parcel| speed * parcel.volume / fresh.volume),
            mass_fractions: profile
                .iter()
                .map(|parcel| parcel.mass_fractions(kinetics.mechanism()))
                .collect(),
        })
    }

    pub(crate) fn check_overdrive(overdrive: f64) -> Result<(), Error> {
        check_range("the overdrive (D/D_CJ)²", overdrive, [1.0, 10.0], "")
    }
}

/// The speed and the burnt state, where that is an equilibrium.
fn by_equilibrium(fresh: &Parcel, overdrive: f64, kinetics: &mut Kinetics) -> Result<(f64, Parcel), Error> {
    let unsolved = || {
        Error::Failed(
            "no equilibrium was found behind this wave; it may be too hot for the thermodynamic fits".into(),
        )
    };
    let mut hugoniot = Hugoniot::new(fresh, &mut kinetics.generic).ok_or_else(unsolved)?;
    if hugoniot.burnt.pressure() < (1.0 + LEAST_PRESSURE_RISE) * fresh.pressure() {
        return Err(refusal("its reactions do not raise its pressure"));
    }
    let speed = hugoniot.chapman_jouguet().ok_or_else(unsolved)? * overdrive.sqrt();
    if overdrive > LEAST_OVERDRIVE {
        hugoniot.overdrive(speed).ok_or_else(unsolved)?;
    }
    Ok((speed, hugoniot.burnt))
}

/// The same where irreversible reactions decide what is left, which may depend on the temperatures in the wave.
fn by_kinetics(fresh: &Parcel, overdrive: f64, kinetics: &mut Kinetics) -> Result<(f64, Parcel), Error> {
    let slowest = slowest_speed(fresh, kinetics)?.ok_or_else(|| {
        refusal(&format!("no wave that sustains itself burns it within the limit of {LONGEST_ZONE} m"))
    })?;
    let speed = slowest * overdrive.sqrt();
    Ok((speed, Zone::sketch(fresh, speed, kinetics)?.end().clone()))
}

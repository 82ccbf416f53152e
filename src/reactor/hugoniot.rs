//! The states of chemical equilibrium behind a steady wave.

use mech_codegen::Evaluator;

use super::path::{Parcel, RayleighLine};
use crate::equilibrium::{Constraint, equilibrate, rising_root, rising_temperature};

/// A point on the curve u − u₀ = (p + p₀)(v₀ − v)/2. Its methods fail where no equilibrium is found.
pub(super) struct Hugoniot<'a> {
    pub burnt: Parcel,
    fresh: &'a Parcel,
    evaluator: &'a mut Evaluator,
}

impl<'a> Hugoniot<'a> {
    /// Starts at the gas that has burnt at constant volume.
    pub fn new(fresh: &'a Parcel, evaluator: &'a mut Evaluator) -> Option<Self> {
        let mut hugoniot = Self { burnt: fresh.clone(), fresh, evaluator };
        hugoniot.move_to(fresh.volume)?;
        Some(hugoniot)
    }

    /// Moves to the state of the slowest wave, and returns its speed.
    pub fn chapman_jouguet(&mut self) -> Option<f64> {
        let rise = |compression: f64| {
            Some(self.speed_at(1.001 * compression)? - self.speed_at(compression / 1.001)?)
        };
        let compression = rising_root(0.7, 1e-4..2.0, 1e-6, rise)?;
        self.speed_at(compression)
    }

    /// Moves from the Chapman-Jouguet state to the subsonic one behind a wave of this higher `speed`.
    pub fn overdrive(&mut self, speed: f64) -> Option<()> {
        let line = RayleighLine::through(self.fresh, speed, self.evaluator);
        let start = self.burnt.volume;
        let mut excess_at = |volume: f64| {
            self.solve(volume, |burnt, _| burnt.pressure() - line.pressure(volume))?;
            Some(line.excess_enthalpy(&self.burnt, self.burnt.caloric(self.evaluator).energy))
        };
        let volume = rising_root(start, 1e-3 * start..2.0 * start, 1e-10, &mut excess_at)?;
        excess_at(volume).map(drop)
    }

    /// Moves to the state with this `compression` ρ/ρ₀ − 1, and returns the speed of the wave that leads there.
    fn speed_at(&mut self, compression: f64) -> Option<f64> {
        let volume = self.fresh.volume / (1.0 + compression);
        self.move_to(volume)?;
        let slope = (self.burnt.pressure() - self.fresh.pressure()) / (self.fresh.volume - volume);
        Some(self.fresh.volume * slope.sqrt())
    }

    fn move_to(&mut self, volume: f64) -> Option<()> {
        let fresh = self.fresh;
        let fresh_energy = fresh.caloric(self.evaluator).energy;
        self.solve(volume, |burnt, energy| {
            energy - fresh_energy - 0.5 * (burnt.pressure() + fresh.pressure()) * (fresh.volume - volume)
        })
    }

    /// Finds the equilibrium of this `volume` at which `excess`, of the gas and its energy, rises through zero with T.
    fn solve(&mut self, volume: f64, excess: impl Fn(&Parcel, f64) -> f64) -> Option<()> {
        let guess = self.burnt.temperature;
        let mut excess_at = |temperature: f64| {
            let start = Parcel { temperature, volume, ..self.fresh.clone() }.mixture();
            let gas = equilibrate(self.evaluator, &start, Constraint::TemperatureVolume)?;
            self.burnt = Parcel { volume, ..Parcel::of(&gas, self.evaluator.mechanism()) };
            Some(excess(&self.burnt, self.burnt.caloric(self.evaluator).energy))
        };
        let temperature = rising_temperature(guess, &mut excess_at)?;
        excess_at(temperature).map(drop)
    }
}

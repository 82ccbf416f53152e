//! What a sweep shows of a flame, a detonation and an ignition. A wave has the columns of a 1D run's `final.csv`.

use super::sweep::{Label, Profile, Solution};
use crate::flame::Flame;
use crate::reactor::{Detonation, Ignition};

const POSITION: Label = ("x", "m");
const DENSITY: Label = ("rho", "kg/m³");
const VELOCITY: Label = ("vx", "m/s");
const PRESSURE: Label = ("p", "Pa");
const TEMPERATURE: Label = ("T", "K");

impl Solution for Flame {
    const NAME: &str = "flame";
    const COLUMNS: &[&str] = &["flame_speed", "error", "thickness", "T_burnt", "nodes"];
    const QUANTITY: Label = ("flame speed", "m/s");
    const PLOT: (&str, &str) = ("speeds.svg", "Flame speeds");

    fn results(&self) -> Vec<(f64, usize)> {
        vec![
            (self.speed, 8),
            (self.error, 2),
            (self.thickness, 5),
            (self.burnt_temperature, 7),
            (self.nodes as f64, 9),
        ]
    }

    fn profile(&self, pressure: f64) -> Profile<'_> {
        let half_burnt = 0.5 * (self.temperatures[0] + self.burnt_temperature);
        let middle = self.positions[self.temperatures.iter().position(|&t| t >= half_burnt).unwrap_or(0)];
        Profile {
            columns: vec![
                (POSITION, self.positions.clone()),
                (DENSITY, self.velocities.iter().map(|velocity| self.mass_flux / velocity).collect()),
                (VELOCITY, self.velocities.clone()),
                (PRESSURE, vec![pressure; self.positions.len()]),
                (TEMPERATURE, self.temperatures.clone()),
            ],
            mass_fractions: &self.mass_fractions,
            window: middle - 3.0 * self.thickness..middle + 6.0 * self.thickness,
            plotted: ["T", "vx"],
        }
    }
}

impl Solution for Detonation {
    const NAME: &str = "detonation";
    const COLUMNS: &[&str] = &["speed", "T_vn", "p_vn", "T_burnt", "p_burnt", "induction_length"];
    const QUANTITY: Label = ("detonation speed", "m/s");
    const PLOT: (&str, &str) = ("detonations.svg", "Detonation speeds");

    fn results(&self) -> Vec<(f64, usize)> {
        vec![
            (self.speed, 8),
            (self.temperatures[0], 7),
            (self.pressures[0], 7),
            (self.burnt_temperature, 6),
            (self.burnt_pressure, 6),
            (self.induction_length, 4),
        ]
    }

    fn profile(&self, _: f64) -> Profile<'_> {
        // The plot reaches to where the pressure has made most of its fall.
        let fallen = self.burnt_pressure + 0.3 * (self.pressures[0] - self.burnt_pressure);
        let far = self.pressures.iter().position(|&p| p < fallen).map_or(0.0, |point| self.positions[point]);
        Profile {
            columns: vec![
                (POSITION, self.positions.clone()),
                (DENSITY, self.densities.clone()),
                (VELOCITY, self.velocities.clone()),
                (PRESSURE, self.pressures.clone()),
                (TEMPERATURE, self.temperatures.clone()),
            ],
            mass_fractions: &self.mass_fractions,
            window: 0.0..if self.induction_length > 0.0 {
                far.clamp(3.0 * self.induction_length, 20.0 * self.induction_length)
            } else {
                3.0 * far.max(self.positions[self.positions.len() / 2])
            },
            plotted: ["T", "p"],
        }
    }

    fn drop_profile(&mut self) {
        self.mass_fractions = Vec::new();
    }
}

impl Solution for Ignition {
    const NAME: &str = "ignition";
    const COLUMNS: &[&str] = &["delay", "T_burnt"];
    const QUANTITY: Label = ("delay", "s");
    const PLOT: (&str, &str) = ("ignitions.svg", "Ignition delays");
    const IS_ARRHENIUS: bool = true;

    fn results(&self) -> Vec<(f64, usize)> {
        vec![(self.delay, 5), (self.burnt_temperature, 7)]
    }

    fn profile(&self, _: f64) -> Profile<'_> {
        Profile {
            columns: vec![
                (("t", "s"), self.times.clone()),
                (PRESSURE, self.pressures.clone()),
                (TEMPERATURE, self.temperatures.clone()),
            ],
            mass_fractions: &self.mass_fractions,
            window: 0.0..3.0 * self.delay,
            plotted: ["T", "p"],
        }
    }

    fn drop_profile(&mut self) {
        self.mass_fractions = Vec::new();
    }
}

//! How far the totals of the conserved values have drifted.

use serde::Serialize;

use super::Simulation;

/// Below this part of all atoms, the round-off of the others outweighs an element.
const TRACE: f64 = 1e-12;

/// The relative change of the totals since the start, net of what crossed the boundaries.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Drift {
    /// Of the mass.
    pub mass: f64,
    /// Of the total energy. Its zero is arbitrary, so it is relative to ∫p dV where that is larger.
    pub energy: f64,
    /// The largest of any element. For one that was absent, or a trace below 1e-12, it is relative to all atoms.
    pub elements: f64,
}

impl Simulation {
    /// How well the run has conserved mass, energy and the elements.
    pub fn drift(&self) -> Drift {
        let frame = self.frame();
        let totals = frame.totals();
        let outflow = self.stepper.progress.total(self.ranks).outflow;
        let gain = |(i, [left, lost]): (usize, &[f64; 2])| (totals[i] - self.initial_totals[i]) + left + lost;
        let gains: Vec<f64> = outflow.iter().enumerate().map(gain).collect();
        let before = frame.invariants(&self.initial_totals);
        let now = frame.invariants(&totals);
        let gain = frame.invariants(&gains);
        let work = totals[frame.record.pressure()].max(self.initial_totals[frame.record.pressure()]);
        let all_atoms: f64 = before.elements.iter().sum();
        let of_element = |(e, gain): (usize, &f64)| {
            let is_present = before.elements[e] > TRACE * all_atoms;
            gain.abs() / if is_present { before.elements[e].max(now.elements[e]) } else { all_atoms }
        };
        Drift {
            mass: gain.mass.abs() / before.mass.max(now.mass),
            energy: gain.energy.abs() / before.energy.abs().max(now.energy.abs()).max(work),
            elements: gain
                .elements
                .iter()
                .enumerate()
                .map(of_element)
                .fold(0.0, |worst, next| if worst > next || worst.is_nan() { worst } else { next }),
        }
    }
}

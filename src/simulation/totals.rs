//! Integrals of the conserved values, and how far they have drifted.

use serde::Serialize;

use super::Simulation;
use crate::time::accumulate;

/// The relative change of the totals since the start, net of what crossed the boundaries.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Drift {
    /// Of the mass.
    pub mass: f64,
    /// Of the total energy. Its zero is arbitrary, so it is relative to ∫p dV where that is larger.
    pub energy: f64,
    /// The largest of any element. For one that was absent, it is relative to all atoms.
    pub elements: f64,
}

/// Totals of what reactions conserve, in kg, J and kmol (per m² in 1D, per m in 2D).
pub(crate) struct Invariants {
    pub mass: f64,
    pub energy: f64,
    pub elements: Vec<f64>,
}

impl Simulation {
    /// The integral of each value of a record, up to the pressure.
    pub(crate) fn totals(&self) -> Vec<f64> {
        let mut sums = vec![[0.0; 2]; self.record.pressure() + 1];
        self.for_each_cell(|cell| {
            for (_, volume, values) in cell.nodes() {
                sums.iter_mut().zip(values).for_each(|(sum, value)| accumulate(sum, volume * value));
            }
        });
        self.ranks.sum(sums.as_flattened_mut());
        sums.iter().map(|[sum, lost]| sum + lost).collect()
    }

    pub(crate) fn invariants(&self, totals: &[f64]) -> Invariants {
        let mechanism = self.case.mechanism();
        let amounts = || mechanism.species().iter().zip(&totals[self.record.concentrations()]);
        let atoms = |e: usize| amounts().map(|(species, amount)| species.atoms()[e] * amount).sum();
        Invariants {
            mass: amounts().map(|(species, amount)| species.weight() * amount).sum(),
            energy: totals[self.record.energy()],
            elements: (0..mechanism.elements().len()).map(atoms).collect(),
        }
    }

    /// How well the run has conserved mass, energy and the elements.
    pub fn drift(&self) -> Drift {
        let totals = self.totals();
        let outflow = self.stepper.progress.total(self.ranks).outflow;
        let gain = |(i, [left, lost]): (usize, &[f64; 2])| (totals[i] - self.initial_totals[i]) + left + lost;
        let gains: Vec<f64> = outflow.iter().enumerate().map(gain).collect();
        let [before, now, gain] =
            [&self.initial_totals, &totals, &gains].map(|totals| self.invariants(totals));
        let work = totals[self.record.pressure()].max(self.initial_totals[self.record.pressure()]);
        let all_atoms: f64 = before.elements.iter().sum();
        let of_element = |(e, gain): (usize, &f64)| {
            gain.abs()
                / if before.elements[e] > 0.0 { before.elements[e].max(now.elements[e]) } else { all_atoms }
        };
        Drift {
            mass: gain.mass.abs() / before.mass.max(now.mass),
            energy: gain.energy.abs() / before.energy.abs().max(now.energy.abs()).max(work),
            elements: gain.elements.iter().enumerate().map(of_element).fold(0.0, f64::max),
        }
    }
}

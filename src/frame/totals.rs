//! Integrals over the whole mesh.

use super::cells::Frame;
use crate::numbers::CompensatedSum;

/// Totals of what reactions conserve, in kg, J and kmol (per m² in 1D, per m in 2D).
pub(crate) struct Invariants {
    pub mass: f64,
    pub energy: f64,
    pub elements: Vec<f64>,
}

impl Frame<'_> {
    /// The integral of each value of a record, up to the pressure.
    pub fn totals(&self) -> Vec<f64> {
        let mut sums = vec![CompensatedSum::default(); self.record.pressure() + 1];
        self.for_each_node(|node| {
            sums.iter_mut().zip(node.values).for_each(|(sum, value)| sum.add(node.weight * value));
        });
        CompensatedSum::over(&sums, self.ranks).iter().map(|total| total.sum + total.round_off).collect()
    }

    pub fn invariants(&self, totals: &[f64]) -> Invariants {
        let mechanism = &self.gas.mechanism;
        let amounts = || mechanism.species().iter().zip(&totals[self.record.concentrations()]);
        let atoms = |e: usize| amounts().map(|(species, amount)| species.atoms()[e] * amount).sum();
        Invariants {
            mass: amounts().map(|(species, amount)| species.weight() * amount).sum(),
            energy: totals[self.record.energy()],
            elements: (0..mechanism.elements().len()).map(atoms).collect(),
        }
    }
}

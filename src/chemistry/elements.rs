//! Removes the negative concentrations, no larger than its tolerance, that the integrator leaves.
//!
//! Raising them to zero creates atoms. Those are taken back from the other species by the least
//! relative change, C_i ← C_i (1 − Σ_e a_ei λ_e), where (Σ_i C_i a_ei a_fi) λ_f = the atoms created.

use crate::simd::{Lanes, Mask, array, dot, nonnegative, sum, vectorized};

/// Atoms created below this fraction of the total could not add up to round-off in any run.
const NEGLIGIBLE: f64 = 1e-24;
/// An element is left out if the others determine it to this fraction, as H does O in pure water.
const DEPENDENT: f64 = 1e-10;

pub(super) struct ElementRepair<V, const S: usize> {
    atoms: Vec<[V; S]>,
    /// The rows of `atoms`, made orthogonal with the concentrations as weights, and 1/(their norm)².
    basis: Vec<([V; S], V)>,
}

impl<V: Lanes, const S: usize> ElementRepair<V, S> {
    pub fn new(atoms: &[Vec<f64>]) -> Self {
        let atoms: Vec<[V; S]> = atoms.iter().map(|row| array!(i in S => V::splat(row[i]))).collect();
        Self { basis: atoms.iter().map(|&row| (row, V::zero())).collect(), atoms }
    }

    pub fn remove_negatives(&mut self, c: &mut [V; S]) {
        vectorized!(V, {
            let kept = nonnegative(c);
            let created = array!(i in S => kept[i] - c[i]);
            let lanes = sum(&created).exceeds(sum(&kept) * NEGLIGIBLE);
            *c = kept;
            if !lanes.any() {
                return;
            }
            for (e, atoms) in self.atoms.iter().enumerate() {
                let mut row = *atoms;
                for (earlier, inverse_norm) in &self.basis[..e] {
                    let overlap = dot(&array!(i in S => kept[i] * row[i]), earlier) * *inverse_norm;
                    row = array!(i in S => earlier[i].mul_add(-overlap, row[i]));
                }
                let weighted = array!(i in S => kept[i] * row[i]);
                let norm = dot(&weighted, &row);
                let independent = norm.exceeds(dot(&array!(i in S => kept[i] * atoms[i]), atoms) * DEPENDENT);
                self.basis[e] = (row, norm.recip().only(lanes & independent & norm.above(1e-250)));
                let multiplier = dot(&created, &row) * self.basis[e].1;
                for i in 0..S {
                    c[i] = weighted[i].mul_add(-multiplier, c[i]);
                }
            }
            *c = nonnegative(c);
        })
    }
}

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
    /// For each element, its atoms in each species, a_ei.
    atoms: Vec<[V; S]>,
    /// The rows of `atoms`, made orthogonal by Gram-Schmidt in the product Σ_i C_i a_i b_i, each with 1/(its
    /// norm)².
    basis: Vec<([V; S], V)>,
}

impl<V: Lanes, const S: usize> ElementRepair<V, S> {
    pub fn new(atoms: &[Vec<f64>]) -> Self {
        let atoms: Vec<[V; S]> = atoms.iter().map(|row| array!(i in S => V::splat(row[i]))).collect();
        Self { basis: atoms.iter().map(|&row| (row, V::zero())).collect(), atoms }
    }

    pub fn remove_negatives(&mut self, c: &mut [V; S]) {
        vectorized!(V, {
            let clipped = nonnegative(c);
            let created = array!(i in S => clipped[i] - c[i]);
            let lanes = sum(&created).exceeds(sum(&clipped) * NEGLIGIBLE);
            *c = clipped;
            if !lanes.any() {
                return;
            }
            for (e, atoms) in self.atoms.iter().enumerate() {
                let mut row = *atoms;
                for (earlier, inverse_norm) in &self.basis[..e] {
                    let overlap = dot(&array!(i in S => clipped[i] * row[i]), earlier) * *inverse_norm;
                    row = array!(i in S => earlier[i].mul_add(-overlap, row[i]));
                }
                let weighted = array!(i in S => clipped[i] * row[i]);
                let norm = dot(&weighted, &row);
                let independent =
                    norm.exceeds(dot(&array!(i in S => clipped[i] * atoms[i]), atoms) * DEPENDENT);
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

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::simd::{Portable, scalar_dot};

    /// The atoms of H, O and N in H2, O2, H2O, N2, H, OH, HO2 and NO.
    const ATOMS: [[f64; 8]; 3] = [
        [2.0, 0.0, 2.0, 0.0, 1.0, 1.0, 1.0, 0.0],
        [0.0, 2.0, 1.0, 0.0, 0.0, 1.0, 2.0, 1.0],
        [0.0, 0.0, 0.0, 2.0, 0.0, 0.0, 0.0, 1.0],
    ];
    const NONE_NEGATIVE: [f64; 8] = [0.1, 0.2, 0.3, 0.4, 0.0, 1e-9, 0.5, 0.6];

    /// Repairs `c` in one lane, and checks that the gas in the other lane keeps every bit.
    fn repaired(c: [f64; 8]) -> [f64; 8] {
        let mut lanes = std::array::from_fn(|i| Portable::from_fn(|lane| [c[i], NONE_NEGATIVE[i]][lane]));
        ElementRepair::<Portable, 8>::new(&ATOMS.map(Vec::from)).remove_negatives(&mut lanes);
        assert_eq!(lanes.map(|value| value.lanes()[1]), NONE_NEGATIVE);
        lanes.map(|value| value.lanes()[0])
    }

    fn assert_conserves_atoms(before: [f64; 8]) {
        let after = repaired(before);
        assert!(after.iter().all(|&c| c >= 0.0), "{after:?}");
        for atoms in ATOMS {
            let expected = scalar_dot(&atoms, &before);
            let found = scalar_dot(&atoms, &after);
            assert!((found - expected).abs() <= 1e-14 * expected, "{found} atoms in place of {expected}");
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: proptest::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..Default::default()
        })]

        /// The undershoots reach a tenth of the major species, a thousand times the integrator's tolerance.
        #[test]
        fn every_element_keeps_its_atoms(
            major in prop::array::uniform4(1.0..10.0_f64),
            minor in prop::array::uniform4(-0.1..0.1_f64),
            exponent in -12..3,
        ) {
            let c = [major, minor].concat();
            assert_conserves_atoms(std::array::from_fn(|i| c[i] * 10.0_f64.powi(exponent)));
        }
    }

    #[test]
    fn an_element_that_is_dependent_or_absent_does_no_harm() {
        // H and OH together are water, whose H determines its O. There is no N.
        assert_conserves_atoms([0.0, 0.0, 1.0, 0.0, -0.2, -0.2, 0.0, 0.0]);
    }

    #[test]
    fn a_trace_element_keeps_its_atoms_beside_large_undershoots() {
        assert_conserves_atoms([1.0, 2.0, 3.0, 1e-12, -0.3, 0.1, -0.2, -5e-13]);
    }
}

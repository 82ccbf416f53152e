//! The Jacobian near a state, and the factors of 1 − γ h J. Each lane keeps its own until it renews them.

use std::sync::Arc;

use super::dense::{DenseFactors, MOST_SPECIES};
use super::kinetics::{Kinetics, Point};
use super::series::GAMMA;
use super::sparse::{Factors, Sparsity};
use crate::gas::GasKernels;
use crate::simd::{Lanes, Mask, Packed, array, dot, least, packed, sum, vectorized};

packed! {
    /// Where the factors were made.
    struct Origin<S> {
        c: [V; S],
        temperature: V,
        /// −∂T/∂C_j = u_j/(ρ cv), at constant energy.
        cooling: [V; S],
        /// h, or zero if there are none.
        step: V,
    }
}

/// Factors serve a state that is this near to theirs, relatively.
const NEAR: f64 = 0.1;
/// Or this many times the root of the tolerance, if that is less.
const NEAR_IN_ROOTS: f64 = 10.0;

/// The lanes whose factors can serve another state, and how far that is from theirs.
#[derive(Clone, Copy)]
pub(super) struct Nearby<V: Lanes> {
    pub lanes: V::Mask,
    /// Zero in the other lanes.
    pub distance: V,
}

pub(super) struct Linearization<V, const S: usize> {
    origin: Origin<V, S>,
    /// The entries of the pattern, and a zero.
    jacobian: Vec<V>,
    sparse: Factors<V>,
    dense: DenseFactors<V, S>,
}

impl<V: Lanes, const S: usize> Linearization<V, S> {
    pub fn new(sparsity: Arc<Sparsity>, pattern: &[(u16, u16)]) -> Self {
        Self {
            origin: Origin::zeroed(),
            jacobian: vec![V::zero(); pattern.len() + 1],
            sparse: Factors::new(sparsity),
            dense: DenseFactors::new(pattern),
        }
    }

    #[inline(always)]
    pub fn forget(&mut self) {
        self.origin.step = V::zero();
    }

    #[inline(always)]
    pub fn cooling(&self) -> &[V; S] {
        &self.origin.cooling
    }

    #[inline(always)]
    pub fn nearby(&self, kinetics: &Kinetics<V, S>, point: &Point<V, S>, step: f64) -> Nearby<V> {
        let origin = &self.origin;
        let fits_step = !(origin.step.below(step) | origin.step.above(step));
        if !fits_step.any() {
            return Nearby { lanes: fits_step, distance: V::zero() };
        }
        let changes = array!(i in S => point.c[i] - origin.c[i]);
        let distance = kinetics.norm(&point.c).extent(&changes, origin.temperature / point.temperature - 1.0);
        let lanes = fits_step & distance.below(NEAR.min(NEAR_IN_ROOTS * kinetics.tolerances.relative.sqrt()));
        Nearby { lanes, distance: distance.only(lanes) }
    }

    /// Renews `lanes`. Returns those whose determinant shows a mode that grows past the pole of W, which would damp it.
    #[inline(always)]
    pub fn renew(
        &mut self,
        kinetics: &mut Kinetics<V, S>,
        point: &Point<V, S>,
        step: V,
        lanes: V::Mask,
    ) -> V::Mask {
        if !lanes.any() {
            return lanes;
        }
        vectorized!(V, {
            let gas = &kinetics.gas;
            self.evaluate_jacobian(gas, point);
            kinetics.work.jacobians += lanes.count();
            let inverse_capacity =
                (dot(&point.c, &(gas.heat_capacities)(point.temperature)) - sum(&point.c)).recip();
            let energies = gas.energies(point.temperature);
            let cooling = array!(j in S => energies[j] * inverse_capacity);
            // The factors of lanes that have none worth keeping may go too, which often spares the sorting out.
            let replaced = lanes | !self.origin.step.above(0.0);
            self.origin.replace(lanes, &Origin { c: point.c, temperature: point.temperature, cooling, step });

            let shift = (step * GAMMA).recip();
            // Only a real eigenvalue beyond the shift can make the determinant negative.
            let is_negative = if const { S <= MOST_SPECIES } {
                self.dense.factorize(shift, &self.jacobian, &cooling, replaced)
            } else {
                self.sparse.factorize(shift, &self.jacobian, &cooling, replaced)
            };
            is_negative & lanes
        })
    }

    #[inline(always)]
    fn evaluate_jacobian(&mut self, gas: &GasKernels<V, S>, point: &Point<V, S>) {
        (gas.jacobian)(point.temperature, &point.c, &mut self.jacobian[..gas.jacobian_pattern.len()]);
        if !least(&point.c).below(0.0).any() {
            return;
        }
        // The rates treat a negative concentration as zero, so they do not vary with it.
        for (entry, &(_, column)) in self.jacobian.iter_mut().zip(gas.jacobian_pattern) {
            if let Some(c) = point.c.get(usize::from(column)) {
                *entry = entry.only(!c.below(0.0));
            }
        }
    }

    /// Multiplies by W = 1/(1 − γ h J).
    #[inline(always)]
    pub fn damp(&mut self, rates: &mut [V; S]) {
        if const { S <= MOST_SPECIES } { self.dense.solve(rates) } else { self.sparse.solve(rates) }
    }
}

//! Transport coefficients, which each node keeps until its gas has changed.
//!
//! They are the dearest part of a stage, and at acoustic time steps most gas barely changes. The
//! tolerance is far below the error of the fits themselves, and a steady state has no error at all.

use crate::gas::{GasKernels, Transport};
use crate::physics::diffusion::Primitive;
use crate::simd::{Lanes, Mask, Packed, array, packed, sum, vectorized};

packed! {
    /// Coefficients, after the state that they were evaluated at.
    struct Kept<S> {
        temperature: V,
        /// C_i/ρ. The coefficients do not depend on the density.
        moles: [V; S],
        transport: Transport<V, S>,
    }
}

impl<V: Lanes, const S: usize> Kept<V, S> {
    /// Evaluates the coefficients at the kept state.
    #[inline(always)]
    pub fn evaluate(&mut self, gas: &GasKernels<V, S>) {
        (gas.transport)(self.temperature, &self.moles, &mut self.transport);
    }
}

/// Renews the coefficients of each node whose gas has changed by more than `tolerance`.
pub(super) fn refresh_transport<V: Lanes, const S: usize, const D: usize>(
    gas: &GasKernels<V, S>,
    tolerance: f64,
    primitives: &[Primitive<V, S, D>],
    kept: &mut [Kept<V, S>],
) {
    vectorized!(V, {
        let mut renewed = Kept::zeroed();
        for (now, kept) in primitives.iter().zip(kept) {
            let heating = (now.temperature - kept.temperature).abs();
            let mixing = sum(&array!(i in S => (now.moles[i] - kept.moles[i]).abs()));
            let is_fresh = (now.temperature * tolerance).exceeds(heating)
                & (sum(&now.moles) * tolerance).exceeds(mixing);
            if !is_fresh.all() {
                renewed.temperature = now.temperature;
                renewed.moles = now.moles;
                renewed.evaluate(gas);
                kept.replace(!is_fresh, &renewed);
            }
        }
    })
}

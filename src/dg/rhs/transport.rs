//! Transport coefficients, which each node keeps until its gas has changed.
//!
//! They are the dearest part of a stage, and at acoustic time steps most gas barely changes. The
//! tolerance is far below the error of the fits themselves, and a steady state has no error at all.

use crate::gas::{GasKernels, Transport};
use crate::physics::diffusion::Primitive;
use crate::physics::species_flux::set_lewis_diffusivities;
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

/// Evaluates the coefficients that a case needs.
#[derive(Clone, Copy)]
pub(in crate::dg) struct TransportModel<V: Lanes, const S: usize> {
    pub gas: GasKernels<V, S>,
    pub lewis_numbers: Option<[f64; S]>,
    /// The relative change of the gas after which it does so anew.
    pub tolerance: f64,
    /// The factor of acoustic scaling, which multiplies them all.
    pub slowing: f64,
}

impl<V: Lanes, const S: usize> TransportModel<V, S> {
    /// Renews the coefficients of each node whose gas has changed. `soret` is empty without thermal diffusion.
    pub(super) fn refresh<const D: usize>(
        &self,
        primitives: &[Primitive<V, S, D>],
        kept: &mut [Kept<V, S>],
        soret: &mut [[V; S]],
    ) {
        vectorized!(V, {
            let mut renewed = Kept::zeroed();
            for (node, (now, kept)) in primitives.iter().zip(kept).enumerate() {
                let heating = (now.temperature - kept.temperature).abs();
                let mixing = sum(&array!(i in S => (now.moles[i] - kept.moles[i]).abs()));
                let is_fresh = (now.temperature * self.tolerance).exceeds(heating)
                    & (sum(&now.moles) * self.tolerance).exceeds(mixing);
                if !is_fresh.all() {
                    renewed.temperature = now.temperature;
                    renewed.moles = now.moles;
                    self.evaluate(&mut renewed);
                    kept.replace(!is_fresh, &renewed);
                    self.evaluate_soret(kept, soret.get_mut(node));
                }
            }
        })
    }

    /// Evaluates all coefficients at the states that were kept.
    pub fn restore(&self, kept: &mut [Kept<V, S>], soret: &mut [[V; S]]) {
        vectorized!(V, {
            for (node, kept) in kept.iter_mut().enumerate() {
                self.evaluate(kept);
                self.evaluate_soret(kept, soret.get_mut(node));
            }
        })
    }

    #[inline(always)]
    fn evaluate(&self, Kept { temperature, moles, transport }: &mut Kept<V, S>) {
        (self.gas.transport)(*temperature, moles, transport);
        transport.scale(V::splat(self.slowing));
        if let Some(numbers) = &self.lewis_numbers {
            let capacities = (self.gas.heat_capacities)(*temperature);
            set_lewis_diffusivities(
                transport.conductivity,
                moles,
                &capacities,
                numbers,
                &mut transport.rho_d,
            );
        }
    }

    #[inline(always)]
    fn evaluate_soret(&self, kept: &Kept<V, S>, factors: Option<&mut [V; S]>) {
        if let Some(factors) = factors {
            (self.gas.soret_factors)(kept.temperature, &kept.moles, factors);
        }
    }
}

//! Transport coefficients, which each node keeps until its gas has changed.
//!
//! They are the dearest part of a stage, and at acoustic time steps most gas barely changes. The
//! tolerance is far below the error of the fits themselves, and a steady state has no error at all.

use crate::gas::{GasKernels, Transport};
use crate::physics::diffusion::Primitive;
use crate::physics::species_flux::set_lewis_diffusivities;
use crate::simd::{Lanes, Mask, Packed, array, no_lanes, packed, sum, vectorized};

packed! {
    /// Coefficients, after the state that they were evaluated at.
    struct Kept<S> {
        temperature: V,
        /// C_i/ρ. The coefficients do not depend on the density.
        moles: [V; S],
        transport: Transport<V, S>,
    }
}

/// Those of some nodes.
pub(in crate::dg) struct Coefficients<'a, V: Lanes, const S: usize> {
    /// Empty unless the flow is viscous.
    pub kept: &'a mut [Kept<V, S>],
    /// The fields of each of those, where they are stored in single precision.
    single: &'a mut [V::Single],
    /// Empty without thermal diffusion.
    pub soret: &'a mut [[V; S]],
}

impl<'a, V: Lanes, const S: usize> Coefficients<'a, V, S> {
    /// From storage that is either `wide` or `single`. The second is widened into `room`.
    #[inline(always)]
    pub fn new(
        wide: &'a mut [Kept<V, S>],
        single: &'a mut [V::Single],
        soret: &'a mut [[V; S]],
        room: &'a mut [Kept<V, S>],
    ) -> Self {
        if single.is_empty() {
            return Self { kept: wide, single, soret };
        }
        let kept = &mut room[..single.len() / Kept::<V, S>::FIELDS];
        widen(single, kept);
        Self { kept, single, soret }
    }
}

fn widen<V: Lanes, const S: usize>(single: &[V::Single], kept: &mut [Kept<V, S>]) {
    vectorized!(V, {
        for (kept, single) in kept.iter_mut().zip(single.chunks_exact(Kept::<V, S>::FIELDS)) {
            kept.load_single(single);
        }
    })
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
    /// Renews the coefficients of each node whose gas has changed.
    pub(super) fn refresh<const D: usize>(
        &self,
        primitives: &[Primitive<V, S, D>],
        all: &mut Coefficients<'_, V, S>,
    ) {
        vectorized!(V, {
            let mut renewed = Kept::zeroed();
            for (node, now) in primitives[..all.kept.len()].iter().enumerate() {
                let kept = &all.kept[node];
                let heating = (now.temperature - kept.temperature).abs();
                let mixing = sum(&array!(i in S => (now.moles[i] - kept.moles[i]).abs()));
                let is_fresh = (now.temperature * self.tolerance).exceeds(heating)
                    & (sum(&now.moles) * self.tolerance).exceeds(mixing);
                if !is_fresh.all() {
                    renewed.temperature = now.temperature;
                    renewed.moles = now.moles;
                    self.renew(all, node, &mut renewed, !is_fresh);
                }
            }
        })
    }

    /// Evaluates all coefficients at the states that were kept.
    pub fn restore(&self, all: &mut Coefficients<'_, V, S>) {
        vectorized!(V, {
            for node in 0..all.kept.len() {
                let mut renewed = all.kept[node];
                self.renew(all, node, &mut renewed, !no_lanes::<V>());
            }
        })
    }

    /// Gives `lanes` of a node the coefficients of the state in `renewed`.
    #[inline(always)]
    fn renew(&self, all: &mut Coefficients<'_, V, S>, node: usize, renewed: &mut Kept<V, S>, lanes: V::Mask) {
        let kept = &mut all.kept[node];
        // Nothing is used with more digits than are stored, so that a resumed run goes on bit for bit.
        let is_single = !all.single.is_empty();
        if is_single {
            renewed.temperature.round_to_single();
            renewed.moles.round_to_single();
        }
        self.evaluate(renewed);
        if is_single {
            renewed.transport.round_to_single();
        }
        kept.replace(lanes, renewed);
        if is_single {
            kept.store_single(&mut all.single[node * Kept::<V, S>::FIELDS..]);
        }
        if let Some(factors) = all.soret.get_mut(node) {
            (self.gas.soret_factors)(kept.temperature, &kept.moles, factors);
        }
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
}

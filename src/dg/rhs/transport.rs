//! Transport coefficients, which each node caches until its gas has changed.
//!
//! They are the most expensive part of a stage, and at acoustic time steps most gas barely changes. The tolerance is
//! far below the error of the fits themselves, and a steady state has no error at all.

use crate::gas::{GasKernels, Transport};
use crate::physics::diffusion::Primitive;
use crate::physics::scaling::Scaling;
use crate::physics::species_flux::set_lewis_diffusivities;
use crate::simd::{Lanes, Mask, Packed, array, no_lanes, packed, sum, vectorized};

packed! {
    /// The coefficients of a node, with the state that they were evaluated at.
    struct CachedTransport<S> {
        temperature: V,
        /// The composition is C_i/ρ, since the coefficients do not depend on the density.
        moles: [V; S],
        transport: Transport<V, S>,
    }
}

/// The cached coefficients of the nodes of one block.
pub(in crate::dg) struct TransportCache<'a, V: Lanes, const S: usize> {
    pub cached: &'a mut [CachedTransport<V, S>],
    /// If the cache is stored in single precision, this is its storage, and `cached` is a copy.
    single: Option<&'a mut [V::Single]>,
    /// The factors of thermal diffusion.
    pub soret: Option<&'a mut [[V; S]]>,
}

impl<'a, V: Lanes, const S: usize> TransportCache<'a, V, S> {
    /// A viscous flow stores its cache in `double` or in `single` precision. The second is read into `scratch`.
    #[inline(always)]
    pub fn new(
        double: Option<&'a mut [CachedTransport<V, S>]>,
        single: Option<&'a mut [V::Single]>,
        soret: Option<&'a mut [[V; S]]>,
        scratch: &'a mut [CachedTransport<V, S>],
    ) -> Self {
        let Some(stored) = &single else { return Self { cached: double.unwrap_or_default(), single, soret } };
        let cached = &mut scratch[..stored.len() / CachedTransport::<V, S>::FIELDS];
        read_single(stored, cached);
        Self { cached, single, soret }
    }
}

fn read_single<V: Lanes, const S: usize>(stored: &[V::Single], cached: &mut [CachedTransport<V, S>]) {
    vectorized!(V, {
        for (cached, stored) in cached.iter_mut().zip(stored.chunks_exact(CachedTransport::<V, S>::FIELDS)) {
            cached.load_single(stored);
        }
    })
}

/// Evaluates the coefficients that a case needs.
#[derive(Clone, Copy)]
pub(in crate::dg) struct TransportModel<V: Lanes, const S: usize> {
    pub gas: GasKernels<V, S>,
    pub lewis_numbers: Option<[f64; S]>,
    /// The relative change of the gas after which its coefficients are evaluated anew.
    pub tolerance: f64,
}

impl<V: Lanes, const S: usize> TransportModel<V, S> {
    /// Evaluates the coefficients of each node whose gas has changed.
    pub(super) fn refresh<const D: usize>(
        &self,
        primitives: &[Primitive<V, S, D>],
        scaling: Scaling,
        cache: &mut TransportCache<'_, V, S>,
    ) {
        vectorized!(V, {
            let mut entry = CachedTransport::zeroed();
            for (node, now) in primitives[..cache.cached.len()].iter().enumerate() {
                let cached = &cache.cached[node];
                let heating = (now.temperature - cached.temperature).abs();
                let mixing = sum(&array!(i in S => (now.moles[i] - cached.moles[i]).abs()));
                let is_valid = (now.temperature * self.tolerance).exceeds(heating)
                    & (sum(&now.moles) * self.tolerance).exceeds(mixing);
                if !is_valid.all() {
                    entry.temperature = now.temperature;
                    entry.moles = now.moles;
                    self.update(cache, node, &mut entry, scaling, !is_valid);
                }
            }
        })
    }

    /// Evaluates all coefficients again at their cached states, as after a resume or a change of the scaling.
    pub fn recompute(&self, scaling: Scaling, cache: &mut TransportCache<'_, V, S>) {
        vectorized!(V, {
            for node in 0..cache.cached.len() {
                let mut entry = cache.cached[node];
                self.update(cache, node, &mut entry, scaling, !no_lanes::<V>());
            }
        })
    }

    /// Gives `lanes` of a node the coefficients of the state in `entry`.
    #[inline(always)]
    fn update(
        &self,
        cache: &mut TransportCache<'_, V, S>,
        node: usize,
        entry: &mut CachedTransport<V, S>,
        scaling: Scaling,
        lanes: V::Mask,
    ) {
        let cached = &mut cache.cached[node];
        // Nothing is used with more digits than are stored, so that a resumed run goes on bit for bit.
        if cache.single.is_some() {
            entry.temperature.round_to_single();
            entry.moles.round_to_single();
        }
        self.evaluate(entry, scaling);
        if cache.single.is_some() {
            entry.transport.round_to_single();
        }
        cached.replace(lanes, entry);
        if let Some(single) = &mut cache.single {
            cached.store_single(&mut single[node * CachedTransport::<V, S>::FIELDS..]);
        }
        if let Some(factors) = &mut cache.soret {
            (self.gas.soret_factors)(cached.temperature, &cached.moles, &mut factors[node]);
        }
    }

    #[inline(always)]
    fn evaluate(&self, entry: &mut CachedTransport<V, S>, scaling: Scaling) {
        let CachedTransport { temperature, moles, transport } = entry;
        (self.gas.transport)(*temperature, moles, transport);
        transport.scale(V::splat(scaling.solver_rate(1.0)));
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

//! Transport coefficients, which each node keeps until its gas has changed.
//!
//! They are the dearest part of a stage, and at acoustic time steps most gas barely changes. The
//! tolerance is far below the error of the fits themselves, and a steady state has no error at all.

use super::sweeps::{Scheme, Viscous};
use crate::gas::Transport;
use crate::physics::state::Node;
use crate::simd::{Lanes, Mask, Packed, array, packed, sum, vectorized};

packed! {
    /// Coefficients, after the state that they were evaluated at.
    struct Kept {
        temperature: V,
        /// C_i/ρ. The coefficients do not depend on the density.
        moles: [V; S],
        viscosity: V,
        conductivity: V,
        rho_d: [V; S],
    }
}

impl<V: Lanes, const S: usize, const D: usize> Scheme<V, S, D> {
    /// Sets the diffusing variables and the coefficients of each node.
    pub(super) fn evaluate_transport(
        &self,
        input: &[Node<V, S, D>],
        kept: &mut [Kept<V, S, D>],
        viscous: &mut Viscous<V, S, D>,
    ) {
        vectorized!(V, {
            let tolerance = V::splat(self.transport_tolerance);
            for (((node, kept), own), transport) in
                input.iter().zip(kept).zip(&mut viscous.primitives).zip(&mut viscous.transport)
            {
                own.set(node);
                let mixing = sum(&array!(i in S => (own.moles[i] - kept.moles[i]).abs()));
                let is_fresh = (own.temperature * tolerance)
                    .exceeds((own.temperature - kept.temperature).abs())
                    & (sum(&own.moles) * tolerance).exceeds(mixing);
                if !is_fresh.all() {
                    let renewed = self.coefficients_at(own.temperature, &own.moles, transport);
                    kept.replace(!is_fresh, &renewed);
                }
                transport.viscosity = kept.viscosity;
                transport.conductivity = kept.conductivity;
                transport.rho_d = kept.rho_d;
                (self.gas.energies_into)(own.temperature, &mut transport.energies);
            }
        })
    }

    #[inline(always)]
    pub(super) fn coefficients_at(
        &self,
        temperature: V,
        moles: &[V; S],
        work: &mut Transport<V, S>,
    ) -> Kept<V, S, D> {
        (self.gas.transport)(temperature, moles, work);
        Kept {
            temperature,
            moles: *moles,
            viscosity: work.viscosity,
            conductivity: work.conductivity,
            rho_d: work.rho_d,
        }
    }
}

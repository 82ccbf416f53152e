//! The generated kernels of a mechanism, as the solver calls them.

use super::Gas;
use super::temperature::{Solved, solve_temperature};
use crate::simd::{Lanes, array, packed, vectorized};

packed! {
    /// Transport coefficients at a point.
    struct Transport<S> {
        viscosity: V,
        conductivity: V,
        rho_d: [V; S],
    }
}

/// A mechanism's kernels behind function pointers. Each call does enough work to hide its cost, and
/// the solver is then compiled once for each species count rather than for each mechanism.
#[derive(Clone, Copy)]
pub(crate) struct GasKernels<V: Lanes, const S: usize> {
    pub molar_masses: [V; S],
    pub jacobian_pattern: &'static [(u16, u16)],
    /// Solves for T from ρu/R, the concentrations and a guess.
    pub temperature: fn(V, &[V; S], V) -> Solved<V>,
    /// Writes the internal energy u/R of each species.
    pub write_energies: fn(V, &mut [V; S]),
    pub heat_capacities: fn(V) -> [V; S],
    pub rates: fn(V, &[V; S], &mut [V; S]),
    pub jacobian: fn(V, &[V; S], &mut [V]),
    pub transport: fn(V, &[V; S], &mut Transport<V, S>),
    pub soret_factors: fn(V, &[V; S], &mut [V; S]),
}

impl<V: Lanes, const S: usize> GasKernels<V, S> {
    pub fn of<G: Gas<S>>() -> Self {
        Self {
            molar_masses: array!(i in S => V::splat(G::WEIGHTS[i])),
            jacobian_pattern: G::JACOBIAN_PATTERN,
            temperature: |energy, c, guess| vectorized!(V, solve_temperature::<V, G, S>(energy, c, guess)),
            write_energies: |t, out| vectorized!(V, *out = G::energies(t)),
            heat_capacities: G::heat_capacities,
            rates: G::rates,
            jacobian: G::jacobian,
            transport: |t, c, out| [out.viscosity, out.conductivity] = G::transport(t, c, &mut out.rho_d),
            soret_factors: G::soret_factors,
        }
    }

    #[inline(always)]
    pub fn energies(&self, temperature: V) -> [V; S] {
        let mut energies = [V::zero(); S];
        (self.write_energies)(temperature, &mut energies);
        energies
    }
}

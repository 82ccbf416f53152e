//! The interface that generated code implements, and the temperature that follows from an energy.

mod kernels;
mod temperature;

pub(crate) use kernels::{GasKernels, Transport};
#[cfg(test)]
pub(crate) use temperature::Solved;
pub(crate) use temperature::solve_temperature;

use crate::simd::Lanes;

/// The kernels of one mechanism with `S` species, in SI units with kmol. `mech-codegen` implements
/// this trait; it is not meant to be implemented or called by hand.
#[doc(hidden)]
pub trait Gas<const S: usize>: 'static {
    const NAME: &'static str;
    const FINGERPRINT: u64;
    /// The serialised model.
    const MODEL: &'static str;
    const WEIGHTS: [f64; S];
    /// Every temperature at which a species changes fit, rising. It belongs to the range below.
    const SWITCHES: &'static [f64];
    /// How many of the terms of `energy_curve` can be nonzero.
    const ENERGY_TERMS: usize;
    /// The row and column of each value that `jacobian` writes. Column `S` is the derivative by the
    /// total concentration, which adds to every species' column, and column `S + 1` that by T.
    const JACOBIAN_PATTERN: &'static [(u16, u16)];

    /// The coefficients of ρu/R in 1, T, ..., T⁵, 1/T and ln T, for the fits that hold at `t`.
    fn energy_curve<V: Lanes>(t: V, c: &[V; S]) -> [V; 8];
    /// u/R.
    fn energies<V: Lanes>(t: V) -> [V; S];
    /// cp/R.
    fn heat_capacities<V: Lanes>(t: V) -> [V; S];
    fn rates<V: Lanes>(t: V, c: &[V; S], out: &mut [V; S]);
    fn jacobian<V: Lanes>(t: V, c: &[V; S], out: &mut [V]);
    /// Returns μ and λ, and writes ρD_i.
    fn transport<V: Lanes>(t: V, c: &[V; S], rho_d: &mut [V; S]) -> [V; 2];
    /// Writes the α_i of thermal diffusion, j_i = −ρD_i α_i Y_i ∇T/T.
    fn soret_factors<V: Lanes>(t: V, c: &[V; S], factors: &mut [V; S]);
}

//! A gradient can draw a species out of a cell that has none. Holding each species' diffusion velocity
//! below a bound, far above that of any resolved profile, keeps the cell means non-negative.

use crate::physics::state::Node;
use crate::simd::{Lanes, Mask, array, dot};

/// The part of a face node's species that one side's diffusive flux may take in a stage. With both
/// sides' parts that leaves half for convection.
const BUDGET: f64 = 0.25;

/// The part of a cell's inventory that a step of diffusion alone may take. The rest is left for the correction in
/// [`bound_diffusion`] that keeps the net flux of mass.
pub(in crate::dg) const INVENTORY_BUDGET: f64 = 0.8;

/// The fastest diffusion velocity that a step of `dt` allows. `end_weight` is that of a line's first node, and `area_per_volume` the
/// ratio of the face's metric to the cell's.
#[inline(always)]
pub(in crate::dg) fn fastest_diffusion<V: Lanes, const D: usize>(
    end_weight: f64,
    dt: f64,
    area_per_volume: V,
) -> V {
    V::splat(BUDGET * end_weight / (D as f64 * dt)) / area_per_volume
}

/// Bounds the molar `fluxes` from `inside` to `outside`, and keeps their net mass.
#[inline(always)]
pub(in crate::dg) fn bound_diffusion<V: Lanes, const S: usize, const D: usize>(
    inside: &Node<V, S, D>,
    outside: &Node<V, S, D>,
    molar_masses: &[V; S],
    fastest: V,
    fluxes: &mut [V; S],
) {
    let own = &inside.state.species;
    let other = &outside.state.species;
    let bounded = array!(i in S => fluxes[i].min(own[i] * fastest).max(other[i] * -fastest));
    // The mass that was held back is made up by the mixture of the side that would have given it.
    let missing = dot(&array!(i in S => fluxes[i] - bounded[i]), molar_masses);
    *fluxes = bounded;
    if missing.abs().above(0.0).any() {
        let leaving = missing.at_least(0.0) * inside.specific_volume;
        let entering = missing.at_most(0.0) * outside.specific_volume;
        for i in 0..S {
            fluxes[i] += own[i].mul_add(leaving, other[i] * entering);
        }
    }
}

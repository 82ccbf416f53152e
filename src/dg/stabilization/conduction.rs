//! Artificial conduction of heat, after Noh. A captured shock makes too much entropy where it forms or reflects, and
//! more or less of it as it crosses each cell. No finer mesh shrinks those errors, and HLLC keeps them in gas at rest.

use super::sensor::Dissipation;
use crate::physics::convection::add_hll_difference;
use crate::physics::state::{Conserved, Node};
use crate::simd::{Lanes, Mask, dot};

/// Within a shock, heat passes between two nodes at this multiple of the speed at which they approach.
const IN_SHOCK: f64 = 3.0;
/// Behind it, at this part of the speed of sound, a little less than Rusanov's flux would give.
pub(in crate::dg) const POST_SHOCK_CONDUCTION: f64 = 0.4;

/// Adds `area` times what the cell's `shock` and `post_shock` add to the flux between two nodes.
#[inline(always)]
pub(in crate::dg) fn add_entropy_damping<V: Lanes, const S: usize, const D: usize>(
    dissipation: &Dissipation<V>,
    [left, right]: [&Node<V, S, D>; 2],
    normal: &[V; D],
    area: V,
    flux: &mut Conserved<V, S, D>,
) {
    let mut speed = left.sound_speed.min(right.sound_speed) * dissipation.post_shock * POST_SHOCK_CONDUCTION;
    if dissipation.shock.above(0.0).any() {
        add_hll_difference(left, right, normal, area * dissipation.shock, flux);
        let approach = dot(&left.velocity(), normal) - dot(&right.velocity(), normal);
        // The bound keeps it within the subcells' time step.
        let fastest = left.sound_speed.max(right.sound_speed);
        speed += (approach * IN_SHOCK).at_least(0.0).min(fastest) * dissipation.shock;
    }
    // With the smaller capacity, neither node can be cooled past the other.
    let capacity = left.heat_capacity().min(right.heat_capacity());
    flux.energy += area * speed * capacity * (left.temperature - right.temperature);
}

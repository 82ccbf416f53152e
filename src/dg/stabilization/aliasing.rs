//! Removes an instability of interpolating the fluxes at the nodes.
//!
//! At Lobatto nodes P_(p+1) equals P_(p−1). Where the velocity rises along a line, the interpolated flux v q
//! therefore feeds the highest mode of q at the rate (p + 1) ∂v/∂x, which exact integration would not. Upwinding
//! outweighs that, except where the flow parts along a face: there the errors of a shock grow into a hot jet.

use super::sensor::{Dissipation, ramp};
use crate::dg::layout::{CacheBlock, Line};
use crate::physics::state::Conserved;
use crate::simd::{Lanes, Mask, Packed, array, dot, vectorized};

/// The rises of the Mach number across a cell between which the correction sets in. Slower flow is spared its cost.
const STRETCHING: [f64; 2] = [0.001, 0.002];

/// The Reynolds numbers of that rise between which it sets in. Below them, viscosity damps the mode faster than it is fed.
const UNDAMPED: [f64; 2] = [2.0, 5.0];

/// The flux of momentum aliases at twice that rate. Twice as much again makes such errors decay, not just stay.
const MARGIN: f64 = 4.0;

/// Adds `dt` times the correction. `viscosity` is that of a node, if the flow is viscous.
pub(in crate::dg) fn remove_aliasing<V: Lanes, const S: usize, const D: usize>(
    block: &CacheBlock<'_, V, S, D>,
    dissipation: &[Dissipation<V>],
    viscosity: impl Fn(usize) -> Option<V>,
    dt: f64,
    out: &mut [Conserved<V, S, D>],
) {
    vectorized!(V, {
        let shape = &block.layout.shape;
        for (pack, dissipation) in dissipation.iter().enumerate() {
            let weight = dissipation.subcells.mul_add(V::splat(-dt), V::splat(dt));
            for axis in 0..D {
                for index in 0..shape.nodes_per_face {
                    let line = block.line(pack, axis, index);
                    correct_line(block, line, viscosity(line.first), weight, out);
                }
            }
        }
    })
}

#[inline(always)]
fn correct_line<V: Lanes, const S: usize, const D: usize>(
    block: &CacheBlock<'_, V, S, D>,
    line: Line,
    viscosity: Option<V>,
    weight: V,
    out: &mut [Conserved<V, S, D>],
) {
    let basis = &block.layout.basis;
    let degree = basis.side() - 1;
    let first = &block.nodes[line.first];
    let last = &block.nodes[line.node(degree)];
    let direction = block.metrics[line.node(degree / 2)].direction(line.axis);
    let rise = dot(&array!(k in D => last.velocity()[k] - first.velocity()[k]), &direction);
    let sonic_squared = dot(&direction, &direction) * first.sound_speed * last.sound_speed;
    if !(rise * rise.abs()).exceeds(sonic_squared * STRETCHING[0].powi(2)).any() {
        return;
    }
    let mut damping =
        rise * ramp(rise / sonic_squared.sqrt(), STRETCHING) * (MARGIN * 0.5 * (degree + 1) as f64);
    if let Some(viscosity) = viscosity {
        let friction =
            viscosity * block.metrics[line.first].inverse_size * dot(&direction, &direction).sqrt();
        damping *= ramp(first.density * rise / friction, UNDAMPED);
    }
    let mut highest = Conserved::<V, S, D>::zeroed();
    for i in 0..=degree {
        highest.add_scaled(V::splat(basis.highest_mode_weight(i)), &block.nodes[line.node(i)].state);
    }
    for i in 0..=degree {
        let scale = block.metrics[line.node(i)].inverse_jacobian * -basis.highest_mode[i];
        out[line.node(i)].add_scaled(damping * weight * scale, &highest);
    }
}

//! Shock capturing by blending with a finite-volume scheme on the subcells around the nodes, after
//! Hennemann, Rueda-Ramírez, Hindenlang and Gassner, J. Comput. Phys. 426, 109935, 2021.
//!
//! Both schemes use the same fluxes at the cell's faces, so any blend is conservative.

use super::sweeps::{Block, Scheme};
use crate::mesh::face_point;
use crate::physics::convection::{convective_flux, hllc};
use crate::physics::state::{Conserved, Node};
use crate::simd::{Lanes, Mask, Packed, array, dot, vectorized};

/// The relative jumps between which a cell turns from pure DG to pure subcells.
const SMOOTH_JUMP: f64 = 0.01;
const ROUGH_JUMP: f64 = 0.1;

/// The largest relative jump across a face, in pressure, density, temperature or Mach number. It is
/// O(h^(p+1)) in smooth flow and O(1) at a discontinuity, at every degree.
#[inline(always)]
pub(super) fn relative_jump<V: Lanes, const S: usize, const D: usize>(
    a: &Node<V, S, D>,
    b: &Node<V, S, D>,
    normal: &[V; D],
) -> V {
    let approach = dot(&a.state.momentum, normal) * a.volume - dot(&b.state.momentum, normal) * b.volume;
    let impedance = (a.density * a.sound_speed).min(b.density * b.sound_speed);
    let acoustic =
        (a.pressure - b.pressure).abs().max(approach.abs() * impedance) / a.pressure.min(b.pressure);
    let thermal = (a.temperature - b.temperature).abs() / a.temperature.min(b.temperature);
    acoustic.max(thermal).max((a.density - b.density).abs() * a.volume.max(b.volume))
}

/// The weight of the subcell scheme in a cell whose largest jump is `jump`.
#[inline(always)]
pub(super) fn blend_weight<V: Lanes>(jump: V) -> V {
    ((jump - SMOOTH_JUMP) * (ROUGH_JUMP - SMOOTH_JUMP).recip()).at_least(0.0).at_most(1.0)
}

impl<V: Lanes, const S: usize, const D: usize> Scheme<V, S, D> {
    /// Adds the fluxes between subcells in each blended cell, and returns the number of those.
    pub(super) fn add_subcell_fluxes(
        &self,
        block: &Block<'_, V, S, D>,
        blends: &[V],
        fluxes: &[[Conserved<V, S, D>; D]],
        out: &mut [Node<V, S, D>],
    ) -> u64 {
        vectorized!(V, {
            let (shape, mut blended) = (self.layout.shape, 0);
            for (batch, &blend) in blends.iter().enumerate() {
                if !blend.above(0.0).any() {
                    continue;
                }
                blended += (blend.above(0.0) & shape.real_lanes::<V>(block.first + batch)).count();
                let dt = blend * (block.stage.blend * block.stage.dt);
                for axis in 0..D {
                    let stride = shape.side.pow(axis as u32);
                    for line in 0..shape.nodes_per_face {
                        let first = batch * shape.nodes_per_cell + face_point(2 * axis, line, shape.side);
                        self.add_line(block, (axis, first, stride), dt, fluxes, out);
                    }
                }
            }
            blended
        })
    }

    #[inline(always)]
    fn add_line(
        &self,
        block: &Block<'_, V, S, D>,
        (axis, first, stride): (usize, usize, usize),
        dt: V,
        fluxes: &[[Conserved<V, S, D>; D]],
        out: &mut [Node<V, S, D>],
    ) {
        let (basis, metrics) = (&self.basis, block.metrics);
        let (mut direction, mut flux) = (metrics[first].direction(axis), Conserved::<V, S, D>::zeroed());
        for i in 0..basis.side() - 1 {
            // Integrating the metric's derivative up to the subcell's face keeps a uniform flow uniform.
            for j in 0..if D == 1 { 0 } else { basis.side() } {
                direction.add_scaled(
                    V::splat(basis.weights[i] * basis.derivative[i][j]),
                    &metrics[first + j * stride].directions[axis],
                );
            }
            let (left, right) = (first + i * stride, first + (i + 1) * stride);
            let area = dot(&direction, &direction).sqrt();
            hllc(
                &block.input[left],
                &block.input[right],
                &array!(k in D => direction[k] * area.recip()),
                area,
                &mut flux,
            );
            if self.physics.viscous {
                // The mean of the two nodes' diffusive fluxes.
                for node in [left, right] {
                    let mut convective = Conserved::zeroed();
                    convective_flux(&block.input[node], &metrics[node].direction(axis), &mut convective);
                    convective.add_scaled(V::splat(-1.0), &fluxes[node][axis]);
                    flux.add_scaled(V::splat(-0.5), &convective);
                }
            }
            out[left]
                .state
                .add_scaled(dt * metrics[left].inverse_jacobian * -basis.weights[i].recip(), &flux);
            out[right]
                .state
                .add_scaled(dt * metrics[right].inverse_jacobian * basis.weights[i + 1].recip(), &flux);
        }
    }
}

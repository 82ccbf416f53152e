//! Shock capturing by blending with a finite-volume scheme on the subcells around the nodes, after
//! Hennemann, Rueda-Ramírez, Hindenlang and Gassner.
//!
//! Both schemes use the same fluxes at the cell's faces, so any blend is conservative.

use super::sensor::Blend;
use super::sweeps::{Block, Scheme};
use crate::mesh::face_point;
use crate::physics::convection::{add_acoustic_damping, add_hll_difference, convective_flux, hllc};
use crate::physics::state::{Conserved, Node};
use crate::simd::{Lanes, Mask, Packed, array, dot, vectorized};

impl<V: Lanes, const S: usize, const D: usize> Scheme<V, S, D> {
    /// Adds the fluxes between subcells in each blended cell, and returns the number of those.
    pub(super) fn add_subcell_fluxes(
        &self,
        block: &Block<'_, V, S, D>,
        blends: &[Blend<V, D>],
        fluxes: &[[Conserved<V, S, D>; D]],
        out: &mut [Node<V, S, D>],
    ) -> u64 {
        vectorized!(V, {
            let shape = self.layout.shape;
            let mut blended = 0;
            for (batch, &Blend { subcells, damping, hll, .. }) in blends.iter().enumerate() {
                if !(subcells + damping).above(0.0).any() {
                    continue;
                }
                blended += (subcells.above(0.0) & shape.real_lanes::<V>(block.first + batch)).count();
                let dt = block.stage.blend * block.stage.dt;

                for axis in 0..D {
                    let weights = [subcells * dt, damping * dt, hll[axis] * subcells * dt];
                    let stride = shape.side.pow(axis as u32);
                    for line in 0..shape.nodes_per_face {
                        let first = batch * shape.nodes_per_cell + face_point(2 * axis, line, shape.side);
                        self.add_line(block, (axis, first, stride), weights, fluxes, out);
                    }
                }
            }
            blended
        })
    }

    /// The weights include the time step.
    #[inline(always)]
    fn add_line(
        &self,
        block: &Block<'_, V, S, D>,
        (axis, first, stride): (usize, usize, usize),
        [subcells, damping, hll]: [V; 3],
        fluxes: &[[Conserved<V, S, D>; D]],
        out: &mut [Node<V, S, D>],
    ) {
        let basis = &self.basis;
        let metrics = block.metrics;
        let mut direction = metrics[first].direction(axis);
        let mut flux = Conserved::<V, S, D>::zeroed();
        for i in 0..basis.side() - 1 {
            // Integrating the metric's derivative up to the subcell's face keeps a uniform flow uniform.
            for j in 0..if D == 1 { 0 } else { basis.side() } {
                direction.add_scaled(
                    V::splat(basis.weights[i] * basis.derivative[i][j]),
                    &metrics[first + j * stride].directions[axis],
                );
            }
            let left = first + i * stride;
            let right = first + (i + 1) * stride;
            let area = dot(&direction, &direction).sqrt();
            let normal = array!(k in D => direction[k] * area.recip());
            hllc(&block.input[left], &block.input[right], &normal, area, &mut flux);
            if self.physics.viscous {
                // The mean of the two nodes' diffusive fluxes.
                for node in [left, right] {
                    let mut convective = Conserved::zeroed();
                    convective_flux(&block.input[node], &metrics[node].direction(axis), &mut convective);
                    convective.add_scaled(V::splat(-1.0), &fluxes[node][axis]);
                    flux.add_scaled(V::splat(-0.5), &convective);
                }
            }
            flux.scale(subcells);
            if D > 1 && hll.above(0.0).any() {
                add_hll_difference(&block.input[left], &block.input[right], &normal, area * hll, &mut flux);
            }
            add_acoustic_damping(&block.input[left], &block.input[right], &normal, area * damping, &mut flux);
            out[left].state.add_scaled(metrics[left].inverse_jacobian * -basis.weights[i].recip(), &flux);
            out[right]
                .state
                .add_scaled(metrics[right].inverse_jacobian * basis.weights[i + 1].recip(), &flux);
        }
    }
}

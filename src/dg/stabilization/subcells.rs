//! Shock capturing by blending with a finite-volume scheme on the subcells around the nodes, after
//! Hennemann, Rueda-Ramírez, Hindenlang and Gassner.
//!
//! Both schemes use the same fluxes at the cell's faces, so any blend is conservative.

use super::sensor::Blend;
use crate::dg::layout::Block;
use crate::mesh::face_point;
use crate::physics::convection::{add_acoustic_damping, add_hll_difference, convective_flux, hllc};
use crate::physics::state::{Conserved, Node};
use crate::simd::{Lanes, Mask, Packed, array, dot, vectorized};

/// The finite-volume scheme in one block.
pub(in crate::dg) struct Subcells<'a, V: Lanes, const S: usize, const D: usize> {
    pub block: &'a Block<'a, V, S, D>,
    /// The DG flux at each node, along each reference coordinate.
    pub fluxes: &'a [[Conserved<V, S, D>; D]],
    pub convection: bool,
    pub diffusion: bool,
    /// What the divergence is multiplied by.
    pub factor: f64,
}

/// The nodes along one axis of a batch.
#[derive(Clone, Copy)]
struct Line {
    axis: usize,
    first: usize,
    stride: usize,
}

/// The face between two subcells.
struct Interface<V, const D: usize> {
    axis: usize,
    left: usize,
    right: usize,
    normal: [V; D],
    area: V,
}

impl<V: Lanes, const S: usize, const D: usize> Subcells<'_, V, S, D> {
    /// Adds the fluxes between subcells in each blended cell, and returns the number of those.
    pub fn add_to(&self, blends: &[Blend<V, D>], out: &mut [Node<V, S, D>]) -> u64 {
        vectorized!(V, {
            let mut blended = 0;
            for (batch, blend) in blends.iter().enumerate() {
                if (blend.subcells + blend.damping).above(0.0).any() {
                    blended += (blend.subcells.above(0.0) & self.block.real_lanes(batch)).count();
                    self.add_batch(batch, blend, out);
                }
            }
            blended
        })
    }

    #[inline(always)]
    fn add_batch(&self, batch: usize, blend: &Blend<V, D>, out: &mut [Node<V, S, D>]) {
        let shape = &self.block.layout.shape;
        for axis in 0..D {
            let stride = shape.side.pow(axis as u32);
            for index in 0..shape.nodes_per_face {
                let first = batch * shape.nodes_per_cell + face_point(2 * axis, index, shape.side);
                self.add_line(Line { axis, first, stride }, blend, out);
            }
        }
    }

    #[inline(always)]
    fn add_line(&self, Line { axis, first, stride }: Line, blend: &Blend<V, D>, out: &mut [Node<V, S, D>]) {
        let basis = &self.block.layout.basis;
        let metrics = self.block.metrics;
        let mut direction = metrics[first].direction(axis);
        for i in 0..basis.side() - 1 {
            // Integrating the metric's derivative up to the subcell's face keeps a uniform flow uniform.
            for j in 0..if D == 1 { 0 } else { basis.side() } {
                let weight = V::splat(basis.weights[i] * basis.derivative[i][j]);
                direction.add_scaled(weight, &metrics[first + j * stride].directions[axis]);
            }
            let left = first + i * stride;
            let right = left + stride;
            let area = dot(&direction, &direction).sqrt();
            let normal = array!(k in D => direction[k] * area.recip());
            let flux = self.flux(&Interface { axis, left, right, normal, area }, blend);
            out[left].state.add_scaled(metrics[left].inverse_jacobian * -basis.weights[i].recip(), &flux);
            out[right]
                .state
                .add_scaled(metrics[right].inverse_jacobian * basis.weights[i + 1].recip(), &flux);
        }
    }

    /// The flux, times the weight of its scheme and `factor`.
    #[inline(always)]
    fn flux(&self, at: &Interface<V, D>, blend: &Blend<V, D>) -> Conserved<V, S, D> {
        let left = &self.block.nodes[at.left];
        let right = &self.block.nodes[at.right];
        let mut flux = Conserved::zeroed();
        if self.convection {
            hllc(left, right, &at.normal, at.area, &mut flux);
        }
        if self.diffusion {
            self.add_half_of_diffusion(at.left, at.axis, &mut flux);
            self.add_half_of_diffusion(at.right, at.axis, &mut flux);
        }
        flux.scale(blend.subcells * self.factor);
        if self.convection {
            let hll = blend.hll[at.axis] * blend.subcells * self.factor;
            if D > 1 && hll.above(0.0).any() {
                add_hll_difference(left, right, &at.normal, at.area * hll, &mut flux);
            }
            add_acoustic_damping(left, right, &at.normal, at.area * (blend.damping * self.factor), &mut flux);
        }
        flux
    }

    /// A node's diffusive flux is what its whole flux holds besides convection.
    #[inline(always)]
    fn add_half_of_diffusion(&self, node: usize, axis: usize, flux: &mut Conserved<V, S, D>) {
        let mut opposite = Conserved::zeroed();
        if self.convection {
            convective_flux(
                &self.block.nodes[node],
                &self.block.metrics[node].direction(axis),
                &mut opposite,
            );
        }
        opposite.add_scaled(V::splat(-1.0), &self.fluxes[node][axis]);
        flux.add_scaled(V::splat(-0.5), &opposite);
    }
}

//! Shock capturing by blending with a finite-volume scheme on the subcells around the nodes, after
//! Hennemann, Rueda-Ramírez, Hindenlang and Gassner (2021).
//!
//! Both schemes use the same fluxes at the cell's faces, so any blend is conservative.

use super::conduction::add_entropy_damping;
use super::sensor::Dissipation;
use crate::dg::layout::{CacheBlock, Line};
use crate::physics::convection::{add_acoustic_damping, convective_flux, hllc};
use crate::physics::state::Conserved;
use crate::simd::{Lanes, Mask, Packed, array, dot, vectorized};

/// The finite-volume scheme in one block.
pub(in crate::dg) struct Subcells<'a, V: Lanes, const S: usize, const D: usize> {
    pub block: &'a CacheBlock<'a, V, S, D>,
    /// The DG flux at each node, along each reference coordinate.
    pub fluxes: &'a [[Conserved<V, S, D>; D]],
    pub convection: bool,
    pub diffusion: bool,

    pub dt: f64,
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
    pub fn add_to(&self, dissipation: &[Dissipation<V>], out: &mut [Conserved<V, S, D>]) -> u64 {
        vectorized!(V, {
            let mut blended = 0;
            for (pack, dissipation) in dissipation.iter().enumerate() {
                if (dissipation.subcells + dissipation.damping + dissipation.post_shock).above(0.0).any() {
                    blended += (dissipation.subcells.above(0.0) & self.block.filled_lanes(pack)).count();
                    self.add_pack(pack, dissipation, out);
                }
            }
            blended
        })
    }

    #[inline(always)]
    fn add_pack(&self, pack: usize, dissipation: &Dissipation<V>, out: &mut [Conserved<V, S, D>]) {
        let shape = &self.block.layout.shape;
        for axis in 0..D {
            for index in 0..shape.nodes_per_face {
                self.add_line(self.block.line(pack, axis, index), dissipation, out);
            }
        }
    }

    #[inline(always)]
    fn add_line(
        &self,
        Line { axis, first, stride }: Line,
        dissipation: &Dissipation<V>,
        out: &mut [Conserved<V, S, D>],
    ) {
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
            let flux = self.flux(&Interface { axis, left, right, normal, area }, dissipation);
            out[left].add_scaled(metrics[left].inverse_jacobian * -basis.weights[i].recip(), &flux);
            out[right].add_scaled(metrics[right].inverse_jacobian * basis.weights[i + 1].recip(), &flux);
        }
    }

    /// The flux, times the weight of its scheme and `dt`.
    #[inline(always)]
    fn flux(&self, at: &Interface<V, D>, dissipation: &Dissipation<V>) -> Conserved<V, S, D> {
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
        flux.scale(dissipation.subcells * self.dt);
        if self.convection {
            add_entropy_damping(dissipation, [left, right], &at.normal, at.area * self.dt, &mut flux);
            add_acoustic_damping(
                left,
                right,
                &at.normal,
                at.area * (dissipation.damping * self.dt),
                &mut flux,
            );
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

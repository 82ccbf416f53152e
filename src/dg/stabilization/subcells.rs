//! Shock capturing by blending with a finite-volume scheme of second order on the subcells around the nodes, after
//! Hennemann, Rueda-Ramírez, Hindenlang and Gassner (2021).
//!
//! Both schemes use the same fluxes at the cell's faces, so any blend is conservative.

use super::conduction::conducted_heat;
use super::reconstruction::Variables;
use super::sensor::Dissipation;
use crate::dg::layout::{CacheBlock, Line};
use crate::dg::reference::MAX_DEGREE;
use crate::gas::GasKernels;
use crate::physics::convection::{add_hll_difference, convective_flux, hllc};
use crate::physics::state::{Conserved, Node};
use crate::simd::{Lanes, Mask, Packed, array, dot, vectorized};

/// Behind a node on a face lies only the jump to the neighbour, which vanishes in smooth flow. So that such a node keeps
/// some slope, it may also move by this part of the way to the next.
const SLACK_AT_FACES: f64 = 0.2;

/// The finite-volume scheme in one block.
pub(in crate::dg) struct Subcells<'a, V: Lanes, const S: usize, const D: usize> {
    pub block: &'a CacheBlock<'a, V, S, D>,
    pub gas: &'a GasKernels<V, S>,
    /// The variables beyond a node of a face, by its pack, its face and its index there.
    pub outside: &'a dyn Fn(usize, usize, usize) -> Variables<V, S, D>,
    /// The DG flux at each node, along each reference coordinate.
    pub fluxes: &'a [[Conserved<V, S, D>; D]],
    pub convection: bool,
    pub diffusion: bool,
    pub dt: f64,
}

/// The variables at the nodes of a line, with those beyond its faces before and after them.
type Stencil<V, const S: usize, const D: usize> = [Variables<V, S, D>; MAX_DEGREE + 3];

/// The face between the subcells of node `index` of a line and the next.
struct Interface<V, const D: usize> {
    line: Line,
    index: usize,
    normal: [V; D],
    area: V,
}

impl<V: Lanes, const S: usize, const D: usize> Subcells<'_, V, S, D> {
    /// Adds the fluxes between subcells in each blended cell, and returns the number of those.
    pub fn add_to(&self, dissipation: &[Dissipation<V>], out: &mut [Conserved<V, S, D>]) -> u64 {
        vectorized!(V, {
            let mut blended = 0;
            for (pack, dissipation) in dissipation.iter().enumerate() {
                if (dissipation.subcells + dissipation.conduction).above(0.0).any() {
                    blended += (dissipation.subcells.above(0.0) & self.block.filled_lanes(pack)).count();
                    self.add_pack(pack, dissipation, out);
                }
            }
            blended
        })
    }

    fn add_pack(&self, pack: usize, dissipation: &Dissipation<V>, out: &mut [Conserved<V, S, D>]) {
        vectorized!(V, {
            let shape = &self.block.layout.shape;
            let mut stencil = [Variables::zeroed(); MAX_DEGREE + 3];
            for axis in 0..D {
                for index in 0..shape.nodes_per_face {
                    let line = self.block.line(pack, axis, index);
                    if self.convection && dissipation.subcells.above(0.0).any() {
                        stencil[0] = (self.outside)(pack, 2 * axis, index);
                        for i in 0..shape.side {
                            stencil[i + 1] = Variables::of(&self.block.nodes[line.node(i)]);
                        }
                        stencil[shape.side + 1] = (self.outside)(pack, 2 * axis + 1, index);
                    }
                    self.add_line(line, &stencil, dissipation, out);
                }
            }
        })
    }

    /// Adds −Δt (F̂_(i+½) − F̂_(i−½))/(J w_i) to each node i of a line, but for the fluxes through the cell's own faces.
    #[inline(always)]
    fn add_line(
        &self,
        line: Line,
        stencil: &Stencil<V, S, D>,
        dissipation: &Dissipation<V>,
        out: &mut [Conserved<V, S, D>],
    ) {
        let basis = &self.block.layout.basis;
        let metrics = self.block.metrics;
        let mut direction = metrics[line.first].direction(line.axis);
        for index in 0..basis.side() - 1 {
            // Integrating the metric's derivative up to the subcell's face keeps a uniform flow uniform.
            for j in 0..if D == 1 { 0 } else { basis.side() } {
                let weight = V::splat(basis.weights[index] * basis.derivative[index][j]);
                direction.add_scaled(weight, &metrics[line.node(j)].directions[line.axis]);
            }
            let area = dot(&direction, &direction).sqrt();
            let normal = array!(k in D => direction[k] * area.recip());
            let flux = self.flux(&Interface { line, index, normal, area }, stencil, dissipation);
            let [left, right] = [line.node(index), line.node(index + 1)];
            out[left].add_scaled(metrics[left].inverse_jacobian * -basis.weights[index].recip(), &flux);
            out[right].add_scaled(metrics[right].inverse_jacobian * basis.weights[index + 1].recip(), &flux);
        }
    }

    /// The flux, times the weight of its scheme and `dt`.
    #[inline(always)]
    fn flux(
        &self,
        at: &Interface<V, D>,
        stencil: &Stencil<V, S, D>,
        dissipation: &Dissipation<V>,
    ) -> Conserved<V, S, D> {
        let [left, right] = [at.line.node(at.index), at.line.node(at.index + 1)];
        let mut flux = Conserved::zeroed();
        if self.convection && dissipation.subcells.above(0.0).any() {
            let [from, to] = &self.reconstruct(at, stencil);
            hllc(from, to, &at.normal, at.area, &mut flux);
            if dissipation.hll.above(0.0).any() {
                add_hll_difference(from, to, &at.normal, at.area * dissipation.hll, &mut flux);
            }
        }
        if self.diffusion {
            self.add_half_of_diffusion(left, at.line.axis, &mut flux);
            self.add_half_of_diffusion(right, at.line.axis, &mut flux);
        }
        flux.scale(dissipation.subcells * self.dt);
        if self.convection && dissipation.conduction.above(0.0).any() {
            let heat = conducted_heat(&self.block.nodes[left], &self.block.nodes[right]);
            flux.energy += heat * at.area * dissipation.conduction * self.dt;
        }
        flux
    }

    /// The states on the two sides of an interface.
    #[inline(always)]
    fn reconstruct(&self, at: &Interface<V, D>, stencil: &Stencil<V, S, D>) -> [Node<V, S, D>; 2] {
        let basis = &self.block.layout.basis;
        let mut polynomial = Variables::zeroed();
        for j in 0..basis.side() {
            polynomial.add_scaled(V::splat(basis.to_subcell_faces[at.index][j]), &stencil[j + 1]);
        }
        let mut states = [Node::zeroed(); 2];
        let left = at.index + 1;
        for (state, [behind, own, ahead]) in
            states.iter_mut().zip([[left - 1, left, left + 1], [left + 2, left + 1, left]])
        {
            let node = &self.block.nodes[at.line.node(own - 1)];
            let slack = if own == 1 || own == basis.side() { SLACK_AT_FACES } else { 0.0 };
            let variables = stencil[own].towards(&polynomial, [&stencil[behind], &stencil[ahead]], slack);
            *state = variables.state_near(node, &self.gas.energies(node.temperature), &self.gas.molar_masses);
        }
        states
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

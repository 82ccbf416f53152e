//! Each cell's share of the flux out of each of its faces.
//!
//! The flux out of a face is this side's share less the other side's. The side that owns the face
//! puts in the whole HLLC flux, and each side puts in half of its own BR2 flux.

use super::layout::FaceNode;
use super::sensor::{Blend, Jumps};
use super::sweeps::{Block, Scheme, Viscous};
use crate::physics::boundary::BoundaryLanes;
use crate::physics::convection::{add_hll_difference, hllc};
use crate::physics::diffusion::{Primitive, diffusive_flux};
use crate::physics::state::{Conserved, Node};
use crate::simd::{Lanes, Mask, Packed, array, dot, no_lanes, sum, vectorized};

/// The part of a face node's species that one side's diffusive flux may take in a stage. With both
/// sides' shares that leaves half for convection.
const DIFFUSION_BUDGET: f64 = 0.25;

/// One node of a face, with what lies on both sides.
struct Contact<'a, V: Lanes, const S: usize, const D: usize> {
    face: usize,
    /// The node's number in the block.
    node: usize,
    geometry: &'a FaceNode<V, D>,
    inside: &'a Node<V, S, D>,
    outside: &'a Node<V, S, D>,
    boundary: Option<(&'a BoundaryLanes<V>, &'a Node<V, S, D>)>,
}

impl<V: Lanes, const S: usize, const D: usize> Scheme<V, S, D> {
    pub(super) fn face_shares(
        &self,
        block: &Block<'_, V, S, D>,
        mut viscous: Option<&mut Viscous<V, S, D>>,
        shares: &mut [Conserved<V, S, D>],
        blends: &mut [Blend<V, D>],
    ) {
        vectorized!(V, {
            let layout = &self.layout;
            let shape = self.layout.shape;
            let stabilized = self.physics.stabilized;
            let mut gathered = Node::zeroed();
            for (batch, blend) in blends.iter_mut().enumerate() {
                let mut jumps = Jumps::none();
                for (face, info) in layout.faces[(block.first + batch) * 2 * D..][..2 * D].iter().enumerate()
                {
                    let owns = info.owned.any();
                    if !(owns || stabilized || viscous.is_some()) {
                        continue;
                    }
                    for index in 0..shape.nodes_per_face {
                        let in_cell = face * shape.nodes_per_face + index;
                        let in_block = batch * shape.face_nodes_per_cell + in_cell;
                        let geometry = &layout.face_nodes[block.first * shape.face_nodes_per_cell + in_block];
                        let node = batch * shape.nodes_per_cell + layout.node_of_face_node[in_cell];
                        let inside = &block.input[node];
                        let share = &mut shares[in_block];
                        let boundary = info.boundary.map(|i| {
                            (
                                &layout.boundaries[i as usize].lanes,
                                &self.given[i as usize * shape.nodes_per_face + index],
                            )
                        });
                        let outside = if info.aligned && boundary.is_none() {
                            &block.everywhere[geometry.outside[0] as usize / V::WIDTH]
                        } else {
                            gathered.gather(block.everywhere, &geometry.outside);
                            if let Some((lanes, given)) = boundary {
                                let ghost = &mut gathered;
                                vectorized!(V, lanes.inviscid_ghost(given, &geometry.normal, ghost));
                            }
                            &gathered
                        };

                        if owns {
                            hllc(inside, outside, &geometry.normal, geometry.area.only(info.owned), share);
                        } else {
                            *share = Conserved::zeroed();
                        }
                        if let Some((lanes, _)) = boundary {
                            // Round-off would otherwise seep through walls.
                            for value in &mut share.fields_mut()[D..] {
                                *value = value.only(!lanes.wall);
                            }
                        }
                        if stabilized {
                            let mut friction = None;
                            if let Some(viscous) = &viscous {
                                friction = Some(
                                    viscous.transport[node].viscosity * block.metrics[node].inverse_size,
                                );
                            }
                            jumps.include(face / 2, inside, outside, &geometry.normal, friction);
                        }
                        if let Some(viscous) = viscous.as_deref_mut() {
                            self.add_viscous_share(
                                block,
                                &Contact { face, node, geometry, inside, outside, boundary },
                                viscous,
                                in_block,
                                share,
                            );
                        }
                    }
                }
                if stabilized {
                    let first = batch * shape.nodes_per_cell;
                    let per_second = block.input[first].sound_speed * block.metrics[first].inverse_size;
                    jumps.update(blend, per_second * (block.stage.weight * block.stage.dt / D as f64));
                    if D > 1 && sum(&blend.hll).above(0.0).any() {
                        self.add_hll_shares(block, batch, blend, shares);
                    }
                }
            }
        })
    }

    /// Each side moves the flux half of its own weight's way from HLLC to HLL.
    fn add_hll_shares(
        &self,
        block: &Block<'_, V, S, D>,
        batch: usize,
        blend: &Blend<V, D>,
        shares: &mut [Conserved<V, S, D>],
    ) {
        vectorized!(V, {
            let layout = &self.layout;
            let shape = self.layout.shape;
            let mut outside = Node::zeroed();
            for in_cell in 0..shape.face_nodes_per_cell {
                let face = in_cell / shape.nodes_per_face;
                let in_block = batch * shape.face_nodes_per_cell + in_cell;
                let weight = match layout.faces[(block.first + batch) * 2 * D + face].boundary {
                    Some(index) => blend.hll[face / 2].only(!layout.boundaries[index as usize].lanes.any),
                    None => blend.hll[face / 2],
                };
                if weight.above(0.0).any() {
                    let geometry = &layout.face_nodes[block.first * shape.face_nodes_per_cell + in_block];
                    let inside =
                        &block.input[batch * shape.nodes_per_cell + layout.node_of_face_node[in_cell]];
                    outside.gather(block.everywhere, &geometry.outside);
                    add_hll_difference(
                        inside,
                        &outside,
                        &geometry.normal,
                        geometry.area * weight * 0.5,
                        &mut shares[in_block],
                    );
                }
            }
        })
    }

    /// BR2 (Bassi and Rebay): the gradient on a face is the cell's own plus η times the lifting of that face's jump.
    #[inline(always)]
    fn add_viscous_share(
        &self,
        block: &Block<'_, V, S, D>,
        contact: &Contact<'_, V, S, D>,
        viscous: &mut Viscous<V, S, D>,
        in_block: usize,
        share: &mut Conserved<V, S, D>,
    ) {
        let Contact { face, node, geometry, inside, outside, boundary } = *contact;
        let own = &viscous.primitives[node];
        let transport = &viscous.transport[node];
        let metric = &block.metrics[node];
        let jump = &mut viscous.jumps[in_block];
        jump.set(outside);
        for (jump, own) in jump.fields_mut().iter_mut().zip(own.fields()) {
            *jump = (*jump - *own) * 0.5;
        }
        let mut weight = geometry.area * 0.5;
        let mut open = no_lanes::<V>();
        if let Some((lanes, given)) = boundary {
            let jump = &mut *jump;
            vectorized!(V, lanes.viscous_jump(own, given, &geometry.normal, jump));
            weight = V::select(lanes.any, geometry.area, weight);
            open = lanes.open;
        }

        // η is the dimension: on tensor-product cells, only liftings along different axes can add up.
        let penalty =
            V::splat(self.basis.lift[0] * D as f64 * if face.is_multiple_of(2) { -1.0 } else { 1.0 });
        let axis = if D == 1 { 0 } else { face / 2 };
        let cell_slopes = &viscous.slopes[node];
        let mut across: Primitive<V, S, D> = cell_slopes[axis];
        across.add_scaled(penalty, jump);
        across.velocity = array!(k in D => across.velocity[k].only(!open));
        let slopes = array!(r in D => if r == axis { &across } else { &cell_slopes[r] }, &across);
        let mut flux =
            diffusive_flux(own, transport, &self.gas.weights, slopes, &metric.axes(), &geometry.normal);
        if let Some((lanes, _)) = boundary {
            lanes.block(&geometry.normal, &mut flux);
        }
        if self.physics.stabilized {
            let fastest = V::splat(DIFFUSION_BUDGET * self.basis.weights[0] / (D as f64 * block.stage.dt))
                / (metric.inverse_jacobian * weight);
            self.bound_diffusion(inside, outside, fastest, &mut flux.species);
        }
        // On a wall the stress works at the wall's velocity.
        let at_boundary = boundary.map_or(no_lanes::<V>(), |(lanes, _)| lanes.any);
        let velocity = array!(k in D => own.velocity[k] + jump.velocity[k].only(at_boundary));
        flux.add_to(share, weight, &velocity, own.temperature, &transport.energies);
    }

    /// A gradient can draw a species out of a cell that has none. This holds each species' diffusion
    /// velocity below `fastest`, far above that of any resolved profile, so that cell means stay non-negative.
    #[inline(always)]
    fn bound_diffusion(
        &self,
        inside: &Node<V, S, D>,
        outside: &Node<V, S, D>,
        fastest: V,
        fluxes: &mut [V; S],
    ) {
        let own = &inside.state.species;
        let other = &outside.state.species;
        let bounded = array!(i in S => fluxes[i].min(own[i] * fastest).max(other[i] * -fastest));
        // The mass that was held back is made up by the mixture of the side that would have given it.
        let missing = dot(&array!(i in S => fluxes[i] - bounded[i]), &self.gas.weights);
        *fluxes = bounded;
        if missing.abs().above(0.0).any() {
            let leaving = missing.at_least(0.0) * inside.volume;
            let entering = missing.at_most(0.0) * outside.volume;
            for i in 0..S {
                fluxes[i] += own[i].mul_add(leaving, other[i] * entering);
            }
        }
    }
}

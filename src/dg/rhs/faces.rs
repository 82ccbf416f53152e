//! Each cell's share of the flux out of each of its faces.
//!
//! The flux out of a face is this side's share less the other side's. The side that owns the face
//! puts in the whole HLLC flux, and each side puts in half of its own BR2 flux.

use super::boundaries::Boundaries;
use super::contact::{Contact, Side};
use super::evaluation::Inputs;
use super::gradients::Gradients;
use super::viscous_faces::add_viscous_share;
use crate::dg::stabilization::{Blend, Jumps, add_entropy_damping};
use crate::physics::convection::hllc;
use crate::physics::state::{Conserved, Node};
use crate::simd::{Lanes, Mask, Packed, vectorized};

pub(super) struct Faces<'a, V: Lanes, const S: usize, const D: usize> {
    pub inputs: &'a Inputs<'a, V, S, D>,
    pub boundaries: &'a Boundaries<V, S, D>,
}

impl<V: Lanes, const S: usize, const D: usize> Faces<'_, V, S, D> {
    /// Also lets the shock sensor set `blends`. With `gradients` it adds diffusion, and leaves its jumps there.
    pub fn write_shares(
        &self,
        mut gradients: Option<&mut Gradients<V, S, D>>,
        shares: &mut [Conserved<V, S, D>],
        blends: &mut [Blend<V>],
    ) {
        vectorized!(V, {
            let mut spare = Node::zeroed();
            for (pack, blend) in blends.iter_mut().enumerate() {
                let mut jumps = Jumps::none();
                for face in 0..2 * D {
                    self.write_side(
                        self.side(pack, face),
                        &mut spare,
                        gradients.as_deref_mut(),
                        shares,
                        &mut jumps,
                    );
                }
                if self.senses() {
                    self.capture_shocks(pack, &jumps, blend, shares);
                }
            }
        })
    }

    /// Diffusion alone keeps the blends that convection has set.
    #[inline(always)]
    fn senses(&self) -> bool {
        self.inputs.physics.stabilized && self.inputs.evaluation.terms.convection
    }

    #[inline(always)]
    fn side(&self, pack: usize, face: usize) -> Side<'_, V> {
        Side { pack, face, links: &self.inputs.block.faces[pack * 2 * D + face] }
    }

    #[inline(always)]
    fn write_side(
        &self,
        side: Side<'_, V>,
        spare: &mut Node<V, S, D>,
        mut gradients: Option<&mut Gradients<V, S, D>>,
        shares: &mut [Conserved<V, S, D>],
        jumps: &mut Jumps<V>,
    ) {
        let Inputs { block, physics, .. } = self.inputs;
        // The share of such a side stays zero for good.
        if !(side.links.owned.any() || physics.stabilized || physics.viscous) {
            return;
        }
        for index in 0..block.layout.shape.nodes_per_face {
            let contact = &Contact::new(block, self.boundaries, side, index, spare);
            let share = &mut shares[contact.face_node];
            self.write_convective_share(contact, share);
            if self.senses() {
                self.sense(contact, jumps);
            }
            if let Some(gradients) = gradients.as_deref_mut() {
                add_viscous_share(self.inputs, contact, gradients, share);
            }
        }
    }

    #[inline(always)]
    fn write_convective_share(&self, contact: &Contact<'_, V, S, D>, share: &mut Conserved<V, S, D>) {
        let Contact { side, geometry, inside, outside, boundary, .. } = *contact;
        if !(self.inputs.evaluation.terms.convection && side.links.owned.any()) {
            *share = Conserved::zeroed();
            return;
        }
        hllc(inside, outside, &geometry.normal, geometry.area.only(side.links.owned), share);
        if let Some((lanes, point)) = boundary {
            lanes.correct_convection(point, outside, geometry.area, share);
        }
    }

    #[inline(always)]
    fn sense(&self, contact: &Contact<'_, V, S, D>, jumps: &mut Jumps<V>) {
        let Contact { node, geometry, inside, outside, .. } = *contact;
        let mut friction = None;
        if let Some(kept) = self.inputs.kept.get(node) {
            friction = Some(kept.transport.viscosity * self.inputs.block.metrics[node].inverse_size);
        }
        jumps.include(inside, outside, &geometry.normal, friction);
    }

    #[inline(always)]
    fn capture_shocks(
        &self,
        pack: usize,
        jumps: &Jumps<V>,
        blend: &mut Blend<V>,
        shares: &mut [Conserved<V, S, D>],
    ) {
        let Inputs { block, evaluation, .. } = self.inputs;
        let count = block.layout.shape.nodes_per_cell;
        let nodes = &block.nodes[pack * count..][..count];
        let crossings_per_second = nodes[0].sound_speed * block.metrics[pack * count].inverse_size;
        jumps.update(nodes, crossings_per_second * (evaluation.elapsed / D as f64), blend);
        if (blend.shock + blend.wake).above(0.0).any() {
            for face in 0..2 * D {
                self.damp_entropy(self.side(pack, face), blend, shares);
            }
        }
    }

    /// Each side of an inner face adds its part of what its own blend asks for.
    fn damp_entropy(&self, side: Side<'_, V>, blend: &Blend<V>, shares: &mut [Conserved<V, S, D>]) {
        vectorized!(V, {
            let block = self.inputs.block;
            let mut weight = side.links.weight;
            if let Some(boundary) = side.links.boundary {
                weight = weight.only(!block.layout.boundaries[boundary as usize].lanes.any);
            }
            let mut spare = Node::zeroed();
            for index in 0..block.layout.shape.nodes_per_face {
                let Contact { face_node, geometry, inside, outside, .. } =
                    Contact::new(block, self.boundaries, side, index, &mut spare);
                add_entropy_damping(
                    blend,
                    [inside, outside],
                    &geometry.normal,
                    geometry.area * weight,
                    &mut shares[face_node],
                );
            }
        })
    }
}

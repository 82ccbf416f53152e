//! The variables that diffuse, and their gradients by the second scheme of Bassi and Rebay (BR2).

use crate::dg::layout::Shape;
use crate::dg::reference::{Basis, differentiate, for_degree, lift_jumps};
use crate::gas::GasKernels;
use crate::physics::diffusion::Primitive;
use crate::physics::state::Node;
use crate::simd::{Lanes, Packed, vectorized};

/// Room for the nodes of one block.
pub(super) struct Gradients<V, const S: usize, const D: usize> {
    pub primitives: Vec<Primitive<V, S, D>>,
    /// u/R of each species, for the enthalpy that diffusion carries.
    pub energies: Vec<[V; S]>,
    /// By each reference coordinate.
    pub slopes: Vec<[Primitive<V, S, D>; D]>,
    /// What the radius adds to ∇·v.
    pub spreading: Vec<V>,
    /// At each face node, the face's value less the cell's.
    pub jumps: Vec<Primitive<V, S, D>>,
}

impl<V: Lanes, const S: usize, const D: usize> Gradients<V, S, D> {
    pub fn new(shape: &Shape, packs: usize) -> Self {
        let nodes = packs * shape.nodes_per_cell;
        Self {
            primitives: vec![Primitive::zeroed(); nodes],
            energies: vec![[V::zero(); S]; nodes],
            slopes: vec![[Primitive::zeroed(); D]; nodes],
            spreading: vec![V::zero(); nodes],
            jumps: vec![Primitive::zeroed(); packs * shape.face_nodes_per_cell],
        }
    }

    pub fn set_variables(&mut self, gas: &GasKernels<V, S>, nodes: &[Node<V, S, D>]) {
        vectorized!(V, {
            for ((node, primitive), energies) in
                nodes.iter().zip(&mut self.primitives).zip(&mut self.energies)
            {
                primitive.set(node);
                (gas.write_energies)(node.temperature, energies);
            }
        })
    }

    /// Sets the slopes of the first `count` nodes to those of their own cells' polynomials.
    pub fn differentiate(&mut self, basis: &Basis, count: usize) {
        for_degree!(basis, differentiate::<V, _, D>(basis, &self.primitives[..count], &mut self.slopes));
    }

    /// Adds to those slopes the liftings of the jumps.
    pub fn lift_jumps(&mut self, basis: &Basis, count: usize) {
        for_degree!(basis, lift_jumps::<V, _, D>(basis, &self.jumps, &mut self.slopes[..count]));
    }
}

//! Finds the slots beyond each face.

use std::collections::HashMap;

use super::domain::Domain;
use super::shape::{Shape, Slots};
use crate::mesh::Link;
use crate::simd::Lanes;

/// What lies beyond one face of one cell.
pub(super) struct Beyond {
    /// For each node of the face.
    pub slots: Vec<Slots>,
    /// Whether this side solves the Riemann problem.
    pub owned: bool,
    /// An index into the mesh's boundary names.
    pub boundary: Option<usize>,
}

pub(super) struct Linker<'a> {
    domain: &'a Domain<'a>,
    shape: Shape,
    /// The position among the received faces of each face on another rank.
    halo: HashMap<(u32, u8), usize>,
}

impl<'a> Linker<'a> {
    pub fn new(domain: &'a Domain<'a>, shape: Shape) -> Self {
        let received = domain.partition.neighbours.iter().flat_map(|neighbour| &neighbour.received);
        Self { domain, shape, halo: received.copied().zip(0..).collect() }
    }

    pub fn beyond<V: Lanes>(&self, own_cell: usize, own_face: usize) -> Beyond {
        let shape = self.shape;
        let number = self.domain.partition.cells[own_cell];
        let indices = 0..shape.nodes_per_face;
        match self.domain.mesh.link(number as usize, own_face) {
            Link::Boundary(name) => {
                let zero = ((shape.share_vectors() - 1) * V::WIDTH + own_cell % V::WIDTH) as u32;
                let own = |index| Slots { share: zero, ..shape.slots::<V>(own_cell, own_face, index) };
                Beyond { slots: indices.map(own).collect(), owned: true, boundary: Some(name as usize) }
            }
            Link::Cell { cell, face, orientation } => {
                let other = |index| self.slots_of::<V>(cell, face, orientation.map(index, shape.side));
                // High faces own, so that in a box whole batches skip their low faces.
                let owned = (own_face % 2, number, own_face) > (usize::from(face % 2), cell, face.into());
                Beyond { slots: indices.map(other).collect(), owned, boundary: None }
            }
        }
    }

    /// For a node of a face of any cell of the mesh that this rank holds or touches.
    fn slots_of<V: Lanes>(&self, cell: u32, face: u8, index: usize) -> Slots {
        match self.domain.partition.local(cell) {
            Some(local) => self.shape.slots::<V>(local, face.into(), index),
            None => self.shape.halo_slots::<V>(self.halo[&(cell, face)] * self.shape.nodes_per_face + index),
        }
    }
}

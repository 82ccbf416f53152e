//! A few batches that pass through the phases of a sweep together, while they are in the cache.

use std::ops::Range;

use super::batches::Layout;
use super::faces::{Face, FaceNode, FaceSlots};
use super::metric::Metric;
use crate::physics::state::Node;
use crate::simd::Lanes;

/// Batches, faces and nodes are numbered from the start of the block.
pub(in crate::dg) struct Block<'a, V: Lanes, const S: usize, const D: usize> {
    pub layout: &'a Layout<V, D>,
    /// Among the batches of the rank.
    pub batches: Range<usize>,
    pub nodes: &'a [Node<V, S, D>],
    /// The nodes of the whole rank, and its halo.
    pub everywhere: &'a [Node<V, S, D>],
    pub metrics: &'a [Metric<V, D>],
    /// Empty on a planar mesh.
    pub inverse_radii: &'a [V],
    pub faces: &'a [Face<V>],
    pub face_nodes: &'a [FaceNode<V, D>],
    pub face_slots: &'a [FaceSlots],
}

/// The nodes of a batch along one reference axis.
#[derive(Clone, Copy)]
pub(in crate::dg) struct Line {
    pub axis: usize,
    pub first: usize,
    pub stride: usize,
}

impl Line {
    #[inline(always)]
    pub fn node(self, index: usize) -> usize {
        self.first + index * self.stride
    }
}

/// The items of `batches`, in an array that has `each` for a batch.
#[inline(always)]
pub(in crate::dg) fn of_batches<'a, T>(items: &'a [T], batches: &Range<usize>, each: usize) -> &'a [T] {
    &items[batches.start * each..batches.end * each]
}

impl<'a, V: Lanes, const S: usize, const D: usize> Block<'a, V, S, D> {
    #[inline(always)]
    pub fn new(layout: &'a Layout<V, D>, batches: Range<usize>, everywhere: &'a [Node<V, S, D>]) -> Self {
        let shape = &layout.shape;
        Self {
            layout,
            nodes: of_batches(everywhere, &batches, shape.nodes_per_cell),
            everywhere,
            metrics: &layout.metrics(batches.start)[..batches.len() * shape.nodes_per_cell],
            inverse_radii: of_batches(
                &layout.radii.inverses,
                &batches,
                if layout.radii.is_curved() { shape.nodes_per_cell } else { 0 },
            ),
            faces: of_batches(&layout.faces, &batches, 2 * D),
            face_nodes: &layout.face_nodes(batches.start)[..batches.len() * shape.face_nodes_per_cell],
            face_slots: of_batches(&layout.face_slots, &batches, shape.face_nodes_per_cell),
            batches,
        }
    }

    /// Lines are numbered like the nodes of the faces that they end on.
    #[inline(always)]
    pub fn line(&self, batch: usize, axis: usize, index: usize) -> Line {
        let shape = &self.layout.shape;
        let start = self.layout.node_of_face_node[2 * axis * shape.nodes_per_face + index];
        let stride = [1, shape.side, shape.nodes_per_face][axis];
        Line { axis, first: batch * shape.nodes_per_cell + start, stride }
    }

    /// The lanes of one of the block's batches that are not spare.
    #[inline(always)]
    pub fn real_lanes(&self, batch: usize) -> V::Mask {
        self.layout.shape.real_lanes::<V>(self.batches.start + batch)
    }
}

//! A few packs that pass through the phases of a sweep together, while they are in the cache.

use std::ops::Range;

use super::faces::{Face, FaceNode, FaceSlots};
use super::metric::Metric;
use super::packs::Layout;
use crate::physics::state::Node;
use crate::simd::Lanes;

/// Packs, faces and nodes are numbered from the start of the block.
pub(in crate::dg) struct CacheBlock<'a, V: Lanes, const S: usize, const D: usize> {
    pub layout: &'a Layout<V, D>,
    /// The block's place among the packs of the rank.
    pub packs: Range<usize>,
    pub nodes: &'a [Node<V, S, D>],
    /// The nodes of the whole rank, and its halo.
    pub all_nodes: &'a [Node<V, S, D>],
    pub metrics: &'a [Metric<V, D>],

    pub faces: &'a [Face<V>],
    pub face_nodes: &'a [FaceNode<V, D>],
    pub face_slots: &'a [FaceSlots<V>],
}

/// The nodes of a pack along one reference axis.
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

/// The items of `packs`, in an array that has `each` for a pack.
#[inline(always)]
pub(in crate::dg) fn of_packs<'a, T>(items: &'a [T], packs: &Range<usize>, each: usize) -> &'a [T] {
    &items[packs.start * each..packs.end * each]
}

impl<'a, V: Lanes, const S: usize, const D: usize> CacheBlock<'a, V, S, D> {
    #[inline(always)]
    pub fn new(layout: &'a Layout<V, D>, packs: Range<usize>, all_nodes: &'a [Node<V, S, D>]) -> Self {
        let shape = &layout.shape;
        Self {
            layout,
            nodes: of_packs(all_nodes, &packs, shape.nodes_per_cell),
            all_nodes,
            metrics: &layout.metrics(packs.start)[..packs.len() * shape.nodes_per_cell],
            faces: of_packs(&layout.faces, &packs, 2 * D),
            face_nodes: &layout.face_nodes(packs.start)[..packs.len() * shape.face_nodes_per_cell],
            face_slots: of_packs(&layout.face_slots, &packs, shape.face_nodes_per_cell),
            packs,
        }
    }

    /// Returns one line of nodes. Lines are numbered like the nodes of the faces that they end on.
    #[inline(always)]
    pub fn line(&self, pack: usize, axis: usize, index: usize) -> Line {
        let shape = &self.layout.shape;
        let start = self.layout.node_of_face_node[2 * axis * shape.nodes_per_face + index];
        let stride = [1, shape.side, shape.nodes_per_face][axis];
        Line { axis, first: pack * shape.nodes_per_cell + start, stride }
    }

    /// The nodes beyond a node of a `face`, if they are the lanes of one other pack and so need no gathering.
    #[inline(always)]
    pub fn whole_neighbour(&self, face: &Face<V>, face_node: usize) -> Option<&'a Node<V, S, D>> {
        let slot = self.face_slots[face_node].outside[0] as usize;
        if face.aligned && face.boundary.is_none() { Some(&self.all_nodes[slot / V::WIDTH]) } else { None }
    }

    /// The lanes of one of the block's packs that hold a cell of their own.
    #[inline(always)]
    pub fn filled_lanes(&self, pack: usize) -> V::Mask {
        self.layout.shape.filled_lanes::<V>(self.packs.start + pack)
    }
}

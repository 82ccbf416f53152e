//! One node of a face, with what lies on both its sides.

use super::boundaries::Boundaries;
use crate::dg::layout::{CacheBlock, Face, FaceNode, FaceSlots};
use crate::physics::boundary::{BoundaryLanes, BoundaryPoint};
use crate::physics::state::Node;
use crate::simd::{Lanes, Packed};

/// One face of one of a block's packs.
#[derive(Clone, Copy)]
pub(super) struct Side<'a, V: Lanes> {
    pub pack: usize,
    /// The face's number in its cell.
    pub face: usize,
    pub links: &'a Face<V>,
}

/// One node of such a face, with the states on both its sides.
pub(super) struct FacePoint<'a, V: Lanes, const S: usize, const D: usize> {
    pub side: Side<'a, V>,
    /// The numbers in the block of the node and of the face node.
    pub node: usize,
    pub face_node: usize,
    pub geometry: &'a FaceNode<V, D>,
    pub slots: &'a FaceSlots<V>,
    pub inside: &'a Node<V, S, D>,
    /// The state on the other side, which at a boundary is the ghost state.
    pub outside: &'a Node<V, S, D>,
    pub boundary: Option<(&'a BoundaryLanes<V>, BoundaryPoint<'a, V, S, D>)>,
}

impl<'a, V: Lanes, const S: usize, const D: usize> FacePoint<'a, V, S, D> {
    /// Node `index` of a side. `scratch` receives the other side if that is not one whole pack.
    #[inline(always)]
    pub fn new(
        block: &'a CacheBlock<'a, V, S, D>,
        boundaries: &'a Boundaries<V, S, D>,
        side: Side<'a, V>,
        index: usize,
        scratch: &'a mut Node<V, S, D>,
    ) -> Self {
        let layout = block.layout;
        let in_cell = side.face * layout.shape.nodes_per_face + index;
        let face_node = side.pack * layout.shape.face_nodes_per_cell + in_cell;
        let node = side.pack * layout.shape.nodes_per_cell + layout.node_of_face_node[in_cell];
        let geometry = &block.face_nodes[face_node];
        let slots = &block.face_slots[face_node];
        let inside = &block.nodes[node];
        let mut boundary = None;
        if let Some(number) = side.links.boundary {
            let point = boundaries.point(layout, block.all_nodes, number as usize, index);
            boundary = Some((&layout.boundaries[number as usize].lanes, point));
        }
        let outside = if side.links.aligned && boundary.is_none() {
            &block.all_nodes[slots.outside[0] as usize / V::WIDTH]
        } else {
            scratch.gather(block.all_nodes, &slots.outside);
            if let Some((lanes, point)) = boundary {
                lanes.set_ghost(point, scratch);
            }
            scratch
        };
        Self { side, node, face_node, geometry, slots, inside, outside, boundary }
    }
}

//! The geometry and the connections of this rank's cells, arranged for SIMD.
//!
//! A pack holds one cell in each lane, and a vector holds the same node of all cells of a pack.

mod block;
mod faces;
mod geometry;
mod halo;
mod hanging;
mod links;
mod metric;
mod packs;
mod shape;

pub(super) use block::{CacheBlock, Line, of_packs};
pub(super) use faces::{BoundaryFace, Face, FaceNode, FaceSlots};
pub(crate) use geometry::{Mapper, Site};
pub(super) use halo::{FaceValues, Halo};
pub(super) use metric::{Metric, Radial};
pub(super) use packs::{Layout, MOST_BLOCK_PACKS};
pub(super) use shape::Shape;

use crate::dg::reference::Basis;
use crate::mesh::{Mesh, Partition};
use crate::parallel::Ranks;
use crate::physics::boundary::BoundaryKind;

/// One rank's part of a mesh, with the polynomials of its cells.
#[derive(Clone, Copy)]
pub(crate) struct Domain<'a> {
    pub mesh: &'a Mesh,
    pub partition: &'a Partition,
    pub basis: &'a Basis,
    /// The condition on each of the mesh's named boundaries.
    pub boundaries: &'a [BoundaryKind],
    pub ranks: Ranks,
}

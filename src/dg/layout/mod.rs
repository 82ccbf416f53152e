//! The geometry and the connections of this rank's cells, arranged for SIMD.
//!
//! A pack holds one cell in each lane, and a vector holds the same node of all cells of a pack.

mod block;
mod domain;
mod faces;
mod geometry;
mod halo;
mod hanging;
mod links;
mod metric;
mod packs;
mod radial;
mod shape;

pub(super) use block::{CacheBlock, Line, of_packs};
pub(crate) use domain::Domain;
pub(super) use faces::{BoundaryFace, Face, FaceNode, FaceSlots};
pub(crate) use geometry::{Mapper, Site};
pub(super) use halo::{FaceValues, Halo};
pub(super) use metric::Metric;
pub(super) use packs::{Layout, MOST_BLOCK_PACKS};
pub(super) use radial::Radial;
pub(super) use shape::Shape;

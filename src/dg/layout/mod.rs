//! The geometry and the connections of this rank's cells, arranged in packs for SIMD.

mod block;
mod domain;
mod faces;
mod geometry;
mod halo;
mod hanging;
mod links;
mod metric;
mod packs;
mod radii;
mod shape;

pub(super) use block::{Block, Line, of_packs};
pub(crate) use domain::Domain;
pub(super) use faces::{BoundaryFace, Face, FaceNode, FaceSlots};
pub(crate) use geometry::{Mapper, Site};
pub(super) use halo::{Cargo, Halo};
pub(super) use metric::Metric;
pub(super) use packs::{Layout, MOST_BLOCK_PACKS};
pub(super) use shape::Shape;

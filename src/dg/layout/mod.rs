//! The geometry and the connections of this rank's cells, arranged in batches for SIMD.

mod batches;
mod block;
mod domain;
mod faces;
mod geometry;
mod halo;
mod hanging;
mod links;
mod metric;
mod radii;
mod shape;

pub(super) use batches::{Layout, MOST_BLOCK_BATCHES};
pub(super) use block::{Block, Line, of_batches};
pub(crate) use domain::Domain;
pub(super) use faces::{BoundaryFace, Face, FaceNode, FaceSlots};
pub(crate) use geometry::{Mapper, Site};
pub(super) use halo::{Cargo, Halo};
pub(super) use metric::Metric;
pub(super) use shape::Shape;

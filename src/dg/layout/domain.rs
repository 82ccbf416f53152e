//! What an operator is laid out on.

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

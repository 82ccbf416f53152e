//! The right-hand side L(u, t), in two sweeps over the cells.
//!
//! The first applies the volume terms, and leaves each cell's share of the flux on each of its faces.
//! The second lifts the difference of the two shares, so that what one cell loses the other gains.

mod boundaries;
mod contact;
mod curvature;
mod divergence;
mod evaluation;
mod faces;
mod flows;
mod forcing;
mod gradients;
mod lifting;
mod phases;
mod sources;
mod step_limit;
mod transport;
mod viscous_faces;
mod volume;

pub(super) use boundaries::Boundaries;
pub(crate) use boundaries::BoundaryState;
pub(super) use evaluation::Evaluation;
pub(crate) use evaluation::Terms;
pub use flows::BoundaryFlow;
pub(super) use flows::add_flows;
pub(super) use forcing::Forcing;
pub(crate) use forcing::{Drive, Forces};
pub(super) use phases::{Outputs, RightHandSide, Workspace};
pub(crate) use sources::Source;
pub use sources::SourcePoint;
pub(super) use sources::Sources;
pub(crate) use step_limit::StepLimit;
pub(super) use transport::{Coefficients, Kept, TransportModel};

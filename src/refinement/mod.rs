//! Adaptive refinement: which cells should change, and how the solution follows. `docs/meshes.md` gives the method.

mod controller;
mod indicator;
mod initial;
mod migration;
mod neighbours;
mod transfer;

pub(crate) use controller::{Wishes, steps_between_adaptations};
pub(crate) use initial::InitialSurvey;
pub(crate) use migration::{Division, Overlap, migrate};
pub(crate) use transfer::Transfer;

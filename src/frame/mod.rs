//! The solution at one time, as everything that measures or writes it sees it.

mod burning;
mod cells;
pub(crate) mod fields;
mod foil;
mod patch;
mod raster;
mod streams;
mod totals;

pub(crate) use burning::Reactant;
pub(crate) use cells::{CellRoom, CellView, Frame};
pub(crate) use foil::Foil;
pub(crate) use patch::Patch;
pub(crate) use raster::Raster;
pub(crate) use streams::Streams;

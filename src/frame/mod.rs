//! The solution at one time, as everything that measures or writes it sees it.

mod cells;
pub(crate) mod fields;
mod foil;
mod patch;
mod raster;
mod totals;

pub(crate) use cells::{CellView, Frame};
pub(crate) use foil::Foil;
pub(crate) use patch::Patch;
pub(crate) use raster::Raster;

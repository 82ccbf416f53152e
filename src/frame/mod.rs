//! The solution at one time, as everything that measures or writes it sees it.

mod cells;
pub(crate) mod fields;
mod patch;
mod totals;

pub(crate) use cells::{CellView, Frame};
pub(crate) use patch::Patch;

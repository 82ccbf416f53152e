//! The solution on this rank's part of the present mesh.

use crate::frame::{Foil, Frame, GasModel, Patch};
use crate::physics::scaling::Scaling;
use crate::time::{Progress, Stepper};

pub(crate) struct Solution {
    pub patch: Patch,
    pub stepper: Stepper,
    pub gas: GasModel,
    pub foil: Foil,
}

impl Solution {
    pub fn frame(&self) -> Frame<'_> {
        Frame::new(self.stepper.progress.time, &self.patch, &*self.stepper.operator, &self.gas, &self.foil)
    }
}

/// All that a simulation needs to go on, besides its case and the records of its cells.
pub(crate) struct RunState {
    /// The level of each cell, if the mesh is refined.
    pub levels: Vec<u8>,
    /// The pixels of the soot foil, if any cell has been coarsened.
    pub foil: Vec<f32>,
    /// The progress, summed over the ranks.
    pub progress: Progress,
    pub scaling: Scaling,
    pub initial_totals: Vec<f64>,
}

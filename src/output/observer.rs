//! What a run asks of each kind of result.

use std::path::{Path, PathBuf};

use super::checkpoint::ObserverStates;
use super::log::Log;
use super::summary::Summary;
use crate::dg::BoundaryFlow;
use crate::error::Error;
use crate::frame::Frame;

/// What has been measured at an output time, for the observers that come later in the list.
pub(crate) struct Measured {
    /// The flows through all boundaries, if the case asks for any.
    pub flows: Vec<BoundaryFlow>,
    pub front_position: Option<f64>,
}

/// Watches a run, and writes one kind of result. Every method may be collective, and does nothing by default.
#[allow(unused_variables, reason = "the defaults ignore their arguments")]
pub(crate) trait Observer: Send {
    /// The CSV file that it appends to. The run opens and closes that, and checkpoints its length.
    fn log(&mut self) -> Option<&mut Log> {
        None
    }

    /// This is called at the start and after every step. `is_sample` holds a few hundred times in a run.
    fn after_step(&mut self, frame: &Frame<'_>, is_sample: bool) -> Result<(), Error> {
        Ok(())
    }

    /// This is called at the start and at each output time.
    fn at_output(&mut self, frame: &Frame<'_>, folder: &Path, measured: &mut Measured) -> Result<(), Error> {
        Ok(())
    }

    /// Writes the rows that wait in memory to the log.
    fn flush(&mut self) -> Result<(), Error> {
        Ok(())
    }

    /// Adds its own state to a checkpoint.
    fn save(&self, states: &mut ObserverStates) {}

    /// Takes its own state from a checkpoint, and returns the files in `folder` that it will write again.
    fn restore(&mut self, states: &ObserverStates, folder: &Path) -> Result<Vec<PathBuf>, Error> {
        Ok(Vec::new())
    }

    /// Writes the files of a finished run, and adds its results to the `summary`.
    fn finish(&mut self, frame: &Frame<'_>, folder: &Path, summary: &mut Summary) -> Result<(), Error> {
        Ok(())
    }
}

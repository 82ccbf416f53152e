//! The boundaries' values, as the operator asks for them.

use std::sync::{Mutex, PoisonError};

use ignidg_input::Result;

use super::{Case, Painter};
use crate::dg::{BoundaryState, Site};

pub(crate) struct StatedBoundaries {
    painter: Mutex<Painter>,
    /// For each boundary, whether it depends on the time.
    varying: Vec<bool>,
}

impl StatedBoundaries {
    pub fn of(case: &Case) -> Self {
        Self {
            painter: Mutex::new(case.painter()),
            varying: (0..case.boundaries.len()).map(|boundary| case.boundary_varies(boundary)).collect(),
        }
    }
}

impl BoundaryState for StatedBoundaries {
    fn depends_on_time(&self, boundary: usize) -> bool {
        self.varying[boundary]
    }

    fn write(&self, boundary: usize, site: Site, time: f64, values: &mut [f64]) -> Result<()> {
        let mut painter = self.painter.lock().unwrap_or_else(PoisonError::into_inner);
        painter.time = time;
        painter.paint(site, Some(boundary), values)
    }
}

//! What a case says of its steps.

use std::sync::Arc;

use super::schemes::RungeKutta;
use crate::dg::{Drive, Record};
use crate::mesh::Point;
use crate::physics::Physics;

pub(crate) struct Controls {
    pub scheme: RungeKutta,
    pub max_step: f64,
    pub physics: Physics,
    /// The error allowed in splitting off the chemistry. Without one it runs in every step, and limits none.
    pub splitting_tolerance: Option<f64>,
    pub may_split_diffusion: bool,
    /// Sources and boundaries change the gas in ways that the last step cannot have shown.
    pub drive: Option<Arc<dyn Drive>>,
    pub boundaries_vary: bool,
    pub degree: usize,
    pub record: Record,
    /// The corners of the mesh's box.
    pub bounds: [Point; 2],
}

impl Controls {
    pub(super) fn is_driven(&self) -> bool {
        self.drive.is_some() || self.boundaries_vary
    }

    /// Whether a source that depends on the time may act in a span of it.
    pub(super) fn may_pulse(&self, span: [f64; 2]) -> bool {
        self.drive.as_ref().is_some_and(|drive| drive.depends_on_time() && drive.may_act(self.bounds, span))
    }
}

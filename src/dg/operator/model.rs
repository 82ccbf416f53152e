//! All of the scheme that does not depend on the mesh.

use std::sync::Arc;

use super::closure::Thermometer;
use super::reactions::Reactions;
use crate::dg::interface::Settings;
use crate::dg::rhs::{BoundaryState, Forces, Source, StepLimit, TransportModel};
use crate::dg::stabilization::Limiter;
use crate::gas::GasKernels;
use crate::physics::Physics;
use crate::physics::state::{Closure, Node};
use crate::simd::Lanes;

pub(super) struct Model<V: Lanes, const S: usize, const D: usize> {
    pub transport: TransportModel<V, S>,
    pub physics: Physics,
    pub step_limit: StepLimit,
    pub thermometer: Thermometer<V, S, D>,
    pub limiter: Option<Limiter<V, S>>,
    pub reactions: Option<Reactions<V, S>>,
    pub source: Option<Source>,
    pub forces: Option<Forces>,
    pub boundary_state: Arc<dyn BoundaryState>,
    pub boundaries_vary: bool,
    pub threads: usize,
    pub timed: bool,
}

impl<V: Lanes, const S: usize, const D: usize> Model<V, S, D> {
    pub fn new(settings: &Settings<'_>, gas: GasKernels<V, S>, close: Closure<V, S, D>) -> Self {
        let physics = settings.physics;
        let lewis_numbers = settings.lewis_numbers.map(|numbers| std::array::from_fn(|i| numbers[i]));
        Self {
            transport: TransportModel {
                gas,
                lewis_numbers,
                tolerance: physics.transport_tolerance,
                slowing: 1.0,
            },
            physics,
            step_limit: settings.step_limit,
            thermometer: Thermometer::new(settings, gas, close),
            limiter: physics.stabilized.then(|| Limiter::new(gas)),
            reactions: physics.reactions.then(|| Reactions::new(settings, gas)),
            source: settings.source.clone(),
            forces: settings.forces.clone(),
            boundary_state: settings.boundary_state.clone(),
            boundaries_vary: settings.boundaries_vary,
            threads: settings.threads,
            timed: settings.timed,
        }
    }

    /// Limits and completes interpolated nodes. One that has no temperature shows as a failure of the next stage.
    pub fn admit_nodes(&self, weights: &[f64], nodes: &mut [Node<V, S, D>]) {
        if let Some(limiter) = &self.limiter {
            limiter.limit_group(nodes, weights);
        }
        (self.thermometer.close)(nodes);
    }
}

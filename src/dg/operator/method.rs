//! All of the scheme that does not depend on the mesh.

use std::sync::Arc;

use super::equation_of_state::EquationOfState;
use crate::chemistry::Reactions;
use crate::dg::interface::Settings;
use crate::dg::rhs::{BoundaryValues, SourceTerms, StepLimit, TransportModel};
use crate::dg::stabilization::Limiter;
use crate::gas::GasKernels;
use crate::physics::Physics;
use crate::physics::state::{Node, ToPrimitive};
use crate::simd::Lanes;

pub(super) struct Method<V: Lanes, const S: usize, const D: usize> {
    pub transport: TransportModel<V, S>,
    pub physics: Physics,
    pub step_limit: StepLimit,
    pub equation_of_state: EquationOfState<V, S, D>,
    pub limiter: Option<Limiter<V, S>>,
    pub reactions: Option<Reactions<V, S>>,
    pub sources: SourceTerms,
    pub boundary_values: Arc<dyn BoundaryValues>,
    pub threads: usize,
    pub timed: bool,
}

impl<V: Lanes, const S: usize, const D: usize> Method<V, S, D> {
    pub fn new(settings: &Settings<'_>, gas: GasKernels<V, S>, to_primitive: ToPrimitive<V, S, D>) -> Self {
        let Settings { physics, mechanism, tolerances, .. } = *settings;
        let lewis_numbers = settings.lewis_numbers.map(|numbers| std::array::from_fn(|i| numbers[i]));
        Self {
            transport: TransportModel { gas, lewis_numbers, tolerance: physics.transport_tolerance },
            physics,
            step_limit: settings.step_limit,
            equation_of_state: EquationOfState::new(settings, gas, to_primitive),
            limiter: physics.stabilized.then(|| Limiter::new(gas)),
            reactions: physics
                .reactions
                .then(|| Reactions::new(mechanism, gas, tolerances, physics.stabilized)),
            sources: settings.sources.clone(),
            boundary_values: settings.boundary_values.clone(),
            threads: settings.threads,
            timed: settings.timed,
        }
    }

    /// Limits interpolated nodes, and updates their primitive variables. A node that has no temperature shows as a
    /// failure of the next stage.
    pub fn limit_interpolated(&self, weights: &[f64], nodes: &mut [Node<V, S, D>]) {
        if let Some(limiter) = &self.limiter {
            limiter.limit_group(nodes, weights);
        }
        (self.equation_of_state.to_primitive)(nodes);
    }
}

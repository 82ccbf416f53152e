//! All of the scheme that does not depend on the mesh.

use super::closure::Thermometer;
use super::reactions::Reactions;
use crate::dg::interface::Settings;
use crate::dg::rhs::{Source, StepLimit};
use crate::dg::stabilization::Limiter;
use crate::gas::GasKernels;
use crate::physics::Physics;
use crate::physics::state::Closure;
use crate::simd::Lanes;

pub(super) struct Model<V: Lanes, const S: usize, const D: usize> {
    pub gas: GasKernels<V, S>,
    pub physics: Physics,
    pub step_limit: StepLimit,
    pub thermometer: Thermometer<V, S, D>,
    pub limiter: Option<Limiter<V, S>>,
    pub reactions: Option<Reactions<V, S>>,
    pub source: Option<Source>,
    pub threads: usize,
    pub timed: bool,
}

impl<V: Lanes, const S: usize, const D: usize> Model<V, S, D> {
    pub fn new(settings: &Settings<'_>, gas: GasKernels<V, S>, close: Closure<V, S, D>) -> Self {
        let physics = settings.physics;
        Self {
            gas,
            physics,
            step_limit: settings.step_limit,
            thermometer: Thermometer::new(settings, gas, close),
            limiter: physics.stabilized.then(|| Limiter::new(gas)),
            reactions: physics.reactions.then(|| Reactions::new(settings, gas)),
            source: settings.source.clone(),
            threads: settings.threads,
            timed: settings.timed,
        }
    }
}

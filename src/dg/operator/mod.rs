//! Owns the solution, and sweeps it over threads and ranks.

mod closure;
mod discretization;
mod model;
mod passes;
mod portion;
mod reactions;
mod scheme;
mod solution;
mod survey;
mod sweeps;

use std::sync::Arc;

use super::interface::{Scheme, Settings};
use crate::gas::{Gas, GasKernels};
use crate::physics::state::close;
use crate::simd::with_best_lanes;
use model::Model;

/// Builds the scheme for a mechanism, on the best instruction set.
pub(crate) fn build<G: Gas<S>, const S: usize>(settings: &Settings<'_>) -> Arc<dyn Scheme> {
    with_best_lanes!(V => {
        let gas = GasKernels::<V, S>::of::<G>();
        match settings.dimension {
            1 => Arc::new(Model::new(settings, gas, close::<V, G, S, 1>)),
            2 => Arc::new(Model::new(settings, gas, close::<V, G, S, 2>)),
            _ => Arc::new(Model::new(settings, gas, close::<V, G, S, 3>)),
        }
    })
}

/// The same, compiled for one dimension and one instruction set.
pub(crate) fn build_tailored<G: Gas<S>, const S: usize, const D: usize, const PORTABLE: bool>(
    settings: &Settings<'_>,
) -> Arc<dyn Scheme> {
    assert_eq!(settings.dimension, D, "this binary was built for another dimension");
    with_best_lanes!(V, !PORTABLE, PORTABLE => Arc::new(Model::new(settings, GasKernels::<V, S>::of::<G>(), close::<V, G, S, D>)))
}

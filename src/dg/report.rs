//! What a sweep over the cells tells its caller.

use crate::chemistry::ChemistryWork;
use crate::numbers::MinMax;

/// A node of this rank.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct NodeIndex {
    pub cell: usize,
    pub node: usize,
}

/// The fastest rates that limit an explicit step, in 1/s.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct StepRates {
    /// The reciprocal of the largest stable step of convection and diffusion together.
    pub combined: f64,
    /// The reciprocal of the largest stable step of convection alone, in a viscous flow.
    pub convective: f64,
    /// The largest diffusivity, times Σ 1/h² over the axes.
    pub diffusive: f64,
}

impl StepRates {
    pub fn max(self, other: Self) -> Self {
        Self {
            combined: self.combined.max(other.combined),
            convective: self.convective.max(other.convective),
            diffusive: self.diffusive.max(other.diffusive),
        }
    }

    pub fn times(self, scale: f64) -> Self {
        Self {
            combined: self.combined * scale,
            convective: self.convective * scale,
            diffusive: self.diffusive * scale,
        }
    }
}

/// What the chemistry has done to one species, over all nodes that reacted.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct SpeciesChange {
    pub largest_change: f64,
    pub peak: f64,
}

/// What a sweep found. Merging is exact in any order, but for the round-off of `supplied_power`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Report {
    /// These are measured in the last stage of a step.
    pub step_rates: StepRates,
    /// The largest |d ln T/dt|, in a case with reactions.
    pub heating_rate: f64,
    /// The largest ρv²/(2p) that a step ends with, in a case with acoustic scaling.
    pub dynamic_pressure: f64,
    /// The solver's pressures that a step starts from, and with acoustic scaling also those that it ends with.
    pub pressures: MinMax,
    /// The first node that is not physical.
    pub failure: Option<NodeIndex>,
    /// The integral of what heat and forces add to the energy. It enters only the account of the drift.
    pub supplied_power: f64,
    pub work: ChemistryWork,
    pub blended_cells: u64,
    pub limited_cells: u64,
}

impl Report {
    pub const EMPTY: Self = Self {
        step_rates: StepRates { combined: 0.0, convective: 0.0, diffusive: 0.0 },
        heating_rate: 0.0,
        dynamic_pressure: 0.0,
        pressures: MinMax::EMPTY,
        failure: None,
        supplied_power: 0.0,
        work: ChemistryWork { rates: 0, jacobians: 0, newton_iterations: 0 },
        blended_cells: 0,
        limited_cells: 0,
    };

    #[inline]
    pub fn merge(self, other: Self) -> Self {
        Self {
            step_rates: self.step_rates.max(other.step_rates),
            heating_rate: self.heating_rate.max(other.heating_rate),
            dynamic_pressure: self.dynamic_pressure.max(other.dynamic_pressure),
            pressures: self.pressures.merge(other.pressures),
            supplied_power: self.supplied_power + other.supplied_power,
            failure: self.failure.into_iter().chain(other.failure).min(),
            work: ChemistryWork {
                rates: self.work.rates + other.work.rates,
                jacobians: self.work.jacobians + other.work.jacobians,
                newton_iterations: self.work.newton_iterations + other.work.newton_iterations,
            },
            blended_cells: self.blended_cells + other.blended_cells,
            limited_cells: self.limited_cells + other.limited_cells,
        }
    }

    /// Merges the report of a later stage. That only spreads an earlier failure, so the earlier one is kept.
    #[inline]
    pub fn followed_by(self, later: Self) -> Self {
        Self { failure: self.failure.or(later.failure), ..self.merge(later) }
    }

    /// Keeps the first of the nodes that failed.
    pub fn note_failure(&mut self, node: NodeIndex) {
        self.failure = Some(self.failure.map_or(node, |earlier| earlier.min(node)));
    }
}

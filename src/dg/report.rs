//! What a sweep over the cells tells its caller.

use crate::chemistry::ChemistryWork;

/// A node of this rank.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct NodeIndex {
    pub cell: usize,
    pub node: usize,
}

/// What limits the next step, in 1/s.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Stiffness {
    /// The inverse of the largest stable step.
    pub whole: f64,
    /// The same for convection alone.
    pub convective: f64,
    /// The largest diffusivity, times Σ 1/h² over the axes.
    pub diffusive: f64,
}

impl Stiffness {
    pub fn max(self, other: Self) -> Self {
        Self {
            whole: self.whole.max(other.whole),
            convective: self.convective.max(other.convective),
            diffusive: self.diffusive.max(other.diffusive),
        }
    }

    pub fn scaled(self, factor: f64) -> Self {
        Self {
            whole: self.whole * factor,
            convective: self.convective * factor,
            diffusive: self.diffusive * factor,
        }
    }
}

/// What a sweep found. Merging is exact in any order, so threads cannot change it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Report {
    /// Measured in a step's last stage.
    pub stiffness: Stiffness,
    /// The largest |d ln T/dt|, in a case with reactions.
    pub warming: f64,
    /// The largest ρv²/(2p) that a step ends with, in a case with acoustic scaling.
    pub dynamic_pressure: f64,
    /// The extremes of the pressure that a step started from, and with acoustic scaling also of that which it ends with.
    pub pressures: [f64; 2],
    pub failure: Option<NodeIndex>,
    /// What heat and forces add to the energy in one pass. Only its round-off depends on the order of merging.
    pub supplied_power: f64,
    pub work: ChemistryWork,
    pub blended_cells: u64,
    pub limited_cells: u64,
}

impl Report {
    pub const EMPTY: Self = Self {
        stiffness: Stiffness { whole: 0.0, convective: 0.0, diffusive: 0.0 },
        warming: 0.0,
        dynamic_pressure: 0.0,
        pressures: [f64::MAX, 0.0],
        failure: None,
        supplied_power: 0.0,
        work: ChemistryWork { rates: 0, jacobians: 0, newton_iterations: 0 },
        blended_cells: 0,
        limited_cells: 0,
    };

    #[inline]
    pub fn merge(self, other: Self) -> Self {
        Self {
            stiffness: self.stiffness.max(other.stiffness),
            warming: self.warming.max(other.warming),
            dynamic_pressure: self.dynamic_pressure.max(other.dynamic_pressure),
            pressures: [self.pressures[0].min(other.pressures[0]), self.pressures[1].max(other.pressures[1])],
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

    /// Keeps the first of the nodes that failed.
    pub fn note_failure(&mut self, node: NodeIndex) {
        self.failure = Some(self.failure.map_or(node, |earlier| earlier.min(node)));
    }
}

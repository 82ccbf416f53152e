//! The discontinuous Galerkin operator: nodal, on Lobatto points, with the exact mass matrix.
//!
//! Cells are stored in batches, one cell in each SIMD lane. A Runge-Kutta stage makes two sweeps. The
//! first applies the volume terms and leaves each cell's share of the flux on each of its faces. The
//! second takes the difference of the two shares, so that what one cell loses the other gains, lifts
//! it, limits, and solves for the temperature.

mod basis;
mod clock;
mod coefficients;
mod faces;
pub(crate) mod geometry;
mod halo;
mod layout;
mod limiter;
mod operator;
mod portion;
mod sensor;
mod subcells;
mod sweeps;
mod tensor;
mod volume;

use std::ops::Range;

use ignidg_input::Result;
use mech_codegen::Mechanism;

pub(crate) use basis::{Basis, MAX_DEGREE, lagrange};
pub(crate) use clock::{PHASE_NAMES, PhaseTimes};
pub(crate) use operator::build;

use crate::chemistry::{ChemistryWork, Tolerances};
use crate::mesh::{Mesh, Partition, Point};
use crate::parallel::Ranks;
use crate::physics::Physics;
use crate::physics::boundary::BoundaryKind;

/// Where the values of one node lie in a flat record: the form in which the rest of the program sees them.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Record {
    pub dimension: usize,
    pub species: usize,
}

impl Record {
    pub fn momentum(self) -> Range<usize> {
        0..self.dimension
    }

    pub fn energy(self) -> usize {
        self.dimension
    }

    pub fn concentrations(self) -> Range<usize> {
        self.dimension + 1..self.conserved()
    }

    /// The number of conserved values, which come first.
    pub fn conserved(self) -> usize {
        self.dimension + 1 + self.species
    }

    pub fn temperature(self) -> usize {
        self.conserved()
    }

    pub fn pressure(self) -> usize {
        self.conserved() + 1
    }

    pub fn sound_speed(self) -> usize {
        self.conserved() + 2
    }

    pub fn density(self) -> usize {
        self.conserved() + 3
    }

    /// The highest pressure that a step has started from.
    pub fn peak_pressure(self) -> usize {
        self.conserved() + 4
    }

    /// The frozen ratio of specific heats; zero in the total-energy formulation.
    pub fn frozen_gamma(self) -> usize {
        self.conserved() + 5
    }

    /// The cell's memory of a shock.
    pub fn alarm(self) -> usize {
        self.conserved() + 6
    }

    /// T and each C_i/ρ when the transport coefficients were last evaluated; zero if they never were.
    pub fn transport_state(self) -> Range<usize> {
        self.conserved() + 7..self.length()
    }

    pub fn length(self) -> usize {
        self.conserved() + 8 + self.species
    }

    pub fn velocity(self, values: &[f64]) -> Point {
        std::array::from_fn(|k| if k < self.dimension { values[k] / values[self.density()] } else { 0.0 })
    }
}

/// A node's position, and a point just inside its cell that decides which side of a jump it is on.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Site {
    pub position: Point,
    pub inside: Point,
}

/// Writes the rates of change of the conserved values at a point.
pub(crate) type SourceTerm = dyn Fn(Point, &mut [f64]) + Send + Sync;
/// Writes the conserved values and the temperature of a record, for the initial state or for a boundary.
pub(crate) type StateAt<'a> = dyn FnMut(Site, Option<usize>, &mut [f64]) -> Result<()> + 'a;

/// Everything that an operator is built from.
pub(crate) struct Setup<'a> {
    pub mechanism: &'a Mechanism,
    /// u/R of each species at 0 K.
    pub zero_point: &'a [f64],
    pub mesh: &'a Mesh,
    pub partition: &'a Partition,
    pub basis: &'a Basis,
    pub physics: Physics,
    pub tolerances: Tolerances,
    pub step_limit: StepLimit,
    /// For each of the mesh's boundary names.
    pub boundaries: &'a [BoundaryKind],
    pub source: Option<&'a SourceTerm>,
    pub ranks: Ranks,
    pub threads: usize,
    pub timed: bool,
}

/// 1/Δt is the largest value of `convective` · speed/h + `diffusive` · diffusivity/h².
#[derive(Clone, Copy, Debug)]
pub(crate) struct StepLimit {
    pub convective: f64,
    /// Replaces `convective` where viscosity damps the grid-scale waves.
    pub convective_if_damped: f64,
    /// Replaces `convective` in a cell that shock capturing has turned into subcells.
    pub convective_in_subcells: f64,
    pub diffusive: f64,
}

/// u_out = u_0 + `blend` (u_in − u_0 + Δt L(u_in)), where u_in is the last stage's result.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stage {
    pub index: usize,
    pub is_last: bool,
    pub dt: f64,
    pub blend: f64,
    /// The weight of L(u_in) in the whole step.
    pub weight: f64,
}

/// A node of this rank.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct NodeIndex {
    pub cell: usize,
    pub node: usize,
}

/// What a sweep found. Merging is exact in any order, so threads cannot change it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Report {
    /// The inverse of the largest stable time step, measured in a step's last stage.
    pub rate: f64,
    /// The extremes of the pressure that a step started from.
    pub pressures: [f64; 2],
    pub failure: Option<NodeIndex>,
    pub work: ChemistryWork,
    pub blended_cells: u64,
    pub limited_cells: u64,
}

impl Report {
    pub const EMPTY: Self = Self {
        rate: 0.0,
        pressures: [f64::MAX, 0.0],
        failure: None,
        work: ChemistryWork { rates: 0, jacobians: 0, newton_iterations: 0 },
        blended_cells: 0,
        limited_cells: 0,
    };

    #[inline]
    pub fn merge(self, other: Self) -> Self {
        Self {
            rate: self.rate.max(other.rate),
            pressures: [self.pressures[0].min(other.pressures[0]), self.pressures[1].max(other.pressures[1])],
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
}

/// The operator, with its species count, dimension and instruction set hidden.
pub(crate) trait Discretization: Send {
    /// Computes one stage into a spare buffer, and adds what left the domain to `outflow`.
    fn stage(&mut self, stage: Stage, outflow: &mut [f64]) -> Report;
    /// Makes the last stage's result the state.
    fn accept(&mut self) -> Report;
    /// Advances the chemistry of the state.
    fn react(&mut self, duration: f64) -> Report;
    /// Learns from the present state which cold mixtures `react` may skip. This is collective.
    fn find_inert_gas(&mut self, ranks: Ranks);
    /// Whether the sweeps are long enough to share between threads.
    fn is_threaded(&self) -> bool;
    /// Copies out the records of all nodes of a cell.
    fn read_cell(&self, cell: usize, records: &mut [f64]);
    fn write_cell(&mut self, cell: usize, records: &[f64]);
    fn phase_times(&self) -> PhaseTimes;
}

//! The operator as the rest of the program sees it, without its species count, dimension and instruction set.

use std::sync::Arc;

use ignidg_input::{InputError, Result};
use mech_codegen::Mechanism;

use super::clock::PhaseTimes;
use super::layout::Domain;
use super::report::Report;
use super::rhs::{BoundaryFlow, BoundaryState, Forces, Source, StepLimit, Terms};
use crate::chemistry::Tolerances;
use crate::physics::Physics;
use crate::physics::scaling::Scaling;

/// Everything that a [`Scheme`] is built from.
pub(crate) struct Settings<'a> {
    pub mechanism: &'a Mechanism,
    /// u/R of each species at 0 K.
    pub zero_point: &'a [f64],
    pub dimension: usize,
    pub physics: Physics,
    pub lewis_numbers: Option<&'a [f64]>,
    pub tolerances: Tolerances,
    pub step_limit: StepLimit,
    pub source: Option<Source>,
    pub forces: Option<Forces>,
    pub boundary_state: Arc<dyn BoundaryState>,
    /// Whether any boundary's values depend on the time.
    pub boundaries_vary: bool,
    pub threads: usize,
    pub timed: bool,
}

/// All of the method that does not depend on the mesh. Its operators share it, so one more costs only geometry.
pub(crate) trait Scheme: Send + Sync {
    /// An operator whose cells are still to be written.
    fn discretize(self: Arc<Self>, domain: &Domain<'_>) -> Result<Box<dyn Discretization>>;

    /// Makes interpolated records admissible without changing their totals over these `volumes`, and completes them from
    /// their conserved values and a guess of the temperature.
    fn admit(&self, volumes: &[f64], records: &mut [f64]);
}

/// u_out = u_0 + `blend` (u_in − u_0 + Δt L(u_in, `time`)) + `recall` (u_old − u_0), where u_in is the last stage's
/// result and u_old that of the one before it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stage {
    pub index: usize,
    pub is_last: bool,
    pub time: f64,
    pub dt: f64,
    pub blend: f64,
    pub recall: f64,
    /// The weight of Δt L in the last stage's result.
    pub weight: f64,
    pub terms: Terms,
    /// The length of all stages together.
    pub span: f64,
    /// Whether it is the first of a whole step, which tracks the pressure, or the last, which measures the next.
    pub opens: bool,
    pub closes: bool,
}

/// What becomes of the chemistry's result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reaction {
    Kept,
    /// It is only measured.
    Trial,
}

/// Where the records of the cells came from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Origin {
    /// They hold only the conserved values, and a guess of the temperature.
    InitialState,
    /// They are whole, as `read_cell` gave them.
    Operator,
}

/// A scheme on one mesh and partition, with its solution. Methods that step or start it are collective.
pub(crate) trait Discretization: Send {
    /// Computes one stage into a spare buffer, and adds what left the domain to `outflow`.
    fn stage(&mut self, stage: Stage, outflow: &mut [f64]) -> Report;
    /// Makes the result of the last stage the state, in a step of several parts.
    fn accept_part(&mut self, is_first: bool);
    /// Goes back to the state before the first part.
    fn undo_parts(&mut self);
    /// Makes the result of the last stage of a step of `dt` the state.
    fn accept(&mut self, dt: f64) -> Report;
    /// Evaluates L of the state without a step, and reports the stable step. `rates` takes the rates of
    /// the conserved values, node by node, for as many cells as it has room for.
    fn evaluate(&mut self, time: f64, terms: Terms, rates: &mut [f64]) -> Report;
    /// Advances the chemistry of the state. For each species, `changes` is raised to its largest change and its peak
    /// in the gas that reacts.
    fn react(&mut self, duration: f64, reaction: Reaction, changes: &mut [[f64; 2]]) -> Report;
    /// Makes sound `factor` times slower. The state keeps its physical velocity and its totals.
    fn slow_sound(&mut self, factor: f64);
    /// The pressure that acoustic scaling magnifies the differences from: that of the openings, or else the mean.
    fn renew_reference_pressure(&mut self) -> f64;
    /// Scales a physical state, unless its differences of pressure would grow past the part `most`. Returns that part.
    fn magnify(&mut self, factor: f64, most: f64) -> f64;
    /// Adds this rank's part of what leaves through each boundary.
    fn add_flows(&mut self, time: f64, flows: &mut [BoundaryFlow]);
    /// Why a formula of the case had no value in the last stages, which then count as failed.
    fn take_fault(&mut self) -> Option<InputError>;
    /// For each cell, the evaluations of the rates that a node has needed in a step, since the last call. It is empty
    /// unless ranks share a refined mesh.
    fn take_chemistry_work(&mut self) -> Vec<f64>;
    /// Copies out the records of all nodes of a cell.
    fn read_cell(&self, cell: usize, records: &mut [f64]);
    fn write_cell(&mut self, cell: usize, records: &[f64]);
    /// Readies the operator once every cell is written, with the acoustic scaling that they have.
    fn start(&mut self, origin: Origin, scaling: Scaling);
    /// Whether the sweeps are long enough to share between threads.
    fn is_threaded(&self) -> bool;
    fn phase_times(&self) -> PhaseTimes;
}

//! A case in progress: its solution, and what can be measured on it.

mod failure;
mod memory;
mod nodes;
mod totals;

use std::sync::Arc;

use mech_codegen::Evaluator;

pub(crate) use memory::needed_bytes;
pub(crate) use nodes::CellView;
pub use nodes::NodeState;
pub use totals::Drift;

use crate::case::Case;
use crate::dg::geometry::Mapper;
use crate::dg::{Basis, Record, Setup, SourceTerm};
use crate::error::Error;
use crate::kinetics::Kinetics;
use crate::mesh::{Partition, Point};
use crate::parallel::{Ranks, Threads};
use crate::time::{Stepper, Work};

/// How a [`Simulation`] runs.
#[derive(Clone)]
pub struct Options {
    pub(crate) threads: usize,
    pub(crate) timed: bool,
    pub(crate) ranks: Ranks,
    source: Option<Arc<SourceTerm>>,
}

impl Default for Options {
    fn default() -> Self {
        Self { threads: 0, timed: false, ranks: Ranks::ALONE, source: None }
    }
}

impl Options {
    /// The number of threads; by default, or with 0, one for each processor. It changes no result.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Adds a steady source, as for a manufactured solution. At a position, it writes the rates of change
    /// of the momentum (one for each axis), of the total energy and of each concentration, in that order.
    pub fn source(self, source: impl Fn([f64; 3], &mut [f64]) + Send + Sync + 'static) -> Self {
        Self { source: Some(Arc::new(source)), ..self }
    }

    fn start_threads(&self) -> Result<Threads, Error> {
        let processors = std::thread::available_parallelism().map_or(1, usize::from);
        let shared = (self.ranks.here > 1).then(|| (processors / self.ranks.here).max(1));
        Threads::new(Some(self.threads).filter(|&count| count > 0).or(shared).unwrap_or(0))
    }
}

/// The solver, for one case. It writes no files: [`crate::run`] does that.
pub struct Simulation {
    pub(crate) case: Case,
    pub(crate) basis: Basis,
    pub(crate) partition: Partition,
    pub(crate) record: Record,
    pub(crate) ranks: Ranks,
    pub(crate) threads: Threads,
    pub(crate) stepper: Stepper,
    pub(crate) kinetics: Kinetics,
    /// The totals that drift is measured from.
    pub(crate) initial_totals: Vec<f64>,
    /// Of each node of this rank, cell by cell.
    positions: Vec<Point>,
    volumes: Vec<f64>,
}

impl Simulation {
    /// Sets up the initial state. It refuses a case that the memory cannot hold.
    pub fn new(case: Case, options: &Options) -> Result<Self, Error> {
        let ranks = options.ranks;
        let mesh = &case.mesh;
        ranks.agree(memory::check(&case, ranks))?;
        let compiled = case.choice.compiled()?;
        let build = compiled.operator.ok_or_else(|| case.choice.lacking("kernels but no flow solver for"))?;
        let threads = ranks.agree(options.start_threads())?;
        let basis = Basis::new(case.degree);
        // Chemistry is quickest when the lanes hold like gas, and the flow when they hold runs of cells.
        let lane_run = if case.physics.reactions { 1 } else { 16 };
        let partition = Partition::new(mesh, ranks.rank, ranks.count, lane_run);
        let record = Record { dimension: mesh.dimension(), species: case.mechanism().species().len() };
        let timing = case.timing;
        let mut painter = case.painter();
        let setup = Setup {
            mechanism: case.mechanism(),
            zero_point: &Evaluator::new(case.choice.mechanism.clone()).zero_point_energies(),
            mesh,
            partition: &partition,
            basis: &basis,
            physics: case.physics,
            tolerances: case.tolerances,
            step_limit: timing.scheme.step_limit(case.degree, record.dimension, timing.cfl),
            boundaries: &case.boundaries,
            source: options.source.as_deref(),
            ranks,
            threads: threads.count(),
            timed: options.timed,
        };
        let stepper = threads.run(false, || {
            let operator =
                ranks.agree(build(&setup, &mut |site, boundary, out| painter.paint(site, boundary, out)))?;
            Ok::<_, Error>(Stepper::new(
                operator,
                timing.scheme,
                timing.max_step,
                case.physics,
                record.conserved(),
                ranks,
            ))
        })?;

        let mapper = Mapper::new(mesh, &basis);
        let weights = basis.tensor_weights(record.dimension);
        let count = partition.cells.len() * weights.len();
        let mut positions = Vec::with_capacity(count);
        let mut volumes = Vec::with_capacity(count);
        for &cell in &partition.cells {
            positions.extend(mapper.positions(cell as usize));
            volumes.extend(
                mapper.metrics(cell as usize).iter().zip(&weights).map(|(metric, w)| metric.jacobian * w),
            );
        }
        let kinetics = compiled.kinetics();
        let initial_totals = Vec::new();
        let mut simulation = Self {
            case,
            basis,
            partition,
            record,
            ranks,
            threads,
            stepper,
            kinetics,
            initial_totals,
            positions,
            volumes,
        };
        simulation.initial_totals = simulation.totals();
        Ok(simulation)
    }

    /// The case that is being solved.
    pub fn case(&self) -> &Case {
        &self.case
    }

    /// In s.
    pub fn time(&self) -> f64 {
        self.stepper.progress.time
    }

    /// The steps taken so far.
    pub fn steps(&self) -> u64 {
        self.stepper.progress.steps
    }

    /// The length of the next step, in s.
    pub fn time_step(&self) -> f64 {
        self.stepper.next_step()
    }

    /// The work done so far.
    pub fn work(&self) -> Work {
        self.stepper.progress.total(self.ranks).work
    }

    /// The lowest and the highest pressure after any step so far, in Pa.
    pub fn pressure_range(&self) -> [f64; 2] {
        let earlier = self.stepper.progress.total(self.ranks).pressures;
        let now = self.range(self.record.pressure());
        [earlier[0].min(now[0]), earlier[1].max(now[1])]
    }

    /// Steps until exactly `time`, in s. After an error the state is the last good one.
    pub fn advance_to(&mut self, time: f64) -> Result<(), Error> {
        self.in_pool(|simulation| {
            while simulation.time() < time {
                simulation.step(time, 0.0)?;
            }
            Ok(())
        })
    }

    /// Runs `work` where steps can use the threads.
    pub(crate) fn in_pool<R: Send>(&mut self, work: impl FnOnce(&mut Self) -> R + Send) -> R {
        self.threads.clone().run(self.stepper.operator.is_threaded(), || work(self))
    }

    /// As [`Stepper::step`], with a failure explained.
    pub(crate) fn step(&mut self, until: f64, request: f64) -> Result<f64, Error> {
        self.stepper.step(until, request).map_err(|failure| self.explain(failure))
    }
}

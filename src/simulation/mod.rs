//! A case in progress: its solution, and what can be measured on it.

mod adaptation;
mod advice;
mod assembly;
mod drift;
mod failure;
mod memory;
mod nodes;
mod options;
mod source_check;

use std::cell::RefCell;
use std::sync::Arc;

pub use drift::Drift;
pub(crate) use memory::needed_bytes;
pub use nodes::NodeState;
pub use options::Options;

use crate::case::Case;
use crate::dg::{BoundaryFlow, PHASE_NAMES, Scheme};
use crate::error::Error;
use crate::frame::fields::{Column, further_columns};
use crate::frame::{Foil, Frame, Patch, Streams};
use crate::kinetics::Kinetics;
use crate::parallel::{Ranks, Threads};
use crate::time::{Request, Stepper, TOO_DISTORTED, Work};
use adaptation::Adaptation;

/// The solver, for one case. It writes no files: [`crate::run`] does that.
pub struct Simulation {
    pub(crate) case: Case,
    pub(crate) patch: Patch,
    pub(crate) ranks: Ranks,
    pub(crate) threads: Threads,
    pub(crate) stepper: Stepper,
    /// The totals that drift is measured from.
    pub(crate) initial_totals: Vec<f64>,
    pub(crate) foil: Foil,
    streams: Streams,
    further_columns: Vec<Column>,
    kinetics: RefCell<Kinetics>,
    last_rates: RefCell<(Vec<f64>, Vec<f64>)>,
    scheme: Arc<dyn Scheme>,
    adaptation: Option<Adaptation>,
}

impl Simulation {
    /// Sets up the initial state. It refuses a case that the memory cannot hold.
    pub fn new(mut case: Case, options: &Options) -> Result<Self, Error> {
        let ranks = options.ranks;
        ranks.agree(memory::check(&case, case.mesh.base().cell_count(), ranks))?;
        let further_columns = further_columns(&case)?;
        let compiled = case.choice.compiled()?;
        let build = compiled.scheme.ok_or_else(|| case.choice.lacking("kernels but no flow solver for"))?;
        let (adaptation, partition) = Adaptation::start(&mut case, ranks)?.unzip();
        let threads =
            ranks.agree(options.start_threads(needed_bytes(&case, case.mesh.cell_count(), ranks.count)))?;
        let patch = match partition {
            Some(partition) => Patch::new(&case.mesh, case.degree, partition),
            None => assembly::patch(&case, ranks),
        };
        let (scheme, stepper, used_layers) = threads.run(false, || {
            let scheme = assembly::scheme(&case, build, options, threads.count());
            let (operator, used_layers) = assembly::initial_operator(&case, scheme.clone(), &patch, ranks)?;
            let stepper = assembly::stepper(&case, operator, ranks)?;
            Ok::<_, Error>((scheme, stepper, used_layers))
        })?;
        let kinetics = RefCell::new(compiled.kinetics());
        let mut simulation = Self {
            foil: Foil::default(),
            streams: Streams::new(case.mechanism()),
            further_columns,
            case,
            patch,
            ranks,
            threads,
            stepper,
            initial_totals: Vec::new(),
            kinetics,
            last_rates: RefCell::default(),
            scheme,
            adaptation,
        };
        simulation.initial_totals = simulation.frame().totals();
        simulation.advise(&used_layers);
        Ok(simulation)
    }

    pub(crate) fn frame(&self) -> Frame<'_> {
        Frame {
            time: self.time(),
            scaling: self.stepper.progress.slowing.scaling,
            case: &self.case,
            patch: &self.patch,
            record: self.case.record(),
            ranks: self.ranks,
            operator: &*self.stepper.operator,
            kinetics: &self.kinetics,
            last_rates: &self.last_rates,
            foil: &self.foil,
            streams: &self.streams,
            further_columns: &self.further_columns,
        }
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
        let now = self.frame().range(|node| node.pressure());
        [earlier[0].min(now[0]), earlier[1].max(now[1])]
    }

    /// What leaves the gas through the boundary of this name now, if there is one.
    pub fn boundary_flow(&mut self, name: &str) -> Option<BoundaryFlow> {
        let index = self.case.mesh.boundary_names().iter().position(|own| own == name)?;
        Some(self.in_pool(Self::boundary_flows)[index])
    }

    /// For each boundary. This is collective.
    pub(crate) fn boundary_flows(&mut self) -> Vec<BoundaryFlow> {
        let mut flows = vec![BoundaryFlow::default(); self.case.boundaries.len()];
        self.stepper.operator.add_flows(self.stepper.progress.time, &mut flows);
        for BoundaryFlow { mass, heat, force } in &mut flows {
            [std::slice::from_mut(mass), std::slice::from_mut(heat), force]
                .into_iter()
                .for_each(|part| self.ranks.sum(part));
        }
        flows
    }

    /// Steps until exactly `time`, in s. After an error the state is the last good one.
    pub fn advance_to(&mut self, time: f64) -> Result<(), Error> {
        self.in_pool(|simulation| {
            while simulation.time() < time {
                simulation.step(time, Request::Continue)?;
            }
            Ok(())
        })
    }

    /// Runs `work` where steps can use the threads.
    pub(crate) fn in_pool<R: Send>(&mut self, work: impl FnOnce(&mut Self) -> R + Send) -> R {
        let is_threaded = self.stepper.operator.is_threaded() || self.adaptation.is_some();
        self.threads.clone().run(is_threaded, || work(self))
    }

    /// The name of each phase, with the seconds of all threads and ranks in it. This is collective.
    pub(crate) fn timings(&self) -> Vec<(&'static str, f64)> {
        let mut seconds = self.stepper.operator.phase_times().to_vec();
        if let Some(adaptation) = &self.adaptation {
            seconds.iter_mut().zip(adaptation.earlier_phases).for_each(|(total, earlier)| *total += earlier);
            // The other threads wait meanwhile.
            seconds.push(adaptation.seconds * self.threads.count() as f64);
        }
        self.ranks.sum(&mut seconds);
        PHASE_NAMES.into_iter().chain(["adapting"]).zip(seconds).collect()
    }

    /// As [`Stepper::step`], on a mesh that has adapted if that was due, and with a failure explained.
    pub(crate) fn step(&mut self, until: f64, request: Request) -> Result<Request, Error> {
        self.adapt_if_due()?;
        let request = self.stepper.step(until, request).map_err(|halt| self.explain(halt))?;
        self.stepper.progress.node_steps += self.case.node_count() as u64;
        if self.stepper.progress.slowing.error > TOO_DISTORTED {
            self.case.warn_once("under `acoustic-scaling`, the pressure has come to differ by more than 5 %, as in a shock or at a high Mach number. The results may be off by as much; use a lower factor, or none");
        }
        Ok(request)
    }
}

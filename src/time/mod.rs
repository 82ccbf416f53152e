//! Time stepping: strong-stability-preserving Runge-Kutta for the flow, Strang splitting for the chemistry.

mod progress;
mod schemes;
mod verdict;

pub use progress::Work;
pub(crate) use progress::{Progress, accumulate};
pub(crate) use schemes::RungeKutta;
pub(crate) use verdict::Request;

use crate::dg::{Discretization, NodeIndex, Report, Terms};
use crate::parallel::Ranks;
use crate::physics::Physics;
use verdict::Verdict;

/// A failed step is halved up to this many times.
const MAX_RETRIES: usize = 20;
/// After a retry, the step grows back by this factor each step.
const RECOVERY: f64 = 1.05;
/// A step this much shorter than the time already simulated means that the run has stalled.
const STALLED: f64 = 1e-13;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Cause {
    Flow,
    Chemistry,
    Stalled,
}

/// Why a step could not be taken. The solution is still the last good one.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Failure {
    pub cause: Cause,
    /// `None` on the ranks where nothing failed.
    pub node: Option<NodeIndex>,
}

pub(crate) struct Stepper {
    pub operator: Box<dyn Discretization>,
    pub progress: Progress,
    scheme: RungeKutta,
    max_step: f64,
    physics: Physics,
    ranks: Ranks,
    /// What has left the domain in the step being tried.
    outflow: Vec<f64>,
}

impl Stepper {
    pub fn new(
        operator: Box<dyn Discretization>,
        scheme: RungeKutta,
        max_step: f64,
        physics: Physics,
        conserved: usize,
        ranks: Ranks,
    ) -> Self {
        let progress = Progress::new(conserved);
        let outflow = vec![0.0; conserved];
        let mut stepper = Self { operator, progress, scheme, max_step, physics, ranks, outflow };
        stepper.measure_stable_step();
        stepper
    }

    pub fn measure_stable_step(&mut self) {
        let report = self.operator.evaluate(self.progress.time, Terms::ALL, &mut []);
        let verdict = Verdict { rate: report.rate, ..Verdict::default() }.agreed(self.ranks);
        self.progress.stable_step = verdict.rate.recip().min(f64::MAX);
        self.progress.count(&Report { pressures: report.pressures, ..Report::EMPTY });
    }

    pub fn next_step(&self) -> f64 {
        (self.progress.stable_step * self.progress.caution).min(self.max_step)
    }

    /// Takes one step, ending no later than `until`, where the chemistry is brought level with the flow.
    /// Returns the most pressing `request` of any rank, which rides on the step's one reduction.
    pub fn step(&mut self, until: f64, request: Request) -> Result<Request, Failure> {
        let mut retries = 0;
        loop {
            let left = until - self.progress.time;
            let wanted = self.next_step();
            if wanted.is_nan() || wanted <= STALLED * self.progress.time {
                return Err(Failure { cause: Cause::Stalled, node: None });
            }
            let arrives = left <= wanted * (1.0 + 1e-9);
            let dt = if arrives { left } else { wanted };
            let chemistry = self.react_until_lead(0.5 * dt);
            let flow = self.try_flow(dt);
            let own = Verdict {
                rate: flow.rate,
                request,
                chemistry_failed: chemistry.is_some(),
                flow_failed: flow.failure.is_some(),
            };
            let verdict = own.agreed(self.ranks);
            if verdict.chemistry_failed {
                return Err(Failure { cause: Cause::Chemistry, node: chemistry });
            }
            if !verdict.flow_failed {
                self.accept(dt, verdict.rate, &flow);
                if arrives {
                    self.arrive(until)?;
                }
                return Ok(verdict.request);
            }
            if !self.physics.stabilized || retries == MAX_RETRIES {
                return Err(Failure { cause: Cause::Flow, node: flow.failure });
            }
            retries += 1;
            self.progress.retries += 1;
            self.progress.caution = 0.5 * dt / self.progress.stable_step;
        }
    }

    fn try_flow(&mut self, dt: f64) -> Report {
        self.outflow.fill(0.0);
        self.scheme.stages(self.progress.time, dt).fold(Report::EMPTY, |so_far, stage| {
            let report = self.operator.stage(stage, &mut self.outflow);
            // Later stages only spread the first failure.
            Report { failure: so_far.failure.or(report.failure), ..so_far.merge(report) }
        })
    }

    fn accept(&mut self, dt: f64, rate: f64, report: &Report) {
        let progress = &mut self.progress;
        progress.count(&report.merge(self.operator.accept(dt)));
        progress.outflow.iter_mut().zip(&self.outflow).for_each(|(sum, &term)| accumulate(sum, term));
        progress.time += dt;
        progress.chemistry_lead -= dt;
        progress.steps += 1;
        progress.stable_step = rate.recip();
        progress.caution = (progress.caution * RECOVERY).min(1.0);
    }

    fn arrive(&mut self, time: f64) -> Result<(), Failure> {
        self.progress.time = time;
        let node = self.react_until_lead(0.0);
        let verdict = Verdict { chemistry_failed: node.is_some(), ..Verdict::default() }.agreed(self.ranks);
        if verdict.chemistry_failed { Err(Failure { cause: Cause::Chemistry, node }) } else { Ok(()) }
    }

    /// Advances the chemistry until it is `lead` ahead of the flow, and returns where it failed.
    fn react_until_lead(&mut self, lead: f64) -> Option<NodeIndex> {
        let duration = lead - self.progress.chemistry_lead;
        if duration <= 0.0 {
            return None;
        }
        self.progress.chemistry_lead = lead;
        let report = self.operator.react(duration);
        self.progress.count(&report);
        report.failure
    }
}

//! Time stepping: strong-stability-preserving Runge-Kutta for the flow, Strang splitting for the chemistry.

mod schemes;

use serde::{Deserialize, Serialize};

pub(crate) use schemes::RungeKutta;

use crate::dg::{Discretization, NodeIndex, Report, Stage};
use crate::parallel::Ranks;
use crate::physics::Physics;

/// A failed step is halved up to this many times.
const MAX_RETRIES: usize = 20;
/// After a retry, the step grows back by this factor each step.
const RECOVERY: f64 = 1.05;
/// A step this much shorter than the time already simulated means that the run has stalled.
const STALLED: f64 = 1e-13;

/// Work done so far. Evaluations are counted once for each node that needed them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Work {
    /// Evaluations of the production rates.
    pub rate_evaluations: u64,
    /// Evaluations of their Jacobian.
    pub jacobian_evaluations: u64,
    /// Iterations of the solve for the temperature.
    pub newton_iterations: u64,
    /// Cells that shock capturing blended with subcells, summed over all stages.
    pub blended_cells: u64,
    /// Cells that the positivity limiter changed, summed over all stages.
    pub limited_cells: u64,
}

/// Everything besides the solution that the next step depends on, and the running totals.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Progress {
    pub time: f64,
    pub steps: u64,
    pub retries: u64,
    /// How far the chemistry is ahead of the flow. Keeping this merges adjacent Strang half steps.
    chemistry_lead: f64,
    /// The largest stable step, as measured in the last one.
    pub stable_step: f64,
    /// The part of the stable step that is used; below 1 after a retry.
    caution: f64,
    // The rest is each rank's own part.
    pub work: Work,
    /// The lowest and the highest pressure after any step.
    pub pressures: [f64; 2],
    /// Of each conserved value, what has left the domain, and the round-off lost in that sum.
    pub outflow: Vec<[f64; 2]>,
}

impl Progress {
    fn count(&mut self, report: &Report) {
        self.work.rate_evaluations += report.work.rates;
        self.work.jacobian_evaluations += report.work.jacobians;
        self.work.newton_iterations += report.work.newton_iterations;
        self.work.blended_cells += report.blended_cells;
        self.work.limited_cells += report.limited_cells;
        self.pressures =
            [self.pressures[0].min(report.pressures[0]), self.pressures[1].max(report.pressures[1])];
    }

    /// The progress with every rank's own part added up.
    pub fn total(&self, ranks: Ranks) -> Self {
        let Work { rate_evaluations, jacobian_evaluations, newton_iterations, blended_cells, limited_cells } =
            self.work;
        let mut counts =
            [rate_evaluations, jacobian_evaluations, newton_iterations, blended_cells, limited_cells]
                .map(|n| n as f64);
        let mut outflow = self.outflow.clone();
        let mut pressures = [-self.pressures[0], self.pressures[1]];
        ranks.sum(&mut counts);
        ranks.sum(outflow.as_flattened_mut());
        ranks.max(&mut pressures);
        let [rate_evaluations, jacobian_evaluations, newton_iterations, blended_cells, limited_cells] =
            counts.map(|n| n as u64);
        let work =
            Work { rate_evaluations, jacobian_evaluations, newton_iterations, blended_cells, limited_cells };
        Self { work, outflow, pressures: [-pressures[0], pressures[1]], ..*self }
    }

    /// The inverse of `total`: the root takes all the sums.
    pub fn own_part(mut self, ranks: Ranks) -> Self {
        if !ranks.is_root() {
            self.work = Work::default();
            self.outflow.fill([0.0; 2]);
        }
        self
    }
}

/// Adds to a sum that keeps its own round-off beside it (Neumaier).
pub(crate) fn accumulate([sum, lost]: &mut [f64; 2], term: f64) {
    let next = *sum + term;
    *lost += if sum.abs() >= term.abs() { (*sum - next) + term } else { (term - next) + *sum };
    *sum = next;
}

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
        let progress = Progress {
            time: 0.0,
            steps: 0,
            retries: 0,
            chemistry_lead: 0.0,
            stable_step: 0.0,
            caution: 1.0,
            work: Work::default(),
            pressures: Report::EMPTY.pressures,
            outflow: vec![[0.0; 2]; conserved],
        };
        let mut stepper =
            Self { operator, progress, scheme, max_step, physics, ranks, outflow: vec![0.0; conserved] };
        stepper.operator.find_inert_gas(ranks);
        stepper.measure_stable_step();
        stepper
    }

    /// Runs a stage too short to change anything, for the stable step that it finds.
    pub fn measure_stable_step(&mut self) {
        let probe = Stage { index: 0, is_last: true, dt: 1e-100, blend: 1.0, weight: 0.0 };
        let report = self.operator.stage(probe, &mut self.outflow);
        let mut rate = [report.rate];
        self.ranks.max(&mut rate);
        self.progress.stable_step = rate[0].recip().min(f64::MAX);
        self.progress.count(&Report { pressures: report.pressures, ..Report::EMPTY });
    }

    pub fn next_step(&self) -> f64 {
        (self.progress.stable_step * self.progress.caution).min(self.max_step)
    }

    /// Takes one step, ending no later than `until`, where the chemistry is brought level with the flow.
    /// Returns the largest `request` of any rank, which rides on the step's one reduction.
    pub fn step(&mut self, until: f64, request: f64) -> Result<f64, Failure> {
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
            let mut shared = [
                flow.rate,
                request,
                f64::from(u8::from(chemistry.is_some())),
                f64::from(u8::from(flow.failure.is_some())),
            ];
            self.ranks.max(&mut shared);
            let [rate, request, chemistry_failed, flow_failed] = shared;
            if chemistry_failed > 0.0 {
                return Err(Failure { cause: Cause::Chemistry, node: chemistry });
            }
            if flow_failed == 0.0 {
                self.accept(dt, rate, &flow);
                return if arrives { self.arrive(until).map(|()| request) } else { Ok(request) };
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
        self.scheme.stages(dt).fold(Report::EMPTY, |so_far, stage| {
            let report = self.operator.stage(stage, &mut self.outflow);
            // Later stages only spread the first failure.
            Report { failure: so_far.failure.or(report.failure), ..so_far.merge(report) }
        })
    }

    fn accept(&mut self, dt: f64, rate: f64, report: &Report) {
        let progress = &mut self.progress;
        progress.count(&report.merge(self.operator.accept()));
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
        let mut failed = [f64::from(u8::from(node.is_some()))];
        self.ranks.max(&mut failed);
        if failed[0] > 0.0 { Err(Failure { cause: Cause::Chemistry, node }) } else { Ok(()) }
    }

    /// Advances the chemistry until it is `lead` ahead of the flow, and returns where it failed.
    fn react_until_lead(&mut self, lead: f64) -> Option<NodeIndex> {
        let duration = lead - self.progress.chemistry_lead;
        if duration <= 0.0 {
            return None;
        }
        self.progress.chemistry_lead = lead;
        let report = if self.physics.reactions { self.operator.react(duration) } else { Report::EMPTY };
        self.progress.count(&report);
        report.failure
    }
}

//! Takes one step after another, and tries again where one fails.
//!
//! Strang's splitting (1968) advances the reactions R and the flow F over an interval τ as R(τ/2) F(τ) R(τ/2). The last
//! half of one interval and the first half of the next are one call of the chemistry, which therefore runs ahead of the
//! flow and falls behind it by turns. Where the chemistry is slow, τ is several steps of the flow.

use std::sync::Arc;

use super::legendre::Legendre;
use super::plan::Plan;
use super::progress::Progress;
use super::runge_kutta::RungeKutta;
use super::splitting::SplittingControl;
use super::status::{Cause, Halt, Request, StepStatus};
use crate::dg::{Discretization, PrescribedSource, Record, Report, SpeciesChange, Terms};
use crate::mesh::{Point, difference, length};
use crate::numbers::TimeSpan;
use crate::parallel::Ranks;
use crate::physics::Physics;
use crate::physics::scaling::AcousticScaling;

/// A failed step is halved up to this many times.
const MAX_RETRIES: usize = 20;
/// After a retry, the step grows back by this factor each step.
const RECOVERY: f64 = 1.05;
/// A step this much shorter than the time already simulated means that the run has stalled.
const STALLED: f64 = 1e-13;
/// A step with sources or varying boundaries is tried again if it proves this many times longer than is stable.
const OVERRUN: f64 = 1.25;
/// The most steps between calls of the chemistry if a boundary varies. A shock that it sends in crosses less than a
/// cell in half as many steps.
const BESIDE_VARYING_BOUNDARIES: f64 = 8.0;
/// The most trials of the chemistry before the first step. Each is a quarter as long as the last.
const MAX_TRIALS: usize = 12;

/// What a case says of its steps.
pub(crate) struct Controls {
    pub scheme: RungeKutta,
    pub max_step: f64,
    pub physics: Physics,
    /// The error allowed in splitting off the chemistry. Without one, the chemistry runs in every step and never
    /// shortens it.
    pub splitting_tolerance: Option<f64>,
    pub may_split_diffusion: bool,
    /// Sources and boundaries change the gas in ways that the last step cannot have shown.
    pub source: Option<Arc<dyn PrescribedSource>>,
    pub boundaries_vary: bool,
    pub degree: usize,
    pub record: Record,
    /// The corners of the mesh's box.
    pub bounds: [Point; 2],
}

pub(crate) struct Stepper {
    pub operator: Box<dyn Discretization>,
    pub progress: Progress,
    controls: Controls,
    ranks: Ranks,
    /// What the last call of the chemistry has done to each species.
    changes: Vec<SpeciesChange>,
    /// What has left the domain in the step being tried.
    outflow: Vec<f64>,
    reduction_buffer: Vec<f64>,
}

impl Stepper {
    pub fn new(operator: Box<dyn Discretization>, controls: Controls, ranks: Ranks) -> Self {
        let record = controls.record;
        let mut stepper = Self {
            operator,
            progress: Progress::new(record.conserved()),
            controls,
            ranks,
            changes: vec![SpeciesChange::default(); record.species],
            outflow: vec![0.0; record.conserved()],
            reduction_buffer: Vec::new(),
        };
        stepper.measure_stable_step();
        stepper.shorten_first_step();
        stepper
    }

    /// Takes one step, which ends no later than `until`. A step that reaches `until` also brings the chemistry to that
    /// time. Returns the most pressing `request` of any rank, which travels in the step's one reduction.
    pub fn step(&mut self, until: f64, request: Request) -> Result<Request, Halt> {
        let mut retries = 0;
        loop {
            let left = until - self.progress.time;
            let wanted = self.plan(f64::MAX);
            if wanted.dt.is_nan() || wanted.dt <= STALLED * self.progress.time {
                return Err(Halt::Failed { cause: Cause::Stalled, node: None });
            }
            let arrives = left <= wanted.dt * (1.0 + 1e-9);
            let plan = if arrives { self.plan(left).lasting(left, wanted) } else { wanted };

            // A retry keeps what the chemistry has done, since `chemistry_lead` accounts for it.
            let duration = self.due_chemistry(plan.dt, left);
            let chemistry = self.react(duration);
            self.outflow.fill(0.0);
            let flow = plan.advance(&mut *self.operator, self.progress.time, &mut self.outflow);
            let status = self.all_reduce(StepStatus::new(flow, chemistry, request), duration);

            let was_too_long = retries < MAX_RETRIES && self.has_overrun(plan, &status.flow);
            if !status.flow_failed && !status.chemistry_failed && !was_too_long {
                self.accept(plan, &flow, &status.flow);
                return if arrives { self.arrive(until) } else { Ok(()) }.map(|()| status.request);
            }
            self.ranks.first_error(self.operator.reject_step()).map_err(Halt::Input)?;
            if status.chemistry_failed {
                return Err(Halt::Failed { cause: Cause::Chemistry, node: chemistry.failure });
            }
            if !(self.controls.physics.stabilized || was_too_long) || retries == MAX_RETRIES {
                return Err(Halt::Failed { cause: Cause::Flow, node: flow.failure });
            }
            retries += 1;
            self.prepare_retry(plan);
        }
    }

    pub fn next_step(&self) -> f64 {
        self.plan(f64::MAX).dt
    }

    /// Measures the stable step where no earlier step has, as at the start or on a new mesh.
    pub fn measure_stable_step(&mut self) {
        let flow = self.operator.evaluate(self.progress.time, Terms::Both, None);
        self.update_reference_pressure();
        let status = self.all_reduce(StepStatus::new(flow, Report::EMPTY, Request::Continue), 0.0);
        self.progress.set_step_rates(status.flow.step_rates);
        self.progress.count(&Report { pressures: flow.pressures, ..Report::EMPTY }, self.operator.scaling());
    }

    /// Shortens the first step until no gas ignites within it. Later steps are limited by the heating rate of the one
    /// before.
    fn shorten_first_step(&mut self) {
        if self.controls.splitting_tolerance.is_none() {
            return;
        }
        for _ in 0..MAX_TRIALS {
            let dt = self.next_step();
            let chemistry = self.operator.try_reacting(dt, None, None);
            let status = self.all_reduce(StepStatus::new(Report::EMPTY, chemistry, Request::Continue), 0.0);
            if !SplittingControl::is_too_long(dt, status.chemical_heating_rate) {
                return;
            }
            self.progress.splitting = SplittingControl::of_step(0.25 * dt);
        }
    }

    /// Plans a step of at most `longest`.
    fn plan(&self, longest: f64) -> Plan {
        let Controls { scheme, max_step, splitting_tolerance, may_split_diffusion, degree, record, .. } =
            self.controls;
        let Progress { splitting, stable_step, .. } = self.progress;
        let of_chemistry = splitting_tolerance.map_or(f64::MAX, |_| splitting.longest_step(stable_step));
        let legendre = may_split_diffusion.then(|| Legendre::new(degree, record.dimension));
        Plan::new(scheme, legendre, &self.progress, longest.min(max_step).min(of_chemistry))
    }

    /// How far to advance the chemistry before a step of `dt`. It runs from half an interval behind the flow to as far
    /// ahead, which merges Strang's half steps, but never beyond the time that is `left`.
    fn due_chemistry(&self, dt: f64, left: f64) -> f64 {
        let chemistry_lead = self.progress.chemistry_lead;
        let steps = self.steps_between_reactions(dt);
        let half = 0.5 * steps * dt;
        let can_wait = steps > 1.0 && dt - chemistry_lead < half + 0.25 * dt;
        if can_wait { 0.0 } else { half.min(left) - chemistry_lead }
    }

    /// The steps of the flow in one interval τ. The chemistry cannot take back time that it has run ahead, so it must
    /// not run past the start of a source.
    fn steps_between_reactions(&self, dt: f64) -> f64 {
        let Controls { splitting_tolerance, max_step, source, boundaries_vary, bounds, .. } = &self.controls;
        let Some(tolerance) = *splitting_tolerance else { return 1.0 };
        let steps = self
            .progress
            .splitting
            .steps_between_reactions(dt, tolerance)
            .min((max_step / dt).floor().max(1.0));
        let span = TimeSpan { start: self.progress.time, end: self.progress.time + steps * dt };
        if source.as_ref().is_some_and(|source| source.depends_on_time() && source.may_act(*bounds, span)) {
            return 1.0;
        }
        if *boundaries_vary { steps.min(BESIDE_VARYING_BOUNDARIES) } else { steps }
    }

    /// Advances dU/dt = R(U) by `duration`, if that is positive.
    fn react(&mut self, duration: f64) -> Report {
        if duration <= 0.0 || !self.controls.physics.reactions {
            return Report::EMPTY;
        }
        self.changes.fill(SpeciesChange::default());
        let report = self.operator.react(duration, None, &mut self.changes);
        self.progress.chemistry_lead += duration;
        self.progress.chemistry_steps += 1;
        self.progress.count(&report, self.operator.scaling());
        report
    }

    /// Returns the status of all ranks, and tells the control of splitting what the chemistry has changed in
    /// `duration`. A very short `duration` is ignored, since its changes may be mostly round-off.
    fn all_reduce(&mut self, own: StepStatus, duration: f64) -> StepStatus {
        let status = own.all_reduce(&mut self.changes, &mut self.reduction_buffer, self.ranks);
        if self.controls.physics.reactions && duration > 1e-3 * self.next_step() {
            self.progress.splitting.note_chemistry(duration, status.chemical_heating_rate, &self.changes);
        }
        status
    }

    /// Whether a step proved too long for the state that it led to, or that state too fast for the acoustic scaling.
    fn has_overrun(&self, plan: Plan, flow: &Report) -> bool {
        let is_driven = self.controls.source.is_some() || self.controls.boundaries_vary;
        is_driven && plan.courant(flow.step_rates) > OVERRUN
            || self.can_lower_scaling()
                && self.progress.scaling_control.is_outgrown(flow, self.operator.scaling())
    }

    /// Halves the length of the next attempt. Under `acoustic-scaling: auto` the flow may no longer be slow, so the
    /// scaling factor is halved instead until it is 1.
    fn prepare_retry(&mut self, failed: Plan) {
        self.progress.retries += 1;
        if self.can_lower_scaling() {
            return self.set_scaling_factor((0.5 * self.operator.scaling().factor).max(1.0));
        }
        self.progress.safety_factor =
            0.5 * self.progress.safety_factor.min(failed.dt / self.progress.stable_step);
    }

    /// Accepts a step, given this rank's `own` report of it and that of `all` ranks.
    fn accept(&mut self, plan: Plan, own: &Report, all: &Report) {
        let progress = &mut self.progress;
        progress.count(&own.merge(self.operator.accept_step(plan.dt)), self.operator.scaling());
        progress.outflow.iter_mut().zip(&self.outflow).for_each(|(sum, &term)| sum.add(term));
        progress.time += plan.dt;
        progress.chemistry_lead -= if self.controls.physics.reactions { plan.dt } else { 0.0 };
        progress.steps += 1;
        progress.split_steps += u64::from(plan.diffusion_stages.is_some());
        progress.set_step_rates(all.step_rates);
        progress.splitting.note_flow(all.heating_rate);
        progress.safety_factor = (progress.safety_factor * RECOVERY).min(1.0);
        if self.controls.physics.is_scaled() {
            self.control_scaling(plan, all);
        }
    }

    /// Ends a step at exactly `time`, with the chemistry's last half step.
    fn arrive(&mut self, time: f64) -> Result<(), Halt> {
        self.progress.time = time;
        let duration = -self.progress.chemistry_lead;
        let chemistry = self.react(duration);
        self.progress.chemistry_lead = 0.0;
        let status = self.all_reduce(StepStatus::new(Report::EMPTY, chemistry, Request::Continue), duration);
        self.update_reference_pressure();
        match status.chemistry_failed {
            true => Err(Halt::Failed { cause: Cause::Chemistry, node: chemistry.failure }),
            false => Ok(()),
        }
    }

    /// Measures the error of the acoustic scaling after a step, and under `auto` chooses the next factor.
    fn control_scaling(&mut self, plan: Plan, flow: &Report) {
        let Controls { physics, record, bounds: [low, high], .. } = self.controls;
        let scaling = self.operator.scaling();
        let control = &mut self.progress.scaling_control;
        control.note(flow, scaling);
        let mut factor = scaling.factor;
        if physics.acoustic_scaling == AcousticScaling::Auto {
            let can_wrinkle = physics.reactions && record.dimension > 1;
            let time_per_length = plan.dt / length(difference(high, low));
            factor = control.next_factor(flow, scaling, can_wrinkle, time_per_length, plan.is_acoustic);
        }
        if factor == scaling.factor {
            self.update_reference_pressure()
        } else {
            self.set_scaling_factor(factor)
        }
    }

    fn can_lower_scaling(&self) -> bool {
        self.controls.physics.acoustic_scaling == AcousticScaling::Auto
            && self.operator.scaling().factor > 1.0
    }

    fn set_scaling_factor(&mut self, factor: f64) {
        self.operator.set_scaling_factor(factor);
        self.measure_stable_step();
    }

    fn update_reference_pressure(&mut self) {
        if self.controls.physics.is_scaled() {
            self.operator.update_reference_pressure();
        }
    }
}

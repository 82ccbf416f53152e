//! Takes one step after another, and tries again where one fails.

use super::controls::Controls;
use super::legendre::Legendre;
use super::pace::Pace;
use super::plan::{Plan, Planner};
use super::progress::{Progress, accumulate};
use super::verdict::{Agreement, Ballot, Cause, Failure, Halt, Request, Verdict};
use crate::dg::{Discretization, Reaction, Report, Terms};
use crate::mesh::{difference, length};
use crate::parallel::Ranks;
use crate::physics::scaling::AcousticScaling;

/// A failed step is halved up to this many times.
const MAX_RETRIES: usize = 20;
/// After a retry, the step grows back by this factor each step.
const RECOVERY: f64 = 1.05;
/// A step this much shorter than the time already simulated means that the run has stalled.
const STALLED: f64 = 1e-13;
/// A driven step is tried again if it ends at this many times its stable length.
const OVERRUN: f64 = 1.25;
/// The most steps between reactions where a boundary may send in a shock, which crosses less than a cell in half of them.
const BESIDE_VARYING_BOUNDARIES: f64 = 8.0;
/// Each trial of the chemistry before the first step is a quarter as long as the last.
const MAX_TRIALS: usize = 12;

pub(crate) struct Stepper {
    pub operator: Box<dyn Discretization>,
    pub progress: Progress,
    controls: Controls,
    planner: Planner,
    ranks: Ranks,
    ballot: Ballot,
    /// What has left the domain in the step being tried.
    outflow: Vec<f64>,
}

impl Stepper {
    pub fn new(operator: Box<dyn Discretization>, controls: Controls, slowing: f64, ranks: Ranks) -> Self {
        let Controls { scheme, record, degree, .. } = controls;
        let legendre = controls.may_split_diffusion.then(|| Legendre::new(degree, record.dimension));
        let mut stepper = Self {
            operator,
            progress: Progress::new(record.conserved()),
            controls,
            planner: Planner { scheme, legendre },
            ranks,
            ballot: Ballot::new(record.species),
            outflow: vec![0.0; record.conserved()],
        };
        stepper.progress.slowing.scaling.factor = slowing;
        stepper.measure_stable_step();
        stepper.try_chemistry();
        stepper
    }

    pub fn measure_stable_step(&mut self) {
        let flow = self.operator.evaluate(self.progress.time, Terms::ALL, &mut []);
        self.follow_reference_pressure();
        let agreed = self.ballot.agree(Verdict { flow, ..Verdict::EMPTY }, self.ranks);
        self.progress.set_stiffness(agreed.flow.stiffness);
        self.progress.count(&Report { pressures: flow.pressures, ..Report::EMPTY });
    }

    /// Shortens the first step until it holds no ignition. Later steps see one coming.
    fn try_chemistry(&mut self) {
        if self.controls.splitting_tolerance.is_none() {
            return;
        }
        for _ in 0..MAX_TRIALS {
            let dt = self.next_step();
            let chemistry = self.operator.react(dt, Reaction::Trial, &mut []);
            let agreed = self.ballot.agree(Verdict { chemistry, ..Verdict::EMPTY }, self.ranks);
            if !Pace::is_too_long(dt, agreed.chemical_warming) {
                return;
            }
            self.progress.pace = Pace::of_step(0.25 * dt);
        }
    }

    fn slow_sound(&mut self, factor: f64) {
        if factor != self.progress.slowing.scaling.factor {
            self.progress.slowing.scaling.factor = factor;
            self.operator.slow_sound(factor);
            self.measure_stable_step();
        }
    }

    fn follow_reference_pressure(&mut self) {
        if self.controls.physics.is_scaled() {
            self.progress.slowing.scaling.reference = self.operator.renew_reference_pressure();
        }
    }

    /// For a step of at most `longest`.
    fn plan(&self, longest: f64) -> Plan {
        let Progress { pace, stable_step, .. } = self.progress;
        let of_chemistry =
            self.controls.splitting_tolerance.map_or(f64::MAX, |_| pace.longest_step(stable_step));
        self.planner.plan(&self.progress, longest.min(self.controls.max_step).min(of_chemistry))
    }

    pub fn next_step(&self) -> f64 {
        self.plan(f64::MAX).dt
    }

    /// Takes one step, ending no later than `until`, where the chemistry is brought level with the flow.
    /// Returns the most pressing `request` of any rank, which rides on the step's one reduction.
    pub fn step(&mut self, until: f64, request: Request) -> Result<Request, Halt> {
        let mut retries = 0;
        loop {
            let left = until - self.progress.time;
            let wanted = self.plan(f64::MAX);
            if wanted.dt.is_nan() || wanted.dt <= STALLED * self.progress.time {
                return Err(Failure { cause: Cause::Stalled, node: None }.into());
            }
            let arrives = left <= wanted.dt * (1.0 + 1e-9);
            let plan = if arrives { self.plan(left).lasting(left, wanted) } else { wanted };
            let duration = self.due_chemistry(plan.dt, left);
            let chemistry = self.react(duration);
            self.outflow.fill(0.0);
            let flow = plan.attempt(&mut *self.operator, self.progress.time, &mut self.outflow);
            let agreed = self.agree(Verdict { flow, chemistry, request }, duration);
            let was_too_long = retries < MAX_RETRIES && self.has_overrun(plan, &agreed.flow);
            if !agreed.flow_failed && !agreed.chemistry_failed && !was_too_long {
                self.accept(plan, &flow, &agreed);
                if arrives {
                    self.arrive(until)?;
                }
                return Ok(agreed.request);
            }
            plan.undo(&mut *self.operator);
            if let Err(error) = self.ranks.agree(self.operator.take_fault().map_or(Ok(()), Err)) {
                return Err(Halt::Input(error));
            }
            if agreed.chemistry_failed {
                return Err(Failure { cause: Cause::Chemistry, node: chemistry.failure }.into());
            }
            if !(self.controls.physics.stabilized || was_too_long) || retries == MAX_RETRIES {
                return Err(Failure { cause: Cause::Flow, node: flow.failure }.into());
            }
            retries += 1;
            self.progress.retries += 1;
            self.shorten(plan);
        }
    }

    /// Whether a step that did not fail has still met more than it was planned for.
    fn has_overrun(&self, plan: Plan, flow: &Report) -> bool {
        let is_unstable = self.controls.is_driven() && plan.courant(flow.stiffness) > OVERRUN;
        is_unstable || self.can_back_off() && self.progress.slowing.is_outgrown(flow)
    }

    fn can_back_off(&self) -> bool {
        self.controls.physics.acoustic_scaling == AcousticScaling::Auto
            && self.progress.slowing.scaling.factor > 1.0
    }

    /// After a step that failed. Under `auto` the flow may no longer be slow, so sound speeds up first.
    fn shorten(&mut self, failed: Plan) {
        if self.can_back_off() {
            return self.slow_sound((0.5 * self.progress.slowing.scaling.factor).max(1.0));
        }
        self.progress.caution = 0.5 * self.progress.caution.min(failed.dt / self.progress.stable_step);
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

    /// Time that the chemistry has run ahead cannot be taken back, so it must not pass what a case has in store.
    fn steps_between_reactions(&self, dt: f64) -> f64 {
        let Some(tolerance) = self.controls.splitting_tolerance else { return 1.0 };
        let Progress { pace, time, .. } = self.progress;
        let steps =
            pace.steps_between_reactions(dt, tolerance).min((self.controls.max_step / dt).floor().max(1.0));
        if self.controls.may_pulse([time, time + steps * dt]) {
            return 1.0;
        }
        if self.controls.boundaries_vary { steps.min(BESIDE_VARYING_BOUNDARIES) } else { steps }
    }

    fn react(&mut self, duration: f64) -> Report {
        if duration <= 0.0 || !self.controls.physics.reactions {
            return Report::EMPTY;
        }
        self.ballot.changes().fill([0.0; 2]);
        let report = self.operator.react(duration, Reaction::Kept, self.ballot.changes());
        self.progress.chemistry_lead += duration;
        self.progress.chemistry_steps += 1;
        self.progress.count(&report);
        report
    }

    /// `duration` is that of the verdict's chemistry. The changes in a very short one may be mostly round-off.
    fn agree(&mut self, verdict: Verdict, duration: f64) -> Agreement {
        let agreed = self.ballot.agree(verdict, self.ranks);
        if self.controls.physics.reactions && duration > 1e-3 * self.next_step() {
            self.progress.pace.note_chemistry(duration, agreed.chemical_warming, self.ballot.changes());
        }
        agreed
    }

    fn accept(&mut self, plan: Plan, own: &Report, agreed: &Agreement) {
        let progress = &mut self.progress;
        progress.count(&own.merge(self.operator.accept(plan.dt)));
        progress.outflow.iter_mut().zip(&self.outflow).for_each(|(sum, &term)| accumulate(sum, term));
        progress.time += plan.dt;
        progress.chemistry_lead -= if self.controls.physics.reactions { plan.dt } else { 0.0 };
        progress.steps += 1;
        progress.split_steps += u64::from(plan.stages.is_some());
        progress.set_stiffness(agreed.flow.stiffness);
        progress.pace.note_flow(agreed.flow.warming);
        progress.caution = (progress.caution * RECOVERY).min(1.0);
        if self.controls.physics.is_scaled() {
            self.follow_scaling(plan, &agreed.flow);
        }
    }

    fn follow_scaling(&mut self, plan: Plan, flow: &Report) {
        self.progress.slowing.note(flow);
        if self.controls.physics.acoustic_scaling == AcousticScaling::Auto {
            let [low, high] = self.controls.bounds;
            let can_wrinkle = self.controls.physics.reactions && self.controls.record.dimension > 1;
            let time_per_length = plan.dt / length(difference(high, low));
            let factor =
                self.progress.slowing.next_factor(flow, can_wrinkle, time_per_length, plan.is_acoustic);
            self.slow_sound(factor);
        }
        self.follow_reference_pressure();
    }

    fn arrive(&mut self, time: f64) -> Result<(), Failure> {
        self.progress.time = time;
        let duration = -self.progress.chemistry_lead;
        let chemistry = self.react(duration);
        self.progress.chemistry_lead = 0.0;

        let agreed = self.agree(Verdict { chemistry, ..Verdict::EMPTY }, duration);
        self.follow_reference_pressure();
        if agreed.chemistry_failed {
            Err(Failure { cause: Cause::Chemistry, node: chemistry.failure })
        } else {
            Ok(())
        }
    }
}

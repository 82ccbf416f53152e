//! Chooses the cheaper form of a flow step: one Runge-Kutta step, or Strang's sequence of half a step of convection,
//! a long one of diffusion, and the other half.

use super::legendre::{self, Legendre};
use super::progress::Progress;
use super::schemes::RungeKutta;
use crate::dg::{Discretization, Report, Stage, Stiffness, Terms};

/// The costs of a stage of convection alone and of diffusion alone, as parts of a whole one.
const CONVECTION_COST: f64 = 0.5;
const DIFFUSION_COST: f64 = 0.85;
/// Splitting adds an error, so it must save this part.
const SAVING: f64 = 0.15;

#[derive(Clone, Copy)]
pub(super) struct Planner {
    pub scheme: RungeKutta,
    /// `None` if diffusion stays in the stages.
    pub legendre: Option<Legendre>,
}

#[derive(Clone, Copy)]
pub(super) struct Plan {
    scheme: RungeKutta,
    pub dt: f64,
    /// Those of diffusion, if it is apart.
    pub stages: Option<usize>,
    /// Whether slower sound would make the step longer.
    pub is_acoustic: bool,
}

impl Planner {
    /// For a step of at most `longest`.
    pub fn plan(self, progress: &Progress, longest: f64) -> Plan {
        let Progress { stable_step, caution, convective, diffusive, .. } = *progress;
        let stable = stable_step * caution;
        let whole = Plan {
            scheme: self.scheme,
            dt: stable.min(longest),
            stages: None,
            is_acoustic: stable < longest,
        };
        let Some(legendre) = self.legendre.filter(|_| diffusive > 0.0) else { return whole };

        let acoustic = 2.0 * caution / convective;
        let dt = acoustic.min(legendre.longest_step(diffusive) * caution).min(longest);
        let stages = legendre.stage_count(dt, diffusive);
        let per_step = self.scheme.stage_count() as f64;
        let cost = 2.0 * per_step * CONVECTION_COST + stages as f64 * DIFFUSION_COST;
        let is_cheaper = cost / dt < (1.0 - SAVING) * per_step / whole.dt;
        if is_cheaper {
            Plan { dt, stages: Some(stages), is_acoustic: dt == acoustic, ..whole }
        } else {
            whole
        }
    }
}

impl Plan {
    /// This plan if it is long enough for `dt`, and else the `other`, cut or stretched to that length.
    pub fn lasting(self, dt: f64, other: Self) -> Self {
        Self { dt, ..if self.dt >= dt { self } else { other } }
    }

    /// Its length over the stable one.
    pub fn courant(self, stiffness: Stiffness) -> f64 {
        self.dt * if self.stages.is_some() { 0.5 * stiffness.convective } else { stiffness.whole }
    }

    /// Leaves the result for [`Discretization::accept`], or for [`Plan::undo`].
    pub fn attempt(self, operator: &mut dyn Discretization, start: f64, outflow: &mut [f64]) -> Report {
        let mut report = Report::EMPTY;
        let mut run = |operator: &mut dyn Discretization, stage: Stage| {
            let own = operator.stage(stage, outflow);
            // Later stages only spread the first failure.
            report = Report { failure: report.failure.or(own.failure), ..report.merge(own) };
        };
        let Some(count) = self.stages else {
            self.scheme.stages(start, self.dt, Terms::ALL).for_each(|stage| run(operator, stage));
            return report;
        };
        let half = |start: f64| self.scheme.stages(start, 0.5 * self.dt, Terms::BUT_DIFFUSION);
        half(start).for_each(|stage| run(operator, Stage { closes: false, ..stage }));
        operator.accept_part(true);
        legendre::stages(count, start, self.dt).for_each(|stage| run(operator, stage));
        operator.accept_part(false);
        half(start + 0.5 * self.dt).for_each(|stage| run(operator, Stage { opens: false, ..stage }));
        report
    }

    pub fn undo(self, operator: &mut dyn Discretization) {
        if self.stages.is_some() {
            operator.undo_parts();
        }
    }
}

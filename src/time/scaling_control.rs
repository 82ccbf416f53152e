//! Chooses the factor of `acoustic-scaling: auto`, and keeps the account of the error of any scaling.
//!
//! The pressure error is the solver's range of pressure, relative to p₀. When N falls, what the flow causes falls as N²,
//! but free sound only as √N, so that it grows in the physical pressure. So N answers to a lasting or a growing error, and
//! not to a standing wave.

use crate::dg::Report;
use crate::numbers::MinMax;
use crate::physics::scaling::Scaling;

/// `auto` keeps the lasting pressure error below this.
const BOUND: f64 = 0.01;
/// Where a flame can wrinkle ρv²/(2p) counts this many times, which is how much faster it makes a wrinkle grow.
const WRINKLING: f64 = 20.0;
/// After a step that ends beyond this, and this many times beyond what came before, the flow is no longer slow.
const NOT_SLOW: f64 = 0.04;
const SUDDEN: f64 = 1.5;
/// Beyond this error the run warns.
pub(crate) const LARGE_PRESSURE_ERROR: f64 = 0.05;
const HIGHEST: f64 = 50.0;
/// The factor rises by up to one in the time that this speed, in m/s, takes to cross the mesh.
const RISE: f64 = 1500.0;
/// Sound has rung once in the time that this speed, slowed, takes to cross it.
const RINGING: f64 = 300.0;
/// The factor changes in jumps of this part, since each costs an evaluation of the transport coefficients.
const JUMP: f64 = 0.02;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct ScalingControl {
    /// The largest part of the pressure error that scaling has added.
    pub error: f64,
    /// The change of the factor that is still to be made.
    pub pending: f64,
    /// How much of this period of ringing has passed, and the lowest and the highest pressure error in it.
    pub phase: f64,
    pub trough: f64,
    pub peak: f64,
    pub last_peak: f64,
}

/// The error of the states that a step has reported.
fn pressure_error(report: &Report, Scaling { reference, .. }: Scaling) -> f64 {
    (report.pressures.merge(MinMax::of(reference)).width() / reference).max(report.dynamic_pressure)
}

impl ScalingControl {
    /// Whether a step must be tried again with a lower factor. That would not undo a pressure error of earlier steps.
    pub(super) fn is_outgrown(&self, report: &Report, scaling: Scaling) -> bool {
        pressure_error(report, scaling) > NOT_SLOW.max(SUDDEN * self.peak.max(self.last_peak))
    }

    pub(super) fn note(&mut self, report: &Report, scaling: Scaling) {
        self.error = self.error.max(pressure_error(report, scaling) * scaling.added_part());
    }

    /// The factor after a step whose length over the size of the mesh is given. It rises only if that `pays`.
    pub(super) fn next_factor(
        &mut self,
        report: &Report,
        scaling: Scaling,
        can_wrinkle: bool,
        time_per_length: f64,
        pays: bool,
    ) -> f64 {
        let weight = if can_wrinkle { WRINKLING } else { 1.0 };
        let pressure_error = pressure_error(report, scaling).max(weight * report.dynamic_pressure);
        let factor = scaling.factor;
        let answered = self.peak.max(self.last_peak);
        let excess = (pressure_error / answered.max(BOUND))
            .max(self.lasting(pressure_error, time_per_length * RINGING / factor) / BOUND);
        if excess > 1.0 {
            self.pending = ((factor + self.pending.min(0.0)) / excess.sqrt()).max(1.0) - factor;
        } else if pays && answered < BOUND && self.pending >= 0.0 {
            self.pending += (1.0 - answered / BOUND) * (RISE * time_per_length).min(2.0 * JUMP * factor);
        }

        if self.pending.abs() < JUMP * factor && !(self.pending < 0.0 && factor + self.pending <= 1.0) {
            return factor;
        }
        (factor + std::mem::take(&mut self.pending)).clamp(1.0, HIGHEST)
    }

    /// Advances the period of ringing by `part`. At its end, returns the lowest pressure error in it, and else zero.
    fn lasting(&mut self, pressure_error: f64, part: f64) -> f64 {
        self.trough = self.trough.min(pressure_error);
        self.peak = self.peak.max(pressure_error);
        self.phase += part;
        if self.phase < 1.0 {
            return 0.0;
        }
        self.phase = 0.0;
        self.last_peak = std::mem::take(&mut self.peak);
        std::mem::replace(&mut self.trough, f64::MAX)
    }
}

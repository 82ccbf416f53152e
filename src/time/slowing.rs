//! Chooses the factor of `acoustic-scaling: auto`, and keeps the account of the error of any scaling.
//!
//! The distortion is the difference of pressure over the pressure. When N falls, what the flow causes falls as N², but
//! free sound only as √N, so that it grows in the physical pressure. So N answers to a lasting or a growing distortion, and not to sound that only rings.

use crate::dg::Report;
use crate::physics::scaling::Scaling;

/// `auto` keeps the lasting distortion below this.
const BOUND: f64 = 0.01;
/// Where a flame can wrinkle ρv²/(2p) counts this many times, which is how much faster it makes a wrinkle grow.
const WRINKLING: f64 = 20.0;
/// After a step that ends beyond this, and this many times beyond what came before, the flow is no longer slow.
const NOT_SLOW: f64 = 0.04;
const SUDDEN: f64 = 1.5;
/// Beyond this the run warns.
pub(crate) const TOO_DISTORTED: f64 = 0.05;
const HIGHEST: f64 = 50.0;
/// The factor rises by up to one in the time that this speed, in m/s, takes to cross the mesh.
const RISE: f64 = 1500.0;
/// Sound has rung once in the time that this speed, slowed, takes to cross it.
const RINGING: f64 = 300.0;
/// The factor changes in jumps of this part, since each costs an evaluation of the transport coefficients.
const JUMP: f64 = 0.02;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Slowing {
    pub scaling: Scaling,
    /// The largest part of the distortion that scaling has added.
    pub error: f64,
    /// The change of the factor that is still to be made.
    pub pending: f64,
    /// How much of this period of ringing has passed, and the lowest and the highest distortion in it.
    pub phase: f64,
    pub trough: f64,
    pub peak: f64,
    pub last_peak: f64,
}

impl Slowing {
    /// That of the states that a step has reported.
    fn distortion(&self, report: &Report) -> f64 {
        let reference = self.scaling.reference;
        let [low, high] = report.pressures;
        ((high.max(reference) - low.min(reference)) / reference).max(report.dynamic_pressure)
    }

    /// Whether a step must be tried again with a lower factor. That would not undo a distortion of earlier steps.
    pub(super) fn is_outgrown(&self, report: &Report) -> bool {
        self.distortion(report) > NOT_SLOW.max(SUDDEN * self.peak.max(self.last_peak))
    }

    pub(super) fn note(&mut self, report: &Report) {
        self.error = self.error.max(self.distortion(report) * (1.0 - self.scaling.factor.powi(-2)));
    }

    /// The factor after a step whose length over the size of the mesh is given. It rises only if that `pays`.
    pub(super) fn next_factor(
        &mut self,
        report: &Report,
        can_wrinkle: bool,
        time_per_length: f64,
        pays: bool,
    ) -> f64 {
        let weight = if can_wrinkle { WRINKLING } else { 1.0 };
        let distortion = self.distortion(report).max(weight * report.dynamic_pressure);
        let factor = self.scaling.factor;
        let answered = self.peak.max(self.last_peak);
        let excess = (distortion / answered.max(BOUND))
            .max(self.lasting(distortion, time_per_length * RINGING / factor) / BOUND);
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

    /// Advances the period of ringing by `part`. At its end, returns the lowest distortion in it, and else zero.
    fn lasting(&mut self, distortion: f64, part: f64) -> f64 {
        self.trough = self.trough.min(distortion);
        self.peak = self.peak.max(distortion);
        self.phase += part;
        if self.phase < 1.0 {
            return 0.0;
        }
        self.phase = 0.0;
        self.last_peak = std::mem::take(&mut self.peak);
        std::mem::replace(&mut self.trough, f64::MAX)
    }
}

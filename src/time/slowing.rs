//! Chooses the factor of `acoustic-scaling: auto`, and keeps the account of the error of any scaling.

use serde::{Deserialize, Serialize};

use crate::physics::scaling::Scaling;

/// `auto` keeps the distortion, the differences of pressure over the pressure, near this.
const BOUND: f64 = 0.01;
/// Beyond this the flow is no longer slow: `auto` halves its factor in each step, and a fixed factor gets a warning.
pub(crate) const TOO_DISTORTED: f64 = 0.05;
const HIGHEST: f64 = 50.0;
/// The factor rises by one in the time that this speed, in m/s, takes to cross the mesh. The pressure then has
/// time to follow.
const RISE: f64 = 1500.0;
/// It falls up to this many times as fast.
const FALL: f64 = 4.0;
/// It changes in jumps of about this part, since each costs an evaluation of the transport coefficients.
const JUMP: f64 = 0.02;

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Slowing {
    pub scaling: Scaling,
    /// The change of the factor that is still to be made.
    pending: f64,
    /// The largest part of the distortion that scaling has added.
    pub error: f64,
}

impl Slowing {
    /// Returns the distortion of a state with these extremes of p, and this largest ρv²/(2p).
    pub(super) fn note(&mut self, [low, high]: [f64; 2], dynamic_pressure: f64) -> f64 {
        let Scaling { factor, reference } = self.scaling;
        let distortion = ((high.max(reference) - low.min(reference)) / reference).max(dynamic_pressure);
        self.error = self.error.max(distortion * (1.0 - factor.powi(-2)));
        distortion
    }

    /// The factor after a step whose length over the size of the mesh is given. It rises only if that `pays`.
    pub(super) fn next_factor(&mut self, distortion: f64, time_per_length: f64, pays: bool) -> f64 {
        let factor = self.scaling.factor;
        let room = (1.0 - distortion / BOUND).clamp(-1.0, if pays { 1.0 } else { 0.0 });
        let speed = (RISE * time_per_length).min(2.0 * JUMP * factor);
        self.pending += speed * if room < 0.0 { FALL * room } else { room };
        if distortion > TOO_DISTORTED {
            self.pending = -0.5 * factor;
        }
        if self.pending.abs() < JUMP * factor {
            return factor;
        }
        (factor + std::mem::take(&mut self.pending)).clamp(1.0, HIGHEST)
    }
}

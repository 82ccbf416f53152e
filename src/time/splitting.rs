//! How often the chemistry must run, and how long a step it allows.
//!
//! Over an interval H, splitting drives the state around the true one in a sawtooth. If that changes the rates by the
//! part δ, their mean is off by about δ²/12. The interval keeps this below the chemistry's own tolerance.

use crate::dg::SpeciesChange;

/// The overall rate of a typical flame has this d ln(rate)/d ln T.
const FLAME_ACTIVATION: f64 = 10.0;
/// The interval starts at one step, and doubles at most this many times.
const MOST_DOUBLINGS: i32 = 6;
/// Gas that changes faster than this allows is igniting, and the sound of its heat release needs every step.
const FEWEST_STEPS: f64 = 4.0;
/// A species counts as absent below this part of all.
const TRACE: f64 = 1e-12;
/// In one step the chemistry may change T by this part, and a species by a factor of e.
const MOST_HEATING: f64 = 0.02;
const MOST_QUICKENING: f64 = 4.0;
/// Where the flow changes T by more, as in a shock, the chemistry may do this many times as much.
const BESIDE_FLOW: f64 = 3.0;

/// How fast the state changes, in 1/s, which sets the interval between calls of the chemistry.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct SplittingControl {
    /// The largest |d ln T/dt| by the flow.
    pub flow: f64,
    /// The largest |d ln T/dt| by the chemistry.
    pub heating_rate: f64,
    /// The most by which the chemistry changes a species, relative to its peak.
    pub species: f64,
    pub doublings: i32,
    pub last_heating_rate: f64,
}

impl SplittingControl {
    pub(super) fn note_flow(&mut self, heating_rate: f64) {
        self.flow = heating_rate;
    }

    /// Takes in what the chemistry has done in `duration`. The rates fall by at most half from one call to the next.
    pub(super) fn note_chemistry(&mut self, duration: f64, heating_rate: f64, changes: &[SpeciesChange]) {
        let trace = TRACE * changes.iter().map(|change| change.peak).sum::<f64>();
        // A species that grows from nothing to its peak has changed by many factors of e.
        let growth = |&SpeciesChange { largest_change: change, peak }| {
            (change / ((peak - change).max(0.0) + trace)).ln_1p()
        };
        self.doublings = (self.doublings + 1).min(MOST_DOUBLINGS);
        // A runaway that has quickened will do so again.
        let quickening =
            (heating_rate / self.last_heating_rate.max(f64::MIN_POSITIVE)).clamp(1.0, MOST_QUICKENING);
        self.last_heating_rate = heating_rate;
        self.heating_rate = (heating_rate * quickening).max(0.5 * self.heating_rate);
        self.species = (changes.iter().map(growth).fold(0.0, f64::max) / duration).max(0.5 * self.species);
    }

    /// The whole number of steps of `dt` after which to react.
    pub(super) fn steps_between_reactions(&self, dt: f64, tolerance: f64) -> f64 {
        let rate = self.species.max(FLAME_ACTIVATION * self.flow.max(self.heating_rate));
        let steps = ((12.0 * tolerance).sqrt() / (rate * dt)).floor().min(2.0_f64.powi(self.doublings));
        if steps < FEWEST_STEPS { 1.0 } else { steps }
    }

    /// The longest step that follows the chemistry, where the flow's is `stable`.
    pub(super) fn longest_step(&self, stable: f64) -> f64 {
        let allowance = (BESIDE_FLOW * self.flow * stable / MOST_HEATING).max(1.0);
        allowance / self.species.max(self.heating_rate / MOST_HEATING)
    }

    /// Whether a trial of the chemistry for `duration` has changed T by more than a step may.
    pub(super) fn is_too_long(duration: f64, heating_rate: f64) -> bool {
        heating_rate * duration > MOST_HEATING
    }

    /// The control whose longest step is `dt`.
    pub(super) fn of_step(dt: f64) -> Self {
        Self { heating_rate: MOST_HEATING / dt, ..Self::default() }
    }
}

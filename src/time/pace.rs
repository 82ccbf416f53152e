//! How often the chemistry must run, and how long a step it allows.
//!
//! Over an interval H, splitting drives the state around the true one in a sawtooth. If that changes the rates by the
//! part δ, their mean is off by about δ²/12. The interval keeps this below the chemistry's own tolerance.

/// d ln(rate)/d ln T of a typical flame.
const SENSITIVITY: f64 = 10.0;
/// The interval starts at one step, and doubles at most this many times.
const MOST_DOUBLINGS: i32 = 6;
/// Gas that changes faster than this allows is igniting, and the sound of its heat release needs every step.
const FEWEST_STEPS: f64 = 4.0;
/// A species counts as absent below this part of all.
const TRACE: f64 = 1e-12;
/// In one step the chemistry may change T by this part, and a species by a factor of e.
const MOST_WARMING: f64 = 0.02;
const MOST_QUICKENING: f64 = 4.0;
/// Where the flow changes T by more, as in a shock, the chemistry may do this many times as much.
const BESIDE_FLOW: f64 = 3.0;

/// How fast the state changes, in 1/s.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Pace {
    /// The largest |d ln T/dt| by the flow and by the chemistry.
    pub flow: f64,
    pub warming: f64,
    /// The most by which the chemistry changes a species, relative to its peak.
    pub species: f64,
    pub doublings: i32,
    pub last_warming: f64,
}

impl Pace {
    pub(super) fn note_flow(&mut self, warming: f64) {
        self.flow = warming;
    }

    /// `changes` has each species' largest change in `duration`, and its peak. The pace falls by at most half.
    pub(super) fn note_chemistry(&mut self, duration: f64, warming: f64, changes: &[[f64; 2]]) {
        let trace = TRACE * changes.iter().map(|[_, peak]| peak).sum::<f64>();
        // A species that grows from nothing to its peak has changed by many factors of e.
        let growth = |&[change, peak]: &[f64; 2]| (change / ((peak - change).max(0.0) + trace)).ln_1p();
        self.doublings = (self.doublings + 1).min(MOST_DOUBLINGS);
        // A runaway that has quickened will do so again.
        let quickening = (warming / self.last_warming.max(f64::MIN_POSITIVE)).clamp(1.0, MOST_QUICKENING);
        self.last_warming = warming;
        self.warming = (warming * quickening).max(0.5 * self.warming);
        self.species = (changes.iter().map(growth).fold(0.0, f64::max) / duration).max(0.5 * self.species);
    }

    /// The whole number of steps of `dt` after which to react.
    pub(super) fn steps_between_reactions(&self, dt: f64, tolerance: f64) -> f64 {
        let rate = self.species.max(SENSITIVITY * self.flow.max(self.warming));
        let steps = ((12.0 * tolerance).sqrt() / (rate * dt)).floor().min(2.0_f64.powi(self.doublings));
        if steps < FEWEST_STEPS { 1.0 } else { steps }
    }

    /// The longest step that follows the chemistry, where the flow's is `stable`.
    pub(super) fn longest_step(&self, stable: f64) -> f64 {
        let allowance = (BESIDE_FLOW * self.flow * stable / MOST_WARMING).max(1.0);
        allowance / self.species.max(self.warming / MOST_WARMING)
    }

    /// Whether a trial of the chemistry for `duration` has changed T by more than a step may.
    pub(super) fn is_too_long(duration: f64, warming: f64) -> bool {
        warming * duration > MOST_WARMING
    }

    /// That which allows just this step.
    pub(super) fn of_step(dt: f64) -> Self {
        Self { warming: MOST_WARMING / dt, ..Self::default() }
    }
}

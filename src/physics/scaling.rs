//! Acoustic scaling. A flow whose velocities, transport coefficients and rates are N times higher is the same flow in
//! a time N times shorter, except that sound is slower beside it and differences of pressure are N² times larger.

use super::state::Node;
use crate::simd::{Arithmetic, Lanes, Packed, array};

/// No pressure is magnified to less than this part of itself.
const LOWEST: f64 = 0.1;

/// `physics.acoustic-scaling`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum AcousticScaling {
    Fixed(f64),
    Auto,
}

impl AcousticScaling {
    pub const OFF: Self = Self::Fixed(1.0);
}

/// How the solver's values relate to the physical ones at one time.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Scaling {
    /// N.
    pub factor: f64,
    /// The pressure that is the same in both.
    pub reference: f64,
}

impl Default for Scaling {
    fn default() -> Self {
        Self { factor: 1.0, reference: 0.0 }
    }
}

impl Scaling {
    #[inline(always)]
    pub fn physical_pressure<N: Arithmetic>(self, pressure: N) -> N {
        if self.factor == 1.0 {
            pressure
        } else {
            (pressure - self.reference) * (self.factor * self.factor).recip() + self.reference
        }
    }

    /// Scales a physical node at constant temperature: its velocity, and in `lanes` its pressure. It must then be completed.
    pub fn magnify<V: Lanes, const S: usize, const D: usize>(self, node: &mut Node<V, S, D>, lanes: V::Mask) {
        let gain = (node.pressure - self.reference) * (self.factor.powi(2) - 1.0) / node.pressure;
        let velocity = node.velocity();
        node.set_velocity(&array!(k in D => velocity[k] * self.factor));
        node.state.scale((gain.only(lanes) + 1.0).at_least(LOWEST));
    }
}

//! What one evaluation of the right-hand side is asked for, and what its phases read.

use super::transport::Kept;
use crate::dg::layout::Block;
use crate::dg::stabilization::Stocks;
use crate::physics::Physics;
use crate::physics::diffusion::Medium;
use crate::simd::Lanes;

/// The parts of L that are applied. A part that the case lacks is skipped in any event.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Terms {
    /// With shock capturing.
    pub convection: bool,
    pub diffusion: bool,
    pub sources: bool,
}

impl Terms {
    pub const ALL: Self = Self { convection: true, diffusion: true, sources: true };
    pub const DIFFUSION: Self = Self { convection: false, diffusion: true, sources: false };
    pub const BUT_DIFFUSION: Self = Self { diffusion: false, ..Self::ALL };
}

/// Asks for `factor` · L to be added to some result.
#[derive(Clone, Copy, Debug)]
pub(in crate::dg) struct Evaluation {
    pub terms: Terms,
    pub factor: f64,
    /// The length of the Euler step, or of all stages that draw on the stocks, that must leave the cell means non-negative.
    pub dt: f64,
    /// The time by which the shock sensor's memory ages.
    pub elapsed: f64,
}

/// What the phases read of one block.
pub(super) struct Inputs<'a, V: Lanes, const S: usize, const D: usize> {
    pub block: &'a Block<'a, V, S, D>,
    pub evaluation: Evaluation,
    pub physics: Physics,
    /// Of the species.
    pub molar_masses: &'a [V; S],
    /// For each node; empty unless the flow is viscous.
    pub kept: &'a [Kept<V, S>],
    /// For each node; empty without thermal diffusion.
    pub soret: &'a [[V; S]],
    /// If diffusion takes a step of its own.
    pub stocks: Option<&'a Stocks<V, S, D>>,
}

impl<V: Lanes, const S: usize, const D: usize> Inputs<'_, V, S, D> {
    #[inline(always)]
    pub fn medium(&self, node: usize, spreading: V) -> Medium<'_, V, S> {
        let transport = &self.kept[node].transport;
        Medium {
            law: self.physics.diffusion,
            transport,
            soret: self.soret.get(node),
            molar_masses: self.molar_masses,
            spreading,
        }
    }
}

//! What one evaluation of the right-hand side is asked for, and what its phases read.

use super::transport::CachedTransport;
use crate::dg::layout::CacheBlock;
use crate::dg::stabilization::Inventories;
use crate::physics::Physics;
use crate::physics::diffusion::Medium;
use crate::simd::Lanes;

/// The operators of the flow that are applied. The sources and shock capturing go with convection.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Terms {
    Convection,
    Diffusion,
    Both,
}

impl Terms {
    #[inline(always)]
    pub fn has_convection(self) -> bool {
        self != Self::Diffusion
    }
}

/// Asks for `dt` times L to be added to some result. Its times are the solver's, with any acoustic scaling.
#[derive(Clone, Copy)]
pub(in crate::dg) struct Evaluation<'a, V, const S: usize, const D: usize> {
    pub terms: Terms,
    pub dt: f64,
    /// The fluxes must leave the cell means non-negative for this long.
    pub positive_for: f64,
    /// If there are inventories, the amounts of the species in each cell bound the diffusive fluxes. Otherwise the
    /// concentrations at the face nodes do.
    pub inventories: Option<&'a Inventories<V, S, D>>,
    /// The time by which the shock sensor's memory ages.
    pub elapsed: f64,
}

/// What the phases read of one cache block.
pub(super) struct Inputs<'a, V: Lanes, const S: usize, const D: usize> {
    pub block: &'a CacheBlock<'a, V, S, D>,
    pub evaluation: Evaluation<'a, V, S, D>,
    pub physics: Physics,
    pub molar_masses: &'a [V; S],
    /// The coefficients at each node of a viscous flow.
    pub transport: &'a [CachedTransport<V, S>],
    /// The factors of thermal diffusion at each node.
    pub soret: Option<&'a [[V; S]]>,
}

impl<V: Lanes, const S: usize, const D: usize> Inputs<'_, V, S, D> {
    #[inline(always)]
    pub fn viscosity(&self, node: usize) -> Option<V> {
        if self.physics.viscous { Some(self.transport[node].transport.viscosity) } else { None }
    }

    #[inline(always)]
    pub fn medium(&self, node: usize, radial_dilatation: V) -> Medium<'_, V, S> {
        Medium {
            law: self.physics.diffusion,
            transport: &self.transport[node].transport,
            soret: self.soret.map(|factors| &factors[node]),
            molar_masses: self.molar_masses,
            radial_dilatation,
        }
    }
}

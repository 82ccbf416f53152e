//! A boundary that sets the velocity, the temperature and the composition.

use super::rules::{BoundaryPoint, Rules};
use crate::physics::diffusion::{DiffusiveFlux, Primitive};
use crate::physics::state::Node;
use crate::simd::Lanes;

pub(super) struct Inflow;

impl<V: Lanes, const S: usize, const D: usize> Rules<V, S, D> for Inflow {
    const IS_OPEN: bool = false;

    /// A subsonic inflow cannot also fix the pressure, so it takes that from inside.
    #[inline(always)]
    fn ghost(at: BoundaryPoint<'_, V, S, D>) -> Node<V, S, D> {
        let subsonic = at.given.sound_speed.exceeds(-at.speed_of(at.given));
        let ratio = V::select(subsonic, at.inside.pressure / at.given.pressure, V::splat(1.0));
        let mut ghost = *at.given;
        ghost.compress(ratio);
        ghost.pressure *= ratio;
        ghost
    }

    #[inline(always)]
    fn viscous_state(at: BoundaryPoint<'_, V, S, D>, state: &mut Primitive<V, S, D>) {
        state.set(at.given);
    }

    #[inline(always)]
    fn diffusive_flux(_: &[V; D], _: &mut DiffusiveFlux<V, S, D>) {}
}

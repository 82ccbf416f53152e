//! Boundaries through which gas leaves.

use super::rules::{BoundaryPoint, Rules};
use crate::physics::state::Node;
use crate::simd::{Lanes, Packed};

/// Extrapolates.
pub(super) struct Outflow;

impl<V: Lanes, const S: usize, const D: usize> Rules<V, S, D> for Outflow {}

/// A far field, which sets the incoming wave.
pub(super) struct Characteristic;

impl<V: Lanes, const S: usize, const D: usize> Rules<V, S, D> for Characteristic {
    #[inline(always)]
    fn ghost(at: BoundaryPoint<'_, V, S, D>) -> Node<V, S, D> {
        let speed = at.speed_of(at.inside);
        let mut ghost = leaving(at, at.speed_of(at.given) - speed);
        ghost.replace(speed.below(0.0), at.given);
        ghost
    }
}

/// Holds the pressure, and keeps the outgoing invariant p + ρc v.
pub(super) struct PressureOutlet;

impl<V: Lanes, const S: usize, const D: usize> Rules<V, S, D> for PressureOutlet {
    #[inline(always)]
    fn ghost(at: BoundaryPoint<'_, V, S, D>) -> Node<V, S, D> {
        let BoundaryPoint { inside, given, normal } = at;
        let speed = at.speed_of(inside);
        let change = -((given.pressure - inside.pressure) / (inside.density * inside.sound_speed));
        // Gas that flows back is the given gas, at the velocity that the outlet has found.
        let mut returning = *given;
        returning.accelerate(normal, at.speed_of(given), speed + change - at.speed_of(given));
        let mut ghost = leaving(at, change);
        ghost.replace(speed.below(0.0), &returning);
        ghost
    }
}

/// Subsonic gas keeps its entropy and composition, so that it meets its own impedance, and takes the given pressure.
#[inline(always)]
fn leaving<V: Lanes, const S: usize, const D: usize>(
    at: BoundaryPoint<'_, V, S, D>,
    speed_change: V,
) -> Node<V, S, D> {
    let inside = at.inside;
    let speed = at.speed_of(inside);
    let subsonic = inside.sound_speed.exceeds(speed);
    let pressure_rise = (at.given.pressure - inside.pressure).only(subsonic);
    let compression = pressure_rise / (inside.density * inside.sound_speed * inside.sound_speed);
    let mut ghost = *inside;
    ghost.compress(compression + 1.0);
    ghost.state.energy += compression * inside.pressure;
    ghost.pressure += pressure_rise;
    ghost.accelerate(at.normal, speed, speed_change.only(subsonic));
    ghost
}

//! Boundary conditions. Each is three small rules: a ghost state for the Riemann solver, the state
//! that the viscous terms see, and which diffusive fluxes may pass.

use super::diffusion::{DiffusiveFlux, Primitive};
use super::state::Node;
use crate::simd::{Lanes, Packed, array, dot, mask_from_fn};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum BoundaryKind {
    Characteristic,
    PressureOutlet,
    Inflow,
    Outflow,
    SlipWall,
    AdiabaticWall,
    IsothermalWall,
}

/// The conditions in the lanes of one face. A lane in no mask is an interior face.
#[derive(Clone, Copy)]
pub(crate) struct BoundaryLanes<V: Lanes> {
    pub any: V::Mask,
    pub wall: V::Mask,
    /// Boundaries through which nothing diffuses because the outside is taken to continue the inside.
    pub open: V::Mask,
    characteristic: V::Mask,
    outlet: V::Mask,
    inflow: V::Mask,
    slip: V::Mask,
    isothermal: V::Mask,
}

impl<V: Lanes> BoundaryLanes<V> {
    pub fn new(kind_of_lane: impl Fn(usize) -> Option<BoundaryKind>) -> Self {
        use BoundaryKind::*;
        let among = |kinds: &[BoundaryKind]| {
            mask_from_fn::<V>(|lane| kind_of_lane(lane).is_some_and(|k| kinds.contains(&k)))
        };
        Self {
            any: mask_from_fn::<V>(|lane| kind_of_lane(lane).is_some()),
            wall: among(&[SlipWall, AdiabaticWall, IsothermalWall]),
            open: among(&[Characteristic, PressureOutlet, Outflow]),
            characteristic: among(&[Characteristic]),
            outlet: among(&[PressureOutlet]),
            inflow: among(&[Inflow]),
            slip: among(&[SlipWall]),
            isothermal: among(&[IsothermalWall]),
        }
    }

    /// Turns the boundary lanes of `ghost`, which hold the inside state, into the outside state.
    /// `given` is the state that the case prescribes, and `normal` points outwards.
    #[inline(always)]
    pub fn inviscid_ghost<const S: usize, const D: usize>(
        &self,
        given: &Node<V, S, D>,
        normal: &[V; D],
        ghost: &mut Node<V, S, D>,
    ) {
        let inside = *ghost;
        let speed = dot(&inside.velocity(), normal);
        let given_speed = dot(&given.velocity(), normal);
        let subsonic = inside.sound_speed.exceeds(speed);

        // Leaving gas keeps its entropy and composition, so that it meets its own impedance, and takes the given
        // pressure. An outlet keeps the outgoing invariant p + ρc v; a far field sets the incoming one.
        let leaves = (self.outlet | (self.characteristic & !speed.below(0.0))) & subsonic;
        let pressure_rise = (given.pressure - inside.pressure).only(leaves);
        let impedance = inside.density * inside.sound_speed;
        let compression = pressure_rise / (impedance * inside.sound_speed);
        let speed_change =
            V::select(self.outlet, -(pressure_rise / impedance), given_speed - speed).only(leaves);
        let speed_change = V::select(self.wall, speed * -2.0, speed_change);
        ghost.compress(compression + 1.0);
        ghost.state.energy += compression * inside.pressure
            + ghost.density * speed_change * speed_change.mul_add(V::splat(0.5), speed);
        ghost.pressure += pressure_rise;
        for k in 0..D {
            ghost.state.momentum[k] += ghost.density * speed_change * normal[k];
        }

        // A subsonic inflow cannot also fix the pressure, so it takes that from inside.
        let mut entering = *given;
        let ratio = V::select(
            self.inflow & given.sound_speed.exceeds(-given_speed),
            inside.pressure / given.pressure,
            V::splat(1.0),
        );
        entering.compress(ratio);
        entering.pressure *= ratio;
        // Gas that flows back through an outlet is the given gas, at the velocity that the outlet has found.
        let backflow = self.outlet & speed.below(0.0);
        let found_speed = speed + speed_change;
        let gain = (entering.density * (found_speed - given_speed)).only(backflow);
        entering.state.energy += gain * (found_speed + given_speed) * 0.5;
        entering.state.momentum.add_scaled(gain, normal);
        ghost.replace(self.inflow | backflow | (self.characteristic & speed.below(0.0)), &entering);
    }

    /// Writes the boundary's values of the diffusing variables, less those inside, into the boundary lanes of `jump`.
    #[inline(always)]
    pub fn viscous_jump<const S: usize, const D: usize>(
        &self,
        inside: &Primitive<V, S, D>,
        given: &Node<V, S, D>,
        normal: &[V; D],
        jump: &mut Primitive<V, S, D>,
    ) {
        let target =
            array!(k in D => V::select(self.open | self.slip, inside.velocity[k], given.velocity()[k]));
        let through_wall = dot(&target, normal).only(self.wall);
        let change = Primitive {
            velocity: array!(k in D => target[k] - through_wall * normal[k] - inside.velocity[k]),
            temperature: (given.temperature - inside.temperature).only(self.inflow | self.isothermal),
            moles: array!(i in S => (given.state.species[i] * given.volume - inside.moles[i]).only(self.inflow)),
        };
        jump.replace(self.any, &change);
    }

    /// Removes the diffusive fluxes that the boundary does not let through.
    #[inline(always)]
    pub fn block<const S: usize, const D: usize>(&self, normal: &[V; D], flux: &mut DiffusiveFlux<V, S, D>) {
        let normal_stress = dot(&flux.traction, normal);
        for k in 0..D {
            flux.traction[k] = V::select(self.slip, normal_stress * normal[k], flux.traction[k]);
        }
        flux.heat = flux.heat.only(!self.any | self.inflow | self.isothermal);
        for i in 0..S {
            flux.species[i] = flux.species[i].only(!self.any | self.inflow);
        }
    }
}

impl<V: Lanes, const S: usize, const D: usize> Node<V, S, D> {
    /// Multiplies the density by `factor` at constant velocity, composition and energy per mass.
    #[inline(always)]
    fn compress(&mut self, factor: V) {
        self.state.scale(factor);
        self.density *= factor;
        self.volume = self.volume / factor;
    }
}

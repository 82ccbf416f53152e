//! Boundary conditions. Each type implements the few small [`Rules`], for all lanes alike.

mod inflow;
mod open;
mod opening;
mod rules;
mod walls;

pub(crate) use rules::BoundaryPoint;

use super::diffusion::{DiffusiveFlux, Primitive};
use super::state::{Conserved, Node};
use crate::simd::{Lanes, MAX_WIDTH, Packed, mask_from_fn, vectorized};
use rules::Rules;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum BoundaryKind {
    Characteristic,
    PressureOutlet,
    AbsorbingOutlet,
    Outflow,
    Inflow,
    FixedInflow,
    SlipWall,
    AdiabaticWall,
    IsothermalWall,
}

impl BoundaryKind {
    /// Whether it opens into gas of a stated pressure.
    pub fn holds_pressure(self) -> bool {
        matches!(self, Self::Characteristic | Self::PressureOutlet | Self::AbsorbingOutlet)
    }

    pub fn is_inflow(self) -> bool {
        matches!(self, Self::Inflow | Self::FixedInflow)
    }

    pub fn is_no_slip_wall(self) -> bool {
        matches!(self, Self::AdiabaticWall | Self::IsothermalWall)
    }
}

/// Evaluates an item of the rules of a kind of boundary.
macro_rules! rule {
    ($kind:expr, $($item:tt)*) => {
        match $kind {
            BoundaryKind::Characteristic => <open::Characteristic as Rules<V, S, D>>::$($item)*,
            BoundaryKind::PressureOutlet => <open::PressureOutlet as Rules<V, S, D>>::$($item)*,
            BoundaryKind::AbsorbingOutlet => <open::AbsorbingOutlet as Rules<V, S, D>>::$($item)*,
            BoundaryKind::Outflow => <open::Outflow as Rules<V, S, D>>::$($item)*,
            BoundaryKind::Inflow => <inflow::Inflow<false> as Rules<V, S, D>>::$($item)*,
            BoundaryKind::FixedInflow => <inflow::Inflow<true> as Rules<V, S, D>>::$($item)*,
            BoundaryKind::SlipWall => <walls::SlipWall as Rules<V, S, D>>::$($item)*,
            BoundaryKind::AdiabaticWall => <walls::AdiabaticWall as Rules<V, S, D>>::$($item)*,
            BoundaryKind::IsothermalWall => <walls::IsothermalWall as Rules<V, S, D>>::$($item)*,
        }
    };
}

/// The conditions in the lanes of one face. Its methods change only the lanes that are at a boundary.
#[derive(Clone, Copy)]
pub(crate) struct BoundaryLanes<V: Lanes> {
    pub any: V::Mask,
    /// The lanes whose velocity has no gradient across the face.
    pub open: V::Mask,
    /// The lanes whose rules use their memory.
    pub remembering: V::Mask,
    /// The lanes that open into gas of a stated pressure.
    pub holding: V::Mask,
    /// Each kind that occurs, with its lanes.
    kinds: [(BoundaryKind, V::Mask); MAX_WIDTH],
    kind_count: usize,
}

impl<V: Lanes> BoundaryLanes<V> {
    pub fn new(kind_of_lane: impl Fn(usize) -> Option<BoundaryKind>) -> Self {
        // The constants of the rules depend on neither count.
        const S: usize = 1;
        const D: usize = 1;
        let any = mask_from_fn::<V>(|lane| kind_of_lane(lane).is_some());
        let open = mask_from_fn::<V>(|lane| kind_of_lane(lane).is_some_and(|kind| rule!(kind, IS_OPEN)));
        let remembering =
            mask_from_fn::<V>(|lane| kind_of_lane(lane).is_some_and(|kind| rule!(kind, REMEMBERS)));
        let holding = mask_from_fn::<V>(|lane| kind_of_lane(lane).is_some_and(BoundaryKind::holds_pressure));
        let mut lanes = Self {
            any,
            open,
            holding,
            remembering,
            kinds: [(BoundaryKind::Outflow, any); MAX_WIDTH],
            kind_count: 0,
        };
        for kind in (0..V::WIDTH).filter_map(&kind_of_lane) {
            if lanes.kinds().iter().all(|known| known.0 != kind) {
                lanes.kinds[lanes.kind_count] =
                    (kind, mask_from_fn::<V>(|lane| kind_of_lane(lane) == Some(kind)));
                lanes.kind_count += 1;
            }
        }
        lanes
    }

    #[inline(always)]
    fn kinds(&self) -> &[(BoundaryKind, V::Mask)] {
        &self.kinds[..self.kind_count]
    }

    pub fn set_ghost<const S: usize, const D: usize>(
        &self,
        at: BoundaryPoint<'_, V, S, D>,
        outside: &mut Node<V, S, D>,
    ) {
        vectorized!(V, {
            for &(kind, lanes) in self.kinds() {
                outside.replace(lanes, &rule!(kind, ghost(BoundaryPoint { lanes, ..at })));
            }
        })
    }

    pub fn correct_convection<const S: usize, const D: usize>(
        &self,
        at: BoundaryPoint<'_, V, S, D>,
        ghost: &Node<V, S, D>,
        area: V,
        flux: &mut Conserved<V, S, D>,
    ) {
        vectorized!(V, {
            for &(kind, lanes) in self.kinds() {
                let mut corrected = *flux;
                rule!(kind, convective_flux(at, ghost, area, &mut corrected));
                flux.replace(lanes, &corrected);
            }
        })
    }

    /// Sets `jump` to the boundary's values of the diffusing variables, less those `inside`.
    pub fn set_viscous_jump<const S: usize, const D: usize>(
        &self,
        at: BoundaryPoint<'_, V, S, D>,
        inside: &Primitive<V, S, D>,
        jump: &mut Primitive<V, S, D>,
    ) {
        vectorized!(V, {
            for &(kind, lanes) in self.kinds() {
                let mut state = *inside;
                rule!(kind, viscous_state(at, &mut state));
                state.add_scaled(V::splat(-1.0), inside);
                jump.replace(lanes, &state);
            }
        })
    }

    pub fn memory_after<const S: usize, const D: usize>(
        &self,
        at: BoundaryPoint<'_, V, S, D>,
        time_per_length: f64,
    ) -> V {
        vectorized!(V, {
            let mut memory = at.memory;
            for &(kind, lanes) in self.kinds() {
                let later = rule!(kind, memory_after(BoundaryPoint { lanes, ..at }, time_per_length));
                memory = V::select(lanes, later, memory);
            }
            memory
        })
    }

    #[inline(always)]
    pub fn correct_diffusion<const S: usize, const D: usize>(
        &self,
        normal: &[V; D],
        flux: &mut DiffusiveFlux<V, S, D>,
    ) {
        for &(kind, lanes) in self.kinds() {
            let mut corrected = *flux;
            rule!(kind, diffusive_flux(normal, &mut corrected));
            flux.replace(lanes, &corrected);
        }
    }
}

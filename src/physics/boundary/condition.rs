//! What a type of boundary condition defines: a ghost state, a viscous state and a diffusive flux.

use crate::physics::diffusion::{DiffusiveFlux, Primitive};
use crate::physics::state::{Conserved, Node};
use crate::simd::{Lanes, dot};

/// One node of a boundary face.
#[derive(Clone, Copy)]
pub(crate) struct BoundaryPoint<'a, V: Lanes, const S: usize, const D: usize> {
    pub inside: &'a Node<V, S, D>,
    /// The node at the far side of the cell.
    pub opposite: &'a Node<V, S, D>,
    /// The state that the case prescribes.
    pub prescribed: &'a Node<V, S, D>,
    /// The outward normal, of unit length.
    pub normal: &'a [V; D],
    /// At an absorbing outlet, how much the running mean of the outward speed has changed since the start.
    pub mean_speed_change: V,
    /// The lanes whose results are used.
    pub lanes: V::Mask,
}

impl<V: Lanes, const S: usize, const D: usize> BoundaryPoint<'_, V, S, D> {
    /// The outward velocity of a gas.
    #[inline(always)]
    pub fn speed_of(&self, node: &Node<V, S, D>) -> V {
        dot(&node.velocity(), self.normal)
    }
}

/// The rules of one type of boundary. The defaults are those of an open boundary, beyond which the gas is the same as
/// inside. Every rule must be inlined, so that it is compiled for the kernel's instruction set.
pub(super) trait BoundaryCondition<V: Lanes, const S: usize, const D: usize> {
    /// Whether the velocity has no gradient across the boundary.
    const IS_OPEN: bool = true;
    /// Whether the condition keeps a running mean of the outward speed.
    const HAS_MEAN_SPEED: bool = false;

    /// The state that the Riemann solver and the shock sensor see outside.
    #[inline(always)]
    fn ghost(at: BoundaryPoint<'_, V, S, D>) -> Node<V, S, D> {
        *at.inside
    }

    /// Changes the Riemann solver's flux through `area`.
    #[inline(always)]
    fn convective_flux(
        _at: BoundaryPoint<'_, V, S, D>,
        _ghost: &Node<V, S, D>,
        _area: V,
        _flux: &mut Conserved<V, S, D>,
    ) {
    }

    /// Turns the inside's diffusing variables into the boundary's.
    #[inline(always)]
    fn viscous_state(_at: BoundaryPoint<'_, V, S, D>, _state: &mut Primitive<V, S, D>) {}

    /// Removes the diffusive fluxes that the boundary does not let through.
    #[inline(always)]
    fn diffusive_flux(_normal: &[V; D], flux: &mut DiffusiveFlux<V, S, D>) {
        flux.heat = V::zero();
        flux.species = [V::zero(); S];
    }

    /// The change of the mean speed after a step, whose length is given over the size of the mesh.
    #[inline(always)]
    fn mean_speed_after(at: BoundaryPoint<'_, V, S, D>, _time_per_length: f64) -> V {
        at.mean_speed_change
    }
}

//! The diffusive flux through a face. In BR2 the gradient there is the cell's own, plus η times the lifting
//! of that face's jump.

use super::contact::Contact;
use super::evaluation::Inputs;
use super::gradients::Gradients;
use crate::dg::stabilization::{STOCK_BUDGET, Stocks, bound_diffusion, fastest_diffusion};
use crate::physics::diffusion::{DiffusiveFlux, Medium, Primitive, diffusive_flux};
use crate::physics::state::Conserved;
use crate::simd::{Lanes, Mask, Packed, array, no_lanes};

/// Adds this side's part of the flux to `share`, and leaves the face's jump in `gradients`.
#[inline(always)]
pub(super) fn add_viscous_share<V: Lanes, const S: usize, const D: usize>(
    inputs: &Inputs<'_, V, S, D>,
    contact: &Contact<'_, V, S, D>,
    gradients: &mut Gradients<V, S, D>,
    share: &mut Conserved<V, S, D>,
) {
    let Contact { node, geometry, inside, outside, boundary, .. } = *contact;
    let own = &gradients.primitives[node];
    let jump = &mut gradients.jumps[contact.face_node];
    write_jump(contact, own, jump);
    let mut flux = face_flux(
        inputs,
        contact,
        inputs.medium(node, gradients.spreading[node]),
        own,
        &gradients.slopes[node],
        jump,
    );

    let mut at_boundary = no_lanes::<V>();
    if let Some((lanes, _)) = boundary {
        lanes.correct_diffusion(&geometry.normal, &mut flux);
        at_boundary = lanes.any;
    }
    let weight = geometry.area * contact.side.links.weight;
    if let Some(stocks) = inputs.stocks {
        bound_by_stocks(inputs, stocks, contact, at_boundary, &mut flux.species);
    } else if inputs.physics.stabilized {
        // The coarse side of a hanging face has no weight, but its bound must stay finite.
        let area_per_volume = inputs.block.metrics[node].inverse_jacobian * weight.max(geometry.area * 0.5);
        let end_weight = inputs.block.layout.basis.weights[0];
        let fastest = fastest_diffusion::<V, D>(end_weight, inputs.evaluation.dt, area_per_volume);
        bound_diffusion(inside, outside, inputs.molar_masses, fastest, &mut flux.species);
    }
    // On a wall the stress works at the wall's velocity.
    let velocity = array!(k in D => own.velocity[k] + jump.velocity[k].only(at_boundary));
    flux.add_to(share, weight, &velocity, own.temperature, &gradients.energies[node]);
}

/// A boundary's stock has no end.
#[inline(always)]
fn bound_by_stocks<V: Lanes, const S: usize, const D: usize>(
    inputs: &Inputs<'_, V, S, D>,
    stocks: &Stocks<V, S, D>,
    contact: &Contact<'_, V, S, D>,
    at_boundary: V::Mask,
    fluxes: &mut [V; S],
) {
    let own = stocks.of_pack(inputs.block.packs.start + contact.side.pack);
    let mut other = stocks.at(&contact.slots.outside);
    if at_boundary.any() {
        other.state.species.replace(at_boundary, &[V::splat(1e100); S]);
    }
    bound_diffusion(own, &other, inputs.molar_masses, V::splat(STOCK_BUDGET / inputs.evaluation.dt), fluxes);
}

/// The face's value is the mean of both sides', or else the boundary's or the coarser side's.
#[inline(always)]
fn write_jump<V: Lanes, const S: usize, const D: usize>(
    contact: &Contact<'_, V, S, D>,
    own: &Primitive<V, S, D>,
    jump: &mut Primitive<V, S, D>,
) {
    jump.set(contact.outside);
    for (jump, own) in jump.fields_mut().iter_mut().zip(own.fields()) {
        *jump = (*jump - *own) * contact.side.links.weight;
    }
    if let Some((lanes, point)) = contact.boundary {
        lanes.set_viscous_jump(point, own, jump);
    }
}

#[inline(always)]
fn face_flux<V: Lanes, const S: usize, const D: usize>(
    inputs: &Inputs<'_, V, S, D>,
    contact: &Contact<'_, V, S, D>,
    medium: Medium<'_, V, S>,
    own: &Primitive<V, S, D>,
    cell_slopes: &[Primitive<V, S, D>; D],
    jump: &Primitive<V, S, D>,
) -> DiffusiveFlux<V, S, D> {
    let Contact { side, node, geometry, boundary, .. } = *contact;
    let axis = if D == 1 { 0 } else { side.face / 2 };
    let outward = if side.face.is_multiple_of(2) { -1.0 } else { 1.0 };
    // η is the dimension: on tensor-product cells, only liftings along different axes can add up.
    let penalty = inputs.block.layout.basis.lift[0] * D as f64 * outward;
    let mut across = cell_slopes[axis];
    across.add_scaled(V::splat(penalty), jump);
    if let Some((lanes, _)) = boundary {
        across.velocity = array!(k in D => across.velocity[k].only(!lanes.open));
    }
    let slopes = array!(r in D => if r == axis { &across } else { &cell_slopes[r] }, &across);
    let axes = inputs.block.metrics[node].axes();
    diffusive_flux(medium, own, slopes, &axes, &geometry.normal)
}

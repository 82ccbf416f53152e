//! The inviscid flux, and its HLLC approximation between two states.

use super::state::{Conserved, Node};
use crate::simd::{Lanes, Packed, array, dot};

/// Writes the Euler flux F·n = (ρv v·n + p n, (ρe + p) v·n, C_i v·n). The `direction` n need not be of unit length.
#[inline(always)]
pub(crate) fn convective_flux<V: Lanes, const S: usize, const D: usize>(
    node: &Node<V, S, D>,
    direction: &[V; D],
    flux: &mut Conserved<V, S, D>,
) {
    let speed = dot(&node.state.momentum, direction) * node.specific_volume;
    for k in 0..D {
        flux.momentum[k] = node.state.momentum[k].mul_add(speed, node.pressure * direction[k]);
    }
    flux.energy = (node.state.energy + node.pressure) * speed;
    for i in 0..S {
        flux.species[i] = node.state.species[i] * speed;
    }
}

/// Writes the flux of one state through `area`, along the unit `normal`.
#[inline(always)]
pub(crate) fn flux_through<V: Lanes, const S: usize, const D: usize>(
    node: &Node<V, S, D>,
    normal: &[V; D],
    area: V,
    flux: &mut Conserved<V, S, D>,
) {
    convective_flux(node, &array!(k in D => normal[k] * area), flux);
}

/// The normal velocities of both sides, and the slowest and the fastest wave by Davis (1988):
/// S_L = min(v_L − c_L, v_R − c_R) and S_R = max(v_L + c_L, v_R + c_R).
#[inline(always)]
fn speeds<V: Lanes, const S: usize, const D: usize>(
    left: &Node<V, S, D>,
    right: &Node<V, S, D>,
    normal: &[V; D],
) -> [V; 4] {
    let v_left = dot(&left.state.momentum, normal) * left.specific_volume;
    let v_right = dot(&right.state.momentum, normal) * right.specific_volume;
    let s_left = (v_left - left.sound_speed).min(v_right - right.sound_speed);
    let s_right = (v_left + left.sound_speed).max(v_right + right.sound_speed);
    [v_left, v_right, s_left, s_right]
}

/// Writes `area` times the HLLC flux of Toro, Spruce and Speares (1994) along the unit `normal`, which points from `left`
/// to `right`.
///
/// With m_K = ρ_K (S_K − v_K), the contact moves at S* = (p_R − p_L + m_L v_L − m_R v_R)/(m_L − m_R). On its upwind
/// side K, F = F_K + S_K (U*_K − U_K). That is rearranged so that the upwind state is carried at one speed. A
/// species that is absent upwind then has exactly no flux, and a contact keeps p and v.
#[inline(always)]
pub(crate) fn hllc<V: Lanes, const S: usize, const D: usize>(
    left: &Node<V, S, D>,
    right: &Node<V, S, D>,
    normal: &[V; D],
    area: V,
    flux: &mut Conserved<V, S, D>,
) {
    let [v_left, v_right, s_left, s_right] = speeds(left, right, normal);
    let m_left = left.density * (s_left - v_left);
    let m_right = right.density * (s_right - v_right);
    let contact =
        (right.pressure - left.pressure + (m_left * v_left - m_right * v_right)) / (m_left - m_right);

    let from_right = contact.below(0.0);
    let v = V::select(from_right, v_right, v_left);
    let wave = V::select(from_right, s_right, s_left);
    let mass_flux = V::select(from_right, m_right, m_left);
    let pressure = V::select(from_right, right.pressure, left.pressure);
    // Zero where the face lies outside the Riemann fan.
    let crossing = V::select(from_right, s_right.at_least(0.0), s_left.at_most(0.0));
    let compression = crossing * area * (contact - v) / (wave - contact);
    let speed = v.mul_add(area, compression);
    let force = compression.mul_add(mass_flux, pressure * area);

    for k in 0..D {
        let momentum = V::select(from_right, right.state.momentum[k], left.state.momentum[k]);
        flux.momentum[k] = momentum.mul_add(speed, force * normal[k]);
    }
    let enthalpy = V::select(from_right, right.state.energy, left.state.energy) + pressure;
    flux.energy = enthalpy.mul_add(speed, compression * mass_flux * contact);
    for i in 0..S {
        flux.species[i] = V::select(from_right, right.state.species[i], left.state.species[i]) * speed;
    }
}

/// Adds `weight` times the difference from the HLLC flux to the HLL flux, which also damps shear and entropy.
#[inline(always)]
pub(crate) fn add_hll_difference<V: Lanes, const S: usize, const D: usize>(
    left: &Node<V, S, D>,
    right: &Node<V, S, D>,
    normal: &[V; D],
    weight: V,
    flux: &mut Conserved<V, S, D>,
) {
    let mut part = Conserved::zeroed();
    hllc(left, right, normal, weight, &mut part);
    flux.add_scaled(V::splat(-1.0), &part);
    let [_, _, s_left, s_right] = speeds(left, right, normal);
    let s_left = s_left.at_most(0.0);
    let s_right = s_right.at_least(0.0);
    let scale = weight / (s_right - s_left);
    for (node, own, other) in [(left, s_left, s_right * scale), (right, s_right, -(s_left * scale))] {
        convective_flux(node, normal, &mut part);
        part.add_scaled(-own, &node.state);
        flux.add_scaled(other, &part);
    }
}

/// Adds `weight` times what upwinding adds to a central flux for sound waves alone. It spreads no contact.
#[inline(always)]
pub(crate) fn add_acoustic_damping<V: Lanes, const S: usize, const D: usize>(
    left: &Node<V, S, D>,
    right: &Node<V, S, D>,
    normal: &[V; D],
    weight: V,
    flux: &mut Conserved<V, S, D>,
) {
    let [v_left, v_right, ..] = speeds(left, right, normal);
    let z_left = left.density * left.sound_speed;
    let z_right = right.density * right.sound_speed;
    let scale = weight / (z_left + z_right);
    let speed = (left.pressure - right.pressure) * scale;
    let force = (v_left - v_right) * z_left * z_right * scale;
    for (node, speed) in [(left, speed.at_least(0.0)), (right, speed.at_most(0.0))] {
        flux.add_scaled(speed, &node.state);
        flux.energy += speed * node.pressure;
    }
    flux.momentum.add_scaled(force, normal);
    flux.energy += force * (v_left + v_right) * 0.5;
}

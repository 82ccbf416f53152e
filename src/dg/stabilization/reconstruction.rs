//! The states on the faces of the subcells: the cell's own polynomial, limited so that it makes no new extremum.
//!
//! T, p, v and the mole fractions are reconstructed, so a contact keeps its pressure and velocity, and an interface at one
//! temperature keeps that too.

use mech_codegen::GAS_CONSTANT;

use super::sensor::ramp;
use crate::physics::state::Node;
use crate::simd::{Extremes, Lanes, Packed, array, dot, nonnegative, packed, sum};

/// The ratios of pressure across three nodes between which the middle one loses its slope, after Colella and Woodward
/// (1984). With slopes, a nearly standing shock of that strength sticks to the nodes, and a detonation pulsates too slowly.
const FLATTENING: [f64; 2] = [10.0, 25.0];

packed! {
    /// The variables that are reconstructed.
    struct Variables<S, D> {
        temperature: V,
        pressure: V,
        velocity: [V; D],
        mole_fractions: [V; S],
    }
}

/// The one nearer to zero, or zero if their signs differ.
#[inline(always)]
fn minmod<V: Lanes>(a: V, b: V) -> V {
    a.min(b).max(a.max(b).at_most(0.0))
}

impl<V: Lanes, const S: usize, const D: usize> Variables<V, S, D> {
    #[inline(always)]
    pub fn of(node: &Node<V, S, D>) -> Self {
        let inverse_total = sum(&node.state.species).recip();
        Self {
            temperature: node.temperature,
            pressure: node.pressure,
            velocity: node.velocity(),
            mole_fractions: array!(i in S => node.state.species[i] * inverse_total),
        }
    }

    /// Moves towards the `polynomial`'s values, but no further than the node `ahead`, and by no more than the change from
    /// the node `behind` plus the part `slack` of that ahead.
    #[inline(always)]
    pub fn towards(&self, polynomial: &Self, [behind, ahead]: [&Self; 2], slack: f64) -> Self {
        let mut pressures = Extremes::<V>::none();
        for variables in [behind, self, ahead] {
            pressures.include(variables.pressure);
        }
        let steepness = V::splat(1.0) - ramp(pressures.high / pressures.low, FLATTENING);
        let mut result = *self;
        for (k, value) in result.fields_mut().iter_mut().enumerate() {
            let forward = ahead.fields()[k] - *value;
            let bound = minmod(forward, forward.mul_add(V::splat(slack), *value - behind.fields()[k]));
            *value = minmod(polynomial.fields()[k] - *value, bound).mul_add(steepness, *value);
        }
        result
    }

    /// The whole state. Its energy is linearised about the nearby `node`, whose species have these `energies` u_i/R.
    #[inline(always)]
    pub fn state_near(
        &self,
        node: &Node<V, S, D>,
        energies: &[V; S],
        molar_masses: &[V; S],
    ) -> Node<V, S, D> {
        let fractions = nonnegative(&self.mole_fractions);
        let total = self.pressure / (self.temperature * GAS_CONSTANT);
        let scale = total / sum(&fractions);
        let mut result = Node::<V, S, D>::zeroed();
        result.state.species = array!(i in S => fractions[i] * scale);
        result.update_density(molar_masses);
        result.state.momentum = array!(k in D => self.velocity[k] * result.density);
        result.temperature = self.temperature;
        result.pressure = self.pressure;

        // With the node's γ, ρ cv = p/((γ − 1) T) and c² = γp/ρ.
        let gamma = node.density * node.sound_speed * node.sound_speed / node.pressure;
        let of_heating = total * GAS_CONSTANT * (self.temperature - node.temperature) / (gamma - 1.0);
        let gains = array!(i in S => result.state.species[i] - node.state.species[i]);
        let internal = node.state.internal_energy(node.specific_volume)
            + dot(&gains, energies) * GAS_CONSTANT
            + of_heating;
        result.state.energy = dot(&result.state.momentum, &self.velocity).mul_add(V::splat(0.5), internal);
        result.sound_speed = (gamma * self.pressure * result.specific_volume).sqrt();
        result
    }
}

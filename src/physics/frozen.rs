//! Johnson and Kercher's two formulations with a ratio of specific heats that is frozen through each step.

use mech_codegen::GAS_CONSTANT;

use super::Thermodynamics;
use super::state::Node;
use crate::gas::GasKernels;
use crate::simd::{Lanes, Mask, dot, sum, vectorized};

pub(crate) struct Frozen<V: Lanes, const S: usize> {
    pub form: Thermodynamics,
    pub gas: GasKernels<V, S>,
    /// The internal energy u/R of each species at 0 K.
    pub zero_point: [V; S],
}

impl<V: Lanes, const S: usize> Frozen<V, S> {
    /// Sets p = (γ − 1)(ρu − Σ C_i u_i(0 K)) and T = p/(R ΣC). Returns whether all states are physical.
    pub fn to_primitive<const D: usize>(&self, nodes: &mut [Node<V, S, D>], gammas: &[V]) -> bool {
        vectorized!(V, {
            let mut physical = true;
            for (node, &gamma) in nodes.iter_mut().zip(gammas) {
                node.update_density(&self.gas.molar_masses);
                let c = &node.state.species;
                let energy = node.state.internal_energy(node.specific_volume)
                    - dot(c, &self.zero_point) * GAS_CONSTANT;
                node.pressure = (gamma - 1.0) * energy;
                node.temperature = node.pressure / (sum(c) * GAS_CONSTANT);
                node.sound_speed = (gamma * node.pressure * node.specific_volume).sqrt();
                physical &= (node.is_physical() & node.temperature.above(0.0)).all();
            }
            physical
        })
    }

    /// Freezes γ = cp/(cp − R) anew at each node's temperature, with cp or its mean from 0 K.
    pub fn refresh<const D: usize>(&self, nodes: &[Node<V, S, D>], gammas: &mut [V]) {
        vectorized!(V, {
            for (node, gamma) in nodes.iter().zip(gammas) {
                let t = node.temperature;
                let c = &node.state.species;
                let cv = match self.form {
                    Thermodynamics::FrozenCp => dot(c, &(self.gas.heat_capacities)(t)) - sum(c),
                    _ => (dot(c, &self.gas.energies(t)) - dot(c, &self.zero_point)) / t,
                };
                *gamma = sum(c) / cv + 1.0;
            }
        })
    }
}

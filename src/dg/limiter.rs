//! Keeps every concentration non-negative, and the pressure and the temperature positive, without
//! changing a cell's means. It extends Zhang and Shu's scaling.
//!
//! Scaling the whole state for the sake of a trace species would flatten a flame. So each minor
//! species is first limited alone, in exchange for the cell's main species at the same temperature
//! and velocity, which leaves the pressure alone.

use mech_codegen::GAS_CONSTANT;

use super::layout::Metric;
use super::sweeps::Scheme;
use crate::physics::state::{Conserved, Node};
use crate::simd::{Lanes, Mask, Packed, array, dot, nonnegative, sum, vectorized};

/// Thermal energy is measured from this temperature, so no node gets colder.
pub(super) const COLDEST: f64 = 1.0;
/// No node keeps less than this part of its cell's mean total concentration or thermal energy.
/// A node nearer to vacuum would have a velocity or a temperature that stalls the time step.
const FLOOR: f64 = 0.05;
/// A mean concentration above minus this part of the total is round-off, and counts as zero.
const ROUND_OFF: f64 = 1e-15;

/// The lanes that were changed, and those whose means are beyond repair.
pub(super) struct Limited<V: Lanes> {
    pub changed: V::Mask,
    pub failed: V::Mask,
}

/// The part of the way from `value` to `target` that brings it up to `floor`.
#[inline(always)]
fn shortfall<V: Lanes>(value: V, target: V, floor: V) -> V {
    ((floor - value) / (target - value)).only(floor.exceeds(value))
}

impl<V: Lanes, const S: usize, const D: usize> Scheme<V, S, D> {
    /// ρu above that at `COLDEST`. It is concave in the state, so scaling raises it at least linearly.
    #[inline(always)]
    fn thermal_energy(&self, state: &Conserved<V, S, D>) -> V {
        state.internal_energy(dot(&state.species, &self.gas.weights).recip())
            - dot(&state.species, &self.coldest_energies)
    }

    /// Limits one batch, if any of its cells needs it.
    #[inline(always)]
    pub(super) fn limit(&self, nodes: &mut [Node<V, S, D>], metrics: &[Metric<V, D>]) -> Option<Limited<V>> {
        let mut lowest = V::zero();
        let mut totals = [V::splat(f64::MAX), V::zero()];
        let mut energies = [V::splat(f64::MAX), V::zero()];
        for node in nodes.iter() {
            let total = sum(&node.state.species);
            let energy = self.thermal_energy(&node.state);
            let mut least = node.state.species[0];
            for c in &node.state.species[1..] {
                least = least.min(*c);
            }
            lowest = lowest.min(least);
            totals = [totals[0].min(total), totals[1].max(total)];
            energies = [energies[0].min(energy), energies[1].max(energy)];
        }
        let near_vacuum = !totals[0].exceeds(totals[1] * FLOOR) | !energies[0].exceeds(energies[1] * FLOOR);
        let suspect = near_vacuum | lowest.below(0.0);
        suspect.any().then(|| self.repair(nodes, metrics, suspect))
    }

    fn repair(&self, nodes: &mut [Node<V, S, D>], metrics: &[Metric<V, D>], suspect: V::Mask) -> Limited<V> {
        vectorized!(V, {
            let mut mean = Conserved::<V, S, D>::zeroed();
            let mut temperature = V::zero();
            let mut volume = V::zero();
            for ((node, metric), &weight) in nodes.iter().zip(metrics).zip(&self.node_weights) {
                let weight = V::splat(weight) / metric.inverse_jacobian;
                mean.add_scaled(weight, &node.state);
                temperature = node.temperature.mul_add(weight, temperature);
                volume = volume + weight;
            }
            mean.scale(volume.recip());
            let total = sum(&mean.species);
            let energy = self.thermal_energy(&mean);
            let mut sound = total.above(0.0) & energy.above(0.0);
            for c in &mean.species {
                sound = sound & c.exceeds(total * -ROUND_OFF);
            }
            mean.species = nonnegative(&mean.species);
            let lanes = suspect & sound;

            let mut shift = V::zero();
            for node in nodes.iter() {
                shift = shift.max(shortfall(sum(&node.state.species), total, total * FLOOR));
            }
            let mut changed = scale_towards(nodes, &mean, shift.only(lanes));
            changed = changed | self.exchange_species(nodes, &mean, temperature / volume, lanes);

            let mut shift = V::zero();
            for node in nodes.iter() {
                for i in 0..S {
                    if node.state.species[i].below(0.0).any() {
                        shift = shift.max(shortfall(node.state.species[i], mean.species[i], V::zero()));
                    }
                }
            }
            changed = changed | scale_towards(nodes, &mean, shift.only(lanes));

            let mut shift = V::zero();
            for node in nodes.iter() {
                shift = shift.max(shortfall(self.thermal_energy(&node.state), energy, energy * FLOOR));
            }
            changed = changed | scale_towards(nodes, &mean, shift.only(lanes));
            for node in nodes.iter_mut() {
                node.state.species = nonnegative(&node.state.species);
            }
            Limited { changed, failed: suspect & !sound }
        })
    }

    /// Moves each minor species towards its mean mole fraction until it is nowhere negative.
    #[inline(always)]
    fn exchange_species(
        &self,
        nodes: &mut [Node<V, S, D>],
        mean: &Conserved<V, S, D>,
        temperature: V,
        lanes: V::Mask,
    ) -> V::Mask {
        let weights = &self.gas.weights;
        let inverse_total = sum(&mean.species).recip();
        let volume = dot(&mean.species, weights).recip();
        let velocity = array!(k in D => mean.momentum[k] * volume);
        let kinetic = dot(&velocity, &velocity) * 0.5;
        let internal = (self.gas.energies)(temperature);
        let energies = array!(i in S => weights[i].mul_add(kinetic, internal[i] * GAS_CONSTANT));

        // The amount, index, weight and molar energy of each lane's main species.
        let mut main = [mean.species[0], V::zero(), weights[0], energies[0]];
        for i in 1..S {
            main.replace(
                mean.species[i].exceeds(main[0]),
                &[mean.species[i], V::splat(i as f64), weights[i], energies[i]],
            );
        }
        let is_main = array!(i in S => (main[1] - i as f64).abs().below(0.5), lanes);
        let mut shifts = [V::zero(); S];
        for node in nodes.iter() {
            let fraction = sum(&node.state.species) * inverse_total;
            for i in 0..S {
                if node.state.species[i].below(0.0).any() {
                    let shift = shortfall(node.state.species[i], mean.species[i] * fraction, V::zero());
                    shifts[i] = shifts[i].max(shift.only(lanes & !is_main[i]));
                }
            }
        }
        for Node { state, .. } in nodes.iter_mut() {
            let fraction = sum(&state.species) * inverse_total;
            let gains = array!(i in S => mean.species[i].mul_add(fraction, -state.species[i]) * shifts[i]);
            let moles = sum(&gains);
            state.momentum.add_scaled(main[2].mul_add(-moles, dot(&gains, weights)), &velocity);
            state.energy += main[3].mul_add(-moles, dot(&gains, &energies));
            for i in 0..S {
                state.species[i] = V::select(
                    is_main[i],
                    state.species[i] - moles,
                    (state.species[i] + gains[i]).at_least(0.0),
                );
            }
        }
        sum(&shifts).above(0.0)
    }
}

/// Moves the whole state by the part `shift` of the way to its mean. Returns the lanes that moved.
#[inline(always)]
fn scale_towards<V: Lanes, const S: usize, const D: usize>(
    nodes: &mut [Node<V, S, D>],
    mean: &Conserved<V, S, D>,
    shift: V,
) -> V::Mask {
    if shift.above(0.0).any() {
        for node in nodes {
            for (value, mean) in node.state.fields_mut().iter_mut().zip(mean.fields()) {
                *value = (*mean - *value).mul_add(shift, *value);
            }
        }
    }
    shift.above(0.0)
}

//! Advances the chemistry: each node is a reactor at constant volume, dC_i/dt = ω_i(C, T), plus any forcing.

use mech_codegen::GAS_CONSTANT;

use super::data::{Operator, Scratch};
use super::storage::Chunk;
use crate::chemistry::{Forcing, InertGas, Reactor};
use crate::dg::clock::Phase;
use crate::dg::interface::Chemistry;
use crate::dg::layout::Shape;
use crate::dg::reference::MAX_DEGREE;
use crate::dg::report::{Report, SpeciesChange};
use crate::physics::state::{Conserved, Node, PRIMITIVES, ToPrimitive};
use crate::simd::{Lanes, Mask, Packed, dot, largest_lane, no_lanes, packed, vectorized};

/// A Jacobian costs this many evaluations of the rates, with the factorisation and the solves that follow it.
const JACOBIAN_COST: u64 = 5;

impl<V: Lanes, const S: usize, const D: usize> Chemistry for Operator<V, S, D> {
    fn react(&mut self, duration: f64, forcing: Option<&[f64]>, changes: &mut [SpeciesChange]) -> Report {
        let Some(reactions) = &self.method.reactions else { return Report::EMPTY };
        let shape = &self.rhs.layout.shape;
        let to_primitive = self.method.to_primitive;
        let chunk = self.storage.chunk(shape, &mut self.states.current, shape.nodes_per_cell);
        let report = chunk.distribute(self.tasks, &|chunk| {
            let Scratch { reactor, clock, changes, .. } = &mut *self.scratch.get();
            clock.restart();
            let sweep = Sweep {
                reactor: reactor.as_mut().expect("each thread has a reactor"),
                to_primitive,
                inert: reactions.inert.get(),
                duration,
                forcing,
                largest: Changes::zeroed(),
                report: Report::EMPTY,
            };
            let report = sweep.run(chunk, changes);
            clock.lap(Phase::Chemistry);
            report
        });
        self.scratch.for_each(|scratch| {
            for (all, own) in
                changes.iter_mut().zip(std::mem::replace(&mut scratch.changes, [SpeciesChange::default(); S]))
            {
                all.largest_change = own.largest_change.max(all.largest_change);
                all.peak = own.peak.max(all.peak);
            }
        });
        report
    }

    fn try_reacting(
        &mut self,
        duration: f64,
        forcing: Option<&[f64]>,
        mean_rates: Option<&mut Vec<f64>>,
    ) -> Report {
        self.states.output.copy_from_slice(&self.states.current);
        let report = self.react(duration, forcing, &mut []);
        std::mem::swap(&mut self.states.current, &mut self.states.output);
        if let Some(rates) = mean_rates {
            rates.clear();
            for vector in 0..self.rhs.layout.shape.own_vectors() {
                let mut change = self.states.output[vector].state;
                change.add_scaled(V::splat(-1.0), &self.states.current[vector].state);
                forcing.iter().for_each(|forcing| {
                    change.add_scaled(V::splat(-duration), &Conserved::load(forcing, vector))
                });
                rates.extend(change.fields().iter().flat_map(V::lanes).map(|change| change / duration));
            }
        }
        report
    }
}

packed! {
    /// The most that the chemistry has changed at any node, and the peaks of the species there.
    struct Changes<S> {
        relative_temperature: V,
        species: [V; S],
        peaks: [V; S],
    }
}

/// The chemistry of one thread's chunk, with the largest changes that it has made so far.
struct Sweep<'a, V: Lanes, const S: usize, const D: usize> {
    reactor: &'a mut Reactor<V, S>,
    to_primitive: ToPrimitive<V, S, D>,
    inert: Option<&'a InertGas<V, S>>,
    duration: f64,
    forcing: Option<&'a [f64]>,
    largest: Changes<V, S>,
    report: Report,
}

impl<V: Lanes, const S: usize, const D: usize> Sweep<'_, V, S, D> {
    fn run(
        mut self,
        mut chunk: Chunk<'_, Node<V, S, D>, V, S, D>,
        changes: &mut [SpeciesChange; S],
    ) -> Report {
        vectorized!(V, {
            let shape = chunk.shape;
            self.reactor.set_forcing(None);
            for (index, cell) in chunk.out.chunks_exact_mut(shape.nodes_per_cell).enumerate() {
                let first = (chunk.packs.start + index) * shape.nodes_per_cell;
                self.reactor.start_cell();
                for (line, nodes) in cell.chunks_exact_mut(shape.side).enumerate() {
                    self.advance_line(nodes, shape, first + line * shape.side);
                }
                let work = self.reactor.take_work();
                self.report.work.rates += work.rates;
                self.report.work.jacobians += work.jacobians;
                self.report.work.newton_iterations += work.newton_iterations;
                if let Some(of_packs) = &mut chunk.chemistry_work {
                    of_packs[index] += (work.rates + JACOBIAN_COST * work.jacobians) as f64;
                }
            }
            for (i, change) in changes.iter_mut().enumerate() {
                change.largest_change = largest_lane(self.largest.species[i]).max(change.largest_change);
                change.peak = largest_lane(self.largest.peaks[i]).max(change.peak);
            }
            Report {
                heating_rate: largest_lane(self.largest.relative_temperature) / self.duration,
                ..self.report
            }
        })
    }

    /// Gives the node the momentum and total energy that these `rates` lead to, and leaves its species to the reactor.
    #[inline(always)]
    fn apply_forcing(&mut self, node: &mut Node<V, S, D>, rates: &Conserved<V, S, D>) {
        let mut end = node.state;
        end.add_scaled(V::splat(self.duration), rates);
        let density = dot(&end.species, self.reactor.molar_masses());
        let heat = end.internal_energy(density.recip()) - node.state.internal_energy(node.specific_volume);
        let power = heat * (GAS_CONSTANT * self.duration).recip();
        self.reactor.set_forcing(Some(Forcing { species: rates.species, power }));
        node.state = Conserved { species: node.state.species, ..end };
    }

    /// Advances a line of nodes, which starts at the rank's vector `first`. Their temperatures are then found together, so
    /// that the processor overlaps the iterations.
    #[inline(always)]
    fn advance_line(&mut self, nodes: &mut [Node<V, S, D>], shape: &Shape, first: usize) {
        let mut before = [[V::zero(); PRIMITIVES]; MAX_DEGREE + 1];
        let mut inert = [no_lanes::<V>(); MAX_DEGREE + 1];
        let mut has_reacted = false;
        // The middle of a line comes first, since its Jacobian is the nearest to both ends.
        for i in (nodes.len() / 2..nodes.len()).chain(0..nodes.len() / 2) {
            let node = &mut nodes[i];
            before[i] = *node.primitives_mut();
            if let (Some(gas), None) = (self.inert, self.forcing) {
                inert[i] = gas.lanes(node.temperature, &node.state.species);
            }
            if !inert[i].all() {
                has_reacted = true;
                self.advance_node(node, inert[i], shape, first + i);
            }
        }
        if !has_reacted {
            return;
        }
        self.report.work.newton_iterations += (self.to_primitive)(nodes).unwrap_or(0);
        for (i, node) in nodes.iter_mut().enumerate() {
            // Inert lanes keep every bit, whatever the other lanes do.
            node.primitives_mut().replace(inert[i], &before[i]);
            let [temperature, ..] = before[i];
            let heating = (node.temperature / temperature - 1.0).abs();
            self.largest.relative_temperature = heating.max(self.largest.relative_temperature);
            self.note_failure(!(inert[i] | node.is_physical()), shape, first + i);
        }
    }

    /// Advances the species of one node, which is the rank's `vector`, except in its `inert` lanes.
    #[inline(always)]
    fn advance_node(&mut self, node: &mut Node<V, S, D>, inert: V::Mask, shape: &Shape, vector: usize) {
        let energy = node.state.internal_energy(node.specific_volume) * GAS_CONSTANT.recip();
        if let Some(forcing) = self.forcing {
            self.apply_forcing(node, &Conserved::load(forcing, vector));
        }
        let species = &mut node.state.species;
        let (after, failed) =
            self.reactor.advance(species, &mut node.temperature, energy, self.duration, !inert);
        for i in 0..S {
            let changed = V::select(inert, species[i], after[i]);
            self.largest.species[i] = (changed - species[i]).abs().max(self.largest.species[i]);
            self.largest.peaks[i] = changed.max(species[i]).only(!inert).max(self.largest.peaks[i]);
            species[i] = changed;
        }
        self.report.work.newton_iterations += (!inert).count();
        self.note_failure(failed, shape, vector);
    }

    #[inline(always)]
    fn note_failure(&mut self, failed: V::Mask, shape: &Shape, vector: usize) {
        if failed.any() {
            self.report.note_failure(shape.node_index::<V>(vector, failed));
        }
    }
}

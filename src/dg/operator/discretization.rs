//! What the rest of the program asks of an operator.

use ignidg_input::InputError;

use super::passes::Operator;
use super::survey::{mean_pressure, track_pressure};
use super::sweeps::Scratch;
use crate::dg::clock::{Phase, PhaseTimes};
use crate::dg::interface::{Discretization, Origin, Reaction, Stage};
use crate::dg::report::{NodeIndex, Report};
use crate::dg::rhs::{BoundaryFlow, Evaluation, Terms, add_flows};
use crate::physics::scaling::Scaling;
use crate::physics::state::{Conserved, Node};
use crate::simd::{Lanes, Packed, no_lanes};

/// A step so short that it bounds no flux.
const INSTANT: f64 = 1e-100;

impl<V: Lanes, const S: usize, const D: usize> Discretization for Operator<V, S, D> {
    fn stage(&mut self, stage: Stage, outflow: &mut [f64]) -> Report {
        let Stage { time, terms, .. } = stage;
        let slowing = self.rhs.transport.slowing;
        let dt = stage.dt / slowing;
        let elapsed = stage.weight * dt;
        let draws_on_stocks = terms == Terms::DIFFUSION && self.rhs.physics.stabilized;
        if draws_on_stocks && stage.index == 0 {
            self.take_stock();
        }
        if let Some(forcing) = self.forcing.as_mut().filter(|_| terms.sources && stage.index == 0) {
            self.fault =
                self.fault.take().or(forcing.update(&self.rhs.layout, [time, time + stage.span]).err());
        }
        let bounded = if draws_on_stocks { stage.span / slowing } else { dt };
        let report = self.pass(
            Some(stage),
            time,
            Evaluation { terms, factor: stage.blend * dt, dt: bounded, elapsed },
        );
        self.rhs.boundaries.add_outflow(&self.rhs.layout, &self.shares, elapsed, outflow);
        if let Some(sources) = self.sources.as_ref().filter(|_| terms.sources) {
            sources.add_outflow(elapsed, outflow);
        }
        outflow[D] -= elapsed * report.supplied_power;
        Report {
            failure: report.failure.or(self.fault.as_ref().map(|_| NodeIndex { cell: 0, node: 0 })),
            ..report
        }
    }

    fn accept_part(&mut self, is_first: bool) {
        std::mem::swap(&mut self.state, &mut self.output);
        if is_first {
            self.saved.resize(self.state.len(), Node::zeroed());
            std::mem::swap(&mut self.saved, &mut self.output);
        }
    }

    fn undo_parts(&mut self) {
        std::mem::swap(&mut self.state, &mut self.saved);
    }

    fn accept(&mut self, dt: f64) -> Report {
        self.counted_steps += 1;
        std::mem::swap(&mut self.state, &mut self.output);
        self.rhs.boundaries.advance(&self.rhs.layout, &self.state, dt / self.rhs.transport.slowing);
        self.refreeze()
    }

    fn evaluate(&mut self, time: f64, terms: Terms, rates: &mut [f64]) -> Report {
        let report = self.pass(None, time, Evaluation { terms, factor: 1.0, dt: INSTANT, elapsed: 0.0 });
        let count = self.rhs.layout.shape.nodes_per_cell;
        for (index, rates) in rates.chunks_exact_mut(Conserved::<V, S, D>::FIELDS).enumerate() {
            let cell = index / count;
            self.output[cell / V::WIDTH * count + index % count].read_lane(cell % V::WIDTH, rates);
        }
        report
    }

    fn react(&mut self, duration: f64, reaction: Reaction, changes: &mut [[f64; 2]]) -> Report {
        let Some(reactions) = &self.model.reactions else { return Report::EMPTY };
        let close = self.model.thermometer.close;

        let nodes = match reaction {
            Reaction::Kept => &mut self.state,
            Reaction::Trial => {
                self.output.copy_from_slice(&self.state);
                &mut self.output
            }
        };
        let report =
            self.memory.portion(&self.rhs.layout.shape, nodes, &mut []).share_out(self.tasks, &|part| {
                let Scratch { reactor: Some(reactor), clock, changes, .. } = &mut *self.scratch.get() else {
                    return Report::EMPTY;
                };
                clock.restart();
                let report = reactions.sweep(reactor, close, part, duration, changes);
                clock.lap(Phase::Chemistry);
                report
            });
        self.scratch.for_each(|scratch| {
            let pairs = changes.as_flattened_mut().iter_mut().zip(scratch.changes.as_flattened_mut());
            pairs.for_each(|(largest, own)| *largest = std::mem::take(own).max(*largest));
        });
        report
    }

    fn slow_sound(&mut self, factor: f64) {
        let ratio = factor / self.rhs.transport.slowing;
        let close = self.model.thermometer.close;
        self.own_state().iter_mut().for_each(|node| node.state.momentum.scale(V::splat(ratio)));
        close(self.own_state());
        self.rhs.boundaries.scale_memories(ratio);
        self.set_slowing(factor);
    }

    fn renew_reference_pressure(&mut self) -> f64 {
        let mean = || mean_pressure(&self.rhs.layout, &self.state, self.ranks);
        self.scaling.reference = self.rhs.boundaries.held_pressure().unwrap_or_else(mean);
        self.scaling.reference
    }

    fn magnify(&mut self, factor: f64, most: f64) -> f64 {
        let scaling = Scaling { factor, reference: self.renew_reference_pressure() };
        let [low, high] = self.ranks.extremes(track_pressure(self.own_state(), &mut [], scaling).pressures);
        let [held_low, held_high] = self.rhs.boundaries.held_pressures;
        let part = factor.powi(2) * (high.max(held_high) - low.min(held_low)) / scaling.reference;
        if part <= most {
            let close = self.model.thermometer.close;
            self.own_state().iter_mut().for_each(|node| scaling.magnify(node, !no_lanes::<V>()));
            close(self.own_state());
            self.set_slowing(factor);
        }
        part
    }

    fn add_flows(&mut self, time: f64, flows: &mut [BoundaryFlow]) {
        for terms in [Terms { sources: false, ..Terms::BUT_DIFFUSION }, Terms::DIFFUSION] {
            self.evaluate(time, terms, &mut []);

            add_flows(&self.rhs, &self.state, &self.shares, terms, self.scaling, flows);
        }
    }

    fn take_fault(&mut self) -> Option<InputError> {
        self.fault.take()
    }

    fn take_chemistry_work(&mut self) -> Vec<f64> {
        let shape = &self.rhs.layout.shape;
        let node_steps = std::mem::take(&mut self.counted_steps).max(1) * shape.nodes_per_cell * V::WIDTH;
        let of_pack =
            |effort: &mut f64| std::iter::repeat_n(std::mem::take(effort) / node_steps as f64, V::WIDTH);
        self.memory.efforts.iter_mut().flat_map(of_pack).take(shape.cells).collect()
    }

    fn read_cell(&self, cell: usize, records: &mut [f64]) {
        self.memory.read_cell(&self.rhs.layout.shape, &self.state, cell, records);
        self.rhs.boundaries.read_cell(&self.rhs.layout, cell, records);
    }

    fn write_cell(&mut self, cell: usize, records: &[f64]) {
        self.memory.write_cell(&self.rhs.layout.shape, &mut self.state, cell, records);
        self.rhs.boundaries.write_cell(&self.rhs.layout, cell, records);
    }

    fn start(&mut self, origin: Origin, scaling: Scaling) {
        self.scaling = scaling;
        self.set_slowing(scaling.factor);
        if origin == Origin::Operator {
            return;
        }
        let nodes = &mut self.state[..self.rhs.layout.shape.own_vectors()];
        // A state that has no temperature shows as a failure of the first step.
        (self.model.thermometer.close)(nodes);
        if let Some(reactions) = &self.model.reactions {
            reactions.find_inert_gas(nodes, self.ranks);
        }
        self.refreeze();
    }

    fn is_threaded(&self) -> bool {
        self.tasks > 1
    }

    fn phase_times(&self) -> PhaseTimes {
        let mut totals = PhaseTimes::default();
        self.scratch.for_each(|scratch| {
            totals.iter_mut().zip(scratch.clock.seconds).for_each(|(total, own)| *total += own)
        });
        totals
    }
}

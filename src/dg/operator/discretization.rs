//! A scheme on one mesh and partition.

use std::sync::Arc;

use ignidg_input::{InputError, Result};

use super::model::Model;
use super::reactions::Reactions;
use super::solution::Memory;
use super::survey::{mean_pressure, track_pressure};
use super::sweeps::{Base, Pass, Scratch};
use crate::dg::clock::{Clock, Phase, PhaseTimes};
use crate::dg::interface::{Discretization, Origin, Reaction, Scheme, Stage};
use crate::dg::layout::{Cargo, Domain, Halo, Layout};
use crate::dg::record::Record;
use crate::dg::report::{NodeIndex, Report};
use crate::dg::rhs::{
    Boundaries, BoundaryFlow, Evaluation, Forcing, RightHandSide, Sources, Terms, add_flows,
};
use crate::dg::stabilization::take_stock;
use crate::mesh::Mesh;
use crate::parallel::{PerThread, Ranks};
use crate::physics::scaling::Scaling;
use crate::physics::state::{Conserved, Node};
use crate::simd::{Lanes, Packed, no_lanes};

/// A task should cover at least this many values, which takes several times as long as handing it over.
const VALUES_PER_TASK: usize = 600;
/// Spare tasks let a thread that finishes early help the others.
const TASKS_PER_THREAD: usize = 16;
/// A step so short that it bounds no flux.
const INSTANT: f64 = 1e-100;

struct Operator<V: Lanes, const S: usize, const D: usize> {
    model: Arc<Model<V, S, D>>,
    rhs: RightHandSide<V, S, D>,
    sources: Option<Sources<V, S, D>>,
    forcing: Option<Forcing<V, D>>,
    fault: Option<InputError>,
    scaling: Scaling,
    /// The state at the start of the step, which survives a failed attempt.
    state: Vec<Node<V, S, D>>,
    /// The results of the last pass and of the one before.
    output: Vec<Node<V, S, D>>,
    previous: Vec<Node<V, S, D>>,
    /// The state before a step of several parts, and the stocks of its diffusion. They are empty until such a step.
    saved: Vec<Node<V, S, D>>,
    stocks: Vec<Node<V, S, D>>,
    shares: Vec<Conserved<V, S, D>>,
    memory: Memory<V, S, D>,
    halo: Halo,
    ranks: Ranks,
    scratch: PerThread<Scratch<V, S, D>>,
    tasks: usize,
    /// Of the ghost nodes of a hanging face.
    ghost_weights: Vec<f64>,
    /// The steps in which the memory has counted the chemistry's work.
    counted_steps: usize,
}

impl<V: Lanes, const S: usize, const D: usize> Scheme for Model<V, S, D> {
    fn discretize(self: Arc<Self>, domain: &Domain<'_>) -> Result<Box<dyn Discretization>> {
        let layout = Layout::new(domain)?;
        let shape = layout.shape;
        let rhs = RightHandSide {
            boundaries: Boundaries::new(domain, &layout, self.thermometer.close, &*self.boundary_state)?,
            layout,
            transport: self.transport,
            physics: self.physics,
            step_limit: self.step_limit,
        };
        let scratch = || Scratch {
            workspace: rhs.workspace(),
            reactor: self.reactions.as_ref().map(Reactions::reactor),
            clock: Clock::new(self.timed),
            changes: [[0.0; 2]; S],
        };
        let nodes = || vec![Node::zeroed(); shape.node_vectors()];
        let cost = if self.physics.viscous || self.physics.reactions { 3 } else { 1 };
        let values = shape.own_vectors() * Conserved::<V, S, D>::FIELDS * cost;
        let most_tasks = if self.threads > 1 { TASKS_PER_THREAD * self.threads } else { 1 };
        Ok(Box::new(Operator {
            sources: self.source.clone().map(|source| Sources::new(source, domain, &rhs.layout)),
            forcing: self.forces.clone().map(|forces| Forcing::new(forces, domain)),
            fault: None,
            scaling: Scaling::default(),
            state: nodes(),
            output: nodes(),
            previous: nodes(),
            saved: Vec::new(),
            stocks: Vec::new(),
            shares: vec![Conserved::zeroed(); shape.share_vectors()],
            memory: Memory::new(
                &shape,
                self.physics,
                domain.ranks.count > 1 && matches!(domain.mesh, Mesh::Refined(_)),
            ),
            ghost_weights: rhs.layout.face_weights.repeat(shape.parts_per_face),
            counted_steps: 0,
            halo: Halo::new::<V>(domain, shape, Node::<V, S, D>::FIELDS),
            ranks: domain.ranks,
            scratch: PerThread::new(self.threads, scratch),
            tasks: (values / VALUES_PER_TASK).clamp(1, most_tasks),
            rhs,
            model: self,
        }))
    }

    fn admit(&self, volumes: &[f64], records: &mut [f64]) {
        let record = Record { dimension: D, species: S };
        let mut nodes = vec![Node::zeroed(); volumes.len()];
        for (node, values) in nodes.iter_mut().zip(records.chunks(record.length())) {
            node.fields_mut().iter_mut().zip(values).for_each(|(field, &value)| *field = V::splat(value));
        }
        self.admit_nodes(volumes, &mut nodes);
        for (node, values) in nodes.iter().zip(records.chunks_mut(record.length())) {
            node.read_lane(0, &mut values[..=record.density()]);
        }
    }
}

impl<V: Lanes, const S: usize, const D: usize> Operator<V, S, D> {
    /// Both sweeps of the right-hand side, into `output`.
    fn pass(&mut self, stage: Option<Stage>, time: f64, evaluation: Evaluation) -> Report {
        self.set_time(time);
        let scaling = self.scaling;
        let Self {
            model,
            rhs,
            sources,
            forcing,
            state,
            output,
            previous,
            stocks,
            shares,
            memory,
            halo,
            scratch,
            tasks,
            ghost_weights,
            ..
        } = self;
        std::mem::swap(output, previous);
        let (input, base) = match stage {
            None => (state, Base::Zero),
            Some(Stage { index: 0, .. }) => (state, Base::Input),
            Some(Stage { blend, recall, .. }) => (previous, Base::Between { start: state, blend, recall }),
        };
        let mut sources = sources.as_mut().filter(|_| evaluation.terms.sources);
        if let Some(sources) = &mut sources {
            sources.update(&rhs.layout, time, rhs.transport.slowing, input);
        }
        let stocks =
            if stage.is_some_and(|stage| stage.terms == Terms::DIFFUSION) { &stocks[..] } else { &[] };
        let forcing = forcing.as_ref().filter(|_| evaluation.terms.sources);
        let pass = Pass {
            model,
            rhs,
            scaling,
            forcing,
            sources: sources.as_deref(),
            stocks,
            evaluation,
            base,
            stage,
        };
        let shape = &rhs.layout.shape;

        let fill_nodes = |reach, nodes: &mut [_]| {
            rhs.layout
                .ghost_nodes
                .fill(reach, *tasks, nodes, &|ghosts| model.admit_nodes(ghost_weights, ghosts))
        };
        let fill_shares =
            |reach, shares: &mut [_]| rhs.layout.ghost_shares.fill(reach, *tasks, shares, &|_| ());
        let cells = halo.overlap(Cargo::Nodes, input, &fill_nodes, &mut |batches, input| {
            let portion = memory.portion(shape, output, shares).only(batches);
            portion.share_out(*tasks, &|part| pass.cell_sweep(input, part, &mut scratch.get()))
        });
        let faces = halo.overlap(Cargo::FluxShares, shares, &fill_shares, &mut |batches, shares| {
            let portion = memory.portion(shape, output, &mut []).only(batches);
            portion.share_out(*tasks, &|part| pass.face_sweep(shares, part, &mut scratch.get()))
        });
        Report { stiffness: cells.stiffness.scaled(rhs.transport.slowing.recip()), ..cells.merge(faces) }
    }

    /// Brings the boundaries' values to `time`.
    fn set_time(&mut self, time: f64) {
        if !self.model.boundaries_vary {
            return;
        }
        let RightHandSide { layout, boundaries, transport, physics, .. } = &mut self.rhs;
        let close = self.model.thermometer.close;
        self.fault =
            self.fault.take().or(boundaries.set_time(time, close, &*self.model.boundary_state).err());
        if physics.is_scaled() {
            boundaries.scale(layout, close, transport.slowing, self.ranks);
        }
    }

    /// Of the state, also for the cells beyond each face.
    fn take_stock(&mut self) {
        let Self { rhs, state, stocks, halo, tasks, .. } = self;
        stocks.resize(state.len(), Node::zeroed());
        take_stock(&rhs.layout, &rhs.transport.gas.weights, state, stocks);
        let fill = |reach, nodes: &mut [_]| rhs.layout.ghost_nodes.fill(reach, *tasks, nodes, &|_| ());
        halo.overlap::<V, _>(Cargo::Nodes, stocks, &fill, &mut |_, _| Report::EMPTY);
    }

    /// Brings the transport coefficients and the boundaries to a factor of acoustic scaling.
    fn set_slowing(&mut self, factor: f64) {
        let RightHandSide { layout, boundaries, transport, physics, .. } = &mut self.rhs;
        self.scaling.factor = factor;
        transport.slowing = factor;
        transport.restore(&mut self.memory.kept, &mut self.memory.soret);
        if physics.is_scaled() {
            boundaries.scale(layout, self.model.thermometer.close, factor, self.ranks);
        }
    }

    fn own_state(&mut self) -> &mut [Node<V, S, D>] {
        &mut self.state[..self.rhs.layout.shape.own_vectors()]
    }

    /// Freezes γ anew for the next step, in the formulations that do.
    fn refreeze(&mut self) -> Report {
        let thermometer = &self.model.thermometer;
        let Some(frozen) = &thermometer.frozen else { return Report::EMPTY };
        let all = self.memory.portion(&self.rhs.layout.shape, &mut self.state, &mut []);
        all.share_out(self.tasks, &|part| {
            let mut report = track_pressure(part.nodes, &mut [], Scaling::default());
            frozen.refresh(part.nodes, part.gammas);
            thermometer.complete(part.shape, part.batches.start, part.nodes, part.gammas, &mut report);
            report
        })
    }
}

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
        let of_batch =
            |effort: &mut f64| std::iter::repeat_n(std::mem::take(effort) / node_steps as f64, V::WIDTH);
        self.memory.efforts.iter_mut().flat_map(of_batch).take(shape.cells).collect()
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

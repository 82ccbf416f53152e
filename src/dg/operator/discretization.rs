//! A scheme on one mesh and partition.

use std::sync::Arc;

use ignidg_input::Result;

use super::model::Model;
use super::reactions::Reactions;
use super::solution::Memory;
use super::sweeps::{Base, Pass, Scratch, track_pressure};
use crate::dg::clock::{Clock, Phase, PhaseTimes};
use crate::dg::interface::{BoundaryState, Discretization, Origin, Scheme, Stage};
use crate::dg::layout::{Cargo, Domain, Halo, Layout};
use crate::dg::record::Record;
use crate::dg::report::Report;
use crate::dg::rhs::{Boundaries, Evaluation, RightHandSide, Sources, Terms};
use crate::mesh::Mesh;
use crate::parallel::{PerThread, Ranks};
use crate::physics::state::{Conserved, Node};
use crate::simd::{Lanes, Packed};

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
    /// The state at the start of the step, which survives a failed attempt.
    state: Vec<Node<V, S, D>>,
    /// The results of the last pass and of the one before.
    output: Vec<Node<V, S, D>>,
    previous: Vec<Node<V, S, D>>,
    shares: Vec<Conserved<V, S, D>>,
    memory: Memory<V, S, D>,
    halo: Halo,
    ranks: Ranks,
    scratch: PerThread<Scratch<V, S, D>>,
    tasks: usize,
    /// Of the ghost nodes of a hanging face.
    ghost_weights: Vec<f64>,
    /// The sweeps of the chemistry that the memory has counted the work of.
    counted_sweeps: usize,
}

/// What a pass makes.
#[derive(Clone, Copy)]
enum Goal {
    /// L of the state.
    Rates,
    Stage(Stage),
}

impl<V: Lanes, const S: usize, const D: usize> Scheme for Model<V, S, D> {
    fn discretize(
        self: Arc<Self>,
        domain: &Domain<'_>,
        boundary_state: &mut BoundaryState<'_>,
    ) -> Result<Box<dyn Discretization>> {
        let layout = Layout::new(domain)?;
        let shape = layout.shape;
        let rhs = RightHandSide {
            boundaries: Boundaries::new(domain, &layout, self.thermometer.close, boundary_state)?,
            layout,
            transport: self.transport,
            physics: self.physics,
            step_limit: self.step_limit,
        };
        let scratch = || Scratch {
            workspace: rhs.workspace(),
            reactor: self.reactions.as_ref().map(Reactions::reactor),
            clock: Clock::new(self.timed),
        };
        let nodes = || vec![Node::zeroed(); shape.node_vectors()];
        let cost = if self.physics.viscous || self.physics.reactions { 3 } else { 1 };
        let values = shape.own_vectors() * Conserved::<V, S, D>::FIELDS * cost;
        let most_tasks = if self.threads > 1 { TASKS_PER_THREAD * self.threads } else { 1 };
        Ok(Box::new(Operator {
            sources: self.source.clone().map(|source| Sources::new(source, domain, &rhs.layout)),
            state: nodes(),
            output: nodes(),
            previous: nodes(),
            shares: vec![Conserved::zeroed(); shape.share_vectors()],
            memory: Memory::new(
                &shape,
                self.physics,
                domain.ranks.count > 1 && matches!(domain.mesh, Mesh::Refined(_)),
            ),
            ghost_weights: rhs.layout.face_weights.repeat(shape.parts_per_face),
            counted_sweeps: 0,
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
    fn pass(&mut self, goal: Goal, time: f64, evaluation: Evaluation) -> Report {
        let Self {
            model,
            rhs,
            sources,
            state,
            output,
            previous,
            shares,
            memory,
            halo,
            scratch,
            tasks,
            ghost_weights,
            ..
        } = self;
        std::mem::swap(output, previous);
        let (input, base) = match goal {
            Goal::Rates => (state, Base::Zero),
            Goal::Stage(Stage { index: 0, .. }) => (state, Base::Input),
            Goal::Stage(stage) => (previous, Base::Between { start: state, weight: stage.blend }),
        };
        let mut sources = sources.as_mut().filter(|_| evaluation.terms.sources);
        if let Some(sources) = &mut sources {
            sources.update(&rhs.layout, time, input);
        }
        let is_last = !matches!(goal, Goal::Stage(Stage { is_last: false, .. }));
        let pass = Pass { model, rhs, sources: sources.as_deref(), evaluation, base, is_last };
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
        cells.merge(faces)
    }

    /// Freezes γ anew for the next step, in the formulations that do.
    fn refreeze(&mut self) -> Report {
        let thermometer = &self.model.thermometer;
        let Some(frozen) = &thermometer.frozen else { return Report::EMPTY };
        let all = self.memory.portion(&self.rhs.layout.shape, &mut self.state, &mut []);
        all.share_out(self.tasks, &|part| {
            let mut report = track_pressure(part.nodes, &mut []);
            frozen.refresh(part.nodes, part.gammas);
            thermometer.complete(part.shape, part.batches.start, part.nodes, part.gammas, &mut report);
            report
        })
    }
}

impl<V: Lanes, const S: usize, const D: usize> Discretization for Operator<V, S, D> {
    fn stage(&mut self, stage: Stage, outflow: &mut [f64]) -> Report {
        let Stage { time, dt, terms, .. } = stage;
        let elapsed = stage.weight * dt;
        let report =
            self.pass(Goal::Stage(stage), time, Evaluation { terms, factor: stage.blend * dt, dt, elapsed });
        self.rhs.boundaries.add_outflow(&self.rhs.layout, &self.shares, elapsed, outflow);
        if let Some(sources) = self.sources.as_ref().filter(|_| terms.sources) {
            sources.add_outflow(elapsed, outflow);
        }
        report
    }

    fn accept(&mut self, dt: f64) -> Report {
        std::mem::swap(&mut self.state, &mut self.output);
        self.rhs.boundaries.advance(&self.rhs.layout, &self.state, dt);
        self.refreeze()
    }

    fn evaluate(&mut self, time: f64, terms: Terms, rates: &mut [f64]) -> Report {
        let report =
            self.pass(Goal::Rates, time, Evaluation { terms, factor: 1.0, dt: INSTANT, elapsed: 0.0 });
        let count = self.rhs.layout.shape.nodes_per_cell;
        for (index, rates) in rates.chunks_exact_mut(Conserved::<V, S, D>::FIELDS).enumerate() {
            let cell = index / count;
            self.output[cell / V::WIDTH * count + index % count].read_lane(cell % V::WIDTH, rates);
        }
        report
    }

    fn react(&mut self, duration: f64) -> Report {
        let Some(reactions) = &self.model.reactions else { return Report::EMPTY };
        let close = self.model.thermometer.close;
        self.counted_sweeps += 1;
        let all = self.memory.portion(&self.rhs.layout.shape, &mut self.state, &mut []);
        all.share_out(self.tasks, &|part| {
            let Scratch { reactor: Some(reactor), clock, .. } = &mut *self.scratch.get() else {
                return Report::EMPTY;
            };
            clock.restart();
            let report = reactions.sweep(reactor, close, part, duration);
            clock.lap(Phase::Chemistry);
            report
        })
    }

    fn take_chemistry_work(&mut self) -> Vec<f64> {
        let shape = &self.rhs.layout.shape;
        let node_sweeps = std::mem::take(&mut self.counted_sweeps).max(1) * shape.nodes_per_cell * V::WIDTH;
        let of_batch =
            |effort: &mut f64| std::iter::repeat_n(std::mem::take(effort) / node_sweeps as f64, V::WIDTH);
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

    fn start(&mut self, origin: Origin) {
        if origin == Origin::Operator {
            return self.model.transport.restore(&mut self.memory.kept, &mut self.memory.soret);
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

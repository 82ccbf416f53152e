//! A scheme on one mesh and partition, and its passes over the cells.

use std::sync::Arc;

use ignidg_input::InputError;

use super::model::Model;
use super::solution::Memory;
use super::survey::track_pressure;
use super::sweeps::{Pass, Scratch};
use crate::dg::interface::Stage;
use crate::dg::layout::{Cargo, Halo};
use crate::dg::report::Report;
use crate::dg::rhs::{Evaluation, Forcing, RightHandSide, Sources, Terms};
use crate::dg::stabilization::Stocks;
use crate::parallel::{PerThread, Ranks};
use crate::physics::scaling::Scaling;
use crate::physics::state::{Conserved, Node};
use crate::simd::Lanes;

pub(super) struct Operator<V: Lanes, const S: usize, const D: usize> {
    pub model: Arc<Model<V, S, D>>,
    pub rhs: RightHandSide<V, S, D>,
    pub sources: Option<Sources<V, S, D>>,
    pub forcing: Option<Forcing<V, D>>,
    pub fault: Option<InputError>,
    pub scaling: Scaling,
    /// The state at the start of the step, which survives a failed attempt.
    pub state: Vec<Node<V, S, D>>,
    /// The result of the last pass.
    pub output: Vec<Node<V, S, D>>,
    /// The state before a step of several parts. It is empty until such a step.
    pub saved: Vec<Node<V, S, D>>,
    pub stocks: Stocks<V, S, D>,
    pub shares: Vec<Conserved<V, S, D>>,
    pub memory: Memory<V, S, D>,
    pub halo: Halo,
    pub ranks: Ranks,
    pub scratch: PerThread<Scratch<V, S, D>>,
    pub tasks: usize,
    /// Of the ghost nodes of a hanging face.
    pub ghost_weights: Vec<f64>,
    /// The steps in which the memory has counted the chemistry's work.
    pub counted_steps: usize,
}

impl<V: Lanes, const S: usize, const D: usize> Operator<V, S, D> {
    /// Both sweeps of the right-hand side, into `output`.
    pub fn pass(&mut self, stage: Option<Stage>, time: f64, evaluation: Evaluation) -> Report {
        self.set_time(time);
        let scaling = self.scaling;
        let Self {
            model,
            rhs,
            sources,
            forcing,
            state,
            output,
            stocks,
            shares,
            memory,
            halo,
            scratch,
            tasks,
            ghost_weights,
            ..
        } = self;
        let is_first = stage.is_none_or(|stage| stage.index == 0);
        let mut sources = sources.as_mut().filter(|_| evaluation.terms.sources);
        if let Some(sources) = &mut sources {
            sources.update(&rhs.layout, time, rhs.transport.slowing, if is_first { state } else { output });
        }
        let stocks =
            stage.filter(|stage| stage.terms == Terms::DIFFUSION && rhs.physics.stabilized).map(|_| &*stocks);
        let forcing = forcing.as_ref().filter(|_| evaluation.terms.sources);
        let pass =
            Pass { model, rhs, scaling, forcing, sources: sources.as_deref(), stocks, evaluation, stage };
        let shape = &rhs.layout.shape;

        let fill_nodes = |reach, nodes: &mut [_]| {
            rhs.layout
                .ghost_nodes
                .fill(reach, *tasks, nodes, &|ghosts| model.admit_nodes(ghost_weights, ghosts))
        };
        let fill_shares =
            |reach, shares: &mut [_]| rhs.layout.ghost_shares.fill(reach, *tasks, shares, &|_| ());
        let (input, start) = if is_first { (&mut *state, None) } else { (&mut *output, Some(&state[..])) };
        let cells = halo.overlap(Cargo::Nodes, input, &fill_nodes, &mut |packs, input| {
            let portion = memory.portion(shape, &mut [], shares).only(packs);
            portion.share_out(*tasks, &|part| pass.cell_sweep(start, input, part, &mut scratch.get()))
        });
        let faces = halo.overlap(Cargo::FluxShares, shares, &fill_shares, &mut |packs, shares| {
            let portion = memory.portion(shape, output, &mut []).only(packs);
            portion.share_out(*tasks, &|part| pass.face_sweep(state, shares, part, &mut scratch.get()))
        });
        Report { stiffness: cells.stiffness.scaled(rhs.transport.slowing.recip()), ..cells.merge(faces) }
    }

    /// Brings the boundaries' values to `time`.
    pub fn set_time(&mut self, time: f64) {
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
    pub fn take_stock(&mut self) {
        let Self { rhs, state, output, stocks, halo, tasks, .. } = self;
        stocks.take(&rhs.layout, &rhs.transport.gas.molar_masses, state);
        let fill = |reach, nodes: &mut [_]| rhs.layout.ghost_nodes.fill(reach, *tasks, nodes, &|_| ());
        stocks.complete(output, |nodes| {
            _ = halo.overlap::<V, _>(Cargo::Nodes, nodes, &fill, &mut |_, _| Report::EMPTY)
        });
    }

    /// Brings the transport coefficients and the boundaries to a factor of acoustic scaling.
    pub fn set_slowing(&mut self, factor: f64) {
        let RightHandSide { layout, boundaries, transport, physics, .. } = &mut self.rhs;
        self.scaling.factor = factor;
        transport.slowing = factor;
        self.memory.restore_transport(&layout.shape, transport);
        if physics.is_scaled() {
            boundaries.scale(layout, self.model.thermometer.close, factor, self.ranks);
        }
    }

    pub fn own_state(&mut self) -> &mut [Node<V, S, D>] {
        &mut self.state[..self.rhs.layout.shape.own_vectors()]
    }

    /// Freezes γ anew for the next step, in the formulations that do.
    pub fn refreeze(&mut self) -> Report {
        let thermometer = &self.model.thermometer;
        let Some(frozen) = &thermometer.frozen else { return Report::EMPTY };
        let all = self.memory.portion(&self.rhs.layout.shape, &mut self.state, &mut []);
        all.share_out(self.tasks, &|part| {
            let mut report = track_pressure(part.nodes, &mut [], Scaling::default());
            frozen.refresh(part.nodes, part.gammas);
            thermometer.complete(part.shape, part.packs.start, part.nodes, part.gammas, &mut report);
            report
        })
    }
}

//! The sweeps of a step over some batches, each as a list of phases.

use mech_codegen::GAS_CONSTANT;

use super::clock::{Clock, Phase};
use super::layout::{Layout, Metric};
use super::portion::{Portion, part};
use super::tensor::{FaceFluxes, for_degree};
use super::volume::track_pressure;
use super::{Basis, NodeIndex, Report, Stage, StepLimit};
use crate::chemistry::{InertGas, Reactor};
use crate::gas::{GasKernels, Transport};
use crate::physics::Physics;
use crate::physics::diffusion::Primitive;
use crate::physics::frozen::Frozen;
use crate::physics::state::{Closure, Conserved, Node};
use crate::simd::{Lanes, Mask, Packed, no_lanes, vectorized};

/// Concentrations below this, in kmol/m³ (one molecule in 1e23 m³), are set to zero. The tails that
/// diffusion spreads would otherwise reach subnormal numbers, which many processors compute slowly.
const UNDERFLOW: f64 = 1e-50;
/// A block's work space should fit in the first-level cache.
const BLOCK_BYTES: usize = 28_000;

/// What the sweeps read and never change.
pub(super) struct Scheme<V: Lanes, const S: usize, const D: usize> {
    pub layout: Layout<V, D>,
    pub basis: Basis,
    pub node_weights: Vec<f64>,
    pub physics: Physics,
    pub step_limit: StepLimit,
    pub transport_tolerance: f64,
    pub gas: GasKernels<V, S>,
    pub inert: Option<InertGas<V, S>>,
    pub close: Closure<V, S, D>,
    pub frozen: Option<Frozen<V, S>>,
    /// u of each species at the limiter's lowest temperature.
    pub coldest_energies: [V; S],
    /// The prescribed state at each node of each boundary face.
    pub given: Vec<Node<V, S, D>>,
    /// The source at each node, or nothing.
    pub sources: Vec<Conserved<V, S, D>>,
}

/// A few batches that pass through the phases together.
pub(super) struct Block<'a, V, const S: usize, const D: usize> {
    pub first: usize,
    pub stage: Stage,
    /// The last stage's result, in the block and on the whole rank.
    pub input: &'a [Node<V, S, D>],
    pub everywhere: &'a [Node<V, S, D>],
    /// The state at the start of the step.
    pub start: &'a [Node<V, S, D>],
    pub metrics: &'a [Metric<V, D>],
}

/// The viscous terms' values at the nodes of a block, and the jumps at its face nodes.
pub(super) struct Viscous<V, const S: usize, const D: usize> {
    pub primitives: Vec<Primitive<V, S, D>>,
    pub transport: Vec<Transport<V, S>>,
    pub slopes: Vec<[Primitive<V, S, D>; D]>,
    pub jumps: Vec<Primitive<V, S, D>>,
}

/// One thread's work space.
pub(super) struct Scratch<V: Lanes, const S: usize, const D: usize> {
    block_batches: usize,
    fluxes: Vec<[Conserved<V, S, D>; D]>,
    scales: Vec<V>,
    viscous: Option<Viscous<V, S, D>>,
    reactor: Option<Reactor<V, S>>,
    pub clock: Clock,
}

impl<V: Lanes, const S: usize, const D: usize> Scheme<V, S, D> {
    pub fn scratch(&self, reactor: Option<Reactor<V, S>>, timed: bool) -> Scratch<V, S, D> {
        let shape = self.layout.shape;
        let states_per_node = if self.physics.viscous { 7 + 2 * D } else { 4 + D };
        let block_batches =
            (BLOCK_BYTES / (states_per_node * size_of::<Conserved<V, S, D>>() * shape.nodes_per_cell)).max(1);
        let nodes = block_batches * shape.nodes_per_cell;
        let viscous = self.physics.viscous.then(|| Viscous {
            primitives: vec![Primitive::zeroed(); nodes],
            transport: vec![Transport::zeroed(); nodes],
            slopes: vec![[Primitive::zeroed(); D]; nodes],
            jumps: vec![Primitive::zeroed(); block_batches * shape.face_nodes_per_cell],
        });
        let fluxes = vec![[Conserved::zeroed(); D]; nodes];
        let scales = vec![V::zero(); nodes];
        Scratch { block_batches, fluxes, scales, viscous, reactor, clock: Clock::new(timed) }
    }

    /// The first sweep of a stage: all terms but the fluxes through the faces, which it leaves in `shares`.
    pub fn flux_sweep(
        &self,
        stage: Stage,
        [start, input]: [&[Node<V, S, D>]; 2],
        out: Portion<'_, V, S, D>,
        scratch: &mut Scratch<V, S, D>,
    ) -> Report {
        let Scratch { block_batches, fluxes, scales, viscous, clock, .. } = scratch;
        let shape = self.layout.shape;
        let basis = &self.basis;
        let mut report = Report::EMPTY;
        clock.restart();
        for offset in (0..out.batches.len()).step_by(*block_batches) {
            let within = offset..out.batches.len().min(offset + *block_batches);
            let first = out.batches.start + offset;
            let range = first * shape.nodes_per_cell..(first + within.len()) * shape.nodes_per_cell;
            let metrics = &self.layout.metrics[range.clone()];
            let block = &Block {
                first,
                stage,
                input: &input[range.clone()],
                everywhere: input,
                start: &start[range],
                metrics,
            };
            let nodes = part(out.nodes, &within, shape.nodes_per_cell);
            let blends = part(out.blends, &within, 1);

            if let Some(viscous) = viscous {
                self.evaluate_transport(block.input, part(out.kept, &within, shape.nodes_per_cell), viscous);
                clock.lap(Phase::Transport);
                for_degree!(
                    basis,
                    differentiate::<V, _, D>(basis, &viscous.primitives[..nodes.len()], &mut viscous.slopes)
                );
                clock.lap(Phase::Gradients);
            }
            self.face_shares(
                block,
                viscous.as_mut(),
                part(out.shares, &within, shape.face_nodes_per_cell),
                blends,
            );
            clock.lap(Phase::Faces);
            if let Some(viscous) = viscous {
                for_degree!(
                    basis,
                    lift_jumps::<V, _, D>(basis, &viscous.jumps, &mut viscous.slopes[..nodes.len()])
                );
                clock.lap(Phase::Gradients);
            }
            self.volume_fluxes(block, viscous.as_ref(), fluxes);
            self.combine_stages(block, blends, scales, nodes);
            for_degree!(basis, add_divergence::<V, S, D>(basis, fluxes, scales, nodes));
            if stage.index == 0 {
                report = report
                    .merge(track_pressure(block.input, part(out.scalars, &within, shape.nodes_per_cell)));
            }
            if stage.is_last {
                report.rate = report.rate.max(self.step_rate(block, viscous.as_ref(), blends));
            }
            clock.lap(Phase::Volume);
            if self.physics.stabilized {
                report.blended_cells += self.add_subcell_fluxes(block, blends, fluxes, nodes);
                clock.lap(Phase::Subcells);
            }
        }
        report
    }

    /// The second sweep of a stage: the face fluxes, the limiter and the temperature.
    pub fn update_sweep(
        &self,
        stage: Stage,
        all_shares: &[Conserved<V, S, D>],
        out: Portion<'_, V, S, D>,
        scratch: &mut Scratch<V, S, D>,
    ) -> Report {
        let layout = &self.layout;
        let shape = self.layout.shape;
        let clock = &mut scratch.clock;
        let mut report = Report::EMPTY;
        let block_batches = 2 * scratch.block_batches;
        clock.restart();
        for offset in (0..out.batches.len()).step_by(block_batches) {
            let within = offset..out.batches.len().min(offset + block_batches);
            let first = out.batches.start + offset;
            let nodes = part(out.nodes, &within, shape.nodes_per_cell);
            let fluxes = FaceFluxes {
                all_shares,
                own_shares: &all_shares[first * shape.face_nodes_per_cell..],
                faces: &layout.faces[first * 2 * D..],
                face_nodes: &layout.face_nodes[first * shape.face_nodes_per_cell..],
                metrics: &layout.metrics[first * shape.nodes_per_cell..],
                blends: &out.blends[offset..],
                two_sided: self.physics.viscous || (D > 1 && self.physics.stabilized),
            };
            for_degree!(
                self.basis,
                subtract_face_fluxes::<V, S, D>(&self.basis, &fluxes, stage.blend * stage.dt, nodes)
            );
            if stage.is_last {
                flush_underflow(nodes);
            }
            clock.lap(Phase::Lifting);
            if self.physics.stabilized {
                self.limit_batches(first, nodes, &mut report);
                clock.lap(Phase::Limiter);
            }
            self.close_batches(first, nodes, part(out.scalars, &within, shape.nodes_per_cell), &mut report);
            clock.lap(Phase::Temperature);
        }
        report
    }

    /// Advances the chemistry at every node.
    pub fn reaction_sweep(
        &self,
        duration: f64,
        out: Portion<'_, V, S, D>,
        scratch: &mut Scratch<V, S, D>,
    ) -> Report {
        let clock = &mut scratch.clock;
        let mut report = Report::EMPTY;
        let Some(reactor) = &mut scratch.reactor else { return report };
        clock.restart();
        let integrator = &mut *reactor;
        let found = &mut report;
        let first = out.batches.start;
        vectorized!(V, {
            for (n, node) in out.nodes.iter_mut().enumerate() {
                let idle = match &self.inert {
                    Some(inert) => inert.lanes(node.temperature, &node.state.species),
                    None => no_lanes::<V>(),
                };
                if idle.all() {
                    continue;
                }
                let before = if idle.any() { Some(*node) } else { None };
                let energy = node.state.internal_energy(node.volume) * GAS_CONSTANT.recip();
                let failed = integrator.advance(
                    &mut node.state.species,
                    &mut node.temperature,
                    energy,
                    duration,
                    !idle,
                );
                let extra_iterations = (self.close)(std::slice::from_mut(node)).unwrap_or(0);
                found.work.newton_iterations += extra_iterations + (!idle).count();
                if let Some(before) = &before {
                    node.replace(idle, before);
                }
                self.note_failure(first, n, failed | !node.is_physical(), found);
            }
        });
        clock.lap(Phase::Chemistry);
        report.merge(Report { work: reactor.take_work(), ..Report::EMPTY })
    }

    /// Freezes γ anew for the next step.
    pub fn refresh_sweep(&self, out: Portion<'_, V, S, D>) -> Report {
        let mut report = track_pressure(out.nodes, &mut []);
        self.frozen.iter().for_each(|frozen| frozen.refresh(out.nodes, out.scalars));
        self.close_batches(out.batches.start, out.nodes, out.scalars, &mut report);
        report
    }

    fn limit_batches(&self, first: usize, nodes: &mut [Node<V, S, D>], report: &mut Report) {
        vectorized!(V, {
            let shape = self.layout.shape;
            let count = self.layout.shape.nodes_per_cell;
            for (nodes, batch) in nodes.chunks_exact_mut(count).zip(first..) {
                if let Some(limited) = self.limit(nodes, &self.layout.metrics[batch * count..]) {
                    report.limited_cells += (limited.changed & shape.real_lanes::<V>(batch)).count();
                    self.note_failure(batch, 0, limited.failed, report);
                }
            }
        })
    }

    /// Completes the nodes from batch `first` on, and notes any that is not physical.
    pub fn close_batches(
        &self,
        first: usize,
        nodes: &mut [Node<V, S, D>],
        gammas: &[V],
        report: &mut Report,
    ) {
        let iterations = match &self.frozen {
            Some(frozen) => frozen.close(nodes, gammas).then_some(0),
            None => (self.close)(nodes).map(|extra| extra + (V::WIDTH * nodes.len()) as u64),
        };
        report.work.newton_iterations += iterations.unwrap_or(0);
        if iterations.is_none() {
            nodes
                .iter()
                .enumerate()
                .for_each(|(n, node)| self.note_failure(first, n, !node.is_physical(), report));
        }
    }

    /// `n` counts nodes from the start of batch `first`.
    #[inline(always)]
    fn note_failure(&self, first: usize, n: usize, lanes: V::Mask, report: &mut Report) {
        if lanes.any() {
            let shape = self.layout.shape;
            let cell =
                shape.cell::<V>(first + n / shape.nodes_per_cell, lanes.bits().trailing_zeros() as usize);
            report.failure =
                report.failure.into_iter().chain([NodeIndex { cell, node: n % shape.nodes_per_cell }]).min();
        }
    }
}

fn flush_underflow<V: Lanes, const S: usize, const D: usize>(nodes: &mut [Node<V, S, D>]) {
    vectorized!(V, {
        for node in nodes {
            for c in &mut node.state.species {
                *c = c.only(!c.abs().below(UNDERFLOW));
            }
        }
    })
}

//! The two sweeps of the right-hand side, fused with what a Runge-Kutta stage does before and after them.

use super::model::Model;
use super::portion::Portion;
use crate::chemistry::Reactor;
use crate::dg::clock::{Clock, Phase};
use crate::dg::layout::{Block, of_batches};
use crate::dg::report::Report;
use crate::dg::rhs::{Evaluation, Outputs, RightHandSide, Sources, Workspace};
use crate::physics::state::{Conserved, Node};
use crate::simd::{Extremes, Lanes, Packed, largest_lane, vectorized};

/// Concentrations below this, in kmol/m³ (one molecule in 1e23 m³), are set to zero. The tails that
/// diffusion spreads would otherwise reach subnormal numbers, which many processors compute slowly.
const UNDERFLOW: f64 = 1e-50;

/// One thread's work space.
pub(super) struct Scratch<V: Lanes, const S: usize, const D: usize> {
    pub workspace: Workspace<V, S, D>,
    pub reactor: Option<Reactor<V, S>>,
    pub clock: Clock,
}

/// What the right-hand side is added to.
#[derive(Clone, Copy)]
pub(super) enum Base<'a, V, const S: usize, const D: usize> {
    /// The result is L itself, and no state.
    Zero,
    /// The input, which is the state at the start of the step.
    Input,
    /// `start` + `weight` (input − `start`).
    Between { start: &'a [Node<V, S, D>], weight: f64 },
}

/// One pass of both sweeps over the cells.
pub(super) struct Pass<'a, V: Lanes, const S: usize, const D: usize> {
    pub model: &'a Model<V, S, D>,
    pub rhs: &'a RightHandSide<V, S, D>,
    pub sources: Option<&'a Sources<V, S, D>>,
    pub evaluation: Evaluation,
    pub base: Base<'a, V, S, D>,
    /// Whether this pass ends a step, and so measures the next one.
    pub is_last: bool,
}

impl<V: Lanes, const S: usize, const D: usize> Pass<'_, V, S, D> {
    pub fn cell_sweep(
        &self,
        input: &[Node<V, S, D>],
        mut portion: Portion<'_, V, S, D>,
        Scratch { workspace, clock, .. }: &mut Scratch<V, S, D>,
    ) -> Report {
        let mut report = Report::EMPTY;
        clock.restart();
        while let Some(part) = portion.next_block(workspace.block_batches) {
            let Portion { shape, batches, nodes, shares, kept, soret, blends, peaks, .. } = part;
            let block = &Block::new(&self.rhs.layout, batches, input);
            self.write_base(block, nodes);
            if let Some(sources) = self.sources {
                sources.add_to(block.batches.start * shape.nodes_per_cell, self.evaluation.factor, nodes);
            }
            if !matches!(self.base, Base::Between { .. }) {
                report = report.merge(track_pressure(block.nodes, peaks));
            }
            clock.lap(Phase::Volume);
            let out = Outputs { nodes, shares, kept, soret, blends };
            report.blended_cells += self.rhs.add_cell_terms(block, self.evaluation, out, workspace, clock);
            if self.is_last {
                report.rate = report.rate.max(self.rhs.step_limit.rate(
                    self.rhs.physics.diffusion,
                    block,
                    kept,
                    blends,
                ));
                clock.lap(Phase::Volume);
            }
        }
        report
    }

    pub fn face_sweep(
        &self,
        shares: &[Conserved<V, S, D>],
        mut portion: Portion<'_, V, S, D>,
        Scratch { workspace, clock, .. }: &mut Scratch<V, S, D>,
    ) -> Report {
        let mut report = Report::EMPTY;
        clock.restart();
        while let Some(part) = portion.next_block(2 * workspace.block_batches) {
            self.rhs.add_face_terms(
                part.batches.start,
                self.evaluation.factor,
                shares,
                part.blends,
                part.nodes,
            );
            clock.lap(Phase::Lifting);
            if !matches!(self.base, Base::Zero) {
                self.finish_state(part, clock, &mut report);
            }
        }
        report
    }

    #[inline(always)]
    fn finish_state(&self, part: Portion<'_, V, S, D>, clock: &mut Clock, report: &mut Report) {
        let Portion { shape, batches, nodes, gammas, .. } = part;
        if self.is_last {
            flush_underflow(nodes);
        }
        if let Some(limiter) = &self.model.limiter {
            limiter.limit(&self.rhs.layout, batches.start, nodes, report);
            clock.lap(Phase::Limiter);
        }
        self.model.thermometer.complete(shape, batches.start, nodes, gammas, report);
        clock.lap(Phase::Temperature);
    }

    /// The input's temperature comes along, as the guess for the new one.
    fn write_base(&self, block: &Block<'_, V, S, D>, out: &mut [Node<V, S, D>]) {
        vectorized!(
            V,
            match self.base {
                Base::Zero => out.fill(Node::zeroed()),
                Base::Input => {
                    for (out, node) in out.iter_mut().zip(block.nodes) {
                        out.state = node.state;
                        out.temperature = node.temperature;
                    }
                }
                Base::Between { start, weight } => {
                    let start = of_batches(start, &block.batches, block.layout.shape.nodes_per_cell);
                    for ((out, node), start) in out.iter_mut().zip(block.nodes).zip(start) {
                        out.state.set_between(&start.state, &node.state, V::splat(weight));
                        out.temperature = node.temperature;
                    }
                }
            }
        )
    }
}

/// Raises `peaks`, if there are any, to the nodes' pressures, and reports the extremes.
pub(super) fn track_pressure<V: Lanes, const S: usize, const D: usize>(
    nodes: &[Node<V, S, D>],
    peaks: &mut [V],
) -> Report {
    vectorized!(V, {
        let mut pressures = Extremes::<V>::none();
        for node in nodes {
            pressures.include(node.pressure);
        }
        for (peak, node) in peaks.iter_mut().zip(nodes) {
            *peak = V::select(node.pressure.exceeds(peak.abs()), node.pressure, *peak);
        }
        Report { pressures: [-largest_lane(-pressures.low), largest_lane(pressures.high)], ..Report::EMPTY }
    })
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

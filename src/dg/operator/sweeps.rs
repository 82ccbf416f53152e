//! The two sweeps of the right-hand side, fused with what a Runge-Kutta stage does before and after them.

use super::model::Model;
use super::portion::Portion;
use super::survey::{dynamic_pressure, track_pressure, warming};
use crate::chemistry::Reactor;
use crate::dg::clock::{Clock, Phase};
use crate::dg::interface::Stage;
use crate::dg::layout::{Block, of_batches};
use crate::dg::report::Report;
use crate::dg::rhs::{Evaluation, Forcing, Outputs, RightHandSide, Sources, Workspace};
use crate::physics::scaling::Scaling;
use crate::physics::state::{Conserved, Node};
use crate::simd::{Lanes, Packed, vectorized};

/// Concentrations below this, in kmol/m³ (one molecule in 1e23 m³), are set to zero. The tails that
/// diffusion spreads would otherwise reach subnormal numbers, which many processors compute slowly.
const UNDERFLOW: f64 = 1e-50;

/// One thread's work space.
pub(super) struct Scratch<V: Lanes, const S: usize, const D: usize> {
    pub workspace: Workspace<V, S, D>,
    pub reactor: Option<Reactor<V, S>>,
    pub clock: Clock,
    /// For each species, the largest change by reactions and the peak.
    pub changes: [[f64; 2]; S],
}

/// What the right-hand side is added to.
#[derive(Clone, Copy)]
pub(super) enum Base<'a, V, const S: usize, const D: usize> {
    /// The result is L itself, and no state.
    Zero,
    /// The input, which is the state at the start of the step.
    Input,
    /// `start` + `blend` (input − `start`) + `recall` (what the output holds − `start`).
    Between { start: &'a [Node<V, S, D>], blend: f64, recall: f64 },
}

/// One pass of both sweeps over the cells.
pub(super) struct Pass<'a, V: Lanes, const S: usize, const D: usize> {
    pub model: &'a Model<V, S, D>,
    pub rhs: &'a RightHandSide<V, S, D>,
    pub sources: Option<&'a Sources<V, S, D>>,
    pub forcing: Option<&'a Forcing<V, D>>,
    pub stocks: &'a [Node<V, S, D>],
    pub scaling: Scaling,
    pub evaluation: Evaluation,
    pub base: Base<'a, V, S, D>,
    /// `None` if the result is L itself.
    pub stage: Option<Stage>,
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
            report = report.merge(self.survey(block, peaks));
            if let Some(forcing) = self.forcing {
                report.supplied_power +=
                    forcing.add_to(block, self.evaluation.factor, self.scaling.factor, nodes);
            }
            clock.lap(Phase::Volume);
            let out = Outputs { nodes, shares, kept, soret, blends };
            report.blended_cells +=
                self.rhs.add_cell_terms(block, self.stocks, self.evaluation, out, workspace, clock);
            if self.stage.is_none_or(|stage| stage.closes) {
                let own = self.rhs.step_limit.stiffness(self.rhs.physics.diffusion, block, kept, blends);
                report.stiffness = report.stiffness.max(own);
                clock.lap(Phase::Volume);
            }
        }
        report
    }

    /// What the step's controls need to know of the input.
    fn survey(&self, block: &Block<'_, V, S, D>, peaks: &mut [V]) -> Report {
        let physics = &self.rhs.physics;
        match (self.stage, self.base) {
            (None | Some(Stage { opens: true, .. }), _) => track_pressure(block.nodes, peaks, self.scaling),
            // The second stage starts from an Euler step.
            (Some(Stage { index: 1, dt, .. }), Base::Between { start, .. }) if physics.reactions => {
                let start = of_batches(start, &block.batches, block.layout.shape.nodes_per_cell);
                Report { warming: warming(start, block.nodes) / dt, ..Report::EMPTY }
            }
            _ => Report::EMPTY,
        }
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
                workspace,
            );
            clock.lap(Phase::Lifting);
            if let Some(stage) = self.stage {
                self.finish_state(stage, part, clock, &mut report);
            }
        }
        report
    }

    #[inline(always)]
    fn finish_state(&self, stage: Stage, part: Portion<'_, V, S, D>, clock: &mut Clock, report: &mut Report) {
        let Portion { shape, batches, nodes, gammas, .. } = part;
        if stage.closes {
            flush_underflow(nodes);
        }
        // The inner stages of diffusion alone overshoot by design.
        if let Some(limiter) = self.model.limiter.as_ref().filter(|_| stage.is_last || stage.terms.convection)
        {
            limiter.limit(&self.rhs.layout, batches.start, nodes, report);
            clock.lap(Phase::Limiter);
        }
        self.model.thermometer.complete(shape, batches.start, nodes, gammas, report);
        if stage.closes && self.rhs.physics.is_scaled() {
            let own = Report {
                dynamic_pressure: dynamic_pressure(nodes),
                ..track_pressure(nodes, &mut [], self.scaling)
            };
            *report = report.merge(own);
        }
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
                Base::Between { start, blend, recall } => {
                    let start = of_batches(start, &block.batches, block.layout.shape.nodes_per_cell);
                    for ((out, node), start) in out.iter_mut().zip(block.nodes).zip(start) {
                        combine(&mut out.state, &start.state, &node.state, blend, recall);
                        out.temperature = node.temperature;
                    }
                }
            }
        )
    }
}

/// Only differences from `start` are weighted, so that the weights sum to exactly one.
#[inline(always)]
fn combine<V: Lanes, P: Packed<V>>(out: &mut P, start: &P, input: &P, blend: f64, recall: f64) {
    if recall == 0.0 {
        return out.set_between(start, input, V::splat(blend));
    }
    for ((own, &start), &input) in out.fields_mut().iter_mut().zip(start.fields()).zip(input.fields()) {
        *own = start + (input - start).mul_add(V::splat(blend), (*own - start) * recall);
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

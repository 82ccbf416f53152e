//! The two sweeps of the right-hand side, fused with what a Runge-Kutta stage does before and after them.

use super::model::Model;
use super::portion::Portion;
use super::survey::{dynamic_pressure, track_pressure, warming};
use crate::chemistry::Reactor;
use crate::dg::clock::{Clock, Phase};
use crate::dg::interface::Stage;
use crate::dg::layout::{Block, of_packs};
use crate::dg::report::Report;
use crate::dg::rhs::{Coefficients, Evaluation, Forcing, Kept, Outputs, RightHandSide, Sources, Workspace};
use crate::dg::stabilization::Stocks;
use crate::physics::scaling::Scaling;
use crate::physics::state::{Conserved, Node};
use crate::simd::{Lanes, Packed, vectorized};

/// Concentrations below this, in kmol/m³ (one molecule in 1e23 m³), are set to zero. The tails that
/// diffusion spreads would otherwise reach subnormal numbers, which many processors compute slowly.
const UNDERFLOW: f64 = 1e-50;

/// One thread's work space.
pub(super) struct Scratch<V: Lanes, const S: usize, const D: usize> {
    pub workspace: Workspace<V, S, D>,
    /// For the transport coefficients of a block, if they are stored in single precision.
    pub widened: Vec<Kept<V, S>>,
    pub reactor: Option<Reactor<V, S>>,
    pub clock: Clock,
    /// For each species, the largest change by reactions and the peak.
    pub changes: [[f64; 2]; S],
}

/// One pass of both sweeps over the cells.
pub(super) struct Pass<'a, V: Lanes, const S: usize, const D: usize> {
    pub model: &'a Model<V, S, D>,
    pub rhs: &'a RightHandSide<V, S, D>,
    pub sources: Option<&'a Sources<V, S, D>>,
    pub forcing: Option<&'a Forcing<V, D>>,
    pub stocks: Option<&'a Stocks<V, S, D>>,
    pub scaling: Scaling,
    pub evaluation: Evaluation,
    /// `None` if the result is L itself.
    pub stage: Option<Stage>,
}

impl<V: Lanes, const S: usize, const D: usize> Pass<'_, V, S, D> {
    /// The `start` of the step is `None` if it is the input.
    pub fn cell_sweep(
        &self,
        start: Option<&[Node<V, S, D>]>,
        input: &[Node<V, S, D>],
        mut portion: Portion<'_, V, S, D>,
        Scratch { workspace, widened, clock, .. }: &mut Scratch<V, S, D>,
    ) -> Report {
        let mut report = Report::EMPTY;
        clock.restart();
        while let Some(part) = portion.next_block(workspace.block_packs) {
            let Portion { shape, packs, sums, shares, kept, single, soret, blends, peaks, .. } = part;
            let block = &Block::new(&self.rhs.layout, packs, input);
            let start = start.map(|start| of_packs(start, &block.packs, shape.nodes_per_cell));
            self.write_base(start, block.nodes, sums);
            if let Some(sources) = self.sources {
                sources.add_to(block.packs.start * shape.nodes_per_cell, self.evaluation.factor, sums);
            }
            report = report.merge(self.survey(start, block.nodes, peaks));
            if let Some(forcing) = self.forcing {
                report.supplied_power +=
                    forcing.add_to(block, self.evaluation.factor, self.scaling.factor, sums);
            }
            clock.lap(Phase::Volume);
            let coefficients = &mut Coefficients::new(kept, single, soret, widened);
            let out = Outputs { sums, shares, coefficients, blends };
            report.blended_cells +=
                self.rhs.add_cell_terms(block, self.stocks, self.evaluation, out, workspace, clock);
            if self.stage.is_none_or(|stage| stage.closes) {
                let own = self.rhs.step_limit.stiffness(
                    self.rhs.physics.diffusion,
                    block,
                    coefficients.kept,
                    blends,
                );
                report.stiffness = report.stiffness.max(own);
                clock.lap(Phase::Volume);
            }
        }
        report
    }

    /// What the step's controls need to know of the input.
    fn survey(&self, start: Option<&[Node<V, S, D>]>, input: &[Node<V, S, D>], peaks: &mut [V]) -> Report {
        let physics = &self.rhs.physics;
        match (self.stage, start) {
            (None | Some(Stage { opens: true, .. }), _) => track_pressure(input, peaks, self.scaling),
            // The second stage starts from an Euler step.
            (Some(Stage { index: 1, dt, .. }), Some(start)) if physics.reactions => {
                Report { warming: warming(start, input) / dt, ..Report::EMPTY }
            }
            _ => Report::EMPTY,
        }
    }

    /// The `start` of the step gives the first stage its guess of the temperature.
    pub fn face_sweep(
        &self,
        start: &[Node<V, S, D>],
        shares: &[Conserved<V, S, D>],
        mut portion: Portion<'_, V, S, D>,
        Scratch { workspace, clock, .. }: &mut Scratch<V, S, D>,
    ) -> Report {
        let mut report = Report::EMPTY;
        clock.restart();
        while let Some(part) = portion.next_block(2 * workspace.block_packs) {
            self.take_sums(of_packs(start, &part.packs, part.shape.nodes_per_cell), part.sums, part.nodes);
            self.rhs.add_face_terms(
                part.packs.start,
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
        let Portion { shape, packs, nodes, gammas, .. } = part;
        if stage.closes {
            flush_underflow(nodes);
        }
        // The inner stages of diffusion alone overshoot by design.
        if let Some(limiter) = self.model.limiter.as_ref().filter(|_| stage.is_last || stage.terms.convection)
        {
            limiter.limit(&self.rhs.layout, packs.start, nodes, report);
            clock.lap(Phase::Limiter);
        }
        self.model.thermometer.complete(shape, packs.start, nodes, gammas, report);
        if stage.closes && self.rhs.physics.is_scaled() {
            let own = Report {
                dynamic_pressure: dynamic_pressure(nodes),
                ..track_pressure(nodes, &mut [], self.scaling)
            };
            *report = report.merge(own);
        }
        clock.lap(Phase::Temperature);
    }

    /// What the right-hand side is added to. The sums still hold the input of the stage before, if that is to be recalled.
    fn write_base(
        &self,
        start: Option<&[Node<V, S, D>]>,
        input: &[Node<V, S, D>],
        sums: &mut [Conserved<V, S, D>],
    ) {
        vectorized!(
            V,
            match (self.stage, start) {
                (None, _) => sums.fill(Conserved::zeroed()),
                (Some(_), None) => {
                    for (sum, node) in sums.iter_mut().zip(input) {
                        sum.assign(&node.state);
                    }
                }
                (Some(Stage { blend, recall, .. }), Some(start)) => {
                    for ((sum, node), start) in sums.iter_mut().zip(input).zip(start) {
                        combine(sum, &start.state, &node.state, blend, recall);
                    }
                }
            }
        )
    }

    /// Puts the sums in the place of a later stage's input, which is then no longer needed but to be recalled.
    fn take_sums(
        &self,
        start: &[Node<V, S, D>],
        sums: &mut [Conserved<V, S, D>],
        nodes: &mut [Node<V, S, D>],
    ) {
        let is_first = self.stage.is_none_or(|stage| stage.index == 0);
        let is_recalled = self.stage.is_some_and(|stage| !stage.terms.convection);
        vectorized!(V, {
            for ((node, sum), start) in nodes.iter_mut().zip(sums).zip(start) {
                if is_first {
                    node.temperature = start.temperature;
                }
                match is_recalled {
                    true => std::mem::swap(&mut node.state, sum),
                    false => node.state.assign(sum),
                }
            }
        })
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

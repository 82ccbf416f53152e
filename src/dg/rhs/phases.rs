//! Each sweep of the right-hand side, as the list of its phases.

use super::boundaries::Boundaries;
use super::curvature::{add_radial_terms, restore_totals, set_spreading, write_totals};
use super::divergence::add_divergence;
use super::evaluation::{Evaluation, Inputs};
use super::faces::Faces;
use super::gradients::Gradients;
use super::lifting::{FaceFluxes, subtract_face_fluxes, subtract_outflow};
use super::step_limit::StepLimit;
use super::transport::{Coefficients, TransportModel};
use super::volume::volume_fluxes;
use crate::dg::clock::{Clock, Phase};
use crate::dg::layout::{Block, Layout, MOST_BLOCK_PACKS};
use crate::dg::reference::for_degree;
use crate::dg::stabilization::{Blend, Stocks, Subcells, remove_aliasing};
use crate::physics::Physics;
use crate::physics::state::{Conserved, Node};
use crate::simd::{Lanes, Packed};

/// A block's work space should fit in the first-level cache.
const BLOCK_BYTES: usize = 28_000;

/// What the sweeps read and never change.
pub(in crate::dg) struct RightHandSide<V: Lanes, const S: usize, const D: usize> {
    pub layout: Layout<V, D>,
    pub boundaries: Boundaries<V, S, D>,
    pub transport: TransportModel<V, S>,
    pub physics: Physics,
    pub step_limit: StepLimit,
}

/// What the first sweep writes for one block.
pub(in crate::dg) struct Outputs<'a, 'b, V: Lanes, const S: usize, const D: usize> {
    /// L is added to these.
    pub sums: &'a mut [Conserved<V, S, D>],
    pub shares: &'a mut [Conserved<V, S, D>],
    pub coefficients: &'a mut Coefficients<'b, V, S>,
    pub blends: &'a mut [Blend<V>],
}

/// One thread's room for a block.
pub(in crate::dg) struct Workspace<V, const S: usize, const D: usize> {
    pub block_packs: usize,
    fluxes: Vec<[Conserved<V, S, D>; D]>,
    gradients: Gradients<V, S, D>,
    /// Of each pack, on a mesh with a radius.
    totals: Vec<Conserved<V, S, D>>,
}

impl<V: Lanes, const S: usize, const D: usize> RightHandSide<V, S, D> {
    #[inline(always)]
    fn is_curved(&self) -> bool {
        D < 3 && self.layout.radii.is_curved()
    }

    pub fn workspace(&self) -> Workspace<V, S, D> {
        let shape = &self.layout.shape;
        let states_per_node = if self.physics.viscous { 7 + 2 * D } else { 4 + D };
        let pack_bytes = states_per_node * size_of::<Conserved<V, S, D>>() * shape.nodes_per_cell;
        let block_packs = (BLOCK_BYTES / pack_bytes).clamp(1, MOST_BLOCK_PACKS);
        Workspace {
            block_packs,
            totals: vec![Conserved::zeroed(); 2 * block_packs],
            fluxes: vec![[Conserved::zeroed(); D]; block_packs * shape.nodes_per_cell],
            gradients: Gradients::new(shape, if self.physics.viscous { block_packs } else { 0 }),
        }
    }

    /// The first sweep: all terms but the fluxes through the faces, which it leaves in the shares.
    /// Returns the number of cells that were blended with subcells.
    pub fn add_cell_terms(
        &self,
        block: &Block<'_, V, S, D>,
        stocks: Option<&Stocks<V, S, D>>,
        evaluation: Evaluation,
        out: Outputs<'_, '_, V, S, D>,
        Workspace { fluxes, gradients, totals, .. }: &mut Workspace<V, S, D>,
        clock: &mut Clock,
    ) -> u64 {
        let Evaluation { terms, factor, .. } = evaluation;
        let basis = &self.layout.basis;
        let gas = &self.transport.gas;
        let diffusion = self.physics.viscous && terms.diffusion;
        if diffusion {
            gradients.set_variables(gas, block.nodes);
            self.transport.refresh(&gradients.primitives, out.coefficients);
            clock.lap(Phase::Transport);
        }
        let inputs = &Inputs {
            block,
            evaluation,
            physics: self.physics,
            molar_masses: &gas.molar_masses,
            kept: out.coefficients.kept,
            soret: out.coefficients.soret,
            stocks,
        };
        if diffusion {
            gradients.differentiate(basis, block.nodes.len());
            if self.is_curved() {
                set_spreading(block, gradients);
            }
            clock.lap(Phase::Gradients);
        }
        let faces = Faces { inputs, boundaries: &self.boundaries };
        faces.write_shares(diffusion.then_some(&mut *gradients), out.shares, out.blends);
        clock.lap(Phase::Faces);
        if diffusion {
            gradients.lift_jumps(basis, block.nodes.len());
            clock.lap(Phase::Gradients);
        }
        if self.is_curved() {
            write_totals(&self.layout, block.packs.start, out.sums, totals);
        }
        volume_fluxes(inputs, diffusion.then_some(&*gradients), fluxes);
        for_degree!(basis, add_divergence::<V, S, D>(block, fluxes, out.blends, factor, out.sums));
        clock.lap(Phase::Volume);
        let blended =
            if self.physics.stabilized { stabilize(inputs, fluxes, out.blends, out.sums) } else { 0 };
        clock.lap(Phase::Subcells);
        if self.is_curved() {
            add_radial_terms(inputs, diffusion.then_some(&*gradients), fluxes, out.sums);
            restore_totals(&self.layout, block.packs.start, out.sums, totals);
            clock.lap(Phase::Volume);
        }
        blended
    }

    /// The second sweep, for the packs from `first` on: the fluxes through the faces.
    pub fn add_face_terms(
        &self,
        first: usize,
        factor: f64,
        shares: &[Conserved<V, S, D>],
        blends: &[Blend<V>],
        out: &mut [Node<V, S, D>],
        Workspace { totals, .. }: &mut Workspace<V, S, D>,
    ) {
        let two_sided = self.physics.viscous || self.physics.stabilized;
        let fluxes = FaceFluxes { layout: &self.layout, shares, two_sided };
        if self.is_curved() {
            write_totals(&self.layout, first, out, totals);
            subtract_outflow(&fluxes, first, factor, &mut totals[..blends.len()]);
        }
        for_degree!(self.layout.basis, subtract_face_fluxes::<V, S, D>(&fluxes, first, blends, factor, out));
        if self.is_curved() {
            restore_totals(&self.layout, first, out, totals);
        }
    }
}

/// Adds de-aliasing and the subcells, and returns the number of cells that were blended with those.
fn stabilize<V: Lanes, const S: usize, const D: usize>(
    inputs: &Inputs<'_, V, S, D>,
    fluxes: &[[Conserved<V, S, D>; D]],
    blends: &[Blend<V>],
    out: &mut [Conserved<V, S, D>],
) -> u64 {
    let Inputs { block, evaluation: Evaluation { terms, factor, .. }, physics, kept, .. } = *inputs;
    if terms.convection {
        remove_aliasing(
            block,
            blends,
            |node| kept.get(node).map(|kept| kept.transport.viscosity),
            factor,
            out,
        );
    }
    let diffusion = physics.viscous && terms.diffusion;
    Subcells { block, fluxes, convection: terms.convection, diffusion, factor }.add_to(blends, out)
}

//! The chemistry's sweep over the nodes.

use std::sync::{Arc, OnceLock};

use mech_codegen::GAS_CONSTANT;

use super::portion::Portion;
use crate::chemistry::{InertGas, Reactor, Sparsity, Tolerances};
use crate::dg::interface::Settings;
use crate::dg::report::Report;
use crate::gas::GasKernels;
use crate::parallel::Ranks;
use crate::physics::state::{Closure, Node};
use crate::simd::{Lanes, Mask, Packed, largest_lane, no_lanes, packed, vectorized};

/// In evaluations of the rates, with the factorisation and the solves that follow it.
const JACOBIAN_COST: u64 = 5;

pub(super) struct Reactions<V: Lanes, const S: usize> {
    gas: GasKernels<V, S>,
    tolerances: Tolerances,
    sparsity: Arc<Sparsity>,
    /// Of each element in each species, if concentrations are to be kept non-negative.
    atoms: Option<Vec<Vec<f64>>>,
    inert: OnceLock<InertGas<V, S>>,
}

impl<V: Lanes, const S: usize> Reactions<V, S> {
    pub fn new(settings: &Settings<'_>, gas: GasKernels<V, S>) -> Self {
        let mechanism = settings.mechanism;
        let atoms_of = |element| mechanism.species().iter().map(|species| species.atoms()[element]).collect();
        Self {
            gas,
            tolerances: settings.tolerances,
            sparsity: Arc::new(Sparsity::new(S, gas.jacobian_pattern)),
            atoms: settings
                .physics
                .stabilized
                .then(|| (0..mechanism.elements().len()).map(atoms_of).collect()),
            inert: OnceLock::new(),
        }
    }

    /// One thread's integrator.
    pub fn reactor(&self) -> Reactor<V, S> {
        Reactor::new(self.gas, self.tolerances, self.sparsity.clone(), self.atoms.as_deref())
    }

    /// Learns from the initial state which cold mixtures need no rates. This is collective.
    pub fn find_inert_gas<const D: usize>(&self, nodes: &[Node<V, S, D>], ranks: Ranks) {
        let mut abundances = [0.0; S];
        for node in nodes {
            for (most, &c) in abundances.iter_mut().zip(&node.state.species) {
                *most = largest_lane(c).max(*most);
            }
        }
        ranks.max(&mut abundances);
        self.inert.get_or_init(|| InertGas::new(&self.gas, &abundances));
    }

    /// Advances the nodes of a portion by `duration`, and adds to its efforts if it has any. For each species, `changes`
    /// is raised to its largest change and its peak.
    pub fn sweep<const D: usize>(
        &self,
        reactor: &mut Reactor<V, S>,
        close: Closure<V, S, D>,
        mut portion: Portion<'_, V, S, D>,
        duration: f64,
        changes: &mut [[f64; 2]; S],
    ) -> Report {
        let mut total = Report::EMPTY;
        let mut seen = Changes::zeroed();
        while let Some(mut part) = portion.next_block(if portion.efforts.is_empty() { usize::MAX } else { 1 })
        {
            let efforts = std::mem::take(&mut part.efforts);
            let report = self.advance(reactor, close, part, duration, &mut seen);
            efforts.iter_mut().for_each(|effort| {
                *effort += (report.work.rates + JACOBIAN_COST * report.work.jacobians) as f64
            });
            total = total.merge(report);
        }
        for (i, [change, peak]) in changes.iter_mut().enumerate() {
            *change = largest_lane(seen.species[i]).max(*change);
            *peak = largest_lane(seen.peaks[i]).max(*peak);
        }
        Report { warming: largest_lane(seen.temperature) / duration, ..total }
    }

    fn advance<const D: usize>(
        &self,
        reactor: &mut Reactor<V, S>,
        close: Closure<V, S, D>,
        Portion { shape, batches, nodes, .. }: Portion<'_, V, S, D>,
        duration: f64,
        seen: &mut Changes<V, S>,
    ) -> Report {
        let inert = self.inert.get();
        vectorized!(V, {
            let mut report = Report::EMPTY;
            for (node, vector) in nodes.iter_mut().zip(batches.start * shape.nodes_per_cell..) {
                if vector % shape.nodes_per_cell == 0 {
                    reactor.start_cell();
                }
                let idle = match inert {
                    Some(inert) => inert.lanes(node.temperature, &node.state.species),
                    None => no_lanes::<V>(),
                };
                if idle.all() {
                    continue;
                }
                let before = *node;
                let failed = react(reactor, close, node, idle, duration, &mut report);
                if idle.any() {
                    node.replace(idle, &before);
                }
                seen.include(&before, node, !idle);
                if failed.any() {
                    report.note_failure(shape.node_index::<V>(vector, failed));
                }
            }
            report.merge(Report { work: reactor.take_work(), ..Report::EMPTY })
        })
    }
}

packed! {
    /// The most that the chemistry has changed at any node, and the peaks of the species there.
    struct Changes<S> {
        /// Relative.
        temperature: V,
        species: [V; S],
        peaks: [V; S],
    }
}

impl<V: Lanes, const S: usize> Changes<V, S> {
    #[inline(always)]
    fn include<const D: usize>(&mut self, before: &Node<V, S, D>, after: &Node<V, S, D>, lanes: V::Mask) {
        self.temperature = (after.temperature / before.temperature - 1.0).abs().max(self.temperature);
        for i in 0..S {
            self.species[i] = (after.state.species[i] - before.state.species[i]).abs().max(self.species[i]);
            self.peaks[i] =
                after.state.species[i].max(before.state.species[i]).only(lanes).max(self.peaks[i]);
        }
    }
}

/// Advances a node, and returns the lanes that failed. The `idle` ones are left in disorder.
#[inline(always)]
fn react<V: Lanes, const S: usize, const D: usize>(
    reactor: &mut Reactor<V, S>,
    close: Closure<V, S, D>,
    node: &mut Node<V, S, D>,
    idle: V::Mask,
    duration: f64,
    report: &mut Report,
) -> V::Mask {
    let energy = node.state.internal_energy(node.volume) * GAS_CONSTANT.recip();
    let failed = reactor.advance(&mut node.state.species, &mut node.temperature, energy, duration, !idle);
    let extra_iterations = close(std::slice::from_mut(node)).unwrap_or(0);
    report.work.newton_iterations += extra_iterations + (!idle).count();

    failed | !(idle | node.is_physical())
}

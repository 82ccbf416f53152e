//! The chemistry's sweep over the nodes.

use std::sync::{Arc, OnceLock};

use mech_codegen::GAS_CONSTANT;

use super::portion::Portion;
use crate::chemistry::{InertGas, Reactor, Sparsity, Tolerances};
use crate::dg::interface::Settings;
use crate::dg::layout::Shape;
use crate::dg::reference::MAX_DEGREE;
use crate::dg::report::Report;
use crate::gas::GasKernels;
use crate::parallel::Ranks;
use crate::physics::state::{Closure, DERIVED, Node};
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
        Portion { shape, packs, nodes, .. }: Portion<'_, V, S, D>,
        duration: f64,
        seen: &mut Changes<V, S>,
    ) -> Report {
        vectorized!(V, {
            let mut sweep =
                Sweep { reactor, close, inert: self.inert.get(), duration, seen, report: Report::EMPTY };
            for (cell, pack) in nodes.chunks_exact_mut(shape.nodes_per_cell).zip(packs) {
                sweep.reactor.start_cell();
                for (line, index) in cell.chunks_exact_mut(shape.side).zip(0..) {
                    sweep.advance_line(line, shape, pack * shape.nodes_per_cell + index * shape.side);
                }
            }
            sweep.report.merge(Report { work: sweep.reactor.take_work(), ..Report::EMPTY })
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

/// One thread's way through its nodes.
struct Sweep<'a, V: Lanes, const S: usize, const D: usize> {
    reactor: &'a mut Reactor<V, S>,
    close: Closure<V, S, D>,
    inert: Option<&'a InertGas<V, S>>,
    duration: f64,
    seen: &'a mut Changes<V, S>,
    report: Report,
}

/// What is needed of a node's past once it is completed.
#[derive(Clone, Copy)]
struct Pending<V: Lanes> {
    temperature: V,
    derived: [V; DERIVED],
    idle: V::Mask,
    failed: V::Mask,
}

impl<V: Lanes, const S: usize, const D: usize> Sweep<'_, V, S, D> {
    /// The nodes, from the rank's vector `first` on, are completed together, since each alone is one long chain.
    #[inline(always)]
    fn advance_line(&mut self, line: &mut [Node<V, S, D>], shape: &Shape, first: usize) {
        let mut pending = [None; MAX_DEGREE + 1];
        let mut all_idle = true;
        // The middle comes first, since its factors are the nearest to both ends.
        for index in (line.len() / 2..line.len()).chain(0..line.len() / 2) {
            all_idle &= pending[index].insert(self.react(&mut line[index])).idle.all();
        }
        if all_idle {
            return;
        }
        self.report.work.newton_iterations += (self.close)(line).unwrap_or(0);
        for ((node, pending), vector) in line.iter_mut().zip(pending.iter().flatten()).zip(first..) {
            node.derived().replace(pending.idle, &pending.derived);
            self.seen.temperature =
                (node.temperature / pending.temperature - 1.0).abs().max(self.seen.temperature);
            self.report.work.newton_iterations += (!pending.idle).count();
            let failed = pending.failed | !(pending.idle | node.is_physical());
            if failed.any() {
                self.report.note_failure(shape.node_index::<V>(vector, failed));
            }
        }
    }

    /// Changes the species of the lanes that are not idle, and the guess of their temperature.
    #[inline(always)]
    fn react(&mut self, node: &mut Node<V, S, D>) -> Pending<V> {
        let temperature = node.temperature;
        let idle = match self.inert {
            Some(inert) => inert.lanes(temperature, &node.state.species),
            None => no_lanes::<V>(),
        };
        let mut pending = Pending { temperature, derived: *node.derived(), idle, failed: no_lanes::<V>() };
        if idle.all() {
            return pending;
        }
        let energy = node.state.internal_energy(node.specific_volume) * GAS_CONSTANT.recip();
        let before = &mut node.state.species;
        let (after, failed) =
            self.reactor.advance(before, &mut node.temperature, energy, self.duration, !idle);
        pending.failed = failed;
        for i in 0..S {
            let changed = V::select(idle, before[i], after[i]);
            self.seen.species[i] = (changed - before[i]).abs().max(self.seen.species[i]);
            self.seen.peaks[i] = changed.max(before[i]).only(!idle).max(self.seen.peaks[i]);
            before[i] = changed;
        }
        pending
    }
}

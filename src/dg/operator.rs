//! Owns the solution, and runs the sweeps over threads and ranks.

use std::ops::Range;
use std::sync::Arc;

use ignidg_input::Result;
use mech_codegen::GAS_CONSTANT;

use super::coefficients::Kept;
use super::geometry::Mapper;
use super::halo::{Cargo, Halo};
use super::layout::Layout;
use super::portion::{Portion, part};
use super::sensor::Blend;
use super::sweeps::{Scheme, Scratch};
use super::{Discretization, PhaseTimes, Record, Report, Setup, Stage, StateAt, limiter};
use crate::chemistry::{InertGas, Reactor, Sparsity};
use crate::gas::{Gas, GasKernels, Transport};
use crate::mesh::face_point;
use crate::parallel::{PerThread, Ranks};
use crate::physics::Thermodynamics;
use crate::physics::frozen::Frozen;
use crate::physics::state::{Closure, Conserved, Node, close};
use crate::simd::{Lanes, Packed, array, vectorized, with_best_lanes};

/// A task should cover at least this many values, which takes several times as long as handing it over.
const VALUES_PER_TASK: usize = 600;
/// Spare tasks let a thread that finishes early help the others.
const TASKS_PER_THREAD: usize = 16;

/// Builds the operator for a mechanism, on the best instruction set, and sets its initial state.
pub(crate) fn build<G: Gas<S>, const S: usize>(
    setup: &Setup<'_>,
    state_at: &mut StateAt<'_>,
) -> Result<Box<dyn Discretization>> {
    with_best_lanes!(V => {
            let gas = GasKernels::<V, S>::of::<G>();
            match setup.mesh.dimension() {
                1 => Operator::<V, S, 1>::boxed(setup, state_at, gas, close::<V, G, S, 1>),
    2 => Operator::<V, S, 2>::boxed(setup, state_at, gas, close::<V, G, S, 2>),
    _ => Operator::<V, S, 3>::boxed(setup, state_at, gas, close::<V, G, S, 3>),
            }
        })
}

struct Operator<V: Lanes, const S: usize, const D: usize> {
    scheme: Scheme<V, S, D>,
    /// The state at the start of the step, which survives a failed attempt.
    state: Vec<Node<V, S, D>>,
    /// The results of the last stage and of the one before.
    stages: [Vec<Node<V, S, D>>; 2],
    shares: Vec<Conserved<V, S, D>>,
    /// Empty unless the flow is viscous.
    kept: Vec<Kept<V, S, D>>,
    blends: Vec<Blend<V, D>>,
    peaks: Vec<V>,
    /// Empty unless the thermodynamics is frozen.
    gammas: Vec<V>,
    face_weights: Vec<f64>,
    /// The integral of the source over this rank.
    source_totals: Vec<f64>,
    halo: Halo,
    scratch: PerThread<Scratch<V, S, D>>,
    tasks: usize,
}

impl<V: Lanes, const S: usize, const D: usize> Operator<V, S, D> {
    const RECORD: Record = Record { dimension: D, species: S };

    fn boxed(
        setup: &Setup<'_>,
        state_at: &mut StateAt<'_>,
        gas: GasKernels<V, S>,
        close: Closure<V, S, D>,
    ) -> Result<Box<dyn Discretization>> {
        let layout = Layout::new(setup)?;
        let physics = setup.physics;
        let shape = layout.shape;
        let zero_point = array!(i in S => V::splat(setup.zero_point[i]));
        let is_frozen = physics.thermodynamics != Thermodynamics::TotalEnergy;
        let scheme = Scheme {
            layout,
            basis: setup.basis.clone(),
            node_weights: setup.basis.tensor_weights(D),
            physics,
            step_limit: setup.step_limit,
            transport_tolerance: physics.transport_tolerance,
            inert: None,
            gas,
            close,
            frozen: is_frozen.then_some(Frozen { form: physics.thermodynamics, gas, zero_point }),
            coldest_energies: (gas.energies)(V::splat(limiter::COLDEST)).map(|energy| energy * GAS_CONSTANT),
            given: Vec::new(),
            sources: Vec::new(),
        };
        let sparsity = physics.reactions.then(|| Arc::new(Sparsity::new(S, gas.jacobian_pattern)));
        let atoms_of = |e| setup.mechanism.species().iter().map(|species| species.atoms()[e]).collect();
        let atoms: Option<Vec<Vec<f64>>> =
            physics.stabilized.then(|| (0..setup.mechanism.elements().len()).map(atoms_of).collect());
        let reactor = || {
            sparsity.clone().map(|sparsity| Reactor::new(gas, setup.tolerances, sparsity, atoms.as_deref()))
        };

        let nodes = || vec![Node::zeroed(); shape.node_vectors()];
        let vectors = shape.batches * shape.nodes_per_cell;
        let values =
            vectors * Conserved::<V, S, D>::FIELDS * if physics.viscous || physics.reactions { 3 } else { 1 };
        let most_tasks = if setup.threads > 1 { TASKS_PER_THREAD * setup.threads } else { 1 };
        let mut operator = Self {
            state: nodes(),
            stages: [nodes(), nodes()],
            shares: vec![Conserved::zeroed(); shape.share_vectors()],
            kept: vec![Kept::zeroed(); if physics.viscous { vectors } else { 0 }],
            blends: vec![Blend::none(); shape.batches],
            peaks: vec![V::zero(); vectors],
            gammas: vec![V::zero(); if is_frozen { vectors } else { 0 }],
            face_weights: setup.basis.tensor_weights(D - 1),
            source_totals: vec![0.0; Self::RECORD.conserved()],
            halo: Halo::new::<V>(setup, shape, Node::<V, S, D>::FIELDS),
            scratch: PerThread::new(setup.threads, || scheme.scratch(reactor(), setup.timed)),
            tasks: (values / VALUES_PER_TASK).clamp(1, most_tasks),
            scheme,
        };
        operator.initialize(setup, state_at)?;
        Ok(Box::new(operator))
    }

    /// Fills in the initial state, the states that the boundaries prescribe, and the source.
    fn initialize(&mut self, setup: &Setup<'_>, state_at: &mut StateAt<'_>) -> Result<()> {
        let scheme = &mut self.scheme;
        let mapper = Mapper::new(setup.mesh, setup.basis);
        let shape = scheme.layout.shape;
        let record = &mut vec![0.0; Self::RECORD.temperature() + 1];
        let sites = |batch, lane| mapper.sites(setup.partition.cells[shape.cell::<V>(batch, lane)] as usize);
        scheme.sources = vec![Conserved::zeroed(); if setup.source.is_some() { self.peaks.len() } else { 0 }];
        for (batch, lane) in (0..shape.batches * V::WIDTH).map(|i| (i / V::WIDTH, i % V::WIDTH)) {
            for (node, site) in sites(batch, lane).into_iter().enumerate() {
                let index = batch * shape.nodes_per_cell + node;
                state_at(site, None, record)?;
                self.state[index].write_lane(lane, record);
                if let Some(source) = setup.source {
                    let rates = &mut record[..Self::RECORD.conserved()];
                    rates.fill(0.0);
                    source(site.position, rates);
                    scheme.sources[index].write_lane(lane, rates);
                    let volume = scheme.node_weights[node]
                        / scheme.layout.metrics[index].inverse_jacobian.lanes()[lane];
                    let counted = self
                        .source_totals
                        .iter_mut()
                        .zip(rates)
                        .filter(|_| batch * V::WIDTH + lane < shape.cells);
                    counted.for_each(|(total, rate)| *total += volume * *rate);
                }
            }
        }
        for boundary in &scheme.layout.boundaries {
            let batch = boundary.face / (2 * D);
            let face = boundary.face % (2 * D);
            let first = scheme.given.len();
            scheme.given.resize(first + shape.nodes_per_face, Node::zeroed());
            for lane in 0..V::WIDTH {
                let sites = sites(batch, lane);
                for (index, given) in scheme.given[first..].iter_mut().enumerate() {
                    state_at(sites[face_point(face, index, shape.side)], boundary.names[lane], record)?;
                    given.write_lane(lane, record);
                }
            }
        }
        // A state that has no temperature shows as a failure of the first step.
        (scheme.close)(&mut scheme.given);
        (scheme.close)(&mut self.state[..self.peaks.len()]);
        self.refresh_gammas();
        Ok(())
    }

    fn refresh_gammas(&mut self) -> Report {
        if self.gammas.is_empty() {
            return Report::EMPTY;
        }
        let scheme = &self.scheme;
        let nodes = &mut self.state[..self.gammas.len()];
        let all = Portion::of_nodes(0..scheme.layout.shape.batches, nodes, &mut self.gammas);
        all.share_out(self.tasks, &|portion| scheme.refresh_sweep(portion))
    }

    /// Adds `dt` times the flux through the boundaries, less the source.
    fn add_outflow(&self, dt: f64, outflow: &mut [f64]) {
        let layout = &self.scheme.layout;
        let mut totals = Conserved::<V, S, D>::zeroed();
        let sums = &mut totals;
        vectorized!(V, {
            for boundary in &layout.boundaries {
                let counted = boundary.lanes.any & layout.shape.real_lanes::<V>(boundary.face / (2 * D));
                for (share, &weight) in
                    self.shares[boundary.face * layout.shape.nodes_per_face..].iter().zip(&self.face_weights)
                {
                    sums.add_scaled(V::splat(weight).only(counted), share);
                }
            }
        });
        for ((outflow, total), source) in outflow.iter_mut().zip(totals.fields()).zip(&self.source_totals) {
            *outflow += dt * (total.lanes().iter().sum::<f64>() - source);
        }
    }
}

/// Sweeps the interior while the halo of `items` travels, and then the batches that need it.
fn overlapped<V: Lanes, P: Packed<V>>(
    halo: &mut Halo,
    cargo: Cargo,
    items: &mut [P],
    [interior, all]: [usize; 2],
    sweep: &mut dyn FnMut(Range<usize>, &[P]) -> Report,
) -> Report {
    if halo.is_empty() {
        return sweep(0..all, items);
    }
    let mut report = Report::EMPTY;
    halo.exchange(cargo, items, &mut |items| report = sweep(0..interior, items));
    report.merge(sweep(interior..all, items))
}

impl<V: Lanes, const S: usize, const D: usize> Discretization for Operator<V, S, D> {
    fn stage(&mut self, stage: Stage, outflow: &mut [f64]) -> Report {
        self.stages.swap(0, 1);
        let Self {
            scheme,
            state,
            stages: [output, previous],
            shares,
            kept,
            blends,
            peaks,
            gammas,
            halo,
            scratch,
            tasks,
            ..
        } = self;
        let shape = scheme.layout.shape;
        let scheme = &*scheme;
        let scratch = &*scratch;
        let count = shape.nodes_per_cell;
        let split = [shape.interior_batches, shape.batches];
        let (input, start) = if stage.index == 0 { (state, None) } else { (previous, Some(&state[..])) };

        let fluxes = overlapped(halo, Cargo::Nodes, input, split, &mut |batches, input| {
            let nodes = part(output, &batches, count);
            let shares = part(shares, &batches, shape.face_nodes_per_cell);
            let portion = Portion {
                nodes,
                shares,
                kept: part(kept, &batches, count),
                blends: part(blends, &batches, 1),
                scalars: part(peaks, &batches, count),
                batches,
            };
            portion.share_out(*tasks, &|out| {
                scheme.flux_sweep(stage, [start.unwrap_or(input), input], out, &mut scratch.get())
            })
        });
        let update = overlapped(halo, Cargo::FluxShares, shares, split, &mut |batches, shares| {
            let nodes = part(output, &batches, count);
            let blends = part(blends, &batches, 1);
            let portion = Portion {
                blends,
                ..Portion::of_nodes(batches.clone(), nodes, part(gammas, &batches, count))
            };
            portion.share_out(*tasks, &|out| scheme.update_sweep(stage, shares, out, &mut scratch.get()))
        });
        if !(scheme.layout.boundaries.is_empty() && scheme.sources.is_empty()) {
            self.add_outflow(stage.weight * stage.dt, outflow);
        }
        fluxes.merge(update)
    }

    fn accept(&mut self) -> Report {
        std::mem::swap(&mut self.state, &mut self.stages[0]);
        self.refresh_gammas()
    }

    fn react(&mut self, duration: f64) -> Report {
        let scheme = &self.scheme;
        let scratch = &self.scratch;
        let nodes = &mut self.state[..self.peaks.len()];
        let all = Portion::of_nodes(0..scheme.layout.shape.batches, nodes, &mut []);
        all.share_out(self.tasks, &|portion| scheme.reaction_sweep(duration, portion, &mut scratch.get()))
    }

    fn find_inert_gas(&mut self, ranks: Ranks) {
        let mut abundances = [0.0; S];
        for node in &self.state[..self.peaks.len()] {
            abundances
                .iter_mut()
                .zip(&node.state.species)
                .for_each(|(most, c)| *most = c.lanes().iter().copied().fold(*most, f64::max));
        }
        ranks.max(&mut abundances);
        self.scheme.inert = Some(InertGas::new(&self.scheme.gas, &abundances));
    }

    fn is_threaded(&self) -> bool {
        self.tasks > 1
    }

    fn read_cell(&self, cell: usize, records: &mut [f64]) {
        let record = Self::RECORD;
        let lane = cell % V::WIDTH;
        let first = cell / V::WIDTH * self.scheme.layout.shape.nodes_per_cell;
        for (values, index) in records.chunks_exact_mut(record.length()).zip(first..) {
            self.state[index].read_lane(lane, &mut values[..=record.density()]);
            values[record.peak_pressure()] = self.peaks[index].lanes()[lane];
            values[record.frozen_gamma()] = self.gammas.get(index).map_or(0.0, |gamma| gamma.lanes()[lane]);
            values[record.alarm()] = self.blends[cell / V::WIDTH].alarm.lanes()[lane];
            match self.kept.get(index) {
                Some(kept) => kept.read_lane(lane, &mut values[record.transport_state()]),
                None => values[record.transport_state()].fill(0.0),
            }
        }
    }

    fn write_cell(&mut self, cell: usize, records: &[f64]) {
        let record = Self::RECORD;
        let shape = self.scheme.layout.shape;
        let batch = cell / V::WIDTH;
        for lane in (0..V::WIDTH).filter(|&lane| shape.cell::<V>(batch, lane) == cell) {
            self.blends[batch].alarm.lanes_mut()[lane] = records[record.alarm()];
            for (values, index) in records.chunks_exact(record.length()).zip(batch * shape.nodes_per_cell..) {
                self.state[index].write_lane(lane, &values[..=record.density()]);
                self.state[index].volume.lanes_mut()[lane] = values[record.density()].recip();
                self.peaks[index].lanes_mut()[lane] = values[record.peak_pressure()];
                if let Some(gamma) = self.gammas.get_mut(index) {
                    gamma.lanes_mut()[lane] = values[record.frozen_gamma()];
                }
                if let Some(kept) = self.kept.get_mut(index) {
                    kept.write_lane(lane, &values[record.transport_state()]);
                    *kept =
                        self.scheme.coefficients_at(kept.temperature, &kept.moles, &mut Transport::zeroed());
                }
            }
        }
    }

    fn phase_times(&self) -> PhaseTimes {
        let mut totals = PhaseTimes::default();
        self.scratch.for_each(|scratch| {
            totals.iter_mut().zip(scratch.clock.seconds).for_each(|(total, own)| *total += own)
        });
        totals
    }
}

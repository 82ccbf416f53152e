//! What the operator remembers of each cell between steps, and its form as flat records.

use super::portion::Portion;
use crate::dg::layout::Shape;
use crate::dg::record::Record;
use crate::dg::rhs::Kept;
use crate::dg::stabilization::Blend;
use crate::physics::state::{Conserved, Node};
use crate::physics::{Physics, Thermodynamics};
use crate::simd::{Lanes, Packed};

/// All but the nodes themselves.
pub(super) struct Memory<V, const S: usize, const D: usize> {
    /// Empty unless the flow is viscous.
    pub kept: Vec<Kept<V, S>>,
    /// Empty without thermal diffusion.
    pub soret: Vec<[V; S]>,
    blends: Vec<Blend<V>>,
    /// The highest pressure so far.
    peaks: Vec<V>,
    /// Empty unless the thermodynamics is frozen.
    gammas: Vec<V>,
    /// For each batch, the chemistry's work in evaluations of the rates. Empty unless it is counted.
    pub efforts: Vec<f64>,
}

impl<V: Lanes, const S: usize, const D: usize> Memory<V, S, D> {
    const RECORD: Record = Record { dimension: D, species: S };

    pub fn new(shape: &Shape, physics: Physics, counts_work: bool) -> Self {
        let vectors_if = |needed: bool| if needed { shape.own_vectors() } else { 0 };
        Self {
            kept: vec![Kept::zeroed(); vectors_if(physics.viscous)],
            soret: vec![[V::zero(); S]; vectors_if(physics.viscous && physics.soret)],
            blends: vec![Blend::none(); shape.batches],
            efforts: vec![0.0; if counts_work { shape.batches } else { 0 }],
            peaks: vec![V::zero(); shape.own_vectors()],
            gammas: vec![V::zero(); vectors_if(physics.thermodynamics != Thermodynamics::TotalEnergy)],
        }
    }

    /// All batches, for a sweep that writes `nodes` and `shares`.
    #[inline(always)]
    pub fn portion<'a>(
        &'a mut self,
        shape: &'a Shape,
        nodes: &'a mut [Node<V, S, D>],
        shares: &'a mut [Conserved<V, S, D>],
    ) -> Portion<'a, V, S, D> {
        let Self { kept, soret, blends, peaks, gammas, efforts } = self;
        let nodes = &mut nodes[..shape.own_vectors()];
        Portion {
            shape,
            batches: 0..shape.batches,
            nodes,
            shares,
            kept,
            soret,
            blends,
            peaks,
            gammas,
            efforts,
        }
    }

    pub fn read_cell(&self, shape: &Shape, nodes: &[Node<V, S, D>], cell: usize, records: &mut [f64]) {
        let record = Self::RECORD;
        let batch = cell / V::WIDTH;
        let lane = cell % V::WIDTH;
        for (values, vector) in records.chunks_exact_mut(record.length()).zip(batch * shape.nodes_per_cell..)
        {
            nodes[vector].read_lane(lane, &mut values[..=record.density()]);
            values[record.peak_pressure()] = self.peaks[vector].lanes()[lane];
            values[record.frozen_gamma()] = self.gammas.get(vector).map_or(0.0, |gamma| gamma.lanes()[lane]);
            values[record.alarm()] = self.blends[batch].alarm.lanes()[lane];
            values[record.boundary_memories()].fill(0.0);
            match self.kept.get(vector) {
                Some(kept) => kept.read_lane(lane, &mut values[record.transport_state()]),
                None => values[record.transport_state()].fill(0.0),
            }
        }
    }

    pub fn write_cell(&mut self, shape: &Shape, nodes: &mut [Node<V, S, D>], cell: usize, records: &[f64]) {
        let batch = cell / V::WIDTH;
        for lane in shape.lanes_of::<V>(cell) {
            self.blends[batch].alarm.lanes_mut()[lane] = records[Self::RECORD.alarm()];
            for (values, vector) in
                records.chunks_exact(Self::RECORD.length()).zip(batch * shape.nodes_per_cell..)
            {
                self.write_node(&mut nodes[vector], vector, lane, values);
            }
        }
    }

    fn write_node(&mut self, node: &mut Node<V, S, D>, vector: usize, lane: usize, values: &[f64]) {
        let record = Self::RECORD;
        node.write_lane(lane, &values[..=record.density()]);
        node.volume.lanes_mut()[lane] = values[record.density()].recip();
        self.peaks[vector].lanes_mut()[lane] = values[record.peak_pressure()];
        if let Some(gamma) = self.gammas.get_mut(vector) {
            gamma.lanes_mut()[lane] = values[record.frozen_gamma()];
        }
        if let Some(kept) = self.kept.get_mut(vector) {
            kept.write_lane(lane, &values[record.transport_state()]);
        }
    }
}

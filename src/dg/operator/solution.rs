//! What the operator remembers of each cell between steps, and its form as flat records.

use std::ops::Range;

use super::portion::Portion;
use crate::dg::layout::Shape;
use crate::dg::record::Record;
use crate::dg::rhs::{Coefficients, Kept, TransportModel};
use crate::dg::stabilization::Blend;
use crate::physics::state::{Conserved, Node};
use crate::physics::{Physics, Thermodynamics};
use crate::simd::{Lanes, Packed};

/// All but the nodes themselves.
pub(super) struct Memory<V: Lanes, const S: usize, const D: usize> {
    /// What the first sweep of a stage has added up.
    sums: Vec<Conserved<V, S, D>>,
    /// A viscous flow has one of these two.
    kept: Vec<Kept<V, S>>,
    single: Vec<V::Single>,
    /// Empty without thermal diffusion.
    soret: Vec<[V; S]>,
    blends: Vec<Blend<V>>,
    /// The highest pressure so far.
    peaks: Vec<V>,
    /// Empty unless the thermodynamics is frozen.
    gammas: Vec<V>,
    /// For each pack, the chemistry's work in evaluations of the rates. Empty unless it is counted.
    pub efforts: Vec<f64>,
}

impl<V: Lanes, const S: usize, const D: usize> Memory<V, S, D> {
    const RECORD: Record = Record { dimension: D, species: S };

    pub fn new(shape: &Shape, physics: Physics, counts_work: bool) -> Self {
        let vectors_if = |needed: bool| if needed { shape.own_vectors() } else { 0 };
        let is_single = physics.caches_transport_in_f32(D);
        Self {
            sums: vec![Conserved::zeroed(); shape.own_vectors()],
            kept: vec![Kept::zeroed(); vectors_if(physics.viscous && !is_single)],
            single: vec![V::Single::default(); vectors_if(is_single) * Kept::<V, S>::FIELDS],
            soret: vec![[V::zero(); S]; vectors_if(physics.viscous && physics.soret)],
            blends: vec![Blend::none(); shape.packs],
            efforts: vec![0.0; if counts_work { shape.packs } else { 0 }],
            peaks: vec![V::zero(); shape.own_vectors()],
            gammas: vec![V::zero(); vectors_if(physics.thermodynamics != Thermodynamics::TotalEnergy)],
        }
    }

    /// All packs, for a sweep that writes `nodes` and `shares`.
    #[inline(always)]
    pub fn portion<'a>(
        &'a mut self,
        shape: &'a Shape,
        nodes: &'a mut [Node<V, S, D>],
        shares: &'a mut [Conserved<V, S, D>],
    ) -> Portion<'a, V, S, D> {
        let Self { sums, kept, single, soret, blends, peaks, gammas, efforts } = self;
        let nodes = nodes.get_mut(..shape.own_vectors()).unwrap_or_default();
        Portion {
            shape,
            packs: 0..shape.packs,
            nodes,
            sums,
            shares,
            kept,
            single,
            soret,
            blends,
            peaks,
            gammas,
            efforts,
        }
    }

    /// Evaluates all transport coefficients at the states that were kept.
    pub fn restore_transport(&mut self, shape: &Shape, model: &TransportModel<V, S>) {
        let mut room = vec![Kept::zeroed(); if self.single.is_empty() { 0 } else { shape.nodes_per_cell }];
        let mut all = self.portion(shape, &mut [], &mut []);
        while let Some(Portion { kept, single, soret, .. }) = all.next_block(1) {
            model.restore(&mut Coefficients::new(kept, single, soret, &mut room));
        }
    }

    fn read_kept(&self, vector: usize, lane: usize, values: &mut [f64]) {
        match (self.kept.get(vector), self.single.get(Self::narrow_fields(vector))) {
            (Some(kept), _) => kept.read_lane(lane, values),
            (_, Some(fields)) => {
                values.iter_mut().zip(fields).for_each(|(value, field)| *value = field.as_ref()[lane].into())
            }
            _ => values.fill(0.0),
        }
    }

    fn narrow_fields(vector: usize) -> Range<usize> {
        vector * Kept::<V, S>::FIELDS..(vector + 1) * Kept::<V, S>::FIELDS
    }

    pub fn read_cell(&self, shape: &Shape, nodes: &[Node<V, S, D>], cell: usize, records: &mut [f64]) {
        let record = Self::RECORD;
        let pack = cell / V::WIDTH;
        let lane = cell % V::WIDTH;
        for (values, vector) in records.chunks_exact_mut(record.length()).zip(pack * shape.nodes_per_cell..) {
            nodes[vector].read_lane(lane, &mut values[..=record.density()]);
            values[record.peak_pressure()] = self.peaks[vector].lanes()[lane];
            values[record.frozen_gamma()] = self.gammas.get(vector).map_or(0.0, |gamma| gamma.lanes()[lane]);
            values[record.alarm()] = self.blends[pack].alarm.lanes()[lane];
            values[record.boundary_memories()].fill(0.0);
            self.read_kept(vector, lane, &mut values[record.transport_state()]);
        }
    }

    pub fn write_cell(&mut self, shape: &Shape, nodes: &mut [Node<V, S, D>], cell: usize, records: &[f64]) {
        let pack = cell / V::WIDTH;
        for lane in shape.lanes_of::<V>(cell) {
            self.blends[pack].alarm.lanes_mut()[lane] = records[Self::RECORD.alarm()];
            for (values, vector) in
                records.chunks_exact(Self::RECORD.length()).zip(pack * shape.nodes_per_cell..)
            {
                self.write_node(&mut nodes[vector], vector, lane, values);
            }
        }
    }

    fn write_node(&mut self, node: &mut Node<V, S, D>, vector: usize, lane: usize, values: &[f64]) {
        let record = Self::RECORD;
        node.write_lane(lane, &values[..=record.density()]);
        node.specific_volume.lanes_mut()[lane] = values[record.density()].recip();
        self.peaks[vector].lanes_mut()[lane] = values[record.peak_pressure()];
        if let Some(gamma) = self.gammas.get_mut(vector) {
            gamma.lanes_mut()[lane] = values[record.frozen_gamma()];
        }
        if let Some(kept) = self.kept.get_mut(vector) {
            kept.write_lane(lane, &values[record.transport_state()]);
        }
        let fields = self.single.get_mut(Self::narrow_fields(vector)).unwrap_or_default();
        for (field, &value) in fields.iter_mut().zip(&values[record.transport_state()]) {
            field.as_mut()[lane] = value as f32;
        }
    }
}

//! Computes the records of a cell from those of its parent or its children.
//!
//! The conserved values are interpolated or projected, and then shifted by what a varying Jacobian would lose. All
//! of that is linear, so a uniform flow and an interface in equilibrium stay so.

use crate::dg::{Basis, Halving, Mapper, Record, Scheme};
use crate::mesh::{Leaf, Mesh};
use crate::simd::scalar_dot;

pub(crate) struct Transfer<'a> {
    scheme: &'a dyn Scheme,
    mapper: Mapper<'a>,
    record: Record,
    halving: Halving,

    /// For each node of the children, the nearest of the parent.
    nearest_coarse: Vec<usize>,
    /// For each node of the parent, the nearest of the children.
    nearest_fine: Vec<usize>,
}

fn index_of_largest(values: impl Iterator<Item = f64>) -> usize {
    values.enumerate().max_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |largest| largest.0)
}

impl<'a> Transfer<'a> {
    pub fn new(scheme: &'a dyn Scheme, mesh: &'a Mesh, basis: &'a Basis, record: Record) -> Self {
        let halving = Halving::new(basis, record.dimension);

        let rows = &halving.to_parts;
        Self {
            nearest_coarse: rows.iter().map(|row| index_of_largest(row.iter().copied())).collect(),
            nearest_fine: (0..halving.to_whole.len())
                .map(|node| index_of_largest(rows.iter().map(|row| row[node])))
                .collect(),
            scheme,
            mapper: Mapper::new(mesh, basis),
            record,
            halving,
        }
    }

    /// The number of values in the records of a cell.
    pub(super) fn cell_length(&self) -> usize {
        self.nearest_fine.len() * self.record.length()
    }

    /// Appends the records of `parts`, which fill `whole`, to `out`.
    pub(super) fn refine(&self, whole: Leaf, records: &[f64], mut parts: &[Leaf], out: &mut Vec<f64>) {
        if parts.len() == 1 {
            return out.extend(records);
        }
        let [coarse, fine] = self.weights(whole);
        let of_children = self.mapped(records, &coarse, &self.halving.to_parts, &self.nearest_coarse, &fine);
        for (child, records) in
            whole.children(self.record.dimension).zip(of_children.chunks(self.cell_length()))
        {
            let (own, later) = parts.split_at(parts.partition_point(|&part| child.holds(part)));
            self.refine(child, records, own, out);
            parts = later;
        }
    }

    /// Appends the records of `whole` to `out`, from those of the `parts` that fill it.
    pub(super) fn coarsen(&self, whole: Leaf, mut records: &[f64], mut parts: &[Leaf], out: &mut Vec<f64>) {
        if parts.len() == 1 {
            return out.extend(records);
        }
        let mut of_children = Vec::new();
        for child in whole.children(self.record.dimension) {
            let count = parts.partition_point(|&part| child.holds(part));
            self.coarsen(child, &records[..count * self.cell_length()], &parts[..count], &mut of_children);
            records = &records[count * self.cell_length()..];
            parts = &parts[count..];
        }
        let [coarse, fine] = self.weights(whole);
        let mut coarsened =
            self.mapped(&of_children, &fine, &self.halving.to_whole, &self.nearest_fine, &coarse);
        // Neither the soot foil nor the memory of a shock may lose a track that runs between the new nodes.
        let record = self.record;
        let shock = record.shock_memory()..=record.is_heated();
        for (values, &node) in of_children.chunks(record.length()).zip(&self.nearest_coarse) {
            let nearest = &mut coarsened[node * record.length()..];
            nearest[record.peak_pressure()] =
                nearest[record.peak_pressure()].max(values[record.peak_pressure()]);
            nearest[record.inherited_peak()] = nearest[record.peak_pressure()];
            if values[record.shock_memory()] > coarsened[record.shock_memory()] {
                coarsened[shock.clone()].copy_from_slice(&values[shock.clone()]);
            }
        }
        out.extend(coarsened);
    }

    /// The quadrature weights of the nodes of a cell, and those of its children.
    fn weights(&self, whole: Leaf) -> [Vec<f64>; 2] {
        let of_leaf = |leaf| self.mapper.node_weights(leaf, &self.mapper.metrics_of(leaf));
        [of_leaf(whole), whole.children(self.record.dimension).flat_map(of_leaf).collect()]
    }

    /// Maps the conserved values by a `matrix`, and keeps their integrals. What is not conserved comes from the `nearest` node.
    fn mapped(
        &self,
        old: &[f64],
        old_weights: &[f64],
        matrix: &[Vec<f64>],
        nearest: &[usize],
        weights: &[f64],
    ) -> Vec<f64> {
        let length = self.record.length();
        let mut new: Vec<f64> =
            nearest.iter().flat_map(|&node| &old[node * length..][..length]).copied().collect();
        let volume: f64 = weights.iter().sum();
        for value in 0..self.record.conserved() {
            // Differences keep a constant exact.
            let before: Vec<f64> = old.chunks(length).map(|values| values[value] - old[value]).collect();
            let after: Vec<f64> = matrix.iter().map(|row| scalar_dot(row, &before)).collect();
            let shift = (scalar_dot(old_weights, &before) - scalar_dot(weights, &after)) / volume;
            new.chunks_mut(length)
                .zip(after)
                .for_each(|(values, after)| values[value] = old[value] + (after + shift));
        }
        self.scheme.make_admissible(weights, &mut new);
        new
    }
}

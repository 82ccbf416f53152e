//! The solution at fixed points.

use crate::dg::{Mapper, interpolation_weights};
use crate::frame::Frame;
use crate::frame::fields::{AT_POINTS, Column, columns};
use crate::mesh::{Point, bounds, difference, length};

pub(super) struct Sampler {
    /// The quantities of a sample.
    pub columns: Vec<Column>,
    /// For each point that this rank holds: its index, its cell, and the weights of that cell's nodes.
    held: Vec<(usize, usize, Vec<f64>)>,
    records: Vec<f64>,
}

impl Sampler {
    /// A point on a face belongs to the first cell of the mesh that touches it. The error is the index
    /// of a point outside the mesh.
    pub fn new(frame: &Frame<'_>, points: &[Point]) -> Result<Self, usize> {
        let mapper = Mapper::new(&frame.case.mesh, &frame.patch.basis);
        let dimension = frame.record.dimension;
        let mut by_x: Vec<usize> = (0..points.len()).collect();
        by_x.sort_by(|&a, &b| points[a][0].total_cmp(&points[b][0]));
        let mut held = Vec::new();
        let mut claims = vec![f64::MIN; points.len()];
        for &(number, cell) in frame.patch.partition.in_mesh_order() {
            let positions = frame.patch.positions(cell as usize);
            let [low, high] = bounds(positions.iter().copied());
            // A curved cell bulges beyond its nodes.
            let margin = 0.25 * length(difference(high, low));
            let candidates = &by_x[by_x.partition_point(|&i| points[i][0] < low[0] - margin)..];
            for &i in candidates.iter().take_while(|&&i| points[i][0] <= high[0] + margin) {
                if claims[i] == f64::MIN
                    && (1..dimension).all(|k| (low[k] - margin..=high[k] + margin).contains(&points[i][k]))
                    && let Some(xi) = mapper.locate(positions, points[i])
                {
                    claims[i] = -f64::from(number);
                    held.push((i, cell as usize, interpolation_weights(&frame.patch.basis, xi, dimension)));
                }
            }
        }
        let mut winners = claims.clone();
        frame.ranks.max(&mut winners);
        held.retain(|point| claims[point.0] == winners[point.0]);
        winners
            .iter()
            .position(|&winner| winner == f64::MIN)
            .map_or(Ok(Self { columns: columns(frame, AT_POINTS), held, records: frame.cell_buffer() }), Err)
    }

    /// Adds this rank's samples to `out`, which has room for those of all points.
    pub fn add_samples(&mut self, frame: &Frame<'_>, out: &mut [f64]) {
        for (index, cell, weights) in &self.held {
            let out = &mut out[index * self.columns.len()..];
            for (node, weight) in frame.view(*cell, &mut self.records).nodes().zip(weights) {
                out.iter_mut().zip(&self.columns).for_each(|(out, column)| *out += weight * column.at(node));
            }
        }
    }
}

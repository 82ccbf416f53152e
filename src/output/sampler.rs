//! The solution at fixed points.

use crate::dg::geometry::{Mapper, interpolation_weights};
use crate::mesh::{Point, bounds, difference, length};
use crate::simulation::Simulation;

pub(super) struct Sampler {
    /// For each point that this rank holds: its index, its cell, and the weights of that cell's nodes.
    held: Vec<(usize, usize, Vec<f64>)>,
    records: Vec<f64>,
}

impl Sampler {
    /// A point on a face belongs to the first cell of the mesh that touches it. The error is the index
    /// of a point outside the mesh.
    pub fn new(simulation: &Simulation, points: &[Point]) -> Result<Self, usize> {
        let mapper = Mapper::new(&simulation.case.mesh, &simulation.basis);
        let dimension = simulation.record.dimension;
        let mut by_x: Vec<usize> = (0..points.len()).collect();
        by_x.sort_by(|&a, &b| points[a][0].total_cmp(&points[b][0]));
        let mut held = Vec::new();
        let mut claims = vec![f64::MIN; points.len()];
        for &(number, cell) in simulation.partition.in_mesh_order() {
            let positions = simulation.positions(cell as usize);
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
                    held.push((i, cell as usize, interpolation_weights(&simulation.basis, xi, dimension)));
                }
            }
        }
        let mut winners = claims.clone();
        simulation.ranks.max(&mut winners);
        held.retain(|point| claims[point.0] == winners[point.0]);
        winners
            .iter()
            .position(|&winner| winner == f64::MIN)
            .map_or(Ok(Self { held, records: simulation.cell_buffer() }), Err)
    }

    /// The quantities of a sample.
    pub fn names(dimension: usize) -> &'static [&'static str] {
        &["p", "T", "rho", "vx", "vy", "vz"][..3 + dimension]
    }

    /// Adds this rank's samples to `out`, which has room for those of all points.
    pub fn add_samples(&mut self, simulation: &Simulation, out: &mut [f64]) {
        let record = simulation.record;
        let width = Self::names(simulation.record.dimension).len();
        for (index, cell, weights) in &self.held {
            for ((.., values), weight) in simulation.view(*cell, &mut self.records).nodes().zip(weights) {
                let [vx, vy, vz] = record.velocity(values);
                let sample = [
                    values[record.pressure()],
                    values[record.temperature()],
                    values[record.density()],
                    vx,
                    vy,
                    vz,
                ];
                out[index * width..][..width]
                    .iter_mut()
                    .zip(sample)
                    .for_each(|(out, value)| *out += weight * value);
            }
        }
    }
}

//! The x-t diagram of a one-dimensional run.

use super::heat_map::{HeatMap, to_svg};
use super::sampler::Sampler;
use crate::mesh::Point;
use crate::simulation::Simulation;

pub(crate) const COLUMNS: [&str; 6] = ["t", "x", "p", "T", "rho", "vx"];
const MAX_POINTS: usize = 400;
const ROWS: usize = 256;

pub(crate) struct SpaceTime {
    sampler: Sampler,
    ends: [f64; 2],
    points: Vec<Point>,
}

impl SpaceTime {
    /// `None` beyond one dimension, or without snapshots.
    pub fn new(simulation: &Simulation) -> Option<Self> {
        let case = &simulation.case;
        let mesh = &simulation.case.mesh;
        (mesh.dimension() == 1 && case.output.snapshots).then_some(())?;
        let ends = [mesh.points(0)[0][0], mesh.points(mesh.cell_count() - 1)[1][0]];
        let count = (mesh.cell_count() * case.degree).min(MAX_POINTS);
        let point = |i: usize| [ends[0] + (ends[1] - ends[0]) * (i as f64 + 0.5) / count as f64, 0.0, 0.0];
        let points: Vec<Point> = (0..count).map(point).collect();
        Some(Self { sampler: Sampler::new(simulation, &points).ok()?, ends, points })
    }

    /// A row of [`COLUMNS`] for each point.
    pub fn sample(&mut self, simulation: &Simulation) -> Vec<f64> {
        let mut samples = vec![[0.0; 4]; self.points.len()];
        self.sampler.add_samples(simulation, samples.as_flattened_mut());
        simulation.ranks.sum(samples.as_flattened_mut());
        // Seven digits are plenty for a picture, and halve the file.
        let short = |value: f64| format!("{value:.6e}").parse().unwrap_or(value);
        let row = |(point, [p, t, rho, vx]): (&Point, [f64; 4])| {
            [simulation.time(), point[0], p, t, rho, vx].map(short)
        };
        self.points.iter().zip(samples).flat_map(row).collect()
    }

    pub fn plot(&self, rows: &[Vec<f64>], end: f64) -> String {
        let instants: Vec<&[Vec<f64>]> = rows.chunks_exact(self.points.len()).collect();
        let map = |column: usize, title: &str| {
            let at_pixel_row = |pixel: usize| {
                let time = end * (pixel as f64 + 0.5) / ROWS as f64;
                instants.iter().min_by(|a, b| (a[0][0] - time).abs().total_cmp(&(b[0][0] - time).abs()))
            };
            let values = (0..ROWS).filter_map(at_pixel_row).flat_map(|instant| instant.iter());
            let values = values.map(|row| row.get(column).copied().unwrap_or(f64::NAN)).collect();
            HeatMap::new(title, self.points.len(), values)
        };
        let maps = [map(2, "p (Pa)"), map(3, "T (K)"), map(4, "rho (kg/m³)")];
        to_svg("x-t diagram", [("x", "m"), ("t", "s")], [self.ends, [0.0, end]], [400, 400], &maps)
    }
}

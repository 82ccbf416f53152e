//! The x-t diagram of a one-dimensional run.

use super::heat_map::{HeatMap, to_svg};
use super::sampler::Sampler;
use crate::format::rounded;
use crate::frame::Frame;
use crate::mesh::Point;

/// The first few sampled quantities are drawn.
const MAPS: usize = 3;
const MAX_POINTS: usize = 400;
const ROWS: usize = 256;

pub(crate) struct SpaceTime {
    sampler: Sampler,
    ends: [f64; 2],
    points: Vec<Point>,
}

impl SpaceTime {
    /// `None` beyond one dimension, or without snapshots.
    pub fn new(frame: &Frame<'_>) -> Option<Self> {
        let case = &frame.case;
        let mesh = case.mesh.base();
        (mesh.dimension() == 1 && case.output.snapshots).then_some(())?;
        let ends = [mesh.points(0)[0][0], mesh.points(mesh.cell_count() - 1)[1][0]];
        let levels = case.refine.as_ref().map_or(0, |refine| refine.levels);
        let count = ((mesh.cell_count() * case.degree) << levels).min(MAX_POINTS);
        let point = |i: usize| [ends[0] + (ends[1] - ends[0]) * (i as f64 + 0.5) / count as f64, 0.0, 0.0];
        let points: Vec<Point> = (0..count).map(point).collect();
        Some(Self { sampler: Sampler::new(frame, &points).ok()?, ends, points })
    }

    pub fn columns(&self) -> Vec<String> {
        let quantities = self.sampler.columns.iter().map(|column| column.name.as_str());
        ["t", "x"].into_iter().chain(quantities).map(str::to_owned).collect()
    }

    /// A row of `columns` for each point.
    pub fn sample(&mut self, frame: &Frame<'_>) -> Vec<f64> {
        let width = self.sampler.columns.len();
        let mut samples = vec![0.0; self.points.len() * width];
        self.sampler.add_samples(frame, &mut samples);
        frame.ranks.sum(&mut samples);
        let mut rows = Vec::new();
        for (point, sample) in self.points.iter().zip(samples.chunks(width)) {
            rows.extend([frame.time, point[0]].iter().chain(sample));
        }
        // Seven digits are plenty for a picture, and halve the file.
        rows.into_iter().map(|value| rounded(value, 7)).collect()
    }

    pub fn plot(&self, rows: &[Vec<f64>], end: f64) -> String {
        // A resumed run may have had another number of points.
        let instants: Vec<&[Vec<f64>]> =
            rows.chunk_by(|a, b| a.first() == b.first() && a.get(1) < b.get(1)).collect();
        let count = self.points.len();
        let map = |column: usize, title: &str| {
            let at_pixel_row = |pixel: usize| {
                let time = end * (pixel as f64 + 0.5) / ROWS as f64;
                instants.iter().min_by(|a, b| (a[0][0] - time).abs().total_cmp(&(b[0][0] - time).abs()))
            };
            let values = (0..ROWS)
                .filter_map(at_pixel_row)
                .flat_map(|instant| (0..count).map(move |i| &instant[i * instant.len() / count]));
            let values = values.map(|row| row.get(column).copied().unwrap_or(f64::NAN)).collect();
            HeatMap::new(title, self.points.len(), values)
        };
        let quantities = self.sampler.columns.iter().take(MAPS).zip(2..);
        let maps: Vec<HeatMap> =
            quantities.map(|(quantity, column)| map(column, &quantity.title())).collect();
        to_svg("x-t diagram", [("x", "m"), ("t", "s")], [self.ends, [0.0, end]], [400, 400], &maps)
    }
}

//! The x-t diagram of a one-dimensional run.

use std::path::Path;

use super::Observer;
use super::files::write_file;
use super::folder::{SPACE_TIME, SPACE_TIME_PLOT};
use super::heat_map::{HeatMap, to_svg};
use super::log::Log;
use super::sampler::Sampler;
use super::summary::Summary;
use crate::case::Case;
use crate::error::Error;
use crate::format::rounded;
use crate::frame::Frame;
use crate::frame::fields::{Column, names};
use crate::mesh::Point;

/// The first few sampled quantities are drawn.
const MAPS: usize = 3;
const MAX_POINTS: usize = 400;
const PIXEL_ROWS: usize = 256;

pub(super) struct SpaceTime {
    log: Log,
    sampler: Sampler,
    points: Vec<Point>,
}

impl SpaceTime {
    /// Returns `None` beyond one dimension, or without snapshots.
    pub fn new(case: &Case, frame: &Frame<'_>) -> Option<Self> {
        (case.mesh.dimension() == 1 && case.output.snapshots).then_some(())?;
        let [left, right] = case.mesh.bounds().map(|corner| corner[0]);
        let levels = case.refine.as_ref().map_or(0, |refine| refine.levels);
        let count = ((case.mesh.cell_count() * case.degree) << levels).min(MAX_POINTS);
        let points: Vec<Point> =
            (0..count).map(|i| [left + (right - left) * (i as f64 + 0.5) / count as f64, 0.0, 0.0]).collect();
        let sampler = Sampler::new(frame, &points).ok()?;
        let columns = [vec!["t".into(), "x".into()], names(&sampler.columns)].concat();
        Some(Self { log: Log::new(SPACE_TIME, columns, frame.ranks), sampler, points })
    }

    fn plot(&self, frame: &Frame<'_>) -> String {
        let table = &self.log.table;
        let [t, x] = ["t", "x"].map(|name| &table[name]);
        let rows: Vec<usize> = (0..t.len()).collect();
        // A resumed run may have had another number of points.
        let instants: Vec<&[usize]> = rows.chunk_by(|&a, &b| t[a] == t[b] && x[a] < x[b]).collect();
        let nearest_instant = |pixel: usize| {
            let time = frame.time * (pixel as f64 + 0.5) / PIXEL_ROWS as f64;
            instants.iter().min_by(|a, b| (t[a[0]] - time).abs().total_cmp(&(t[b[0]] - time).abs()))
        };
        let count = self.points.len();
        let pixels = (0..PIXEL_ROWS).filter_map(nearest_instant);
        let shown: Vec<usize> =
            pixels.flat_map(|instant| (0..count).map(move |i| instant[i * instant.len() / count])).collect();
        let map = |quantity: &Column| {
            let values = &table[&quantity.name];
            HeatMap::new(&quantity.title(), count, shown.iter().map(|&row| values[row]).collect())
        };
        let maps: Vec<HeatMap> = self.sampler.columns.iter().take(MAPS).map(map).collect();
        let ranges = [frame.patch.mesh.bounds().map(|corner| corner[0]), [0.0, frame.time]];
        to_svg("x-t diagram", [("x", "m"), ("t", "s")], ranges, [400, 400], &maps)
    }
}

impl Observer for SpaceTime {
    fn log(&mut self) -> Option<&mut Log> {
        Some(&mut self.log)
    }

    fn after_step(&mut self, frame: &Frame<'_>, is_sample: bool) -> Result<(), Error> {
        if !is_sample {
            return Ok(());
        }
        let width = self.sampler.columns.len();
        let mut samples = vec![0.0; self.points.len() * width];
        self.sampler.add_samples(frame, &mut samples);
        frame.ranks.sum(&mut samples);
        let mut rows = Vec::new();
        for (point, sample) in self.points.iter().zip(samples.chunks(width)) {
            // Seven digits are plenty for a picture, and halve the file.
            rows.extend([frame.time, point[0]].iter().chain(sample).map(|&value| rounded(value, 7)));
        }
        self.log.append(&rows)
    }

    fn finish(&mut self, frame: &Frame<'_>, folder: &Path, _: &mut Summary) -> Result<(), Error> {
        frame.ranks.on_root(|| write_file(&folder.join(SPACE_TIME_PLOT), self.plot(frame))).map(drop)
    }
}

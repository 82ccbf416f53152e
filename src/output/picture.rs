//! A picture of a two-dimensional solution.

use super::heat_map::{HeatMap, scale_of, to_svg};
use crate::dg::{equally_spaced, lagrange, resample};
use crate::frame::fields::{Column, Field, IN_MAPS, PEAK_PRESSURE, PRESSURE, columns};
use crate::frame::{CellView, Frame};
use crate::mesh::{bounds, difference, length};

/// The most pixels along each axis.
const PIXELS: [f64; 2] = [1200.0, 450.0];
const MIN_PIXELS: f64 = 60.0;

/// An image of each column, on one grid of pixels.
struct Raster {
    columns: Vec<Column>,
    /// Of x and y.
    ranges: [[f64; 2]; 2],
    size: [usize; 2],
    /// Each pixel's values, row by row; `f64::MIN` where there is no cell.
    pixels: Vec<f64>,
}

impl Raster {
    fn new(frame: &Frame<'_>) -> Self {
        let patch = frame.patch;
        let [low, high] = bounds((0..patch.cell_count()).flat_map(|cell| patch.positions(cell)).copied());
        let ranges = [0, 1].map(|k| frame.ranks.extremes([low[k], high[k]]));
        let extents = ranges.map(|[low, high]| high - low);
        let magnification = (PIXELS[0] / extents[0]).min(PIXELS[1] / extents[1]);
        let size = extents.map(|extent| (extent * magnification).max(MIN_PIXELS).round() as usize);
        let columns = columns(frame, IN_MAPS);
        Self { pixels: vec![f64::MIN; size[0] * size[1] * columns.len()], columns, ranges, size }
    }

    /// A cell is sampled more finely than the pixels, and each pixel keeps the highest sample.
    fn draw(&mut self, cell: &CellView<'_>, nodes: &[f64]) {
        let width = 2 + self.columns.len();
        let mut values = Vec::new();
        for node in cell.nodes() {
            for (k, [low, high]) in self.ranges.into_iter().enumerate() {
                values.push((node.position[k] - low) / (high - low) * self.size[k] as f64);
            }
            values.extend(self.columns.iter().map(|column| column.at(node)));
        }
        let [low, high] = bounds(values.chunks(width).map(|node| [node[0], node[1], 0.0]));
        let samples = equally_spaced(2 + (1.5 * length(difference(high, low))) as usize);
        let matrix: Vec<Vec<f64>> = samples.iter().map(|&xi| lagrange(nodes, xi)).collect();
        for sample in resample(&matrix, &values, width, 2).chunks(width) {
            let [x, y] = [0, 1].map(|k| (sample[k] as usize).min(self.size[k] - 1));
            let pixel = &mut self.pixels[(y * self.size[0] + x) * self.columns.len()..];
            pixel.iter_mut().zip(&sample[2..]).for_each(|(kept, value)| *kept = kept.max(*value));
        }
    }

    fn image(&self, column: usize) -> impl Iterator<Item = f64> {
        let values = self.pixels.iter().skip(column).step_by(self.columns.len());
        values.map(|&value| if value == f64::MIN { f64::NAN } else { value })
    }

    fn column_of(&self, field: &Field) -> Option<usize> {
        self.columns.iter().position(|column| column.field.name == field.name)
    }

    /// A soot foil's traces show only on the scale of the gas that a wave has passed.
    fn soot_foil_scale(&self) -> Option<[f64; 2]> {
        let pairs = self.image(self.column_of(&PEAK_PRESSURE)?).zip(self.image(self.column_of(&PRESSURE)?));
        let passed: Vec<f64> =
            pairs.filter(|&(peak, now)| now > 0.0 && peak > 1.2 * now).map(|pair| pair.0).collect();
        (passed.len() > self.size[0] * self.size[1] / 10).then(|| {
            let [low, high] = scale_of(passed.clone(), 0.01);
            let median = scale_of(passed, 0.5)[0];
            [low, high.min(low + 4.0 * (median - low)).max(low * 1.001)]
        })
    }
}

/// Empty except on the root.
pub(super) fn to_picture(frame: &Frame<'_>, title: &str) -> String {
    let mut raster = Raster::new(frame);
    frame.for_each_cell(|cell| raster.draw(cell, &frame.patch.basis.nodes));
    frame.ranks.max(&mut raster.pixels);
    if !frame.ranks.is_root() {
        return String::new();
    }
    let map = |(index, column): (usize, &Column)| {
        HeatMap::new(&column.title(), raster.size[0], raster.image(index).collect())
    };
    let mut maps: Vec<HeatMap> = raster.columns.iter().enumerate().map(map).collect();
    if let Some((foil, scale)) = raster.column_of(&PEAK_PRESSURE).zip(raster.soot_foil_scale()) {
        maps[foil].scale = scale;
    }
    to_svg(title, [("x", "m"), ("y", "m")], raster.ranges, raster.size.map(|pixels| pixels as u32), &maps)
}

//! A picture of a two-dimensional solution.

use super::heat_map::{HeatMap, scale_of, to_svg};
use crate::dg::geometry::{equally_spaced, resample};
use crate::dg::lagrange;
use crate::mesh::{bounds, difference, length};
use crate::simulation::Simulation;

/// The most pixels along each axis.
const PIXELS: [f64; 2] = [1200.0, 450.0];
const MIN_PIXELS: f64 = 60.0;
const TITLES: [&str; 4] = ["T (K)", "p (Pa)", "rho (kg/m³)", "peak p (Pa)"];

pub(super) fn to_picture(simulation: &Simulation, title: &str) -> String {
    let record = simulation.record;
    let ranks = simulation.ranks;
    let [low, high] =
        bounds((0..simulation.partition.cells.len()).flat_map(|cell| simulation.positions(cell)).copied());
    let mut extremes = [-low[0], high[0], -low[1], high[1]];
    ranks.max(&mut extremes);
    let ranges = [[-extremes[0], extremes[1]], [-extremes[2], extremes[3]]];
    let extents = ranges.map(|[low, high]| high - low);
    let magnification = (PIXELS[0] / extents[0]).min(PIXELS[1] / extents[1]);
    let size = extents.map(|extent| (extent * magnification).max(MIN_PIXELS).round() as usize);

    // Each cell is sampled more finely than the pixels, and each pixel keeps the highest sample.
    let mut images = vec![[f64::MIN; TITLES.len()]; size[0] * size[1]];
    let to_pixels = |position: [f64; 3], k: usize| (position[k] - ranges[k][0]) / extents[k] * size[k] as f64;
    simulation.for_each_cell(|cell| {
        let nodes = cell.nodes().flat_map(|(position, _, values)| {
            let [t, p, rho, peak] =
                [record.temperature(), record.pressure(), record.density(), record.peak_pressure()]
                    .map(|field| values[field]);
            [to_pixels(position, 0), to_pixels(position, 1), t, p, rho, peak.max(p)]
        });
        let nodes: Vec<f64> = nodes.collect();
        let [low, high] = bounds(nodes.chunks(6).map(|node| [node[0], node[1], 0.0]));
        let samples = equally_spaced(2 + (1.5 * length(difference(high, low))) as usize);
        let matrix: Vec<Vec<f64>> = samples.iter().map(|&xi| lagrange(&simulation.basis.nodes, xi)).collect();
        for sample in resample(&matrix, &nodes, 6, 2).chunks(6) {
            let [column, row] = [0, 1].map(|k| (sample[k] as usize).min(size[k] - 1));
            images[row * size[0] + column]
                .iter_mut()
                .zip(&sample[2..])
                .for_each(|(pixel, value)| *pixel = pixel.max(*value));
        }
    });
    ranks.max(images.as_flattened_mut());
    if !ranks.is_root() {
        return String::new();
    }
    let value =
        |pixel: &[f64; 4], field: usize| if pixel[field] == f64::MIN { f64::NAN } else { pixel[field] };
    let mut maps = [0, 1, 2, 3].map(|field| {
        HeatMap::new(TITLES[field], size[0], images.iter().map(|pixel| value(pixel, field)).collect())
    });
    // A soot foil's traces show only on the scale of the gas that a wave has passed.
    let passed: Vec<f64> = images
        .iter()
        .filter(|pixel| pixel[1] > 0.0 && pixel[3] > 1.2 * pixel[1])
        .map(|pixel| pixel[3])
        .collect();
    if passed.len() > images.len() / 10 {
        let [low, high] = scale_of(passed.clone(), 0.01);
        let [median, _] = scale_of(passed, 0.5);
        maps[3].scale = [low, high.min(low + 4.0 * (median - low)).max(low * 1.001)];
    }
    to_svg(title, [("x", "m"), ("y", "m")], ranges, size.map(|pixels| pixels as u32), &maps)
}

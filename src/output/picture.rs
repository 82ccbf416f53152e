//! A picture of a two-dimensional solution.

use super::heat_map::{HeatMap, scale_of, to_svg};
use crate::frame::fields::{Column, Field, IN_MAPS, PEAK_PRESSURE, PRESSURE, columns};
use crate::frame::{Frame, Raster};
use crate::mesh::AXES;

fn index_of(columns: &[Column], field: &Field) -> Option<usize> {
    columns.iter().position(|column| column.field.name == field.name)
}

/// The peak pressure comes from the finest cells that each place has had.
fn draw_plane(frame: &Frame<'_>, columns: &[Column]) -> Raster {
    let mut raster = Raster::new(&frame.case.mesh, [0, 1], columns.len());
    let peak = index_of(columns, &PEAK_PRESSURE);
    let mut values = Vec::new();
    frame.for_each_cell(|cell| {
        values.clear();
        for node in cell.nodes() {
            let value = |(index, column): (usize, &Column)| match peak == Some(index) {
                true => frame.scaling.physical_pressure(frame.record.own_peak(node.values)),
                false => column.at(node),
            };
            values.extend(columns.iter().enumerate().map(value));
        }
        raster.draw(&frame.patch.basis.nodes, cell.positions, &values);
    });
    let foil = frame.foil.pixels(&frame.case.mesh, frame.ranks);
    if let Some(peak) = peak {
        let drawn = raster.pixels.iter_mut().skip(peak).step_by(columns.len());
        drawn
            .zip(foil)
            .for_each(|(drawn, kept)| *drawn = drawn.max(frame.scaling.physical_pressure(kept.into())));
    }
    raster
}

/// A soot foil's traces show only on the scale of the gas that a wave has passed.
fn soot_foil_scale(raster: &Raster, columns: &[Column]) -> Option<[f64; 2]> {
    let pairs =
        raster.image(index_of(columns, &PEAK_PRESSURE)?).zip(raster.image(index_of(columns, &PRESSURE)?));
    let passed: Vec<f64> =
        pairs.filter(|&(peak, now)| now > 0.0 && peak > 1.2 * now).map(|pair| pair.0).collect();
    (passed.len() > raster.size[0] * raster.size[1] / 10).then(|| {
        let [low, high] = scale_of(passed.clone(), 0.01);
        let median = scale_of(passed, 0.5)[0];
        [low, high.min(low + 4.0 * (median - low)).max(low * 1.001)]
    })
}

/// Empty except on the root.
pub(super) fn to_picture(frame: &Frame<'_>, title: &str) -> String {
    let columns = columns(frame, IN_MAPS);
    let mut raster = draw_plane(frame, &columns);
    frame.ranks.max(&mut raster.pixels);
    if !frame.ranks.is_root() {
        return String::new();
    }
    let map = |(index, column): (usize, &Column)| {
        HeatMap::new(&column.title(), raster.size[0], raster.image(index).collect())
    };
    let mut maps: Vec<HeatMap> = columns.iter().enumerate().map(map).collect();
    if let Some((foil, scale)) = index_of(&columns, &PEAK_PRESSURE).zip(soot_foil_scale(&raster, &columns)) {
        maps[foil].scale = scale;
    }
    to_svg(
        title,
        raster.axes.map(|k| (AXES[k], "m")),
        raster.ranges,
        raster.size.map(|pixels| pixels as u32),
        &maps,
    )
}

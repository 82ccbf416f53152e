//! The results of steady flames.

use std::path::Path;

use mech_codegen::Mechanism;

use super::files::{csv_header, csv_row, write_file};
use super::folder;
use super::plot::{Figure, Panel};
use super::profiles::species_panels;
use crate::error::Error;
use crate::flame::{Flame, Premixed};
use crate::format::significant;
use crate::frame::fields::{IN_TABLES, columns_of, names};

const TABLE: &str = "flames.csv";
const SPEEDS: &str = "speeds.svg";
const PROFILE: &str = "flame_";
/// A plot shows this many thicknesses before and behind the flame.
const WINDOW: [f64; 2] = [3.0, 6.0];

/// One flame of a sweep.
pub(crate) struct Row<'a> {
    /// The equivalence ratio.
    pub ratio: f64,
    pub premixed: &'a Premixed,
    pub flame: Option<&'a Flame>,
}

pub(crate) fn describe(ratio: f64, premixed: &Premixed) -> String {
    let [ratio, temperature, pressure] =
        [ratio, premixed.temperature, premixed.pressure].map(|value| significant(value, 6));
    format!("phi = {ratio}, T = {temperature} K, p = {pressure} Pa")
}

/// The table of a sweep, as CSV. A flame without a result keeps only its conditions.
pub(crate) fn table(rows: &[Row<'_>]) -> String {
    let mut text = "phi,T,p,flame_speed,error,thickness,T_burnt,nodes\n".to_owned();
    let cell = |(value, digits): (f64, usize)| {
        if value.is_nan() { String::new() } else { significant(value, digits) }
    };
    for Row { ratio, premixed, flame } in rows {
        let results = flame.map_or([(f64::NAN, 1); 5], |flame| {
            [
                (flame.speed, 8),
                (flame.error, 2),
                (flame.thickness, 5),
                (flame.burnt_temperature, 7),
                (flame.nodes as f64, 9),
            ]
        });
        let conditions = [*ratio, premixed.temperature, premixed.pressure].map(|value| (value, 10));
        text += &(conditions.into_iter().chain(results).map(cell).collect::<Vec<_>>().join(",") + "\n");
    }
    text
}

/// Replaces the files of any earlier sweep. The profiles are numbered by their rows, from 1.
pub(crate) fn write(folder: &Path, rows: &[Row<'_>], mechanism: &Mechanism) -> Result<(), Error> {
    let earlier_rows =
        std::fs::read_to_string(folder.join(TABLE)).map_or(0, |table| table.lines().skip(1).count());
    let stem = |number: usize| folder.join(format!("{PROFILE}{number:03}"));
    let earlier =
        (1..=earlier_rows).flat_map(|number| ["csv", "svg"].map(|kind| stem(number).with_extension(kind)));
    folder::remove(
        earlier.chain((earlier_rows > 1).then(|| folder.join(SPEEDS))).filter(|path| path.exists()),
    )?;
    for (row, number) in rows.iter().zip(1..) {
        let Some(flame) = row.flame else { continue };
        let path = stem(number);
        write_file(&path.with_extension("csv"), profile(flame, row.premixed.pressure, mechanism))?;
        write_file(&path.with_extension("svg"), plot(&describe(row.ratio, row.premixed), flame, mechanism))?;
    }
    if rows.len() > 1 {
        write_file(
            &folder.join(SPEEDS),
            Figure { title: "Flame speeds".into(), columns: 1, panels: vec![speeds(rows)] }.to_svg(),
        )?;
    }
    write_file(&folder.join(TABLE), table(rows))
}

/// A flame as CSV, with the columns of a 1D run's `final.csv`.
pub(crate) fn profile(flame: &Flame, pressure: f64, mechanism: &Mechanism) -> Vec<u8> {
    let mut text = csv_header(&names(&columns_of(IN_TABLES, 1, mechanism)));
    for (point, fractions) in flame.mass_fractions.iter().enumerate() {
        let velocity = flame.velocities[point];
        let scalars = [
            flame.positions[point],
            flame.mass_flux / velocity,
            velocity,
            pressure,
            flame.temperatures[point],
        ];
        csv_row(&[&scalars[..], fractions].concat(), &mut text);
    }
    text
}

fn plot(title: &str, flame: &Flame, mechanism: &Mechanism) -> String {
    let half_burnt = 0.5 * (flame.temperatures[0] + flame.burnt_temperature);
    let middle = flame.positions[flame.temperatures.iter().position(|&t| t >= half_burnt).unwrap_or(0)];
    let shown = middle - WINDOW[0] * flame.thickness..middle + WINDOW[1] * flame.thickness;
    let curve = |value: &dyn Fn(usize) -> f64| -> Vec<[f64; 2]> {
        let points = flame.positions.iter().enumerate().filter(|(_, x)| shown.contains(x));
        points.map(|(point, &x)| [x, value(point)]).collect()
    };
    let mut panels = vec![
        Panel::new(("x", "m"), ("T", "K")).line("", curve(&|point| flame.temperatures[point])),
        Panel::new(("x", "m"), ("vx", "m/s")).line("", curve(&|point| flame.velocities[point])),
    ];
    let species = mechanism.species().iter().enumerate();
    panels.extend(species_panels(
        species.map(|(i, own)| (own.name(), curve(&|point| flame.mass_fractions[point][i]))).collect(),
    ));
    Figure { title: title.into(), columns: 2, panels }.to_svg()
}

/// Plots the speeds against the first condition that varies, with a line for each value of the others.
fn speeds(rows: &[Row<'_>]) -> Panel {
    const AXES: [(&str, &str); 3] = [("phi", ""), ("T", "K"), ("p", "Pa")];
    let conditions = |row: &Row<'_>| [row.ratio, row.premixed.temperature, row.premixed.pressure];
    let varies = [0, 1, 2]
        .map(|k| rows.iter().any(|row| conditions(row)[k].total_cmp(&conditions(&rows[0])[k]).is_ne()));
    let along = (0..AXES.len()).find(|&k| varies[k]).unwrap_or(0);
    let label = |row: &Row<'_>| {
        let others = (along + 1..AXES.len()).filter(|&k| varies[k]);
        others
            .map(|k| format!("{} {}", significant(conditions(row)[k], 6), AXES[k].1))
            .collect::<Vec<_>>()
            .join(", ")
    };
    let mut panel = Panel::new(AXES[along], ("flame speed", "m/s"));
    for line in rows.chunk_by(|a, b| label(a) == label(b)) {
        let mut points: Vec<[f64; 2]> =
            line.iter().filter_map(|row| Some([conditions(row)[along], row.flame?.speed])).collect();
        points.sort_by(|a, b| a[0].total_cmp(&b[0]));
        panel = panel.line(&label(&line[0]), points.clone()).reference(points);
    }
    panel
}

//! The table, the profiles and the plots of a sweep of flames, detonations or ignitions.

use std::fmt;
use std::ops::Range;
use std::path::Path;

use mech_codegen::Mechanism;

use super::files::{csv_header, csv_row, write_file};
use super::folder;
use super::plot::{Figure, Panel};
use super::profiles::species_panels;
use crate::error::Error;
use crate::format::significant;
use crate::frame::fields::{MASS_FRACTIONS, columns_of, names};
use crate::mixture::Mixture;

/// The name and the unit of a quantity.
pub(crate) type Label = (&'static str, &'static str);

const CONDITIONS: [Label; 4] = [("phi", ""), ("T", "K"), ("p", "Pa"), ("overdrive", "")];

/// What one problem of a sweep starts from.
pub(crate) struct Condition {
    /// The equivalence ratio.
    pub ratio: f64,
    pub gas: Mixture,
    pub overdrive: Option<f64>,
}

/// One kind of result.
pub(crate) trait Solution {
    /// It names the files, as in `flames.csv` and `flame_001.csv`.
    const NAME: &str;
    /// The columns that follow the conditions.
    const COLUMNS: &[&str];
    /// The first of those, and the file and the title of its plot.
    const QUANTITY: Label;
    const PLOT: (&str, &str);
    /// Whether that plot is of the logarithm, and against 1000 K/T.
    const IS_ARRHENIUS: bool = false;

    /// The value of each column, with its number of digits.
    fn results(&self) -> Vec<(f64, usize)>;
    /// `pressure` is that of the fresh gas.
    fn profile(&self, pressure: f64) -> Profile<'_>;
    /// Frees the memory of a profile that will not be written.
    fn drop_profile(&mut self) {}
}

pub(crate) struct Profile<'a> {
    /// The position or the time, and then the other fields.
    pub columns: Vec<(Label, Vec<f64>)>,
    pub mass_fractions: &'a [Vec<f64>],
    /// The part of the first column that a plot shows, and the fields that it shows there.
    pub window: Range<f64>,
    pub plotted: [&'static str; 2],
}

pub(crate) struct Row<'a, T> {
    pub condition: &'a Condition,
    pub solution: Option<&'a T>,
}

impl Condition {
    fn values(&self) -> Vec<f64> {
        [self.ratio, self.gas.temperature, self.gas.pressure].into_iter().chain(self.overdrive).collect()
    }
}

impl fmt::Display for Condition {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let describe = |((name, unit), value): (Label, f64)| {
            format!("{name} = {} {unit}", significant(value, 6)).trim_end().to_owned()
        };
        out.write_str(
            &CONDITIONS
                .into_iter()
                .zip(self.values())
                .filter(|pair| !pair.1.is_nan())
                .map(describe)
                .collect::<Vec<_>>()
                .join(", "),
        )
    }
}

/// The table of a sweep, as CSV. A row without a result keeps only its conditions.
pub(crate) fn table<T: Solution>(rows: &[Row<'_, T>]) -> String {
    let conditions = CONDITIONS[..rows[0].condition.values().len()].iter().map(|label| label.0);
    let mut text = conditions.chain(T::COLUMNS.iter().copied()).collect::<Vec<_>>().join(",") + "\n";
    let cell = |(value, digits): (f64, usize)| {
        if value.is_nan() { String::new() } else { significant(value, digits) }
    };
    for Row { condition, solution } in rows {
        let results = solution.map_or(vec![(f64::NAN, 1); T::COLUMNS.len()], T::results);
        let conditions = condition.values().into_iter().map(|value| (value, 10));
        text += &(conditions.chain(results).map(cell).collect::<Vec<_>>().join(",") + "\n");
    }
    text
}

/// Replaces the files of any earlier sweep of this kind. The profiles are numbered by their rows, from 1.
pub(crate) fn write<T: Solution>(
    folder: &Path,
    rows: &[Row<'_, T>],
    mechanism: &Mechanism,
) -> Result<(), Error> {
    let table_path = folder.join(format!("{}s.csv", T::NAME));
    let plot_path = folder.join(T::PLOT.0);
    let earlier_rows = std::fs::read_to_string(&table_path).map_or(0, |table| table.lines().skip(1).count());
    let stem = |number: usize| folder.join(format!("{}_{number:03}", T::NAME));
    let earlier =
        (1..=earlier_rows).flat_map(|number| ["csv", "svg"].map(|kind| stem(number).with_extension(kind)));
    folder::remove(
        earlier.chain((earlier_rows > 1).then(|| plot_path.clone())).filter(|path| path.exists()),
    )?;
    for (Row { condition, solution }, number) in rows.iter().zip(1..) {
        let Some(profile) = solution.map(|solution| solution.profile(condition.gas.pressure)) else {
            continue;
        };
        write_file(&stem(number).with_extension("csv"), profile.to_csv(mechanism))?;
        write_file(&stem(number).with_extension("svg"), profile.to_svg(condition.to_string(), mechanism))?;
    }
    if rows.len() > 1 {
        write_file(
            &plot_path,
            Figure { title: T::PLOT.1.into(), columns: 1, panels: vec![overview(rows)] }.to_svg(),
        )?;
    }
    write_file(&table_path, table(rows))
}

impl Profile<'_> {
    pub fn to_csv(&self, mechanism: &Mechanism) -> Vec<u8> {
        let scalars = self.columns.iter().map(|((name, _), _)| (*name).to_owned());
        let species = names(&columns_of(&[MASS_FRACTIONS], 1, mechanism));
        let mut text = csv_header(&scalars.chain(species).collect::<Vec<_>>());
        for (point, fractions) in self.mass_fractions.iter().enumerate() {
            let scalars: Vec<f64> = self.columns.iter().map(|(_, values)| values[point]).collect();
            csv_row(&[&scalars[..], fractions].concat(), &mut text);
        }
        text
    }

    fn to_svg(&self, title: String, mechanism: &Mechanism) -> String {
        let (axis, places) = &self.columns[0];
        let curve = |value: &dyn Fn(usize) -> f64| -> Vec<[f64; 2]> {
            let points = places.iter().enumerate().filter(|(_, place)| self.window.contains(place));
            points.map(|(point, &place)| [place, value(point)]).collect()
        };
        let plotted =
            self.plotted.iter().filter_map(|name| self.columns.iter().find(|(label, _)| label.0 == *name));
        let mut panels: Vec<Panel> = plotted
            .map(|(label, values)| Panel::new(*axis, *label).line("", curve(&|point| values[point])))
            .collect();
        let species = mechanism.species().iter().enumerate();
        let curves = species.map(|(i, own)| (own.name(), curve(&|point| self.mass_fractions[point][i])));
        panels.extend(species_panels(*axis, curves.collect()));
        Figure { title, columns: 2, panels }.to_svg()
    }
}

/// Plots the main result against the first condition that varies, with a line for each value of the others.
/// Ignition delays are plotted against the temperature if that varies at all.
fn overview<T: Solution>(rows: &[Row<'_, T>]) -> Panel {
    const TEMPERATURE: usize = 1;
    let first = rows[0].condition.values();
    let differs = |k: &usize| rows.iter().any(|row| row.condition.values()[*k].total_cmp(&first[*k]).is_ne());
    let varying: Vec<usize> = (0..first.len()).filter(differs).collect();
    let is_inverse = T::IS_ARRHENIUS && varying.contains(&TEMPERATURE);
    let along = if is_inverse { TEMPERATURE } else { varying.first().copied().unwrap_or(0) };

    let mut lines: Vec<(String, Vec<[f64; 2]>)> = Vec::new();
    for Row { condition, solution } in rows {
        let Some(result) = solution.map(|solution| solution.results()[0].0) else { continue };
        let values = condition.values();
        let describe = |&k: &usize| match (significant(values[k], 6), CONDITIONS[k]) {
            (value, (name, "")) => format!("{name} {value}"),
            (value, (_, unit)) => format!("{value} {unit}"),
        };
        let name = varying.iter().filter(|&&k| k != along).map(describe).collect::<Vec<_>>().join(", ");
        let across = if is_inverse { 1000.0 / values[along] } else { values[along] };
        let point = [across, if T::IS_ARRHENIUS { result.log10() } else { result }];
        match lines.iter_mut().find(|line| line.0 == name) {
            Some(line) => line.1.push(point),
            None => lines.push((name, vec![point])),
        }
    }
    let logarithm = format!("log10({}/{})", T::QUANTITY.0, T::QUANTITY.1);
    let mut panel = Panel::new(
        if is_inverse { ("1000 K/T", "") } else { CONDITIONS[along] },
        if T::IS_ARRHENIUS { (&logarithm, "") } else { T::QUANTITY },
    );
    for (name, mut points) in lines {
        points.sort_by(|a, b| a[0].total_cmp(&b[0]));
        panel = panel.line(&name, points.clone()).reference(points);
    }
    panel
}

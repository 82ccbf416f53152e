//! Plots of a one-dimensional solution.

use super::plot::{Figure, Panel};
use crate::simulation::Simulation;

/// A species whose mass fraction never passes this is a minor one.
const MAJOR: f64 = 0.01;
const SPECIES_PER_PANEL: usize = 6;

/// `rows` are those of `final.csv`.
pub(super) fn to_plot(simulation: &Simulation, title: &str, rows: &[Vec<f64>]) -> String {
    let points = |column: usize| rows.iter().map(move |row| [row[0], row[column]]);
    let scalars = [(4, "T", "K"), (3, "p", "Pa"), (2, "vx", "m/s"), (1, "rho", "kg/m³")];
    let mut panels: Vec<Panel> = scalars
        .map(|(column, name, unit)| Panel::new(("x", "m"), (name, unit)).line("", points(column)))
        .into();

    let peak = |column| points(column).map(|point| point[1]).fold(0.0, f64::max);
    let species = simulation.case.mechanism().species().iter().zip(5..);
    let mut species: Vec<(f64, &str, usize)> =
        species.map(|(species, column)| (peak(column), species.name(), column)).collect();
    species.retain(|species| species.0 > 1e-12);
    species.sort_by(|a, b| b.0.total_cmp(&a.0));
    let majors = species.partition_point(|species| species.0 > MAJOR).min(SPECIES_PER_PANEL);
    for group in [&species[..majors], &species[majors..]].into_iter().filter(|group| !group.is_empty()) {
        let empty = Panel::new(("x", "m"), ("mass fraction", ""));
        panels.push(
            group
                .iter()
                .take(SPECIES_PER_PANEL)
                .fold(empty, |panel, &(_, name, column)| panel.line(name, points(column))),
        );
    }
    Figure { title: title.into(), columns: 2, panels }.to_svg()
}

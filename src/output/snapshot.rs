//! The whole solution at one time: a table of the nodes, a picture, and VTU beyond one dimension.

use std::path::Path;

use super::files::{AtomicFile, csv_header, csv_row, write_file};
use super::folder::SNAPSHOTS;
use super::{picture, profiles, vtu};
use crate::error::Error;
use crate::format;
use crate::mesh::AXES;
use crate::simulation::{CellView, Simulation};

/// A plot of a longer mesh shows only some of its cells.
const MAX_PLOTTED_CELLS: usize = 20_000;

fn columns(simulation: &Simulation) -> Vec<String> {
    let axes = &AXES[..simulation.record.dimension];
    let mut names: Vec<String> = axes.iter().chain(&["rho"]).map(|name| name.to_string()).collect();
    names.extend(axes.iter().map(|axis| format!("v{axis}")).chain(["p".into(), "T".into()]));
    names.extend(simulation.case.mechanism().species().iter().map(|species| format!("Y_{}", species.name())));
    names
}

/// Passes the rows of each cell to `consume`, on the root.
fn stream_rows(simulation: &Simulation, consume: impl FnMut(&[f64])) {
    let record = simulation.record;
    let extract = |cell: &CellView<'_>, rows: &mut Vec<f64>| {
        for (position, _, values) in cell.nodes() {
            rows.extend(&position[..record.dimension]);
            rows.push(values[record.density()]);
            rows.extend(&record.velocity(values)[..record.dimension]);
            rows.extend([values[record.pressure()], values[record.temperature()]]);
            rows.extend((0..record.species).map(|species| simulation.mass_fraction(values, species)));
        }
    };
    simulation.stream_cells(extract, consume);
}

pub(crate) fn write_table(simulation: &Simulation, path: &Path) -> Result<(), Error> {
    let columns = columns(simulation);
    let mut file = simulation.ranks.is_root().then(|| AtomicFile::create(path));
    let mut text = csv_header(&columns);
    stream_rows(simulation, |rows| {
        rows.chunks(columns.len()).for_each(|row| csv_row(row, &mut text));
        file.iter_mut().for_each(|file| file.put(&text));
        text.clear();
    });
    simulation.ranks.agree(file.map_or(Ok(()), |file| file.finish(false)))
}

/// Writes nothing in three dimensions.
pub(crate) fn write_picture(simulation: &Simulation, path: &Path) -> Result<(), Error> {
    let name = Path::new(&simulation.case.name).file_stem().unwrap_or_default().to_string_lossy();
    let title = format!("{name} at t = {}", format::time(simulation.time()));
    let svg = match simulation.record.dimension {
        1 => {
            let width = columns(simulation).len();
            let mut rows = Vec::new();
            let mut is_shown =
                (0..simulation.case.mesh.cell_count().div_ceil(MAX_PLOTTED_CELLS)).cycle().map(|i| i == 0);
            stream_rows(simulation, |cell| {
                if is_shown.next() == Some(true) {
                    rows.extend(cell.chunks(width).map(<[f64]>::to_vec));
                }
            });
            profiles::to_plot(simulation, &title, &rows)
        }
        2 => picture::to_picture(simulation, &title),
        _ => return Ok(()),
    };
    simulation.ranks.on_root(|| write_file(path, svg)).map(drop)
}

/// Writes the snapshot of the last of the output `times`.
pub(crate) fn write_snapshot(
    simulation: &mut Simulation,
    results: &Path,
    times: &[f64],
) -> Result<(), Error> {
    let stem = |index: usize| format!("{SNAPSHOTS}/snapshot_{index:04}");
    let path = results.join(stem(times.len() - 1));
    write_picture(simulation, &path.with_extension("svg"))?;
    if simulation.record.dimension == 1 {
        return write_table(simulation, &path.with_extension("csv"));
    }
    vtu::write(simulation, &path)?;
    let write_index = || {
        // Earlier snapshots may come from another number of ranks, or from a run without any.
        let file = |index| {
            ["pvtu", "vtu"]
                .map(|kind| format!("{}.{kind}", stem(index)))
                .into_iter()
                .find(|file| results.join(file).exists())
        };
        let entries = times.iter().enumerate().filter_map(|(index, &time)| Some((time, file(index)?)));
        write_file(&results.join("snapshots.pvd"), vtu::time_index(entries))
    };
    simulation.ranks.on_root(write_index).map(drop)
}

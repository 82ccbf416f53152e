//! VTK's XML formats: a Lagrange cell for each cell, a piece for each rank, and an index of times.

use std::path::Path;

use base64::Engine;

use super::files::{AtomicFile, write_file, xml_escaped};
use crate::dg::geometry::{equally_spaced, resample};
use crate::dg::lagrange;
use crate::error::Error;
use crate::kinetics::GasState;
use crate::mesh::{Point, grid_position, length};
use crate::simulation::Simulation;

const LAGRANGE_QUADRILATERAL: u8 = 70;
const LAGRANGE_HEXAHEDRON: u8 = 72;

/// From version 2.1, hexahedra number their edges as `vtk_order` does.
fn opening(kind: &str) -> String {
    format!(
        "<?xml version=\"1.0\"?>\n<VTKFile type=\"{kind}\" version=\"2.2\" byte_order=\"LittleEndian\" header_type=\"UInt64\">\n"
    )
}

/// A cell's points in VTK's order: corners, edges, faces, interior, and within each the first axis fastest.
fn vtk_order(degree: usize, dimension: usize) -> Vec<usize> {
    let rank = |&point: &usize| {
        let position = grid_position(point, degree + 1);
        let [x, y, z] = position.map(|i| usize::from(i == degree));
        let corner = if y == 0 { x } else { 3 - x };
        match position.map(|i| i > 0 && i < degree) {
            [false, false, false] => (0, corner + 4 * z),
            [true, false, false] => (1, 2 * y + 4 * z),
            [false, true, false] => (1, 3 - 2 * x + 4 * z),
            [false, false, true] => (1, 8 + corner),
            [false, true, true] => (2, x),
            [true, false, true] => (2, 2 + y),
            [true, true, false] => (2, 4 + z),
            [true, true, true] => (3, 0),
        }
    };
    let mut points: Vec<usize> = (0..(degree + 1).pow(dimension as u32)).collect();
    points.sort_by_key(rank);
    points
}

fn attributes(kind: &str, name: &str, components: usize) -> String {
    format!("type=\"{kind}\" Name=\"{}\" NumberOfComponents=\"{components}\"", xml_escaped(name))
}

fn put_array(file: &mut AtomicFile, attributes: &str, bytes: impl Iterator<Item = u8>) {
    let mut data: Vec<u8> = [0; 8].into_iter().chain(bytes).collect();
    let length = data.len() as u64 - 8;
    data[..8].copy_from_slice(&length.to_le_bytes());
    file.put(format!("<DataArray {attributes} format=\"binary\">"));
    data.chunks(3 << 14).for_each(|chunk| file.put(base64::engine::general_purpose::STANDARD.encode(chunk)));
    file.put("</DataArray>\n");
}

/// A field's name, its number of components, and its value from a node's number, position and record.
type Field<'a> = (String, usize, Box<dyn Fn(usize, Point, &[f64]) -> Point + 'a>);

fn fields<'a>(simulation: &'a Simulation, heat_release: &'a [f64]) -> Vec<Field<'a>> {
    fn scalar<'a>(name: &str, value: impl Fn(usize, &[f64]) -> f64 + 'a) -> Field<'a> {
        (name.into(), 1, Box::new(move |node, _, values| [value(node, values), 0.0, 0.0]))
    }
    let record = simulation.record;
    let mut fields = vec![
        scalar("rho", move |_, values| values[record.density()]),
        ("velocity".into(), 3, Box::new(move |_, _, values| record.velocity(values))),
        scalar("p", move |_, values| values[record.pressure()]),
        scalar("T", move |_, values| values[record.temperature()]),
        scalar("heat_release_rate", |node, _| heat_release.get(node).copied().unwrap_or(0.0)),
        scalar("mach", move |_, values| length(record.velocity(values)) / values[record.sound_speed()]),
        scalar("max_pressure", move |_, values| {
            values[record.peak_pressure()].max(values[record.pressure()])
        }),
    ];
    let species = simulation.case.mechanism().species().iter().enumerate();
    fields.extend(species.map(|(i, species)| {
        scalar(&format!("Y_{}", species.name()), move |_, values| simulation.mass_fraction(values, i))
    }));
    fields
}

/// At each node of this rank, in the order of the mesh; nothing without reactions.
fn heat_release(simulation: &mut Simulation) -> Vec<f64> {
    let record = simulation.record;
    let mut records = simulation.cell_buffer();
    let mut rates = Vec::new();
    for &(_, cell) in
        simulation.partition.in_mesh_order().iter().filter(|_| simulation.case.physics.reactions)
    {
        simulation.stepper.operator.read_cell(cell as usize, &mut records);
        rates.extend(records.chunks(record.length()).map(|values| {
            let temperature = values[record.temperature()];
            let concentrations = values[record.concentrations()].to_vec();
            simulation.kinetics.heat_release(&GasState { temperature, concentrations })
        }));
    }
    rates
}

/// Writes `STEM.vtu`, or under MPI `STEM_RANK.vtu` and `STEM.pvtu`.
pub(super) fn write(simulation: &mut Simulation, stem: &Path) -> Result<(), Error> {
    let heat_release = heat_release(simulation);
    let ranks = simulation.ranks;
    let fields = fields(simulation, &heat_release);
    let name = stem.file_name().unwrap_or_default().to_string_lossy();
    let piece =
        |rank: usize| if ranks.count == 1 { format!("{name}.vtu") } else { format!("{name}_{rank}.vtu") };
    ranks.agree(write_piece(simulation, &fields, &stem.with_file_name(piece(ranks.rank))))?;
    if ranks.count == 1 {
        return Ok(());
    }
    let declare =
        |name: &str, components| format!("<PDataArray {}/>\n", attributes("Float64", name, components));
    let mut xml =
        opening("PUnstructuredGrid") + "<PUnstructuredGrid GhostLevel=\"0\">\n<PPointData Scalars=\"T\">\n";
    xml.extend(fields.iter().map(|field| declare(&field.0, field.1)));
    xml += &format!("</PPointData>\n<PPoints>\n{}</PPoints>\n", declare("Points", 3));
    xml.extend((0..ranks.count).map(|rank| format!("<Piece Source=\"{}\"/>\n", piece(rank))));
    ranks
        .on_root(|| write_file(&stem.with_extension("pvtu"), xml + "</PUnstructuredGrid>\n</VTKFile>\n"))
        .map(drop)
}

fn write_piece(simulation: &Simulation, fields: &[Field<'_>], path: &Path) -> Result<(), Error> {
    let basis = &simulation.basis;
    let dimension = simulation.record.dimension;
    let cells = simulation.partition.cells.len();
    let order = vtk_order(simulation.case.degree, dimension);
    // VTK's points are equally spaced, so the polynomials are evaluated there.
    let matrix: Vec<Vec<f64>> =
        equally_spaced(basis.side()).iter().map(|&xi| lagrange(&basis.nodes, xi)).collect();
    let put_field = |file: &mut AtomicFile, (name, components, value): &Field<'_>| {
        let mut all = Vec::with_capacity(cells * order.len() * components);
        let mut nodal = Vec::new();
        simulation.for_each_cell(|cell| {
            nodal.clear();
            for ((position, _, values), node) in cell.nodes().zip(all.len() / components..) {
                nodal.extend(&value(node, position, values)[..*components]);
            }
            all.extend(resample(&matrix, &nodal, *components, dimension));
        });
        put_array(
            file,
            &attributes("Float64", name, *components),
            all.into_iter().flat_map(f64::to_le_bytes),
        );
    };

    let mut file = AtomicFile::create(path);
    file.put(opening("UnstructuredGrid") + "<UnstructuredGrid>\n<FieldData>\n");
    put_array(
        &mut file,
        &(attributes("Float64", "TimeValue", 1) + " NumberOfTuples=\"1\""),
        simulation.time().to_le_bytes().into_iter(),
    );
    let points = cells * order.len();
    file.put(format!("</FieldData>\n<Piece NumberOfPoints=\"{points}\" NumberOfCells=\"{cells}\">\n<PointData Scalars=\"T\">\n"));
    fields.iter().for_each(|field| put_field(&mut file, field));
    file.put("</PointData>\n<Points>\n");
    put_field(&mut file, &("Points".into(), 3, Box::new(|_, position, _| position)));
    file.put("</Points>\n<Cells>\n");
    let integer = |value: usize| (value as i64).to_le_bytes();
    let connectivity = (0..points).map(|i| i - i % order.len() + order[i % order.len()]);
    put_array(&mut file, &attributes("Int64", "connectivity", 1), connectivity.flat_map(integer));
    put_array(
        &mut file,
        &attributes("Int64", "offsets", 1),
        (1..=cells).flat_map(|cell| integer(cell * order.len())),
    );
    let kind = if dimension == 2 { LAGRANGE_QUADRILATERAL } else { LAGRANGE_HEXAHEDRON };
    put_array(&mut file, &attributes("UInt8", "types", 1), std::iter::repeat_n(kind, cells));
    file.put("</Cells>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>\n");
    file.finish(false)
}

pub(super) fn time_index(entries: impl Iterator<Item = (f64, String)>) -> String {
    let lines: String =
        entries.map(|(time, file)| format!("<DataSet timestep=\"{time:e}\" file=\"{file}\"/>\n")).collect();
    format!(
        "<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"0.1\">\n<Collection>\n{lines}</Collection>\n</VTKFile>\n"
    )
}

//! VTK's XML formats: a Lagrange cell for each cell, a piece for each rank, and an index of times.

use std::path::Path;

use base64::Engine;

use super::files::{AtomicFile, write_file, xml_escaped};
use crate::dg::{resample, to_equally_spaced};
use crate::error::Error;
use crate::frame::Frame;
use crate::frame::fields::{Column, Components, IN_VTU, POSITION, append_row, columns};
use crate::mesh::grid_position;

const LAGRANGE_QUADRILATERAL: u8 = 70;
const LAGRANGE_HEXAHEDRON: u8 = 72;

/// meshio reads no version above 1.0. The order of the points in `vtk_order` depends on the version.
fn opening(kind: &str) -> String {
    format!(
        "<?xml version=\"1.0\"?>\n<VTKFile type=\"{kind}\" version=\"1.0\" byte_order=\"LittleEndian\" header_type=\"UInt64\">\n"
    )
}

/// A cell's points in VTK's order: corners, edges, faces, interior, and within each the first axis fastest.
/// In files below version 2.1 the edges along z do not follow the corners; VTK swaps the last two as it reads.
fn vtk_order(degree: usize, dimension: usize) -> Vec<usize> {
    let rank = |&point: &usize| {
        let position = grid_position(point, degree + 1);
        let [x, y, z] = position.map(|i| usize::from(i == degree));
        let corner = if y == 0 { x } else { 3 - x };
        match position.map(|i| i > 0 && i < degree) {
            [false, false, false] => (0, corner + 4 * z),
            [true, false, false] => (1, 2 * y + 4 * z),
            [false, true, false] => (1, 3 - 2 * x + 4 * z),
            [false, false, true] => (1, 8 + x + 2 * y),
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

/// A scalar states no number of components: meshio would make it a matrix, and then fail on the cells.
fn attributes(kind: &str, name: &str, components: usize) -> String {
    let shape = if components > 1 { format!(" NumberOfComponents=\"{components}\"") } else { String::new() };
    format!("type=\"{kind}\" Name=\"{}\"{shape}", xml_escaped(name))
}

fn put_array(file: &mut AtomicFile, attributes: &str, bytes: impl Iterator<Item = u8>) {
    let mut data: Vec<u8> = [0; 8].into_iter().chain(bytes).collect();
    let length = data.len() as u64 - 8;
    data[..8].copy_from_slice(&length.to_le_bytes());
    file.put(format!("<DataArray {attributes} format=\"binary\">"));
    data.chunks(3 << 14).for_each(|chunk| file.put(base64::engine::general_purpose::STANDARD.encode(chunk)));
    file.put("</DataArray>\n");
}

/// The values that VTK sees under one name: a scalar, or a vector of three components in any dimension.
struct Array {
    name: String,
    columns: Vec<Column>,
}

impl Array {
    fn of(column: Column) -> Self {
        match column.field.components {
            Components::Axes(_) => {
                let columns = (0..3).map(|component| Column { component, ..column.clone() }).collect();
                Self { name: column.field.name.into(), columns }
            }
            _ => Self { name: column.name.clone(), columns: vec![column] },
        }
    }

    /// The arrays of the points' data, and that of their positions.
    fn all(frame: &Frame<'_>, requested: &[Column]) -> [Vec<Self>; 2] {
        [columns(frame, IN_VTU, requested), columns(frame, &[POSITION], &[])].map(|columns| {
            let mut arrays: Vec<Self> = Vec::new();
            for array in columns.into_iter().map(Self::of) {
                if arrays.iter().all(|earlier| earlier.name != array.name) {
                    arrays.push(array);
                }
            }
            arrays
        })
    }

    fn attributes(&self) -> String {
        attributes("Float64", &self.name, self.columns.len())
    }

    /// VTK's points are equally spaced, so the polynomials are evaluated there.
    fn put(&self, frame: &Frame<'_>, file: &mut AtomicFile) {
        let nodes = &frame.patch.basis.nodes;
        let matrix = to_equally_spaced(nodes, nodes.len());
        let mut all = Vec::new();
        let mut nodal = Vec::new();
        frame.for_each_cell(|cell| {
            nodal.clear();
            cell.nodes().for_each(|node| append_row(&self.columns, node, &mut nodal));
            all.extend(resample(&matrix, &nodal, self.columns.len(), frame.record.dimension));
        });
        put_array(file, &self.attributes(), all.into_iter().flat_map(f64::to_le_bytes));
    }
}

/// Writes `STEM.vtu`, or under MPI `STEM_RANK.vtu` and `STEM.pvtu`.
pub(super) fn write(frame: &Frame<'_>, requested: &[Column], stem: &Path) -> Result<(), Error> {
    let ranks = frame.ranks;
    let name = stem.file_name().unwrap_or_default().to_string_lossy();
    let piece =
        |rank: usize| if ranks.count == 1 { format!("{name}.vtu") } else { format!("{name}_{rank}.vtu") };
    ranks.first_error(write_piece(frame, requested, &stem.with_file_name(piece(ranks.rank))))?;
    if ranks.count == 1 {
        return Ok(());
    }
    let [data, points] = Array::all(frame, requested).map(|arrays| {
        arrays.iter().map(|array| format!("<PDataArray {}/>\n", array.attributes())).collect::<String>()
    });
    let mut xml = opening("PUnstructuredGrid") + "<PUnstructuredGrid GhostLevel=\"0\">\n";
    xml += &format!("<PPointData Scalars=\"T\">\n{data}</PPointData>\n");
    xml += &format!("<PPoints>\n{points}</PPoints>\n");
    xml.extend((0..ranks.count).map(|rank| format!("<Piece Source=\"{}\"/>\n", piece(rank))));
    xml += "</PUnstructuredGrid>\n</VTKFile>\n";
    ranks.on_root(|| write_file(&stem.with_extension("pvtu"), xml)).map(drop)
}

fn write_piece(frame: &Frame<'_>, requested: &[Column], path: &Path) -> Result<(), Error> {
    let cells = frame.patch.cell_count();
    let points = cells * frame.patch.nodes_per_cell;
    let mut file = AtomicFile::create(path);
    file.put(opening("UnstructuredGrid") + "<UnstructuredGrid>\n<FieldData>\n");
    let time = attributes("Float64", "TimeValue", 1) + " NumberOfTuples=\"1\"";
    put_array(&mut file, &time, frame.time.to_le_bytes().into_iter());
    file.put(format!("</FieldData>\n<Piece NumberOfPoints=\"{points}\" NumberOfCells=\"{cells}\">\n"));
    file.put("<PointData Scalars=\"T\">\n");
    let [data, positions] = Array::all(frame, requested);
    data.iter().for_each(|array| array.put(frame, &mut file));
    file.put("</PointData>\n<Points>\n");
    positions.iter().for_each(|array| array.put(frame, &mut file));
    file.put("</Points>\n<Cells>\n");
    put_cells(frame, &mut file);
    file.put("</Cells>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>\n");
    file.finish(false)
}

fn put_cells(frame: &Frame<'_>, file: &mut AtomicFile) {
    let cells = frame.patch.cell_count();
    let order = vtk_order(frame.patch.basis.side() - 1, frame.record.dimension);
    let count = order.len();
    let integer = |value: usize| (value as i64).to_le_bytes();
    let connectivity = (0..cells * count).map(|i| i - i % count + order[i % count]);
    put_array(file, &attributes("Int64", "connectivity", 1), connectivity.flat_map(integer));
    put_array(file, &attributes("Int64", "offsets", 1), (1..=cells).flat_map(|cell| integer(cell * count)));
    let kind = if frame.record.dimension == 2 { LAGRANGE_QUADRILATERAL } else { LAGRANGE_HEXAHEDRON };
    put_array(file, &attributes("UInt8", "types", 1), std::iter::repeat_n(kind, cells));
}

pub(super) fn time_index(entries: impl Iterator<Item = (f64, String)>) -> String {
    let lines: String =
        entries.map(|(time, file)| format!("<DataSet timestep=\"{time:e}\" file=\"{file}\"/>\n")).collect();
    format!(
        "<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"0.1\">\n<Collection>\n{lines}</Collection>\n</VTKFile>\n"
    )
}

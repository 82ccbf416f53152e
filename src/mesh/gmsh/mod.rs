//! Meshes of quadrilaterals or hexahedra from Gmsh's MSH formats 4.1 and 2.2, ASCII or binary.

mod cursor;
mod sections;
mod shapes;

use std::collections::HashMap;

use ignidg_input::InputError;
use ignidg_input::{Result, TextFile};

use super::connect::{FaceKey, PeriodicLink, face_key};
use super::{Mesh, Unstructured, bounds, cross, difference, grid_position, inner, length};
use sections::{Contents, Element};
use shapes::Family;

/// Reads the file called `name`, and multiplies its coordinates by `scale`.
pub(crate) fn read_gmsh(
    name: &str,
    bytes: &[u8],
    scale: f64,
    has_condition: &dyn Fn(&str) -> bool,
) -> Result<Mesh> {
    let is_utf16 = bytes.iter().take(4).any(|&byte| byte == 0 || byte == 0xfe);
    let decoded = is_utf16.then(|| TextFile::decode(name, bytes)).transpose()?;
    let mut contents = Contents::parse(name, decoded.as_ref().map_or(bytes, |file| file.text.as_bytes()))?;
    contents.points.iter_mut().flatten().for_each(|x| *x *= scale);

    let dimension = contents.elements.iter().map(|element| element.shape.dimension()).max().unwrap_or(0);
    if dimension < 2 {
        let hint = "once there are physical groups Gmsh saves only those, so add a `Physical Surface` or `Physical Volume`";
        return Err(InputError::new(name, format!("the mesh has no 2D or 3D elements; {hint}")));
    }
    let (mut mesh, entities) = cells(name, dimension, &mut contents)?;
    check_extent(&mesh)?;
    orient(&mut mesh, &entities)?;
    let periodic: Vec<PeriodicLink> =
        contents.periodic.drain(..).filter(|link| link.0 + 1 == dimension).map(|link| link.1).collect();
    mesh.connect(&named_faces(dimension, &contents), &periodic, has_condition)?;
    Ok(Mesh::Unstructured(mesh))
}

/// The mesh without its links, and the geometric entity of each cell.
fn cells(name: &str, dimension: usize, contents: &mut Contents) -> Result<(Unstructured, Vec<i32>)> {
    let mut mesh = Unstructured {
        file: name.to_owned(),
        dimension,
        degree: 0,
        points: std::mem::take(&mut contents.points),
        cell_points: Vec::new(),
        origins: Vec::new(),
        links: Vec::new(),
        boundary_names: Vec::new(),
    };
    let mut entities = Vec::new();
    let mut previous = &[][..];
    let mut numberings = HashMap::new();
    for element in contents.elements.iter().filter(|element| element.shape.dimension() == dimension) {
        let shape = element.shape;
        let nodes = contents.nodes_of(element);
        let fault = |cause: &str| {
            let centre = mesh.describe_centre(nodes.iter().copied());
            let error = InputError::new(name, format!("element {} at {centre} {cause}", element.origin.tag));
            if element.origin.line > 0 { error.on_line(element.origin.line) } else { error }
        };
        match shape.family {
            Family::Quadrilateral | Family::Hexahedron if mesh.degree == 0 || mesh.degree == shape.degree => {
            }
            Family::Quadrilateral | Family::Hexahedron => {
                return Err(fault("is of another order than the cells before it"));
            }
            Family::Triangle => {
                let remedy =
                    "set `Mesh.RecombineAll = 1;`, and `Mesh.SubdivisionAlgorithm = 1;` if triangles remain";
                return Err(fault(&format!(
                    "is a triangle, but cells must be quadrilaterals: in Gmsh {remedy}"
                )));
            }
            _ => {
                let remedy =
                    "set `Mesh.SubdivisionAlgorithm = 2;`, or extrude quadrilaterals with `Recombine`";
                return Err(fault(&format!(
                    "is a tetrahedron, prism or pyramid, but cells must be hexahedra: in Gmsh {remedy}"
                )));
            }
        }
        // Format 2.2 repeats an element for each physical group that it is in.
        if std::mem::replace(&mut previous, nodes) == nodes {
            continue;
        }
        mesh.degree = shape.degree;
        let numbering = numberings.entry(shape.nodes).or_insert_with(|| shape.grid_numbering());
        shapes::append_cell(numbering, nodes, &mut mesh);
        mesh.origins.push(element.origin);
        entities.push(element.entity);
    }
    Ok((mesh, entities))
}

fn check_extent(mesh: &Unstructured) -> Result<()> {
    let [low, high] = bounds(mesh.cell_points.iter().map(|&point| mesh.points[point as usize]));
    let size = length(difference(high, low));
    if !(1e-30..1e30).contains(&size) {
        return Err(InputError::new(
            &mesh.file,
            format!("the mesh measures {size:e} m, which is out of range"),
        ));
    }
    if mesh.dimension == 2 && high[2] - low[2] > 1e-9 * size {
        let cause = "a 2D mesh must lie in a plane of constant z; if it is meant to be 3D, add a `Physical Volume` and mesh with `-3`";
        return Err(InputError::new(&mesh.file, cause));
    }
    Ok(())
}

/// Gmsh numbers the cells of a surface clockwise if the surface faces down. Those are mirrored; a
/// cell that runs against the others of its entity is inverted.
fn orient(mesh: &mut Unstructured, entities: &[i32]) -> Result<()> {
    let side = mesh.degree + 1;
    let is_positive = |cell: usize| {
        let mut edges = [[0.0; 3], [0.0; 3], [0.0, 0.0, if mesh.dimension == 2 { 1.0 } else { 0.0 }]];
        for (index, &point) in mesh.cell(cell).iter().enumerate() {
            let offset = difference(mesh.points[point as usize], mesh.points[mesh.cell(cell)[0] as usize]);
            for (edge, position) in edges.iter_mut().zip(grid_position(index, side)).take(mesh.dimension) {
                (0..3).for_each(|k| edge[k] += (2.0 * position as f64 - mesh.degree as f64) * offset[k]);
            }
        }
        inner(cross(edges[0], edges[1]), edges[2]) > 0.0
    };
    let positive: Vec<bool> = (0..entities.len()).map(is_positive).collect();
    let mut votes: HashMap<i32, i64> = HashMap::new();
    entities
        .iter()
        .zip(&positive)
        .for_each(|(&entity, &up)| *votes.entry(entity).or_default() += if up { 1 } else { -1 });
    let count = mesh.points_per_cell();
    for (cell, entity) in entities.iter().enumerate() {
        if positive[cell] != (votes[entity] >= 0) {
            return Err(mesh.cell_error(cell, "is inverted"));
        }
        if !positive[cell] {
            mesh.cell_points[cell * count..][..count].chunks_mut(side).for_each(<[u32]>::reverse);
        }
    }
    if mesh.dimension == 2 {
        mesh.points.iter_mut().for_each(|point| point[2] = 0.0);
    }
    Ok(())
}

/// The physical names of each face that has any. A group without a name goes by its number.
fn named_faces(dimension: usize, contents: &Contents) -> HashMap<FaceKey, Vec<String>> {
    let family = if dimension == 2 { Family::Line } else { Family::Quadrilateral };
    let mut named: HashMap<FaceKey, Vec<String>> = HashMap::new();
    for element in contents.elements.iter().filter(|element: &&Element| element.shape.family == family) {
        let names = named
            .entry(face_key(contents.nodes_of(element)[..1 << (dimension - 1)].iter().copied()))
            .or_default();
        let of_entity = contents.groups.get(&(dimension - 1, element.entity)).into_iter().flatten();
        for group in of_entity
            .chain(Some(&element.group).filter(|&&group| group != 0))
            .map(|group| group.saturating_abs())
        {
            let name =
                contents.names.get(&(dimension - 1, group)).cloned().unwrap_or_else(|| group.to_string());
            names.extend((!names.contains(&name)).then_some(name));
        }
    }
    named
}

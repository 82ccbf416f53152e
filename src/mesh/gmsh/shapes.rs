//! Gmsh's element types, and the grid of points that each gives a cell.

use super::node_order::{Family, lattice};
use crate::mesh::{Point, Unstructured, grid_position};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Shape {
    pub family: Family,
    pub degree: usize,
    pub nodes: usize,
}

/// Each family's type numbers with their node counts, by degree from 1.
const COMPLETE: [(Family, &[(i32, usize)]); 8] = [
    (Family::Point, &[(15, 1)]),
    (Family::Line, &[(1, 2), (8, 3), (26, 4), (27, 5), (28, 6)]),
    (Family::Triangle, &[(2, 3), (9, 6), (21, 10), (23, 15), (25, 21)]),
    (Family::Quadrilateral, &[(3, 4), (10, 9), (36, 16), (37, 25), (38, 36)]),
    (Family::Hexahedron, &[(5, 8), (12, 27), (92, 64), (93, 125), (94, 216)]),
    (Family::Tetrahedron, &[(4, 4), (11, 10), (29, 20), (30, 35), (31, 56)]),
    (Family::Prism, &[(6, 6), (13, 18), (90, 40), (91, 75), (106, 126)]),
    (Family::Pyramid, &[(7, 5), (14, 14), (118, 30), (119, 55)]),
];
/// Second-order types with nodes on their edges alone.
const SERENDIPITY: [(Family, i32, usize); 4] = [
    (Family::Quadrilateral, 16, 8),
    (Family::Hexahedron, 17, 20),
    (Family::Prism, 18, 15),
    (Family::Pyramid, 19, 13),
];

impl Shape {
    pub fn of_type(kind: i32) -> Option<Self> {
        let complete = COMPLETE.iter().find_map(|&(family, types)| {
            let index = types.iter().position(|entry| entry.0 == kind)?;
            Some(Self { family, degree: index + 1, nodes: types[index].1 })
        });
        let serendipity = SERENDIPITY.iter().find(|entry| entry.1 == kind);
        complete.or(serendipity.map(|&(family, _, nodes)| Self { family, degree: 2, nodes }))
    }

    /// The complete line, quadrilateral or hexahedron.
    pub fn tensor(dimension: usize, degree: usize) -> Self {
        let family = [Family::Line, Family::Quadrilateral, Family::Hexahedron][dimension - 1];
        Self { family, degree, nodes: (degree + 1).pow(dimension as u32) }
    }

    pub fn dimension(self) -> usize {
        match self.family {
            Family::Point => 0,
            Family::Line => 1,
            Family::Triangle | Family::Quadrilateral => 2,
            Family::Hexahedron | Family::Tetrahedron | Family::Prism | Family::Pyramid => 3,
        }
    }

    /// For each point of the cell's grid, its position in Gmsh's list of nodes.
    pub fn grid_numbering(self) -> Vec<usize> {
        let positions = lattice(self.family, self.degree as i32);
        let side = self.degree as i32 + 1;
        let mut numbering = vec![0; positions.len()];
        for (node, [i, j, k]) in positions.into_iter().enumerate() {
            numbering[(i + side * (j + side * k)) as usize] = node;
        }
        numbering
    }
}

/// Adds a cell's points in grid order. A serendipity cell gets new points at the centres of its faces
/// and its interior, where its own polynomial puts them.
pub(super) fn append_cell(numbering: &[usize], nodes: &[u32], mesh: &mut Unstructured) {
    for (index, &node) in numbering.iter().enumerate() {
        let point = nodes.get(node).copied().unwrap_or_else(|| {
            mesh.points.push(serendipity_centre(index, numbering, nodes, mesh));
            mesh.points.len() as u32 - 1
        });
        mesh.cell_points.push(point);
    }
}

/// Point `index` of the grid, as a weighted sum of the corners and edge nodes around it.
fn serendipity_centre(index: usize, numbering: &[usize], nodes: &[u32], mesh: &Unstructured) -> Point {
    let own = grid_position(index, 3);
    let edge_weight = if own == [1; 3] { 0.25 } else { 0.5 };
    let mut centre: Point = [0.0; 3];
    for (other, &node) in numbering.iter().enumerate() {
        let at = grid_position(other, 3);
        let is_around = (0..3).all(|k| own[k] == 1 || at[k] == own[k]);
        if is_around && node < nodes.len() {
            let weight = if at.contains(&1) { edge_weight } else { -0.25 };
            let point = mesh.point(nodes[node]);
            (0..3).for_each(|k| centre[k] += weight * point[k]);
        }
    }
    centre
}

//! Gmsh's element types, and the order in which they list their nodes.

use crate::mesh::{Point, Unstructured, grid_position};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Family {
    Point,
    Line,
    Triangle,
    Quadrilateral,
    Hexahedron,
    Tetrahedron,
    Prism,
    Pyramid,
}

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

pub(super) type Position = [i32; 3];

const CORNERS: [Position; 8] =
    [[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0], [0, 0, 1], [1, 0, 1], [1, 1, 1], [0, 1, 1]];
const QUADRILATERAL_EDGES: [[usize; 2]; 4] = [[0, 1], [1, 2], [2, 3], [3, 0]];
const HEXAHEDRON_EDGES: [[usize; 2]; 12] =
    [[0, 1], [0, 3], [0, 4], [1, 2], [1, 5], [2, 3], [2, 6], [3, 7], [4, 5], [4, 7], [5, 6], [6, 7]];
const HEXAHEDRON_FACES: [[usize; 4]; 6] =
    [[0, 3, 2, 1], [0, 1, 5, 4], [0, 4, 7, 3], [1, 2, 6, 5], [2, 3, 7, 6], [4, 5, 6, 7]];

/// The node that lies so many `steps` towards other corners, `from` one of an element of this `degree`.
pub(super) fn walk(corners: &[Position], degree: i32, from: usize, steps: &[(usize, i32)]) -> Position {
    let towards =
        |k: usize| steps.iter().map(|&(to, count)| (corners[to][k] - corners[from][k]) * count).sum::<i32>();
    std::array::from_fn(|k| corners[from][k] * degree + towards(k))
}

/// The grid positions of a cell's nodes: corners, edges, faces, then the interior as a smaller cell.
pub(super) fn positions(dimension: usize, degree: i32) -> Vec<Position> {
    if degree <= 0 {
        return vec![[0; 3]; usize::from(degree == 0)];
    }
    let walk = |from: usize, steps: &[(usize, i32)]| walk(&CORNERS, degree, from, steps);
    let mut all: Vec<Position> = (0..1 << dimension).map(|corner| walk(corner, &[])).collect();
    for &[from, to] in if dimension == 2 { &QUADRILATERAL_EDGES[..] } else { &HEXAHEDRON_EDGES } {
        all.extend((1..degree).map(|i| walk(from, &[(to, i)])));
    }
    for &[origin, first, _, second] in HEXAHEDRON_FACES.iter().filter(|_| dimension == 3) {
        let on_face = |at: Position| walk(origin, &[(first, at[0] + 1), (second, at[1] + 1)]);
        all.extend(positions(2, degree - 2).into_iter().map(on_face));
    }
    let inset = |at: Position| std::array::from_fn(|k| at[k] + i32::from(k < dimension));
    all.extend(positions(dimension, degree - 2).into_iter().map(inset));
    all
}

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
        let positions = positions(self.dimension(), self.degree as i32);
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

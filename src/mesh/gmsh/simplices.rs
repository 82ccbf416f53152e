//! The order in which triangles, tetrahedra and prisms list their nodes: corners, edges, faces, then the interior.

use super::shapes::{Family, Position, positions, walk};

struct Layout {
    corners: &'static [Position],
    edges: &'static [[usize; 2]],
    /// For each face: its family, its first corner, and the two corners that its axes point to.
    faces: &'static [(Family, [usize; 3])],
}

const TRIANGLE: Layout = Layout {
    corners: &[[0, 0, 0], [1, 0, 0], [0, 1, 0]],
    edges: &[[0, 1], [1, 2], [2, 0]],
    faces: &[(Family::Triangle, [0, 1, 2])],
};

const TETRAHEDRON: Layout = Layout {
    corners: &[[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1]],
    edges: &[[0, 1], [1, 2], [2, 0], [3, 0], [3, 2], [3, 1]],
    faces: &[
        (Family::Triangle, [0, 2, 1]),
        (Family::Triangle, [0, 1, 3]),
        (Family::Triangle, [0, 3, 2]),
        (Family::Triangle, [3, 1, 2]),
    ],
};

const PRISM: Layout = Layout {
    corners: &[[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1], [1, 0, 1], [0, 1, 1]],
    edges: &[[0, 1], [0, 2], [0, 3], [1, 2], [1, 4], [2, 5], [3, 4], [3, 5], [4, 5]],
    faces: &[
        (Family::Triangle, [0, 2, 1]),
        (Family::Triangle, [3, 4, 5]),
        (Family::Quadrilateral, [0, 1, 3]),
        (Family::Quadrilateral, [0, 3, 2]),
        (Family::Quadrilateral, [1, 2, 4]),
    ],
};

/// Where the nodes of a complete element lie, on a lattice with `degree` steps along an edge.
pub(super) fn lattice(family: Family, degree: i32) -> Vec<Position> {
    let Layout { corners, edges, faces } = match family {
        _ if degree <= 0 => return vec![[0; 3]; usize::from(degree == 0)],
        Family::Triangle => TRIANGLE,
        Family::Tetrahedron => TETRAHEDRON,
        Family::Prism => PRISM,
        Family::Quadrilateral => return positions(2, degree),
        Family::Hexahedron => return positions(3, degree),
        _ => return [0, degree].into_iter().chain(1..degree).map(|step| [step, 0, 0]).collect(),
    };
    let walk = |from: usize, steps: &[(usize, i32)]| walk(corners, degree, from, steps);
    let mut all: Vec<Position> = (0..corners.len()).map(|corner| walk(corner, &[])).collect();
    for &[from, to] in edges {
        all.extend((1..degree).map(|step| walk(from, &[(to, step)])));
    }
    for &(face, [origin, first, second]) in faces {
        let inner = lattice(face, degree - if face == Family::Triangle { 3 } else { 2 });
        all.extend(inner.into_iter().map(|at| walk(origin, &[(first, at[0] + 1), (second, at[1] + 1)])));
    }
    all.extend(interior(family, degree).into_iter().map(|at| at.map(|step| step + 1)));
    all
}

fn interior(family: Family, degree: i32) -> Vec<Position> {
    let column =
        |[x, y, _]: Position| lattice(Family::Line, degree - 2).into_iter().map(move |[z, ..]| [x, y, z]);
    match family {
        Family::Tetrahedron => lattice(family, degree - 4),
        Family::Prism => lattice(Family::Triangle, degree - 3).into_iter().flat_map(column).collect(),
        _ => Vec::new(),
    }
}

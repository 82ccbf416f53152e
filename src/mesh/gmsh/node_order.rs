//! The order in which Gmsh's elements list their nodes: corners, edges, faces, then the interior.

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

/// A node's place on the lattice of its element.
pub(super) type Position = [i32; 3];

struct Layout {
    corners: &'static [Position],
    edges: &'static [[usize; 2]],
    /// The faces of each kind, each by its first corner and the two corners that its axes point to.
    triangles: &'static [[usize; 3]],
    quadrilaterals: &'static [[usize; 3]],
}

const TRIANGLE: Layout = Layout {
    corners: &[[0, 0, 0], [1, 0, 0], [0, 1, 0]],
    edges: &[[0, 1], [1, 2], [2, 0]],
    triangles: &[[0, 1, 2]],
    quadrilaterals: &[],
};

const TETRAHEDRON: Layout = Layout {
    corners: &[[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1]],
    edges: &[[0, 1], [1, 2], [2, 0], [3, 0], [3, 2], [3, 1]],
    triangles: &[[0, 2, 1], [0, 1, 3], [0, 3, 2], [3, 1, 2]],
    quadrilaterals: &[],
};

const PRISM: Layout = Layout {
    corners: &[[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1], [1, 0, 1], [0, 1, 1]],
    edges: &[[0, 1], [0, 2], [0, 3], [1, 2], [1, 4], [2, 5], [3, 4], [3, 5], [4, 5]],
    triangles: &[[0, 2, 1], [3, 4, 5]],
    quadrilaterals: &[[0, 1, 3], [0, 3, 2], [1, 2, 4]],
};

const QUADRILATERAL: Layout = Layout {
    corners: &[[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0]],
    edges: &[[0, 1], [1, 2], [2, 3], [3, 0]],
    triangles: &[],
    quadrilaterals: &[[0, 1, 3]],
};

const HEXAHEDRON: Layout = Layout {
    corners: &[[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0], [0, 0, 1], [1, 0, 1], [1, 1, 1], [0, 1, 1]],
    edges: &[[0, 1], [0, 3], [0, 4], [1, 2], [1, 5], [2, 3], [2, 6], [3, 7], [4, 5], [4, 7], [5, 6], [6, 7]],
    triangles: &[],
    quadrilaterals: &[[0, 3, 1], [0, 1, 4], [0, 4, 3], [1, 2, 5], [2, 3, 6], [4, 5, 7]],
};

/// Where the nodes of a complete element lie, on a lattice with `degree` steps along an edge.
pub(super) fn lattice(family: Family, degree: i32) -> Vec<Position> {
    let Layout { corners, edges, triangles, quadrilaterals } = match family {
        _ if degree <= 0 => return vec![[0; 3]; usize::from(degree == 0)],
        Family::Triangle => TRIANGLE,
        Family::Tetrahedron => TETRAHEDRON,
        Family::Prism => PRISM,
        Family::Quadrilateral => QUADRILATERAL,
        Family::Hexahedron => HEXAHEDRON,
        _ => return [0, degree].into_iter().chain(1..degree).map(|step| [step, 0, 0]).collect(),
    };
    // The node that lies so many `steps` from one corner towards others.
    let walk = |from: usize, steps: &[(usize, i32)]| -> Position {
        let along =
            |k: usize| steps.iter().map(move |&(to, count)| (corners[to][k] - corners[from][k]) * count);
        std::array::from_fn(|k| corners[from][k] * degree + along(k).sum::<i32>())
    };
    let mut all: Vec<Position> = (0..corners.len()).map(|corner| walk(corner, &[])).collect();
    for &[from, to] in edges {
        all.extend((1..degree).map(|step| walk(from, &[(to, step)])));
    }
    for (faces, family, inset) in
        [(triangles, Family::Triangle, 3), (quadrilaterals, Family::Quadrilateral, 2)]
    {
        for &[origin, first, second] in faces {
            let on_face = |at: Position| walk(origin, &[(first, at[0] + 1), (second, at[1] + 1)]);
            all.extend(lattice(family, degree - inset).into_iter().map(on_face));
        }
    }
    all.extend(interior(family, degree).into_iter().map(|at| at.map(|step| step + 1)));
    all
}

fn interior(family: Family, degree: i32) -> Vec<Position> {
    let column =
        |[x, y, _]: Position| lattice(Family::Line, degree - 2).into_iter().map(move |[z, ..]| [x, y, z]);
    match family {
        Family::Hexahedron => lattice(family, degree - 2),
        Family::Tetrahedron => lattice(family, degree - 4),
        Family::Prism => lattice(Family::Triangle, degree - 3).into_iter().flat_map(column).collect(),
        _ => Vec::new(),
    }
}

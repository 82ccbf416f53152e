//! Writes mapped grids in Gmsh's format 2.2, with every cell numbered in a different orientation.

use std::f64::consts::TAU;

/// The corners of a cell in Gmsh's order.
const CORNERS: [[usize; 3]; 8] =
    [[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0], [0, 0, 1], [1, 0, 1], [1, 1, 1], [0, 1, 1]];

/// Bends the unit box, so that opposite sides still match.
pub fn distort([x, y, z]: [f64; 3]) -> [f64; 3] {
    let wave = |a: f64, b: f64| 0.05 * (TAU * a).sin() * (TAU * b).cos();
    [x + wave(y, x + z), y + wave(x, z - y), z + wave(z, x)]
}

/// The image under `map` of the unit box. Axes from `first_periodic` on are periodic, and the others have
/// the boundaries `xmin` and so on.
pub fn grid(cells: &[usize], first_periodic: usize, map: impl Fn([f64; 3]) -> [f64; 3]) -> String {
    let dimension: usize = cells.len();
    let counts: [usize; 3] = std::array::from_fn(|k| cells.get(k).copied().unwrap_or(0));
    let indices = |[a, b, c]: [usize; 3]| (0..a * b * c).map(move |n| [n % a, n / a % b, n / (a * b)]);
    let tag = |[i, j, k]: [usize; 3]| 1 + i + (counts[0] + 1) * (j + (counts[1] + 1) * k);
    let points = || indices(counts.map(|count| count + 1));
    let section = |name: &str, lines: Vec<String>| {
        format!("${name}\n{}\n{}\n$End{name}\n", lines.len(), lines.join("\n"))
    };
    let node = |index: [usize; 3]| {
        let [x, y, z] = map(std::array::from_fn(|k| index[k] as f64 / counts[k].max(1) as f64));
        format!("{} {x:e} {y:e} {z:e}", tag(index))
    };

    let mut elements = Vec::new();
    let mut seed = 1_u64;
    for cell in indices(counts.map(|count| count.max(1))) {
        let tags = |corners: &[[usize; 3]]| {
            corners
                .iter()
                .map(|c| format!(" {}", tag(std::array::from_fn(|k| cell[k] + c[k]))))
                .collect::<String>()
        };
        let mut corners = CORNERS[..1 << dimension].to_vec();
        for _ in 0..7 {
            seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
            let (a, b) =
                [(0, 1), (1, 0), (0, 1), (1, 2), (2, 0)][(seed >> 33) as usize % [3, 5][dimension - 2]];
            corners
                .iter_mut()
                .filter(|_| seed >> 62 > 0)
                .for_each(|corner| (corner[a], corner[b]) = (corner[b], 1 - corner[a]));
        }
        elements.push(format!("{} 2 9 9{}", [3, 5][dimension - 2], tags(&corners)));
        for (axis, end) in (0..2 * first_periodic)
            .map(|face| (face / 2, face % 2))
            .filter(|&(axis, end)| cell[axis] == end * (counts[axis] - 1))
        {
            let on_face = |corner: &[usize; 3]| {
                let mut placed = [0; 3];
                (0..dimension).for_each(|k| {
                    placed[(axis + 1 + k) % dimension] = if k + 1 == dimension { end } else { corner[k] }
                });
                placed
            };
            let face: Vec<[usize; 3]> = CORNERS[..1 << (dimension - 1)].iter().map(on_face).collect();
            elements.push(format!("{} 2 {1} {1}{2}", [1, 3][dimension - 2], 1 + 2 * axis + end, tags(&face)));
        }
    }
    let name = |face: usize| {
        format!(
            "{} {} \"{}{}\"",
            dimension - 1,
            face + 1,
            ["x", "y", "z"][face / 2],
            ["min", "max"][face % 2]
        )
    };
    let link = |axis: usize| {
        let pair = |index: [usize; 3]| {
            format!("\n{} {}", tag(index), tag(std::array::from_fn(|k| if k == axis { 0 } else { index[k] })))
        };
        let pairs: Vec<String> = points().filter(|index| index[axis] == counts[axis]).map(pair).collect();
        format!("{} {} {}\n{}{}", dimension - 1, 2 * axis + 2, 2 * axis + 1, pairs.len(), pairs.concat())
    };
    "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n".to_owned()
        + &section("PhysicalNames", (0..2 * dimension).map(name).collect())
        + &section("Nodes", points().map(node).collect())
        + &section(
            "Elements",
            elements.iter().zip(1..).map(|(element, tag)| format!("{tag} {element}")).collect(),
        )
        + &section("Periodic", (first_periodic..dimension).map(link).collect())
}

/// Turns the plane by 30°.
pub fn rotate([x, y, z]: [f64; 3]) -> [f64; 3] {
    [0.75_f64.sqrt() * x - 0.5 * y, 0.5 * x + 0.75_f64.sqrt() * y, z]
}

/// The coordinate along the rotated x axis, as an expression and as a function.
pub const ALONG: &str = "(sqrt(0.75)*x + 0.5*y)";
pub fn along([x, y, _]: [f64; 3]) -> f64 {
    0.75_f64.sqrt() * x + 0.5 * y
}

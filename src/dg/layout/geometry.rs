//! The map of one cell, sampled at the solution's nodes.
//!
//! A refined cell takes its positions and its metric terms from the polynomials of its root. Its parts then add up
//! to it exactly, in volume and on each face, which keeps a uniform flow uniform across levels.

use ignidg_input::Result;

use crate::dg::reference::{
    Basis, Quadrature, equally_spaced, interpolation_weights, lagrange, resample, resample_each,
};
use crate::mesh::{
    Leaf, Mesh, Point, Symmetry, bounds, cross, difference, face_point, grid_position, inner, length, mean,
    on_face,
};

/// How far towards its cell's centre a node is moved to decide which side of a jump it is on.
const NUDGE: f64 = 1e-7;

/// A node's position, and a point just inside its cell that decides which side of a jump it is on.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Site {
    pub position: Point,
    pub inside: Point,
}

impl Site {
    pub fn at(position: Point) -> Self {
        Self { position, inside: position }
    }

    /// The corners of the box that holds some sites.
    pub fn bounds(sites: &[Self]) -> [Point; 2] {
        bounds(sites.iter().map(|site| site.position))
    }
}

/// Computes the geometry of the cells of one mesh.
pub(crate) struct Mapper<'a> {
    pub mesh: &'a Mesh,
    pub basis: &'a Basis,
    to_nodes: Vec<Vec<f64>>,
    weights: Vec<f64>,
    /// This integrates exactly with the radius, and is not needed on a planar mesh.
    quadrature: Quadrature,
}

/// The derivatives of a cell's map at one node.
#[derive(Clone, Copy)]
pub(crate) struct NodeMetric {
    /// The contravariant vector J ∇ξ_r of each reference coordinate.
    pub directions: [Point; 3],
    pub jacobian: f64,
}

impl NodeMetric {
    /// The sum Σ_r 1/h_r over the sizes of the cell.
    pub fn inverse_size(&self, dimension: usize) -> f64 {
        self.directions[..dimension].iter().map(|&direction| length(direction)).sum::<f64>()
            / (2.0 * self.jacobian)
    }
}

impl<'a> Mapper<'a> {
    pub fn new(mesh: &'a Mesh, basis: &'a Basis) -> Self {
        let points = equally_spaced(mesh.degree() + 1);
        let quadrature = mesh.symmetry().radial_axis().map(|_| Quadrature::new(basis)).unwrap_or_default();
        Self {
            mesh,
            basis,
            quadrature,
            weights: basis.tensor_weights(mesh.dimension()),
            to_nodes: basis.nodes.iter().map(|&x| lagrange(&points, x)).collect(),
        }
    }

    fn at_nodes(&self, points: &[Point]) -> Vec<Point> {
        resample(&self.to_nodes, points.as_flattened(), 3, self.mesh.dimension()).as_chunks().0.to_vec()
    }

    pub fn positions(&self, cell: usize) -> Vec<Point> {
        self.positions_of(self.mesh.leaf(cell))
    }

    pub fn positions_of(&self, leaf: Leaf) -> Vec<Point> {
        let points = self.mesh.base().points(leaf.root as usize);
        if self.is_part_of_box() {
            let [low, high] = [points[0], points[points.len() - 1]];
            let side = self.basis.side();
            let position = |node: usize| {
                std::array::from_fn(|k| {
                    let part = 0.5 * (1.0 + leaf.in_root(k, self.basis.nodes[grid_position(node, side)[k]]));
                    (1.0 - part) * low[k] + part * high[k]
                })
            };
            return (0..self.node_count()).map(position).collect();
        }
        self.within(leaf, self.at_nodes(&points).into_flattened(), 3).as_chunks().0.to_vec()
    }

    /// Whether the mesh is a refined box. Its cells are set up at every adaptation, so they skip the general map.
    fn is_part_of_box(&self) -> bool {
        matches!((self.mesh, self.mesh.base()), (Mesh::Refined(_), Mesh::Block(_)))
    }

    pub fn node_count(&self) -> usize {
        self.basis.side().pow(self.mesh.dimension() as u32)
    }

    /// Interpolates `width` values at each node of a root to the nodes of a part of it.
    fn within(&self, leaf: Leaf, values: Vec<f64>, width: usize) -> Vec<f64> {
        if leaf.level == 0 {
            return values;
        }
        let nodes = &self.basis.nodes;
        let matrix =
            |axis| nodes.iter().map(|&xi| lagrange(nodes, leaf.in_root(axis, xi))).collect::<Vec<_>>();
        resample_each((0..self.mesh.dimension()).map(matrix), &values, width)
    }

    pub fn sites(&self, cell: usize) -> Vec<Site> {
        let positions = self.positions(cell);
        let centre = mean(&positions);
        let site = |position: Point| Site {
            position,
            inside: std::array::from_fn(|k| position[k] + NUDGE * (centre[k] - position[k])),
        };
        positions.into_iter().map(site).collect()
    }

    /// The nodes on one face of a cell: the number and the site of each, and its outward normal times its area.
    pub fn face_nodes(&self, cell: usize, face: usize) -> impl Iterator<Item = (usize, Site, Point)> {
        let side = self.basis.side();
        let sites = self.sites(cell);
        let metrics = self.metrics(cell);
        let sign = if face.is_multiple_of(2) { -1.0 } else { 1.0 };
        let nodes = (0..sites.len() / side).map(move |index| face_point(face, index, side));
        nodes.map(move |node| (node, sites[node], metrics[node].directions[face / 2].map(|part| sign * part)))
    }

    fn derivative(&self, axis: usize, field: &[Point]) -> Vec<Point> {
        let side = self.basis.side();
        let stride = self.basis.side().pow(axis as u32);
        let at = |node: usize| {
            let i = grid_position(node, side)[axis];
            let term = |j: usize, k: usize| {
                self.basis.derivative[i][j] * (field[node + j * stride - i * stride][k] - field[node][k])
            };
            std::array::from_fn(|k| (0..side).map(|j| term(j, k)).sum())
        };
        (0..field.len()).map(at).collect()
    }

    pub fn metrics(&self, cell: usize) -> Vec<NodeMetric> {
        self.metrics_of(self.mesh.leaf(cell))
    }

    pub fn metrics_of(&self, leaf: Leaf) -> Vec<NodeMetric> {
        if let Some(size) = self.mesh.uniform_size() {
            return self.metrics_of_box(size);
        }
        let dimension = self.mesh.dimension();
        let points = self.mesh.base().points(leaf.root as usize);
        if self.is_part_of_box() {
            return self.metrics_of_box(
                difference(points[points.len() - 1], points[0]).map(|side| leaf.scale() * side),
            );
        }
        let of_root = self.metrics_of_root(&points);
        if leaf.level == 0 {
            return of_root;
        }
        let values = of_root
            .iter()
            .flat_map(|metric| metric.directions.into_iter().flatten().chain([metric.jacobian]));
        let area = leaf.scale().powi(dimension as i32 - 1);
        let metric = |values: &[f64]| NodeMetric {
            directions: std::array::from_fn(|r| std::array::from_fn(|k| values[3 * r + k] * area)),
            jacobian: values[9] * area * leaf.scale(),
        };
        self.within(leaf, values.collect(), 10).chunks(10).map(metric).collect()
    }

    fn metrics_of_box(&self, size: Point) -> Vec<NodeMetric> {
        let halves: Point =
            std::array::from_fn(|k| if k < self.mesh.dimension() { 0.5 * size[k] } else { 1.0 });
        let area = |r: usize| halves[(r + 1) % 3] * halves[(r + 2) % 3];
        let directions = std::array::from_fn(|r| std::array::from_fn(|k| if k == r { area(r) } else { 0.0 }));
        vec![NodeMetric { directions, jacobian: halves.iter().product() }; self.node_count()]
    }

    /// The weights of a cell's nodes in an integral, from their `metrics`.
    pub fn node_weights(&self, leaf: Leaf, metrics: &[NodeMetric]) -> Vec<f64> {
        let jacobians = metrics.iter().map(|metric| metric.jacobian);
        if self.mesh.symmetry() == Symmetry::Planar {
            return jacobians.zip(&self.weights).map(|(jacobian, weight)| jacobian * weight).collect();
        }
        let mut weights = self.swept(&self.positions_of(leaf), jacobians, self.mesh.dimension());
        // A node on the axis can get a small negative weight, under which a mean would not bound the values.
        let total: f64 = weights.iter().sum();
        let scale = total / weights.iter().map(|weight| weight.max(0.0)).sum::<f64>();
        weights.iter_mut().for_each(|weight| *weight = weight.max(0.0) * scale);
        weights
    }

    /// The weights of the nodes of a face, in an integral over its reference coordinates.
    pub fn face_weights(&self, positions: &[Point], face: usize) -> Vec<f64> {
        let positions = on_face(positions, face, self.basis.side());
        self.swept(&positions, std::iter::repeat(1.0), self.mesh.dimension() - 1)
    }

    /// The exact integral of each node's polynomial, times that of the `factors` and the size of what a point sweeps.
    fn swept(&self, positions: &[Point], factors: impl Iterator<Item = f64>, axes: usize) -> Vec<f64> {
        let Quadrature { to_points, from_points } = &self.quadrature;
        let values: Vec<f64> =
            positions.iter().zip(factors).flat_map(|(&[x, y, _], factor)| [x, y, factor]).collect();
        let weigh = |at: &[f64]| self.mesh.symmetry().circumference([at[0], at[1], 0.0]) * at[2];
        let weighted: Vec<f64> = resample(to_points, &values, 3, axes).chunks(3).map(weigh).collect();
        resample(from_points, &weighted, 1, axes)
    }

    /// The metrics of an unrefined cell. In 3D they take the curl form of Kopriva (2006), whose discrete
    /// divergence vanishes, so that a uniform flow stays uniform in curved cells.
    fn metrics_of_root(&self, points: &[Point]) -> Vec<NodeMetric> {
        let dimension = self.mesh.dimension();
        // Offsets from a corner keep round-off in proportion to the cell, not to the mesh.
        let x = self.at_nodes(&points.iter().map(|&point| difference(point, points[0])).collect::<Vec<_>>());
        let tangents: [Vec<Point>; 3] = std::array::from_fn(|r| match r < dimension {
            true => self.derivative(r, &x),
            false => vec![std::array::from_fn(|k| f64::from(u8::from(k == r))); x.len()],
        });
        let metric = |node: usize| {
            let directions =
                std::array::from_fn(|r| cross(tangents[(r + 1) % 3][node], tangents[(r + 2) % 3][node]));
            NodeMetric { directions, jacobian: inner(directions[0], tangents[0][node]) }
        };
        let mut metrics: Vec<NodeMetric> = (0..x.len()).map(metric).collect();
        if dimension == 3 {
            let potentials =
                tangents.map(|tangent| x.iter().zip(tangent).map(|(&x, t)| cross(x, t)).collect::<Vec<_>>());
            for r in 0..3 {
                let s = (r + 1) % 3;
                let t = (r + 2) % 3;
                let terms =
                    self.derivative(s, &potentials[t]).into_iter().zip(self.derivative(t, &potentials[s]));
                metrics
                    .iter_mut()
                    .zip(terms)
                    .for_each(|(metric, (a, b))| metric.directions[r] = difference(a, b).map(|v| 0.5 * v));
            }
        }
        metrics
    }

    /// As `metrics`, but refuses a cell that no operator can be built on.
    pub(super) fn checked_metrics(&self, cell: usize) -> Result<Vec<NodeMetric>> {
        let metrics = self.metrics(cell);
        let largest = metrics.iter().map(|metric| metric.jacobian).fold(0.0, f64::max);
        if metrics.iter().all(|metric| metric.jacobian > 1e-9 * largest && metric.jacobian.is_normal()) {
            return Ok(metrics);
        }
        let cause = "is inverted or degenerate: its Jacobian is not positive everywhere \
                     (a corner of 180° or more, or a crossing edge)";
        Err(self.mesh.cell_error(cell, cause))
    }

    /// The reference coordinates of `target` in the cell whose nodes lie at `positions`, by Newton's method.
    /// A point that lies outside by less than `slack`, in those coordinates, is moved onto the cell.
    pub fn locate(&self, positions: &[Point], target: Point, slack: f64) -> Option<Point> {
        const CONVERGED: f64 = 1e-10;
        let dimension = self.mesh.dimension();
        let mut xi = [0.0; 3];
        let offsets: Vec<Point> = positions.iter().map(|&position| difference(position, target)).collect();
        let tangents: Vec<Vec<Point>> = (0..dimension).map(|r| self.derivative(r, &offsets)).collect();
        for _ in 0..30 {
            let weights = interpolation_weights(self.basis, xi, dimension);
            let at = |field: &[Point]| -> Point {
                std::array::from_fn(|k| field.iter().zip(&weights).map(|(v, w)| v[k] * w).sum())
            };
            let unit = |r: usize| std::array::from_fn(|k| f64::from(u8::from(k == r)));
            let t: [Point; 3] =
                std::array::from_fn(|r| tangents.get(r).map_or_else(|| unit(r), |tangent| at(tangent)));
            let miss = at(&offsets);
            let determinant = inner(t[0], cross(t[1], t[2]));
            let step: Point =
                std::array::from_fn(|r| inner(miss, cross(t[(r + 1) % 3], t[(r + 2) % 3])) / determinant);
            xi = difference(xi, step).map(|x| x.clamp(-1.5, 1.5));
            if step.iter().all(|x| x.abs() < CONVERGED) {
                return xi.iter().all(|x| x.abs() < 1.0 + slack).then(|| xi.map(|x| x.clamp(-1.0, 1.0)));
            }
        }
        None
    }
}

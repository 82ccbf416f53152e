//! Evaluates the polynomials of a cell between its nodes, and integrates them there.

use nalgebra::DMatrix;

use super::basis::Basis;
use crate::mesh::Point;

/// The values at `x` of the Lagrange polynomials on `nodes`.
pub(crate) fn lagrange(nodes: &[f64], x: f64) -> Vec<f64> {
    let polynomial = |&own: &f64| {
        nodes.iter().filter(|&&other| other != own).map(|other| (x - other) / (own - other)).product()
    };
    nodes.iter().map(polynomial).collect()
}

/// Applies `matrix` along each axis of a grid of values that have `width` components each.
pub(crate) fn resample(matrix: &[Vec<f64>], values: &[f64], width: usize, dimension: usize) -> Vec<f64> {
    resample_each(std::iter::repeat_n(matrix, dimension), values, width)
}

/// Applies a matrix of its own along each axis.
pub(in crate::dg) fn resample_each(
    matrices: impl Iterator<Item = impl AsRef<[Vec<f64>]>>,
    values: &[f64],
    width: usize,
) -> Vec<f64> {
    let mut values = values.to_vec();
    let mut stride = width;
    for matrix in matrices {
        let matrix = matrix.as_ref();
        let mut next = vec![0.0; values.len() / matrix[0].len() * matrix.len()];
        for (slab, results) in
            values.chunks(stride * matrix[0].len()).zip(next.chunks_mut(stride * matrix.len()))
        {
            for (row, result) in matrix.iter().zip(results.chunks_mut(stride)) {
                for (weight, layer) in row.iter().zip(slab.chunks(stride)) {
                    result.iter_mut().zip(layer).for_each(|(sum, value)| *sum += weight * value);
                }
            }
        }
        values = next;
        stride *= matrix.len();
    }
    values
}

/// `count` equally spaced points of [−1, 1].
pub(crate) fn equally_spaced(count: usize) -> Vec<f64> {
    (0..count).map(|i| 2.0 * i as f64 / (count - 1) as f64 - 1.0).collect()
}

/// The matrix from values at `nodes` to those at `count` equally spaced points.
pub(crate) fn to_equally_spaced(nodes: &[f64], count: usize) -> Vec<Vec<f64>> {
    equally_spaced(count).into_iter().map(|xi| lagrange(nodes, xi)).collect()
}

/// The matrix from values at `nodes` to those at the middles of `count` equal parts.
pub(crate) fn to_midpoints(nodes: &[f64], count: usize) -> Vec<Vec<f64>> {
    (0..count).map(|i| lagrange(nodes, (2 * i + 1) as f64 / count as f64 - 1.0)).collect()
}

/// The value of each node's polynomial at the reference point `xi`.
pub(crate) fn interpolation_weights(basis: &Basis, xi: Point, dimension: usize) -> Vec<f64> {
    let extend = |lower: Vec<f64>, &x: &f64| {
        lagrange(&basis.nodes, x).iter().flat_map(|w| lower.iter().map(move |l| l * w)).collect()
    };
    xi[..dimension].iter().fold(vec![1.0], extend)
}

/// Gauss's quadrature, exact for the product of three of a cell's polynomials.
#[derive(Default)]
pub(in crate::dg) struct Quadrature {
    /// This takes the values at the nodes to those at Gauss's points.
    pub to_points: Vec<Vec<f64>>,
    /// This takes the values there to their integral against each node's polynomial.
    pub from_points: Vec<Vec<f64>>,
}

impl Quadrature {
    pub fn new(basis: &Basis) -> Self {
        // Golub and Welsch: the points are the eigenvalues of the matrix of Legendre's recurrence.
        let count = 2 * basis.side() - 1;
        let coupling = |n: usize| n as f64 / ((4 * n * n - 1) as f64).sqrt();
        let matrix =
            DMatrix::from_fn(count, count, |i, j| if i.abs_diff(j) == 1 { coupling(i.max(j)) } else { 0.0 });
        let eigen = matrix.symmetric_eigen();
        let to_points: Vec<Vec<f64>> = eigen.eigenvalues.iter().map(|&x| lagrange(&basis.nodes, x)).collect();
        let row = |node: usize| {
            (0..count)
                .map(|point| 2.0 * eigen.eigenvectors[(0, point)].powi(2) * to_points[point][node])
                .collect()
        };
        Self { from_points: (0..basis.side()).map(row).collect(), to_points }
    }
}

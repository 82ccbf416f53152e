//! Gauss's quadrature, exact for the product of three of a cell's polynomials.

use nalgebra::DMatrix;

use super::basis::Basis;
use super::interpolation::lagrange;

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

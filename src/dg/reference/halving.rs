//! Maps between the polynomials of a cell or a face, and those of the parts that halving it along each axis makes.

use nalgebra::DMatrix;

use super::basis::Basis;
use super::interpolation::lagrange;
use crate::mesh::grid_position;

/// The nodes of the parts are numbered part by part. Bit k of a part's number says which half it is along axis k.
pub(crate) struct Halving {
    /// A row for each node of the parts: the same polynomial there.
    pub to_parts: Vec<Vec<f64>>,
    /// A row for each node of the whole: the projection by least squares, which keeps the mean.
    pub to_whole: Vec<Vec<f64>>,
}

impl Halving {
    pub fn new(basis: &Basis, axes: usize) -> Self {
        let side = basis.side();
        let to_halves = [-1.0, 1.0].map(|middle| {
            DMatrix::from_fn(side, side, |i, j| lagrange(&basis.nodes, 0.5 * (basis.nodes[i] + middle))[j])
        });
        let inverse_mass = basis.mass.clone().lu().try_inverse().expect("a mass matrix is positive definite");
        let from_halves =
            to_halves.each_ref().map(|half| (&inverse_mass * half.tr_mul(&basis.mass)).transpose() * 0.5);
        let count = side.pow(axes as u32);
        let entry = |halves: &[DMatrix<f64>; 2], of_parts: usize, of_whole: usize| -> f64 {
            let [fine, coarse] = [of_parts % count, of_whole].map(|node| grid_position(node, side));
            (0..axes).map(|k| halves[(of_parts / count) >> k & 1][(fine[k], coarse[k])]).product()
        };
        Self {
            to_parts: (0..count << axes)
                .map(|i| (0..count).map(|j| entry(&to_halves, i, j)).collect())
                .collect(),
            to_whole: (0..count)
                .map(|j| (0..count << axes).map(|i| entry(&from_halves, i, j)).collect())
                .collect(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn coarsening_undoes_refining_and_keeps_any_mean() {
        for (degree, axes) in (1..=4).flat_map(|degree| (1..=2).map(move |axes| (degree, axes))) {
            let basis = Basis::new(degree);
            let Halving { to_parts, to_whole } = Halving::new(&basis, axes);
            let matrix = |rows: &[Vec<f64>]| DMatrix::from_fn(rows.len(), rows[0].len(), |i, j| rows[i][j]);
            assert!((matrix(&to_whole) * matrix(&to_parts)).is_identity(1e-13));
            let weights = basis.tensor_weights(axes);
            for node in 0..to_parts.len() {
                let mean: f64 = to_whole.iter().zip(&weights).map(|(row, weight)| row[node] * weight).sum();
                assert!((mean * f64::from(1 << axes) - weights[node % weights.len()]).abs() < 1e-14);
            }
        }
    }
}

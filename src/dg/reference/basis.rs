//! Lagrange polynomials on the Lobatto points of [−1, 1], and their operators.

use nalgebra::{DMatrix, DVector};

pub(crate) const MAX_DEGREE: usize = 4;
const MAX_SIDE: usize = MAX_DEGREE + 1;

pub(in crate::dg) type Matrix = [[f64; MAX_SIDE]; MAX_SIDE];

#[derive(Clone, Debug)]
pub(crate) struct Basis {
    pub nodes: Vec<f64>,
    /// The integral of each polynomial.
    pub weights: Vec<f64>,
    /// The mass matrix M = (V Vᵀ)⁻¹ holds the exact integrals of their products, where V is the Vandermonde matrix of
    /// the orthonormal Legendre polynomials (Hesthaven and Warburton, 2008).
    pub(super) mass: DMatrix<f64>,
    /// The matrix D takes nodal values to those of the derivative.
    pub derivative: Matrix,
    /// M⁻¹ Dᵀ M, with the exact mass matrix M, gives the volume term of the weak form.
    pub(in crate::dg) weak_derivative: Matrix,
    /// The Legendre polynomial P_p at the nodes.
    pub(in crate::dg) highest_mode: Vec<f64>,
    /// M⁻¹ e₀, which spreads a flux at the low face over the nodes. The high face has it reversed.
    pub(in crate::dg) lift: [f64; MAX_SIDE],
    /// Row i interpolates to the face between the subcells of nodes i and i + 1. Their widths are the weights.
    pub(in crate::dg) to_subcell_faces: Matrix,
}

/// The orthonormal Legendre polynomial of a degree, and its derivative.
fn legendre(degree: usize, x: f64) -> (f64, f64) {
    let mut previous = 0.0;
    let mut value = 1.0;
    let mut slope = 0.0;
    for n in (0..degree).map(|n| n as f64) {
        let next = ((2.0 * n + 1.0) * x * value - n * previous) / (n + 1.0);
        slope = (n + 1.0) * value + x * slope;
        previous = value;
        value = next;
    }
    let norm = (degree as f64 + 0.5).sqrt();
    (value * norm, slope * norm)
}

impl Basis {
    pub fn new(degree: usize) -> Self {
        let nodes = match degree {
            1 => vec![-1.0, 1.0],
            2 => vec![-1.0, 0.0, 1.0],
            3 => vec![-1.0, -0.2_f64.sqrt(), 0.2_f64.sqrt(), 1.0],
            _ => vec![-1.0, -(3.0_f64 / 7.0).sqrt(), 0.0, (3.0_f64 / 7.0).sqrt(), 1.0],
        };
        let side = nodes.len();
        let vandermonde = DMatrix::from_fn(side, side, |i, k| legendre(k, nodes[i]).0);
        let to_modes = vandermonde.clone().lu().try_inverse().expect("the nodes are distinct");
        let derivative = DMatrix::from_fn(side, side, |i, k| legendre(k, nodes[i]).1) * &to_modes;
        let mass = to_modes.tr_mul(&to_modes);
        let inverse_mass = &vandermonde * vandermonde.transpose();
        let weights = &mass * DVector::repeat(side, 1.0);

        // Exact symmetry keeps round-off from adding up to a drift in the totals.
        let last = side - 1;
        let antisymmetric = |matrix: &DMatrix<f64>| -> Matrix {
            let entry = |i: usize, j: usize| 0.5 * (matrix[(i, j)] - matrix[(last - i, last - j)]);
            std::array::from_fn(|i| std::array::from_fn(|j| if i.max(j) < side { entry(i, j) } else { 0.0 }))
        };
        let to_subcell_faces = std::array::from_fn(|i| {
            let face = weights.iter().take(i + 1).sum::<f64>() - 1.0;
            let value = |j: usize| (0..side).map(|k| legendre(k, face).0 * to_modes[(k, j)]).sum();
            std::array::from_fn(|j| if j < side { value(j) } else { 0.0 })
        });
        Self {
            to_subcell_faces,
            weights: (0..side).map(|i| 0.5 * (weights[i] + weights[last - i])).collect(),
            weak_derivative: antisymmetric(&(&inverse_mass * derivative.transpose() * &mass)),
            derivative: antisymmetric(&derivative),
            lift: std::array::from_fn(|i| if i < side { inverse_mass[(i, 0)] } else { 0.0 }),
            highest_mode: nodes.iter().map(|&x| legendre(last, x).0 / legendre(last, 1.0).0).collect(),
            nodes,
            mass,
        }
    }

    /// Nodes along each axis of a cell.
    #[inline(always)]
    pub fn side(&self) -> usize {
        self.nodes.len()
    }

    /// The weight of node `i` of a line in the amplitude of P_p, whose discrete norm is 2/p.
    #[inline(always)]
    pub fn highest_mode_weight(&self, i: usize) -> f64 {
        0.5 * (self.side() - 1) as f64 * self.weights[i] * self.highest_mode[i]
    }

    /// The tensor-product weights of a cell or a face with this many axes.
    pub fn tensor_weights(&self, axes: usize) -> Vec<f64> {
        (0..axes).fold(vec![1.0], |lower, _| {
            self.weights.iter().flat_map(|w| lower.iter().map(move |l| l * w)).collect()
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn operators_are_exact_for_polynomials_and_sum_by_parts() {
        for degree in 1..=MAX_DEGREE {
            let basis = Basis::new(degree);
            let power = degree as i32;
            let values: Vec<f64> = basis.nodes.iter().map(|x| (x + 2.0).powi(power)).collect();
            let apply = |row: &[f64]| row.iter().zip(&values).map(|(a, b)| a * b).sum::<f64>();
            assert!(
                (apply(&basis.weights) - (3.0_f64.powi(power + 1) - 1.0) / f64::from(power + 1)).abs()
                    < 1e-13
            );
            assert!((basis.lift[0] - 0.5 * f64::from(power + 1).powi(2)).abs() < 1e-13);
            for (i, x) in basis.nodes.iter().enumerate() {
                let slope = f64::from(power) * (x + 2.0).powi(power - 1);
                let faces = basis.lift[degree - i] * values[degree] - basis.lift[i] * values[0];
                assert!((apply(&basis.derivative[i]) - slope).abs() < 1e-12);
                assert!((faces - apply(&basis.weak_derivative[i]) - slope).abs() < 1e-11);
            }
        }
    }
}

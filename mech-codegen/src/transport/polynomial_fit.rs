use nalgebra::{DMatrix, DVector};

/// The polynomial, lowest degree first, with the least squared relative error at the points.
/// The normal equations are accurate enough, because `x` is centred and the degree is low.
pub(super) fn relative_fit<const TERMS: usize>(x: &[f64], y: &[f64]) -> [f64; TERMS] {
    let mut moments = [[0.0; 2]; TERMS];
    let mut right = DVector::zeros(TERMS);
    let moments = moments.as_flattened_mut();
    let right_side = right.as_mut_slice();
    for (&x, &y) in x.iter().zip(y) {
        let mut term = 1.0 / (y * y);
        let mut degree = 0;
        // A plain loop: build scripts are not optimised, and this runs for every pair of species.
        while degree < 2 * TERMS {
            moments[degree] += term;
            if degree < TERMS {
                right_side[degree] += term * y;
            }
            term *= x;
            degree += 1;
        }
    }
    let normal = DMatrix::from_fn(TERMS, TERMS, |i, j| moments[i + j]);
    let solution = normal.cholesky().map(|factors| factors.solve(&right));
    std::array::from_fn(|i| solution.as_ref().map_or(f64::NAN, |solution| solution[i]))
}

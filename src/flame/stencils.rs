//! Finite differences by the index of a point, on rows of values. Face j lies between the points j and j + 1.
//! Near the ends, each operator falls back to the widest stencil that fits.

/// Interpolation to a face, from two, four or six points.
pub(super) const MEAN: [&[f64]; 3] = [
    &[0.5, 0.5],
    &[-1.0 / 16.0, 9.0 / 16.0, 9.0 / 16.0, -1.0 / 16.0],
    &[3.0 / 256.0, -25.0 / 256.0, 150.0 / 256.0, 150.0 / 256.0, -25.0 / 256.0, 3.0 / 256.0],
];
/// The derivative at a face, from two, four or six points.
pub(super) const SLOPE: [&[f64]; 3] = [
    &[-1.0, 1.0],
    &[1.0 / 24.0, -27.0 / 24.0, 27.0 / 24.0, -1.0 / 24.0],
    &[-3.0 / 640.0, 25.0 / 384.0, -75.0 / 64.0, 75.0 / 64.0, -25.0 / 384.0, 3.0 / 640.0],
];
/// Upwind-biased interpolation to a face. It damps what diffusion does not resolve far behind the flame.
pub(super) const UPWIND: [&[f64]; 3] = [
    &[0.5, 0.5],
    &[-1.0 / 8.0, 6.0 / 8.0, 3.0 / 8.0, 0.0],
    &[3.0 / 128.0, -20.0 / 128.0, 90.0 / 128.0, 60.0 / 128.0, -5.0 / 128.0, 0.0],
];
/// Turns the fluxes at the faces into numerical fluxes, whose plain difference is the [`SLOPE`] of the true
/// ones.
pub(super) const CONSERVATIVE: [&[f64]; 3] = [
    &[1.0],
    &[-1.0 / 24.0, 26.0 / 24.0, -1.0 / 24.0],
    &[3.0 / 640.0, -29.0 / 480.0, 1067.0 / 960.0, -29.0 / 480.0, 3.0 / 640.0],
];

/// Applies a stencil at each of `faces`, to rows of `width` values. Each row of the result has that width too.
pub(super) fn apply(stencils: &[&[f64]], rows: &[f64], width: usize, faces: usize) -> Vec<f64> {
    let mut result = vec![0.0; faces * width];
    for (face, out) in result.chunks_exact_mut(width).enumerate() {
        let reach = face.min(faces - 1 - face).min(stencils.len() - 1);
        for (weight, row) in stencils[reach].iter().zip(rows[(face - reach) * width..].chunks_exact(width)) {
            out.iter_mut().zip(row).for_each(|(out, value)| *out += weight * value);
        }
    }
    result
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_stencil_is_exact_for_polynomials_of_its_order() {
        let powers = |power: i32, shift: f64| -> Vec<f64> {
            (0..12).map(|j| (f64::from(j) + shift).powi(power)).collect()
        };
        for (face, order) in [(0, 2), (1, 4), (5, 6)] {
            let x = face as f64 + 0.5;
            let at = |stencils: &[&[f64]], power: i32| apply(stencils, &powers(power, 0.0), 1, 11)[face];
            assert!((at(&MEAN, order - 1) - x.powi(order - 1)).abs() < 1e-9);
            assert!((at(&UPWIND, order - 2) - x.powi(order - 2)).abs() < 1e-9);
            assert!((at(&SLOPE, order) - f64::from(order) * x.powi(order - 1)).abs() < 1e-9);
        }
        let fluxes = apply(&CONSERVATIVE, &powers(6, 0.5), 1, 12);
        assert!((fluxes[5] - fluxes[4] - 6.0 * 5.0_f64.powi(5)).abs() < 1e-8);
    }
}

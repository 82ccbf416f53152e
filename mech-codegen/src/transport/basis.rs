//! The binary diffusivities of all pairs, as combinations of those of a few.
//!
//! The mixing rule divides by Cantera's quartic for each pair. Their shapes differ only through the well depth and the
//! dipoles, so a few reciprocals span all the others, which then cost neither a division nor a polynomial.

use crate::formulas::mixing::BASIS_SIZES;
use crate::formulas::number::Arithmetic;

/// Relative error allowed in a reciprocal diffusivity.
const TOLERANCE: f64 = 3e-4;
const SAMPLES: usize = 16;

#[derive(Debug)]
pub(super) struct PairBasis {
    /// The quartics of the chosen pairs. Their count is one of [`TERM_COUNTS`].
    pub quartics: Vec<[f64; 5]>,
    /// For each pair, its coefficient of the reciprocal of each chosen quartic.
    pub coefficients: Vec<f64>,
}

/// One pair's reciprocal, in units of the first pair's.
#[derive(Clone)]
struct Curve {
    values: [f64; SAMPLES],
    /// What the chosen pairs leave of the values.
    residuals: [f64; SAMPLES],
    coefficients: Vec<f64>,
}

impl Curve {
    fn error(&self) -> f64 {
        self.residuals
            .iter()
            .zip(&self.values)
            .map(|(residual, value)| (residual / value).abs())
            .fold(0.0, f64::max)
    }

    fn overlap(&self, other: &Self) -> f64 {
        self.residuals.iter().zip(&other.residuals).map(|(own, other)| own * other).sum()
    }

    /// Takes one step of Gram-Schmidt. A pivot that is down to round-off gets a coefficient of zero.
    fn orthogonalize(&mut self, pivot: &Self) {
        let part = if pivot.error() > 1e-9 { self.overlap(pivot) / pivot.overlap(pivot) } else { 0.0 };
        self.residuals.iter_mut().zip(&pivot.residuals).for_each(|(own, other)| *own -= part * other);
        self.coefficients.iter_mut().zip(&pivot.coefficients).for_each(|(own, other)| *own -= part * other);
        self.coefficients.push(part);
    }
}

impl PairBasis {
    /// Chooses a basis for x from `-half_width` to `half_width`. Each next choice is the pair that is fitted
    /// worst.
    pub fn new(quartics: &[[f64; 5]], half_width: f64) -> Self {
        // Chebyshev's extrema keep the error even, up to the ends.
        let points: [f64; SAMPLES] = std::array::from_fn(|n| {
            half_width * (std::f64::consts::PI * n as f64 / (SAMPLES - 1) as f64).cos()
        });
        let curve = |quartic: &[f64; 5]| {
            let values = points.map(|x| x.polynomial(&quartics[0]) / x.polynomial(quartic));
            Curve { values, residuals: values, coefficients: Vec::new() }
        };
        let mut curves: Vec<Curve> = quartics.iter().map(curve).collect();
        let mut chosen = Vec::new();
        let mut worst = 0;
        for count in BASIS_SIZES {
            while chosen.len() < count {
                let pivot = curves[worst].clone();
                curves.iter_mut().for_each(|curve| curve.orthogonalize(&pivot));
                chosen.push(quartics[worst]);
                let errors = curves.iter().map(Curve::error).enumerate();
                worst =
                    errors.fold((0, 0.0), |most, next| if next.1 > 1.001 * most.1 { next } else { most }).0;
            }

            if curves[worst].error() < TOLERANCE {
                break;
            }
        }
        Self {
            quartics: chosen,
            coefficients: curves.into_iter().flat_map(|curve| curve.coefficients).collect(),
        }
    }
}

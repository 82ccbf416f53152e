//! A rational approximation of φ₁(z) = (e^z − 1)/z.
//!
//! The exact step of the linearised kinetics, dC/dt = ω + J (C − C₀), is h φ₁(hJ) ω. Here φ₁ is a polynomial in
//! W = 1/(1 − γz), so that one LU factorisation serves all its terms. `scripts/phi_coefficients.py` remakes the
//! fit.

/// γ is chosen among the values that make `PHI` accurate so that no growing mode grows too slowly.
pub(crate) const GAMMA: f64 = 0.175;
pub(super) const TERMS: usize = 7;

/// The coefficients of W to W⁷ in φ₁. They make it exact to z² and as z → −∞, and otherwise minimise the
/// constant of `ERROR`. The result is within 0.8 % for every z < ½.
pub(super) const PHI: [f64; TERMS] = [
    GAMMA,
    0.17459245118447903,
    0.4445034202824081,
    -1.6950423831278731,
    4.489358986592711,
    -3.451709617996682,
    0.8632971430649562,
];

/// The coefficients of 0.018 W² (1 − W)³, which bounds the error of `PHI` for z < ½.
pub(super) const ERROR: [f64; TERMS] = [0.0, 0.018, -0.054, 0.054, -0.018, 0.0, 0.0];

/// The coefficients of e^z = 1 + z φ₁, which follow from z W = (W − 1)/γ. They give the linearised rates at the
/// end of the step.
pub(super) const EXPONENTIAL: [f64; TERMS] = {
    let mut coefficients = [PHI[TERMS - 1] / GAMMA; TERMS];
    let mut n = 0;
    while n + 1 < TERMS {
        coefficients[n] = (PHI[n] - PHI[n + 1]) / GAMMA;
        n += 1;
    }
    coefficients
};

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simd::Arithmetic;

    /// φ, the bound of its error, and the exponential.
    fn at(z: f64) -> [f64; 3] {
        let w = (1.0 - GAMMA * z).recip();
        [PHI, ERROR, EXPONENTIAL].map(|coefficients| w * w.polynomial(&coefficients))
    }

    #[test]
    fn it_follows_the_exponential_within_its_own_bound() {
        let decaying = (-200..=600).map(|n| -(10.0_f64.powf(0.01 * f64::from(n))));
        for z in decaying.chain((1..=50).map(|n| 0.01 * f64::from(n))) {
            let [phi, bound, exponential] = at(z);
            let error = (phi - z.exp_m1() / z).abs();
            assert!(error < bound.abs() + 1e-14 * phi && error < 0.008 * phi, "{z}");
            assert!((exponential - (1.0 + z * phi)).abs() < 1e-13, "{z}");
        }
    }

    #[test]
    fn up_to_its_pole_it_lets_a_growing_mode_grow() {
        for z in (1..1000).map(|n| 1e-3 * f64::from(n) / GAMMA) {
            assert!(at(z)[2] > 0.9999 * z.exp(), "{z}");
        }
    }
}

//! The exact step of linear kinetics, c′ = f + J (c − c₀), is h φ(hJ) f with φ(z) = (e^z − 1)/z. Here φ is a polynomial
//! in W = 1/(1 − γ h J), so that one factorisation serves all its terms.

use crate::simd::{Lanes, array};

/// Of the values that make `PHI` accurate, this is one with which no growing mode grows too little.
pub(super) const GAMMA: f64 = 0.175;
pub(super) const TERMS: usize = 7;

/// The weights of W to W⁷. They are exact to z² and as z → −∞, and the rest minimises the bound of `ERROR`.
/// The result is within 0.8 % for every z < ½.
pub(super) const PHI: [f64; TERMS] = [
    GAMMA,
    0.17459245118447903,
    0.4445034202824081,
    -1.6950423831278731,
    4.489358986592711,
    -3.451709617996682,
    0.8632971430649562,
];

/// 0.018 W² (1 − W)³ bounds the error of `PHI` there.
pub(super) const ERROR: [f64; TERMS] = [0.0, 0.018, -0.054, 0.054, -0.018, 0.0, 0.0];

/// 1 + z `PHI`, which gives the rates at the step's end, since z W = (W − 1)/γ.
pub(super) const EXPONENTIAL: [f64; TERMS] = {
    let mut weights = [PHI[TERMS - 1] / GAMMA; TERMS];
    let mut n = 0;
    while n + 1 < TERMS {
        weights[n] = (PHI[n] - PHI[n + 1]) / GAMMA;
        n += 1;
    }
    weights
};

/// From the `powers` W f to W⁷ f.
#[inline(always)]
pub(super) fn sum_of<V: Lanes, const S: usize>(weights: &[f64; TERMS], powers: &[[V; S]; TERMS]) -> [V; S] {
    let mut sums = array!(i in S => powers[1][i] * weights[1]);
    for n in 0..TERMS {
        if n != 1 && weights[n] != 0.0 {
            sums = array!(i in S => powers[n][i].mul_add(V::splat(weights[n]), sums[i]));
        }
    }
    sums
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simd::Arithmetic;

    /// φ, the bound of its error, and the exponential.
    fn at(z: f64) -> [f64; 3] {
        let w = (1.0 - GAMMA * z).recip();
        [PHI, ERROR, EXPONENTIAL].map(|weights| w * w.polynomial(&weights))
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

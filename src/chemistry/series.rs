//! The exact step of linear kinetics, c′ = f + J (c − c₀), is h φ(hJ) f with φ(z) = (e^z − 1)/z. Here φ is a polynomial
//! in W = 1/(1 − γ h J), so that one factorisation serves all its terms.

use crate::simd::{Lanes, array};

/// With this value, γ W is also the weight that a third-order step gives to what is not linear.
pub(super) const GAMMA: f64 = 1.0 / 3.0;
pub(super) const TERMS: usize = 7;

/// The weights of W to W⁷. They are exact to z² and as z → −∞, and the rest minimises the bound of `ERROR`.
/// The result is within 0.43 % for every z < 0.
pub(super) const PHI: [f64; TERMS] = [
    GAMMA,
    0.35180530222055856,
    -0.21976062675255897,
    3.5742421754634996,
    -5.922215788080686,
    3.7417210456783203,
    -0.8591254418624672,
];

/// 0.019 W² (1 − W)³ bounds the error of `PHI` for every z < 0.
pub(super) const ERROR: [f64; TERMS] = [0.0, 0.019, -0.057, 0.057, -0.019, 0.0, 0.0];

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

    #[test]
    fn it_follows_the_exponential_within_its_own_bound() {
        for z in (-200..=600).map(|n| -(10.0_f64.powf(0.01 * f64::from(n)))) {
            let w = (1.0 - GAMMA * z).recip();
            let [phi, bound, exponential] =
                [PHI, ERROR, EXPONENTIAL].map(|weights| w * w.polynomial(&weights));
            let error = (phi - z.exp_m1() / z).abs();
            assert!(error < bound + 1e-15 * w && error < 0.0043 * phi, "{z}");
            assert!((exponential - (1.0 + z * phi)).abs() < 1e-13, "{z}");
        }
    }
}

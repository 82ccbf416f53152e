//! `exp` and `ln` on lanes, to within a few units in the last place.
//!
//! Each works on several vectors in step, since one alone leaves the processor waiting on a long
//! chain of dependent operations. The polynomials are Chebyshev fits.

use std::f64::consts::LOG2_E;

use super::{Lanes, array, vectorized};

pub(super) const ONE_BITS: u64 = 0x3ff0_0000_0000_0000;
pub(super) const SQRT_HALF_BITS: u64 = 0x3fe6_a09e_667f_3bcd;
pub(super) const MANTISSA_BITS: u64 = (1 << 52) - 1;
pub(super) const TWO_TO_52: f64 = 4_503_599_627_370_496.0;

/// ln 2 in two parts, the first so short that its multiples are exact.
const LN_2_HIGH: f64 = 0.693_145_751_953_125;
const LN_2_LOW: f64 = 1.428_606_820_309_417_3e-6;

/// exp r for |r| ≤ (ln 2)/2.
const EXP: [f64; 11] = [
    1.0,
    1.0,
    0.5,
    0.1666666666664829,
    0.04166666666665136,
    0.008333333353729397,
    0.0013888888905881542,
    0.00019841208732536384,
    2.4801536388690766e-05,
    2.762511557828763e-06,
    2.761380686153829e-07,
];

/// ln((1 + s)/(1 − s))/s in s², for |s| ≤ 3 − √8.
const LN: [f64; 8] = [
    2.0,
    0.666666666666667,
    0.39999999999899444,
    0.2857142862600327,
    0.22222211130259878,
    0.18182889455674947,
    0.15331710618210773,
    0.14616585424888623,
];

#[inline(always)]
fn polynomials<V: Lanes, const N: usize, const TERMS: usize>(
    x: [V; N],
    coefficients: &[f64; TERMS],
) -> [V; N] {
    let mut sums = [V::splat(coefficients[TERMS - 1]); N];
    for term in (0..TERMS - 1).rev() {
        for i in 0..N {
            sums[i] = sums[i].mul_add(x[i], V::splat(coefficients[term]));
        }
    }
    sums
}

/// Gives 0 where the result would be subnormal, and saturates at 8e307.
#[inline(always)]
fn exp<V: Lanes, const N: usize>(x: [V; N]) -> [V; N] {
    // Adding this rounds to an integer n, and leaves the biased exponent of 2^n in the low bits.
    const SHIFT: f64 = 1.5 * TWO_TO_52 + 1023.0;
    let x = array!(i in N => x[i].at_least(-709.0).at_most(709.0));
    let shifted = array!(i in N => x[i].mul_add(V::splat(LOG2_E), V::splat(SHIFT)));
    let reduced = array!(i in N => {
        let n = shifted[i] - SHIFT;
        n.mul_add(V::splat(-LN_2_LOW), n.mul_add(V::splat(-LN_2_HIGH), x[i]))
    });
    let series = polynomials(reduced, &EXP);
    array!(i in N => series[i] * shifted[i].low_bits_as_exponent())
}

#[inline(always)]
pub(super) fn ln<V: Lanes, const N: usize>(x: [V; N]) -> [V; N] {
    let parts = array!(i in N => x[i].mantissa_and_exponent(), (V::zero(), V::zero()));
    let s = array!(i in N => (parts[i].0 - 1.0) / (parts[i].0 + 1.0));
    let series = polynomials(array!(i in N => s[i] * s[i]), &LN);
    array!(i in N => s[i].mul_add(series[i], parts[i].1 * std::f64::consts::LN_2))
}

macro_rules! in_place {
    ($(#[$about:meta])* $name:ident = $function:ident) => {
        $(#[$about])*
        pub fn $name<V: Lanes>(values: &mut [V]) {
            vectorized!(V, {
                let (fours, rest) = values.as_chunks_mut::<4>();
                for four in fours {
                    *four = $function(*four);
                }
                for one in rest {
                    *one = $function([*one])[0];
                }
            })
        }
    };
}

in_place!(
    /// Replaces each value by its exponential.
    exp_each = exp
);
in_place!(
    /// Replaces each value, which must be positive and normal, by its logarithm.
    ln_each = ln
);

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simd::{Arithmetic, Portable, with_best_lanes};

    fn apply<V: Lanes>(function: fn(&mut [V]), x: f64) -> f64 {
        let mut values = [V::splat(x); 5];
        function(&mut values);
        assert_eq!(values[0].lanes(), values[4].lanes());
        values[0].lanes()[0]
    }

    fn check<V: Lanes>() {
        for i in -20_000..=20_000 {
            let x = f64::from(i) * 0.035_31;
            assert!((apply::<V>(exp_each, x) / x.exp() - 1.0).abs() < 2e-15, "exp {x}");
            assert!((apply::<V>(ln_each, x.exp()) - x.exp().ln()).abs() <= 5e-16 * x.abs(), "ln at exp {x}");
        }
        assert_eq!(apply::<V>(exp_each, -1e9), 0.0);
        assert_eq!(apply::<V>(exp_each, 0.0), 1.0);
        assert!(apply::<V>(exp_each, 1e9).is_finite());
    }

    #[test]
    fn exp_and_ln_match_the_standard_library() {
        check::<Portable>();
        with_best_lanes!(V => check::<V>());
        assert_eq!(Portable::splat(1.0).ln().lanes(), [0.0; 2]);
    }
}

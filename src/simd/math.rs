//! Exponentials and logarithms on lanes.
//!
//! Each works on several vectors in step, since one alone leaves the processor waiting on a long chain of
//! dependent operations. The polynomials are Chebyshev fits. Logarithms and the exponentials of equilibrium
//! constants are good to a few units in the last place. Those of forward rates, which are far more numerous,
//! are good to 2e-12.

use std::f64::consts::{LN_2, LOG2_E};

use super::{Lanes, array};

pub(super) const ONE_BITS: u64 = 0x3ff0_0000_0000_0000;
pub(super) const SQRT_HALF_BITS: u64 = 0x3fe6_a09e_667f_3bcd;
pub(super) const MANTISSA_BITS: u64 = (1 << 52) - 1;
pub(super) const TWO_TO_52: f64 = 4_503_599_627_370_496.0;

/// The number of vectors that are worked on in step: as many as the registers hold.
const AT_ONCE: usize = 6;

/// ln 2 in two parts, the first so short that its multiples are exact.
const LN_2_HIGH: f64 = 0.693_145_751_953_125;
const LN_2_LOW: f64 = 1.428_606_820_309_417_3e-6;

/// Adding this rounds to an integer, and leaves that in the low bits.
const ROUNDER: f64 = 1.5 * TWO_TO_52;
/// Adding this rounds likewise, and also adds the bias of an exponent.
const SHIFT: f64 = ROUNDER + 1023.0;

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

/// 2^r for |r| ≤ ½, without a jump at the ends.
const EXP2: [f64; 9] = [
    1.0,
    0.6931471805441067,
    0.24022650695800332,
    0.055504109484006824,
    0.009618129164386875,
    0.0013333443766864396,
    0.00015403451140878101,
    1.5311865358037983e-05,
    1.3256462113338969e-06,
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

/// Evaluates a polynomial by Estrin's scheme, which has half the latency of Horner's. Every kernel starts by
/// waiting for ln T.
#[inline(always)]
fn estrin<V: Lanes>(x: V, coefficients: &[f64; 8]) -> V {
    let square = x * x;
    let pairs = array!(k in 4 => x.mul_add(V::splat(coefficients[2 * k + 1]), V::splat(coefficients[2 * k])));
    pairs[3].mul_add(square, pairs[2]).mul_add(square * square, pairs[1].mul_add(square, pairs[0]))
}

/// e^x = 2^n e^r, with r = x − n ln 2. It gives 0 where the result would be subnormal, and saturates at 8e307.
#[inline(always)]
fn exp<V: Lanes, const N: usize>(x: [V; N]) -> [V; N] {
    let x = array!(i in N => x[i].at_least(-709.0).at_most(709.0));
    let shifted = array!(i in N => x[i].mul_add(V::splat(LOG2_E), V::splat(SHIFT)));
    let reduced = array!(i in N => {
        let n = shifted[i] - SHIFT;
        n.mul_add(V::splat(-LN_2_LOW), n.mul_add(V::splat(-LN_2_HIGH), x[i]))
    });
    let series = polynomials(reduced, &EXP);
    array!(i in N => series[i] * shifted[i].low_bits_as_exponent())
}

/// ln x = n ln 2 + ln((1 + s)/(1 − s)), where x = 2^n m and s = (m − 1)/(m + 1).
#[inline(always)]
pub(super) fn ln<V: Lanes, const N: usize>(x: [V; N]) -> [V; N] {
    let parts = array!(i in N => x[i].mantissa_and_exponent(), (V::zero(), V::zero()));
    let s = array!(i in N => (parts[i].0 - 1.0) / (parts[i].0 + 1.0));
    let series = array!(i in N => estrin(s[i] * s[i], &LN));
    array!(i in N => s[i].mul_add(series[i], parts[i].1 * LN_2))
}

/// 2^x for |x| < 1022.
#[inline(always)]
fn exp2<V: Lanes, const N: usize>(x: [V; N]) -> [V; N] {
    let shifted = array!(i in N => x[i] + ROUNDER);
    let series = polynomials(array!(i in N => x[i] - (shifted[i] - ROUNDER)), &EXP2);
    array!(i in N => series[i].add_to_exponent(shifted[i]))
}

/// 2^(a + b ln T + c/T) for each row [a, b, c]. The results must be normal numbers.
#[inline(always)]
pub fn rate_constants<V: Lanes, const N: usize>(rows: &[[f64; 3]; N], ln_t: V, inverse_t: V) -> [V; N] {
    // Zeros would be written by a call, around which every register is spilled.
    let mut constants = [ln_t; N];
    let (groups, rest) = rows.as_chunks::<AT_ONCE>();
    let (of_groups, of_rest) = constants.as_chunks_mut::<AT_ONCE>();
    for (rows, constants) in groups.iter().zip(of_groups) {
        *constants = exp2(array!(i in AT_ONCE => exponent(rows[i], ln_t, inverse_t)));
    }
    for (&row, constant) in rest.iter().zip(of_rest) {
        [*constant] = exp2([exponent(row, ln_t, inverse_t)]);
    }
    constants
}

#[inline(always)]
fn exponent<V: Lanes>([a, b, c]: [f64; 3], ln_t: V, inverse_t: V) -> V {
    ln_t.mul_add(V::splat(b), inverse_t.mul_add(V::splat(c), V::splat(a)))
}

/// e^x with the range of `exp` and the precision of `exp2`.
#[inline(always)]
fn quick_exp<V: Lanes, const N: usize>(x: [V; N]) -> [V; N] {
    let x = array!(i in N => (x[i] * LOG2_E).at_least(-1023.0).at_most(1023.0));
    let shifted = array!(i in N => x[i] + SHIFT);
    let series = polynomials(array!(i in N => x[i] - (shifted[i] - SHIFT)), &EXP2);
    array!(i in N => series[i] * shifted[i].low_bits_as_exponent())
}

/// Replaces each of an array of values by a function of it.
macro_rules! in_groups {
    ($function:ident, $values:ident) => {{
        let (groups, rest) = $values.as_chunks_mut::<AT_ONCE>();
        for group in groups {
            *group = $function(*group);
        }
        let (triples, rest) = rest.as_chunks_mut::<3>();
        for triple in triples {
            *triple = $function(*triple);
        }
        let (pairs, rest) = rest.as_chunks_mut::<2>();
        for pair in pairs {
            *pair = $function(*pair);
        }
        for one in rest {
            [*one] = $function([*one]);
        }
    }};
}

/// Replaces each value by its exponential, for a forward rate.
#[inline(always)]
pub fn exp_each<V: Lanes, const N: usize>(values: &mut [V; N]) {
    in_groups!(quick_exp, values);
}

/// Replaces each value, which must be positive and normal, by its logarithm.
#[inline(always)]
pub fn ln_each<V: Lanes, const N: usize>(values: &mut [V; N]) {
    in_groups!(ln, values);
}

/// Replaces each g by exp g, and returns exp(−g). The divisions hide behind the next exponentials.
#[inline(always)]
pub fn exp_both_ways<V: Lanes, const N: usize>(values: &mut [V; N]) -> [V; N] {
    let mut reciprocals = [values[0]; N];
    let (groups, rest) = values.as_chunks_mut::<AT_ONCE>();
    let (of_groups, of_rest) = reciprocals.as_chunks_mut::<AT_ONCE>();
    for (group, reciprocals) in groups.iter_mut().zip(of_groups) {
        *group = exp(*group);
        *reciprocals = array!(i in AT_ONCE => group[i].recip());
    }
    in_groups!(exp, rest);
    for (reciprocal, value) in of_rest.iter_mut().zip(rest) {
        *reciprocal = value.recip();
    }
    reciprocals
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simd::{Arithmetic, Portable, with_best_lanes};

    fn apply<V: Lanes>(function: fn(&mut [V; 11]), x: f64) -> f64 {
        let mut values = [V::splat(x); 11];
        function(&mut values);
        assert!(values.iter().all(|value| value.lanes() == values[0].lanes()));
        values[0].lanes()[0]
    }

    fn check<V: Lanes>() {
        let exact_exp: fn(&mut [V; 11]) = |values| _ = exp_both_ways(values);
        let reciprocal: fn(&mut [V; 11]) = |values| *values = exp_both_ways(values);
        for i in -20_000..=20_000 {
            let x = f64::from(i) * 0.035_31;
            assert!((apply(exact_exp, x) / x.exp() - 1.0).abs() < 2e-15, "exp {x}");
            assert!((apply(reciprocal, x) * x.exp() - 1.0).abs() < 2e-15, "exp -{x}");
            assert!((apply::<V>(exp_each, x) / x.exp() - 1.0).abs() < 2e-12, "quick exp {x}");
            assert!((apply::<V>(ln_each, x.exp()) - x.exp().ln()).abs() <= 5e-16 * x.abs(), "ln at exp {x}");
            let constants = rate_constants(&[[0.5 * x, x, -0.25 * x]; 7], V::splat(1.0), V::splat(2.0));
            assert!(constants.iter().all(|k| (k.lanes()[0] / x.exp2() - 1.0).abs() < 2e-12), "2^{x}");
        }
        for function in [exact_exp, exp_each] {
            assert_eq!(apply(function, -1e9), 0.0);
            assert_eq!(apply(function, 0.0), 1.0);
            assert!(apply(function, 1e9).is_finite());
        }
    }

    #[test]
    fn exp_and_ln_match_the_standard_library() {
        check::<Portable>();
        with_best_lanes!(V => check::<V>());
        assert_eq!(Portable::splat(1.0).ln().lanes(), [0.0; 2]);
    }
}

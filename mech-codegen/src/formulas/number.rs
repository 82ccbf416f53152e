//! The kinds of number that the formulas are generic over.

use std::ops::{Add, Div, Mul, Neg, Sub};

use crate::model::Arrhenius;

/// What plain numbers, SIMD lanes and symbolic expressions have in common.
pub trait Arithmetic:
    Copy
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Neg<Output = Self>
    + Add<f64, Output = Self>
    + Sub<f64, Output = Self>
    + Mul<f64, Output = Self>
{
    /// The constant `value`.
    fn splat(value: f64) -> Self;

    /// The larger of `self` and `floor`.
    fn at_least(self, floor: f64) -> Self;

    /// The smaller of `self` and `ceiling`.
    fn at_most(self, ceiling: f64) -> Self;

    /// The square root.
    fn sqrt(self) -> Self;

    /// `self * factor + term`, fused where the processor can.
    #[inline(always)]
    fn mul_add(self, factor: Self, term: Self) -> Self {
        self * factor + term
    }

    /// `1 / self`.
    #[inline(always)]
    fn recip(self) -> Self {
        Self::splat(1.0) / self
    }

    /// The polynomial with these coefficients, lowest degree first.
    #[inline(always)]
    fn polynomial<const TERMS: usize>(self, coefficients: &[f64; TERMS]) -> Self {
        let mut sum = Self::splat(coefficients[TERMS - 1]);
        for i in (0..TERMS - 1).rev() {
            sum = sum.mul_add(self, Self::splat(coefficients[i]));
        }
        sum
    }
}

pub(crate) trait Number: Arithmetic {
    fn exp(self) -> Self;

    fn ln(self) -> Self;

    /// a T^b exp(−activation/T). Generated code takes these from a table, in a loop.
    #[inline]
    fn arrhenius(rate: &Arrhenius, t: Temperature<Self>) -> Self {
        rate.exponent(t).exp() * rate.a
    }

    /// The value, if it is known now rather than when generated code runs.
    fn known(self) -> Option<f64>;

    /// `above` where `self > threshold`, else `otherwise`.
    fn select(self, threshold: f64, above: Self, otherwise: Self) -> Self;

    /// Like `select`, but evaluates only one side when it can.
    #[inline]
    fn branch(self, threshold: f64, above: impl FnOnce() -> Self, otherwise: impl FnOnce() -> Self) -> Self {
        match self.known() {
            Some(value) if value > threshold => above(),
            Some(_) => otherwise(),
            None => self.select(threshold, above(), otherwise()),
        }
    }
}

/// A temperature with the functions of it that every formula shares.
#[derive(Clone, Copy)]
pub(crate) struct Temperature<N> {
    pub value: N,
    pub inverse: N,
    pub ln: N,
}

impl<N: Number> Temperature<N> {
    pub fn new(value: N) -> Self {
        Self { value, inverse: value.recip(), ln: value.ln() }
    }
}

impl Arithmetic for f64 {
    #[inline(always)]
    fn splat(value: f64) -> Self {
        value
    }

    #[inline(always)]
    fn at_least(self, floor: f64) -> Self {
        if self > floor { self } else { floor }
    }

    #[inline(always)]
    fn at_most(self, ceiling: f64) -> Self {
        if self < ceiling { self } else { ceiling }
    }

    #[inline(always)]
    fn sqrt(self) -> Self {
        f64::sqrt(self)
    }
}

impl Number for f64 {
    #[inline]
    fn exp(self) -> Self {
        f64::exp(self)
    }

    #[inline]
    fn ln(self) -> Self {
        f64::ln(self)
    }

    #[inline]
    fn known(self) -> Option<f64> {
        Some(self)
    }

    #[inline]
    fn select(self, threshold: f64, above: Self, otherwise: Self) -> Self {
        if self > threshold { above } else { otherwise }
    }
}

/// Σ coefficient · value(species).
#[inline]
pub(crate) fn weighted_sum<N: Arithmetic>(terms: &[(usize, f64)], value: impl Fn(usize) -> N) -> N {
    terms.iter().fold(N::splat(0.0), |sum, &(species, coefficient)| sum + value(species) * coefficient)
}

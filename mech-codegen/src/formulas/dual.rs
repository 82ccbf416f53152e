#![expect(clippy::suspicious_arithmetic_impl, reason = "the product and quotient rules")]

use std::array::from_fn;
use std::ops::{Add, Div, Mul, Neg, Sub};

use super::number::{Arithmetic, Number, Temperature};
use crate::model::Arrhenius;

/// A value with its derivatives in three directions: forward-mode differentiation.
#[derive(Clone, Copy)]
pub(super) struct Dual<N> {
    pub value: N,
    pub slopes: [N; 3],
}

impl<N: Number> Dual<N> {
    pub fn constant(value: N) -> Self {
        Self { value, slopes: [N::splat(0.0); 3] }
    }

    /// A value that varies, at the rate `slope`, in one direction alone.
    pub fn varying(value: N, direction: usize, slope: N) -> Self {
        let mut dual = Self::constant(value);
        dual.slopes[direction] = slope;
        dual
    }

    /// The chain rule for a function of `self` with the given value and derivative.
    #[inline]
    fn chain(self, value: N, derivative: N) -> Self {
        Self { value, slopes: self.slopes.map(|slope| slope * derivative) }
    }
}

macro_rules! operator {
    ($name:ident::$method:ident($left:ident, $right:ident: $kind:ty) = $value:expr, |$i:ident| $slope:expr) => {
        impl<N: Number> $name<$kind> for Dual<N> {
            type Output = Self;

            #[inline]
            fn $method(self, $right: $kind) -> Self {
                let $left = self;
                Self { value: $value, slopes: from_fn(|$i| $slope) }
            }
        }
    };
}

operator!(Add::add(a, b: Self) = a.value + b.value, |i| a.slopes[i] + b.slopes[i]);
operator!(Sub::sub(a, b: Self) = a.value - b.value, |i| a.slopes[i] - b.slopes[i]);
operator!(Mul::mul(a, b: Self) = a.value * b.value, |i| a.slopes[i] * b.value + a.value * b.slopes[i]);
operator!(Add::add(a, b: f64) = a.value + b, |i| a.slopes[i]);
operator!(Sub::sub(a, b: f64) = a.value - b, |i| a.slopes[i]);
operator!(Mul::mul(a, b: f64) = a.value * b, |i| a.slopes[i] * b);

impl<N: Number> Div for Dual<N> {
    type Output = Self;

    #[inline]
    fn div(self, divisor: Self) -> Self {
        let inverse = divisor.value.recip();
        let value = self.value * inverse;
        Self { value, slopes: from_fn(|i| (self.slopes[i] - value * divisor.slopes[i]) * inverse) }
    }
}

impl<N: Number> Neg for Dual<N> {
    type Output = Self;

    fn neg(self) -> Self {
        self * -1.0
    }
}

impl<N: Number> Arithmetic for Dual<N> {
    fn splat(value: f64) -> Self {
        Self::constant(N::splat(value))
    }

    fn at_least(self, floor: f64) -> Self {
        Self { value: self.value.at_least(floor), ..self.select(floor, self, Self::splat(floor)) }
    }

    fn at_most(self, ceiling: f64) -> Self {
        Self { value: self.value.at_most(ceiling), ..self.select(ceiling, Self::splat(ceiling), self) }
    }

    fn sqrt(self) -> Self {
        let root = self.value.sqrt();
        self.chain(root, root.recip() * 0.5)
    }
}

impl<N: Number> Number for Dual<N> {
    #[inline]
    fn exp(self) -> Self {
        let value = self.value.exp();
        self.chain(value, value)
    }

    #[inline]
    fn ln(self) -> Self {
        self.chain(self.value.ln(), self.value.recip())
    }

    #[inline]
    fn arrhenius(rate: &Arrhenius, t: Temperature<Self>) -> Self {
        let plain = Temperature { value: t.value.value, inverse: t.inverse.value, ln: t.ln.value };
        let value = N::arrhenius(rate, plain);
        rate.exponent(t).chain(value, value)
    }

    fn known(self) -> Option<f64> {
        self.value.known()
    }

    #[inline]
    fn select(self, threshold: f64, above: Self, otherwise: Self) -> Self {
        let pick = |above, otherwise| self.value.select(threshold, above, otherwise);
        let slopes = from_fn(|i| pick(above.slopes[i], otherwise.slopes[i]));
        Self { value: pick(above.value, otherwise.value), slopes }
    }
}

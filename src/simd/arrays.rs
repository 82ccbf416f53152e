//! Sums and extremes of arrays of lanes, and of the lanes themselves.

use super::{Lanes, array};
use crate::numbers::MinMax;

pub(crate) fn scalar_dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// Σ a_i b_i, in two chains to halve the latency.
#[inline(always)]
pub(crate) fn dot<V: Lanes, const N: usize>(a: &[V; N], b: &[V; N]) -> V {
    let mut sums = [V::splat(-0.0); 2];
    for i in 0..N {
        let chain = usize::from(N > 3 && i % 2 == 1);
        sums[chain] = if i == chain { a[i] * b[i] } else { a[i].mul_add(b[i], sums[chain]) };
    }
    sums[0] + sums[1]
}

#[inline(always)]
pub fn sum<V: Lanes, const N: usize>(values: &[V; N]) -> V {
    let mut sums = [V::splat(-0.0); 2];
    for i in 0..N {
        sums[i % 2] += values[i];
    }
    sums[0] + sums[1]
}

#[inline(always)]
pub(crate) fn least<V: Lanes, const N: usize>(values: &[V; N]) -> V {
    let mut least = values[0];
    for value in &values[1..] {
        least = least.min(*value);
    }
    least
}

/// The lowest and the highest of some positive values, in each lane.
#[derive(Clone, Copy)]
pub(crate) struct Extremes<V> {
    pub low: V,
    pub high: V,
}

impl<V: Lanes> Extremes<V> {
    #[inline(always)]
    pub fn none() -> Self {
        Self { low: V::splat(f64::MAX), high: V::zero() }
    }

    #[inline(always)]
    pub fn include(&mut self, value: V) {
        self.low = self.low.min(value);
        self.high = self.high.max(value);
    }

    #[inline(always)]
    pub fn include_only(&mut self, lanes: V::Mask, value: V) {
        self.low = V::select(lanes, self.low.min(value), self.low);
        self.high = self.high.max(value.only(lanes));
    }

    #[inline(always)]
    pub fn of_all_lanes(&self) -> MinMax {
        MinMax { min: -largest_lane(-self.low), max: largest_lane(self.high) }
    }
}

/// The largest lane that is a number.
#[inline(always)]
pub(crate) fn largest_lane<V: Lanes>(values: V) -> f64 {
    values.lanes().iter().fold(f64::MIN, |most, &value| if value > most { value } else { most })
}

#[inline(always)]
pub fn nonnegative<V: Lanes, const N: usize>(values: &[V; N]) -> [V; N] {
    array!(i in N => values[i].at_least(0.0))
}

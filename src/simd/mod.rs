//! SIMD numbers that hold one state in each lane.
//!
//! Kernels are generic in [`Lanes`] and are compiled once for each instruction set; the best is
//! chosen at run time. No result in a lane depends on its neighbours, so neither the number of
//! threads nor the partition of the mesh changes an answer.

mod arrays;
#[cfg(target_arch = "x86_64")]
mod avx2;
mod math;
mod packed;
mod portable;

use std::ops::{AddAssign, BitAnd, BitOr, BitXor, MulAssign, Not, SubAssign};

pub(crate) use arrays::{Extremes, dot, largest_lane, least, scalar_dot};
pub use arrays::{nonnegative, sum};
#[cfg(target_arch = "x86_64")]
pub(crate) use avx2::Avx2;
pub use math::{exp_both_ways, exp_each, ln_each, rate_constants};
pub use mech_codegen::Arithmetic;
pub(crate) use packed::{Packed, packed};
pub(crate) use portable::Portable;

/// The most lanes of any instruction set.
pub(crate) const MAX_WIDTH: usize = 4;

mod sealed {
    pub trait Sealed {}
}

/// A few `f64` that are computed on at once.
pub trait Lanes:
    Arithmetic + AddAssign + SubAssign + MulAssign + Send + Sync + sealed::Sealed + 'static
{
    const WIDTH: usize;
    const NEEDS_AVX2: bool;
    type Mask: Mask;
    /// The lanes in single precision.
    type Single: Copy + Default + Send + Sync + AsRef<[f32]> + AsMut<[f32]>;

    fn from_fn(lane: impl FnMut(usize) -> f64) -> Self;
    fn lanes(&self) -> &[f64];
    fn lanes_mut(&mut self) -> &mut [f64];
    /// `other` where either is NaN.
    fn max(self, other: Self) -> Self;
    /// `other` where either is NaN.
    fn min(self, other: Self) -> Self;
    fn abs(self) -> Self;
    /// False where either is NaN.
    fn exceeds(self, other: Self) -> Self::Mask;
    fn select(mask: Self::Mask, chosen: Self, otherwise: Self) -> Self;
    /// Zero outside `mask`.
    fn only(self, mask: Self::Mask) -> Self;
    /// The number whose biased exponent is the low bits of `self`, with a mantissa of 1.
    fn low_bits_as_exponent(self) -> Self;
    /// `self` 2^n, for the integer n in the low bits of `other`. The result must be a normal number.
    fn add_to_exponent(self, other: Self) -> Self;
    fn to_single(self) -> Self::Single;
    fn from_single(single: Self::Single) -> Self;
    /// m in [√½, √2) and e, with `self` = m 2^e.
    fn mantissa_and_exponent(self) -> (Self, Self);

    #[inline(always)]
    fn zero() -> Self {
        Self::splat(0.0)
    }

    #[inline(always)]
    fn above(self, threshold: f64) -> Self::Mask {
        self.exceeds(Self::splat(threshold))
    }

    #[inline(always)]
    fn below(self, threshold: f64) -> Self::Mask {
        Self::splat(threshold).exceeds(self)
    }

    #[inline(always)]
    fn if_above(self, threshold: f64, above: Self, otherwise: Self) -> Self {
        Self::select(self.above(threshold), above, otherwise)
    }

    /// The logarithm of positive, normal numbers.
    #[inline(always)]
    fn ln(self) -> Self {
        math::ln([self])[0]
    }
}

/// A truth value for each lane.
pub trait Mask:
    Copy + Send + Sync + BitAnd<Output = Self> + BitOr<Output = Self> + BitXor<Output = Self> + Not<Output = Self>
{
    /// Bit i is lane i.
    fn bits(self) -> u32;

    #[inline(always)]
    fn any(self) -> bool {
        self.bits() != 0
    }

    #[inline(always)]
    fn all(self) -> bool {
        !(!self).any()
    }

    #[inline(always)]
    fn count(self) -> u64 {
        u64::from(self.bits().count_ones())
    }
}

#[inline(always)]
pub(crate) fn no_lanes<V: Lanes>() -> V::Mask {
    V::zero().above(0.0)
}

/// The sum of a count that each lane has kept.
#[inline(always)]
pub(crate) fn total_count<V: Lanes>(counts: V) -> u64 {
    u64::from(counts.lanes().iter().sum::<f64>() as u32)
}

pub(crate) fn mask_from_fn<V: Lanes>(mut lane: impl FnMut(usize) -> bool) -> V::Mask {
    V::from_fn(|i| f64::from(u8::from(lane(i)))).above(0.0)
}

/// An instruction set that this processor has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum InstructionSet {
    #[cfg(target_arch = "x86_64")]
    Avx2,
    Portable,
}

impl InstructionSet {
    /// The fastest, unless `IGNIDG_SIMD=portable` asks for the portable path.
    pub fn detect() -> Self {
        if std::env::var_os("IGNIDG_SIMD").is_some_and(|name| name.eq_ignore_ascii_case("portable")) {
            return Self::Portable;
        }
        #[cfg(target_arch = "x86_64")]
        if is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("fma")
            && is_x86_feature_detected!("popcnt")
        {
            return Self::Avx2;
        }
        Self::Portable
    }

    pub fn name(self) -> &'static str {
        match self {
            #[cfg(target_arch = "x86_64")]
            Self::Avx2 => "AVX2 + FMA, 4 lanes",
            Self::Portable => "portable, 2 lanes",
        }
    }
}

/// Evaluates `$body` with `$V` as the lanes of the detected instruction set.
/// This is the only place that names `Avx2`, which is what makes its operations sound.
macro_rules! with_best_lanes {
    ($V:ident => $body:expr) => { $crate::simd::with_best_lanes!($V, true, true => $body) };
    // Only the sets that are wanted are compiled.
    ($V:ident, $avx2:expr, $portable:expr => $body:expr) => {
        match $crate::simd::InstructionSet::detect() {
            #[cfg(target_arch = "x86_64")]
            $crate::simd::InstructionSet::Avx2 if const { $avx2 } => {
                type $V = $crate::simd::Avx2;
                $body
            }
            _ if const { $portable } => {
                type $V = $crate::simd::Portable;
                $body
            }
            _ => panic!("this binary was built for a processor with AVX2"),
        }
    };
}
pub(crate) use with_best_lanes;

/// Defines `on_lanes::<V, _>(kernel)`, which runs a closure as a function of its own, compiled for
/// the instruction set of `V`. All that the closure calls must be inlined into it to share in that.
/// The definition is repeated at each use so that kernels spread over the compiler's codegen units.
#[doc(hidden)]
#[macro_export]
macro_rules! instruction_set {
    () => {
        #[inline(always)]
        fn on_lanes<V: $crate::generated::Lanes, R>(kernel: impl FnOnce() -> R) -> R {
            #[cfg(target_arch = "x86_64")]
            if V::NEEDS_AVX2 {
                #[inline(never)]
                #[target_feature(enable = "avx2,fma,popcnt")]
                fn avx2<R>(kernel: impl FnOnce() -> R) -> R {
                    kernel()
                }
                // SAFETY: `Lanes` is sealed, and its AVX2 type is chosen only after detecting these features.
                return unsafe { avx2(kernel) };
            }
            #[inline(never)]
            fn portable<R>(kernel: impl FnOnce() -> R) -> R {
                kernel()
            }
            portable(kernel)
        }
    };
}

/// Runs a block as a function of its own, compiled for the instruction set of `$V`.
macro_rules! vectorized {
    ($V:ty, $body:expr) => {{
        $crate::instruction_set!();
        on_lanes::<$V, _>(
            #[inline(always)]
            move || $body,
        )
    }};
}
pub(crate) use vectorized;

/// Builds an array. Unlike `std::array::from_fn`, it is sure to be inlined into a vectorised kernel.
macro_rules! array {
    ($index:ident in $length:expr => $value:expr, $filler:expr) => {{
        let mut array = [$filler; $length];
        for $index in 0..$length {
            array[$index] = $value;
        }
        array
    }};
    ($index:ident in $length:expr => $value:expr) => {
        $crate::simd::array!($index in $length => $value, V::zero())
    };
}
pub(crate) use array;

/// Implements the operators of a lanes type from its four arithmetic functions.
macro_rules! lane_operators {
    ($lanes:ty: $($operator:ident::$method:ident = $function:expr),*) => {
        $(impl std::ops::$operator for $lanes {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                $function(self, other)
            }
        })*
        $crate::simd::lane_operators!(@derived $lanes: Add::add AddAssign::add_assign, Sub::sub SubAssign::sub_assign, Mul::mul MulAssign::mul_assign);
    };
    (@derived $lanes:ty: $($operator:ident::$method:ident $assign:ident::$assign_method:ident),*) => {$(
        impl std::ops::$operator<f64> for $lanes {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: f64) -> Self {
                std::ops::$operator::$method(self, Self::splat(other))
            }
        }

        impl std::ops::$assign for $lanes {
            #[inline(always)]
            fn $assign_method(&mut self, other: Self) {
                *self = std::ops::$operator::$method(*self, other);
            }
        }
    )*};
}
use lane_operators;

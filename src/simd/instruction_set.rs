//! The instruction sets that kernels are compiled for, and the choice between them at run time.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum InstructionSet {
    Portable,
    Avx2,
}

impl InstructionSet {
    /// The [`InstructionSet::bit`] of every set. A build names the sets that it holds by such bits.
    pub const ALL: u8 = u8::MAX;

    pub const fn bit(self) -> u8 {
        1 << self as u8
    }

    /// The fastest set that this processor has, unless `IGNIDG_SIMD=portable` asks for the portable one.
    pub(crate) fn detect() -> Self {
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

    /// The number of lanes of the detected set.
    pub(crate) fn detected_width() -> usize {
        with_best_lanes!(V => <V as super::Lanes>::WIDTH)
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Avx2 => "AVX2 + FMA, 4 lanes",
            Self::Portable => "portable, 2 lanes",
        }
    }
}

/// Evaluates `$body` with `$V` as the lanes of the detected instruction set. Only the `$sets` are compiled.
/// This is the only place that names `Avx2`, which is what makes its operations sound.
macro_rules! with_best_lanes {
    ($V:ident => $body:expr) => { $crate::simd::with_best_lanes!($V in $crate::simd::InstructionSet::ALL => $body) };
    ($V:ident in $sets:expr => $body:expr) => {
        match $crate::simd::InstructionSet::detect() {
            #[cfg(target_arch = "x86_64")]
            $crate::simd::InstructionSet::Avx2 if const { $sets & $crate::simd::InstructionSet::Avx2.bit() != 0 } => {
                type $V = $crate::simd::Avx2;
                $body
            }
            _ if const { $sets & $crate::simd::InstructionSet::Portable.bit() != 0 } => {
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
            if const { matches!(V::SET, $crate::generated::InstructionSet::Avx2) } {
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

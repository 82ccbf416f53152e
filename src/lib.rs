extern crate self as ignidg;

mod chemistry;
mod compiled;
mod dg;
mod error;
mod format;
mod gas;
mod kinetics;
mod mesh;
mod parallel;
mod physics;
mod simd;
mod time;

pub use compiled::Compiled;

/// What generated code uses. It changes in step with `mech-codegen`, and is not for other callers.
#[doc(hidden)]
pub mod generated {
    pub use mech_codegen::{Arithmetic, MixingTables, SpeciesFits};

    pub use crate::gas::Gas;
    pub use crate::instruction_set;
    pub use crate::simd::{Lanes, Mask, exp_each, ln_each, nonnegative, reciprocals, sum};
}

include!(concat!(env!("OUT_DIR"), "/mechanisms.rs"));

//! Reads gas-phase mechanisms (Cantera YAML, CTML, CHEMKIN), evaluates them, and generates the
//! SIMD Rust that the `ignidg` solver links in.
//!
//! A `build.rs` needs only `Builder`. At run time, [`Source::load`] gives a [`Mechanism`], and an
//! [`Evaluator`] computes its properties without generated code.

mod formulas;
#[cfg(feature = "generate")]
mod generate;
mod generic;
mod model;
mod read;
mod source;
mod transport;

#[doc(hidden)]
pub use formulas::mixing::{MixingTables, SpeciesFits};
#[doc(hidden)]
pub use formulas::number::Arithmetic;
#[doc(hidden)]
pub use formulas::pair_sums::{MassKernel, MixingWork};
#[cfg(feature = "generate")]
pub use generate::{Builder, generate};
#[cfg(feature = "generate")]
#[doc(hidden)]
pub use generate::{build_tailored, pack_sources};
pub use generic::{Evaluator, SpeciesThermo};
pub use ignidg_input::InputError;
pub use ignidg_input::constants::{GAS_CONSTANT, ONE_ATMOSPHERE};
pub use model::{Mechanism, Species};
pub use read::{Bundled, Loaded};
pub use source::Source;
pub use transport::Multicomponent;

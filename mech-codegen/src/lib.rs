//! Reads gas-phase mechanisms (Cantera YAML, CTML, CHEMKIN), evaluates them, and generates the
//! SIMD Rust that the `ignidg` solver links in.
//!
//! A `build.rs` needs only `Builder`. At run time, [`Source::load`] gives a [`Mechanism`], and an
//! [`Evaluator`] computes its properties without generated code.

mod constants;
mod formulas;
#[cfg(feature = "generate")]
mod generate;
mod generic;
#[doc(hidden)]
pub mod input;
mod model;
mod read;
mod source;
mod transport;

pub use constants::{GAS_CONSTANT, ONE_ATMOSPHERE};
#[doc(hidden)]
pub use formulas::mixing::{MixingTables, SpeciesFits};
#[doc(hidden)]
pub use formulas::number::Arithmetic;
#[cfg(feature = "generate")]
pub use generate::{Builder, generate};
pub use generic::{Evaluator, SpeciesThermo};
pub use input::InputError;
pub use model::{Mechanism, Species};
pub use source::{Bundled, Loaded, Source};

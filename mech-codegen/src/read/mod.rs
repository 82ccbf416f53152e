//! From files to the validated model. CHEMKIN and CTML are first rebuilt as the tree of a Cantera
//! YAML file, with their own line numbers, so all three formats share one validation.

mod amendments;
pub(crate) mod chemkin;
pub(crate) mod ctml;
mod duplicates;
mod elements;
mod equation;
mod multipliers;
mod phase;
mod plog_duplicates;
mod rate;
mod reaction;
mod scope;
mod sections;
mod session;
mod species;
mod thermo;

pub(crate) use phase::read as validate;
pub(crate) use session::Session;
pub use session::{Bundled, Loaded};

//! Text, YAML, units and located errors: what every reader in `mech-codegen` and `ignidg` builds on.
//!
//! It changes in step with those two. Only [`InputError`], which they pass on, is for other callers.

pub mod constants;
mod error;
mod node;
mod suggestion;
mod text;
mod units;
mod yaml;
mod yaml_text;
mod yaml_writer;

pub use error::{InputError, Result};
pub use node::{Node, Value};
pub use suggestion::suggestion;
pub use text::{Place, TextFile, parse_number, read_limited};
pub use units::{Dimension, Unit, UnitSystem};
pub use yaml::{parse_first_yaml, parse_yaml};
pub use yaml_writer::write_yaml;

/// Where this crate's source lay when it was built.
#[doc(hidden)]
pub const SOURCE_FOLDER: &str = env!("CARGO_MANIFEST_DIR");

//! Each physical formula, written once for any kind of number: `f64` evaluates it, a dual number
//! differentiates it, and the generator's symbolic number turns it into code.

mod dual;
pub(crate) mod mixing;
pub(crate) mod number;
pub(crate) mod pair_sums;
pub(crate) mod progress;
pub(crate) mod rate_laws;
pub(crate) mod thermo;

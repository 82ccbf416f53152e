//! Transport properties from kinetic theory.

mod fits;
mod kinetic_theory;
mod monchick_mason;
mod multicomponent;
mod polynomial_fit;
mod ratios;
mod skeleton;
mod thermal;

pub(crate) use fits::TransportFits;
pub use multicomponent::Multicomponent;
pub(crate) use thermal::ThermalFits;

//! Transport properties from kinetic theory.

mod basis;
mod fits;
mod kinetic_theory;
mod monchick_mason;
mod multicomponent;
mod ratios;
mod thermal;

pub(crate) use fits::TransportFits;
pub use multicomponent::Multicomponent;
pub(crate) use multicomponent::MulticomponentSystem;
pub(crate) use thermal::ThermalFits;

//! Physical constants in SI with kmol, with the values of Cantera 3.2 (CODATA 2018).

/// R°, in J/(kmol K).
pub const GAS_CONSTANT: f64 = 8314.46261815324;
/// The standard atmosphere in Pa, which standard entropies refer to.
pub const ONE_ATMOSPHERE: f64 = 101325.0;
/// The Avogadro constant, per kmol.
pub const AVOGADRO: f64 = 6.02214076e26;
/// The Boltzmann constant, in J/K.
pub const BOLTZMANN: f64 = 1.380649e-23;
/// The elementary charge, in C.
pub const ELECTRON_CHARGE: f64 = 1.602176634e-19;
/// ε₀, in F/m.
pub const VACUUM_PERMITTIVITY: f64 = 8.854187812773345e-12;
/// One debye, in C m.
pub const DEBYE: f64 = 1e-21 / 299792458.0;
/// The highest temperature that the solver finds, in K. Generated rates keep their value above it.
#[doc(hidden)]
pub const MAX_TEMPERATURE: f64 = 1e7;

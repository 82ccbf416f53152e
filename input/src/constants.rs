//! Physical constants in SI with kmol, with the values of Cantera 3.2 (CODATA 2018).

/// R°, in J/(kmol K).
pub const GAS_CONSTANT: f64 = 8314.46261815324;
/// In Pa; the pressure that standard entropies refer to.
pub const ONE_ATMOSPHERE: f64 = 101325.0;
/// Per kmol.
pub const AVOGADRO: f64 = 6.02214076e26;
/// In J/K.
pub const BOLTZMANN: f64 = 1.380649e-23;
/// In C.
pub const ELECTRON_CHARGE: f64 = 1.602176634e-19;
/// In F/m.
pub const VACUUM_PERMITTIVITY: f64 = 8.854187812773345e-12;
/// In C m.
pub const DEBYE: f64 = 1e-21 / 299792458.0;

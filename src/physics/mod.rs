//! Pointwise physics: states, fluxes and boundary rules. Nothing here knows of a mesh.

pub(crate) mod boundary;
pub(crate) mod convection;
pub(crate) mod diffusion;
pub(crate) mod frozen;
pub(crate) mod radiation;
pub(crate) mod scaling;
pub(crate) mod species_flux;
pub(crate) mod state;

use scaling::AcousticScaling;
use species_flux::DiffusionLaw;

/// How the pressure follows from the conserved state, in the three formulations that Johnson and Kercher compare.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Thermodynamics {
    TotalEnergy,
    FrozenMeanCp,
    FrozenCp,
}

/// The terms of the equations that a case solves.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Physics {
    pub viscous: bool,
    pub diffusion: DiffusionLaw,
    pub soret: bool,
    pub reactions: bool,
    pub thermodynamics: Thermodynamics,
    /// Whether shock capturing and the positivity limiter are on.
    pub stabilized: bool,
    /// The relative change of the gas after which its transport coefficients are evaluated anew.
    pub transport_tolerance: f64,
    pub acoustic_scaling: AcousticScaling,
}

impl Physics {
    /// Whether nodes keep their transport coefficients in single precision, which rounds far below such a tolerance.
    /// A 1D mesh is too small for that to pay.
    pub fn caches_transport_in_f32(&self, dimension: usize) -> bool {
        self.viscous && dimension > 1 && self.transport_tolerance >= 1e-6
    }

    pub fn is_scaled(&self) -> bool {
        self.acoustic_scaling != AcousticScaling::OFF
    }
}

impl Thermodynamics {
    pub const NAMED: [(&str, Self); 3] = [
        ("total-energy", Self::TotalEnergy),
        ("frozen-mean-cp", Self::FrozenMeanCp),
        ("frozen-cp", Self::FrozenCp),
    ];
}

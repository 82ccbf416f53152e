//! What defines a steady flame.

use mech_codegen::Mechanism;

use crate::error::Error;
use crate::mixture::{Mixture, check_range};
use crate::physics::species_flux::Diffusion;

/// The fresh gas of a steady, planar, premixed flame, and its physics.
///
/// ```no_run
/// use ignidg::{COMPILED, Flame, Premixed};
///
/// let mut kinetics = COMPILED[0].kinetics();
/// let mut mole_fractions = vec![0.0; kinetics.mechanism().species().len()];
/// for (name, amount) in [("H2", 2.0), ("O2", 1.0), ("N2", 3.76)] {
///     mole_fractions[kinetics.mechanism().find_species(name).unwrap()] = amount;
/// }
/// let flame = Flame::solve(&Premixed::new(300.0, 1e5, mole_fractions), &mut kinetics)?;
/// println!("{} m/s", flame.speed);
/// # Ok::<(), ignidg::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Premixed {
    /// The fresh gas's temperature, in K.
    pub temperature: f64,
    /// The pressure, in Pa.
    pub pressure: f64,
    /// The fresh gas's mole fractions, in the order of the mechanism's species. They need not be normalised.
    pub mole_fractions: Vec<f64>,
    /// The law of species diffusion; mixture-averaged by default.
    pub diffusion: Diffusion,
    /// Whether there is thermal diffusion.
    pub soret: bool,
    /// Whether H2O and CO2 radiate, optically thin, to surroundings at the fresh gas's temperature.
    pub radiation: bool,
    /// With a mass flux, in kg/(m² s), the flame is held on a burner at the fresh gas's temperature; else it is
    /// free.
    pub mass_flux: Option<f64>,
    /// The relative error allowed in the speed; 1e-3 by default.
    pub tolerance: f64,
}

impl Premixed {
    /// A free flame with the default physics.
    pub fn new(temperature: f64, pressure: f64, mole_fractions: Vec<f64>) -> Self {
        Self {
            temperature,
            pressure,
            mole_fractions,
            diffusion: Diffusion::default(),
            soret: false,
            radiation: false,
            mass_flux: None,
            tolerance: 1e-3,
        }
    }

    pub(crate) fn of(gas: &Mixture) -> Self {
        Self::new(gas.temperature, gas.pressure, gas.mole_fractions.clone())
    }

    pub(crate) fn gas(&self) -> Mixture {
        Mixture::new(self.temperature, self.pressure, self.mole_fractions.clone())
    }

    pub(crate) fn check(&self, mechanism: &Mechanism) -> Result<(), Error> {
        let refuse = |cause: &str| Err(Error::Input(cause.to_owned()));
        let count = mechanism.species().len();

        if let [first, ..] = mechanism.missing_transport()[..] {
            return refuse(&format!("a flame needs transport data, which the mechanism lacks for {first}"));
        }
        self.gas().check(mechanism)?;
        if self
            .diffusion
            .lewis_numbers()
            .is_some_and(|all| all.len() != count || !all.iter().all(|&n| n > 0.0 && n.is_normal()))
        {
            return refuse("a flame needs a positive Lewis number for each species");
        }
        if let Some(cause) = self.diffusion.refuses_soret().filter(|_| self.soret) {
            return refuse(cause);
        }
        check_range("the mass flux", self.mass_flux.unwrap_or(1.0), [1e-6, 1e5], " kg/(m² s)")?;
        check_range("the tolerance", self.tolerance, [1e-5, 0.1], "")
    }
}

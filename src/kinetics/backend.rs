//! What both kinds of kinetics compute.

/// A temperature in K and concentrations in kmol/m³.
#[derive(Clone, Debug, PartialEq)]
pub struct GasState {
    /// The temperature, in K.
    pub temperature: f64,
    /// The concentration in kmol/m³ of each species of the mechanism.
    pub concentrations: Vec<f64>,
}

/// A kernel that can be benchmarked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kernel {
    /// The production rates, with the thermodynamics that they need.
    Rates,
    /// Their Jacobian, as the stiff integrator uses it.
    Jacobian,
    /// Viscosity, conductivity and diffusion coefficients.
    Transport,
}

/// Several states. Each result has an item, or a row of all species, for each.
#[derive(Clone, Copy)]
pub(crate) struct States<'a> {
    pub temperatures: &'a [f64],
    pub concentrations: &'a [f64],
}

impl GasState {
    pub(super) fn alone(&self) -> States<'_> {
        States { temperatures: std::slice::from_ref(&self.temperature), concentrations: &self.concentrations }
    }
}

pub(crate) trait Backend: Send {
    /// Writes u/R and cp/R.
    fn thermo(&mut self, temperatures: &[f64], energies: &mut [f64], heat_capacities: &mut [f64]);
    fn rates(&mut self, states: States<'_>, rates: &mut [f64]);
    /// Passes on the index and the Jacobian of each state, as [`crate::Kinetics::jacobian`] gives it.
    fn jacobians(&mut self, states: States<'_>, visit: &mut dyn FnMut(usize, &[f64]));
    /// Writes μ and λ, and ρD_i.
    fn transport(&mut self, states: States<'_>, coefficients: &mut [[f64; 2]], rho_d: &mut [f64]);
    fn soret_factors(&mut self, states: States<'_>, factors: &mut [f64]);
    fn workload<'a>(&'a mut self, kernel: Kernel, states: &'a [GasState]) -> Box<dyn FnMut() + 'a>;
    fn duplicate(&self) -> Box<dyn Backend>;
}

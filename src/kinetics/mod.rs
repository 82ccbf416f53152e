//! Properties of single states, from generated code or from the generic evaluator, behind one type.

mod backend;
mod generated;
mod generic;

use std::sync::{Arc, OnceLock};

use mech_codegen::{Evaluator, GAS_CONSTANT, Mechanism};

pub(crate) use backend::States;
pub use backend::{GasState, Kernel};

use crate::chemistry::Sparsity;
use crate::gas::{Gas, GasKernels};
use crate::physics::species_flux::{DiffusionLaw, Diffusivities};
use crate::simd::with_best_lanes;
use backend::Backend;

/// The properties of a [`GasState`], in SI units with kmol. Specific values are per mass.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Properties {
    /// The density ρ.
    pub density: f64,
    /// The specific heat at constant pressure.
    pub cp: f64,
    /// The specific heat at constant volume.
    pub cv: f64,
    /// The specific enthalpy h.
    pub enthalpy: f64,
    /// The specific internal energy u.
    pub energy: f64,
    /// The specific entropy s.
    pub entropy: f64,
    /// The dynamic viscosity μ; NaN without transport data.
    pub viscosity: f64,
    /// The thermal conductivity λ; NaN without transport data.
    pub conductivity: f64,
    /// The mixture-averaged D_i; empty without transport data.
    pub diffusivities: Vec<f64>,
    /// The mixture-averaged D_i^T of j_i = −D_i^T ∇T/T, in kg/(m s); empty without transport data.
    pub thermal_diffusivities: Vec<f64>,
    /// The net production rates.
    pub rates: Vec<f64>,
}

/// Evaluates a mechanism at single states. Its methods panic if a state has the wrong number of species.
pub struct Kinetics {
    mechanism: Arc<Mechanism>,
    /// This evaluates what is never generated, such as multicomponent transport.
    pub(crate) generic: Evaluator,
    pub(crate) backend: Box<dyn Backend>,
    sparsity: Arc<OnceLock<Arc<Sparsity>>>,
}

impl Clone for Kinetics {
    fn clone(&self) -> Self {
        Self {
            mechanism: self.mechanism.clone(),
            generic: self.generic.clone(),
            backend: self.backend.duplicate(),
            sparsity: self.sparsity.clone(),
        }
    }
}

impl Kinetics {
    /// The table-driven evaluator, which takes any mechanism without a rebuild.
    pub fn generic(mechanism: Mechanism) -> Self {
        let mechanism = Arc::new(mechanism);
        let generic = Evaluator::new(mechanism.clone());
        Self { backend: generic.duplicate(), generic, mechanism, sparsity: Arc::default() }
    }

    /// The mechanism that is evaluated.
    pub fn mechanism(&self) -> &Mechanism {
        &self.mechanism
    }

    /// The structure of the generic Jacobian and of its factors. It is made on first use, and shared between clones.
    pub(crate) fn sparsity(&mut self) -> Arc<Sparsity> {
        let make = || Arc::new(Sparsity::new(self.mechanism.species().len(), &self.generic.split_pattern()));
        self.sparsity.get_or_init(make).clone()
    }

    fn species_count(&self, state: &GasState) -> usize {
        assert_eq!(
            state.concentrations.len(),
            self.mechanism.species().len(),
            "one concentration for each species"
        );
        state.concentrations.len()
    }

    /// Thermodynamics, transport and production rates.
    pub fn properties(&mut self, state: &GasState) -> Properties {
        let t = state.temperature;
        let c = &state.concentrations;
        let count = self.species_count(state);
        let density: f64 =
            self.mechanism.species().iter().zip(c).map(|(species, c)| species.weight() * c).sum();
        let mut energies = vec![0.0; count];
        let mut capacities = vec![0.0; count];
        self.backend.thermo(&[t], &mut energies, &mut capacities);
        let gibbs: Vec<f64> = self.generic.thermo(t).iter().map(|species| species.gibbs).collect();
        let per_mass = |value: &dyn Fn(usize) -> f64| {
            (0..count).filter(|&i| c[i] != 0.0).map(|i| c[i] * value(i)).sum::<f64>() * GAS_CONSTANT / density
        };
        let mut properties = Properties {
            density,
            cp: per_mass(&|i| capacities[i]),
            cv: per_mass(&|i| capacities[i] - 1.0),
            enthalpy: per_mass(&|i| energies[i] + t),
            energy: per_mass(&|i| energies[i]),
            entropy: per_mass(&|i| energies[i] / t + 1.0 - gibbs[i] - c[i].abs().ln()),
            viscosity: f64::NAN,
            conductivity: f64::NAN,
            rates: vec![0.0; count],
            ..Properties::default()
        };
        self.backend.rates(state.alone(), &mut properties.rates);
        if self.mechanism.missing_transport().is_empty() {
            self.add_transport(state, &mut properties);
        }
        properties
    }

    fn add_transport(&mut self, state: &GasState, properties: &mut Properties) {
        let count = state.concentrations.len();
        let mut coefficients = [[0.0; 2]];
        let mut rho_d = vec![0.0; count];
        let mut factors = vec![0.0; count];
        self.backend.transport(state.alone(), &mut coefficients, &mut rho_d);
        self.backend.soret_factors(state.alone(), &mut factors);
        [[properties.viscosity, properties.conductivity]] = coefficients;
        properties.diffusivities = rho_d.iter().map(|rho_d| rho_d / properties.density).collect();

        // They are the mass fluxes where ln T falls by one in a metre, and nothing else varies.
        let molar_masses: Vec<f64> =
            self.mechanism.species().iter().map(|species| species.weight()).collect();
        let moles: Vec<f64> = state.concentrations.iter().map(|c| c / properties.density).collect();
        let mut fluxes = vec![0.0; count];
        let coefficients = Diffusivities { rho_d: &rho_d, soret: Some((&factors, -1.0)) };
        DiffusionLaw::MixtureAveraged.molar_fluxes(&moles, coefficients, &molar_masses, &mut fluxes);
        properties.thermal_diffusivities =
            fluxes.iter().zip(molar_masses).map(|(flux, weight)| flux * weight).collect();
    }

    /// For each of the n species a row of n + 1 derivatives of its production rate: by each
    /// concentration at fixed T, then by T at fixed concentrations.
    pub fn jacobian(&mut self, state: &GasState) -> Vec<f64> {
        self.species_count(state);
        let mut jacobian = Vec::new();
        self.backend.jacobians(state.alone(), &mut |_, found| jacobian = found.to_vec());
        jacobian
    }

    /// The production rates ω_i, and the heat release rate −Σ h_i ω_i in W/m³.
    pub(crate) fn reaction(&mut self, state: &GasState) -> (Vec<f64>, f64) {
        let mut rates = vec![0.0; self.species_count(state)];
        let mut energies = rates.clone();
        self.backend.thermo(&[state.temperature], &mut energies, &mut rates);
        self.backend.rates(state.alone(), &mut rates);
        let heat = -GAS_CONSTANT
            * energies.iter().zip(&rates).map(|(u, rate)| (u + state.temperature) * rate).sum::<f64>();
        (rates, heat)
    }

    /// For benchmarks: states from 300 to 3000 K and 0.1 to 3 kg/m³, with every species present.
    pub fn varied_states(&self, count: usize) -> Vec<GasState> {
        let mut seed = 1_u64;
        let mut uniform = || {
            seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
            ((seed >> 11) as f64 + 0.5) / (1_u64 << 53) as f64
        };
        let state = |_| {
            let masses: Vec<f64> = self.mechanism.species().iter().map(|_| -uniform().ln()).collect();
            let scale = (0.1 + 2.9 * uniform()) / masses.iter().sum::<f64>();
            let amounts = masses
                .iter()
                .zip(self.mechanism.species())
                .map(|(mass, species)| scale * mass / species.weight());
            GasState { temperature: 300.0 + 2700.0 * uniform(), concentrations: amounts.collect() }
        };
        (0..count).map(state).collect()
    }

    /// For benchmarks: a function that runs `kernel` once for each state, as the solver would.
    pub fn workload<'a>(&'a mut self, kernel: Kernel, states: &'a [GasState]) -> Box<dyn FnMut() + 'a> {
        self.backend.workload(kernel, states)
    }
}

pub(crate) fn generated<G: Gas<S>, const S: usize, const SETS: u8>(generic: Evaluator) -> Kinetics {
    let backend: Box<dyn Backend> = with_best_lanes!(V in SETS => Box::new(GasKernels::<V, S>::of::<G>()));
    Kinetics { mechanism: generic.mechanism().clone(), generic, backend, sparsity: Arc::default() }
}

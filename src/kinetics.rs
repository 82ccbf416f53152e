//! Properties of single states, from generated code or from the generic evaluator, behind one type.

use std::hint::black_box;
use std::sync::Arc;

use mech_codegen::{Evaluator, GAS_CONSTANT, Mechanism};

use crate::gas::{Gas, GasKernels, Transport};
use crate::simd::{Lanes, Packed, with_best_lanes};

/// A temperature in K and concentrations in kmol/m³.
#[derive(Clone, Debug, PartialEq)]
pub struct GasState {
    /// In K.
    pub temperature: f64,
    /// In kmol/m³, one for each species of the mechanism.
    pub concentrations: Vec<f64>,
}

/// The properties of a [`GasState`], in SI units with kmol. Specific values are per mass.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Properties {
    /// ρ.
    pub density: f64,
    /// At constant pressure.
    pub cp: f64,
    /// At constant volume.
    pub cv: f64,
    /// h.
    pub enthalpy: f64,
    /// u.
    pub energy: f64,
    /// s.
    pub entropy: f64,
    /// μ; NaN without transport data.
    pub viscosity: f64,
    /// λ; NaN without transport data.
    pub conductivity: f64,
    /// The mixture-averaged D_i; empty without transport data.
    pub diffusivities: Vec<f64>,
    /// The net production rates.
    pub rates: Vec<f64>,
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

/// What both kinds of kinetics compute.
trait Backend: Send {
    /// cp/R, u/R and g/RT of each species.
    fn thermo(&mut self, temperature: f64) -> Vec<[f64; 3]>;
    fn rates(&mut self, state: &GasState, out: &mut [f64]);
    fn jacobian(&mut self, state: &GasState, out: &mut [f64]);
    fn transport(&mut self, state: &GasState, rho_d: &mut [f64]) -> [f64; 2];
    fn workload<'a>(&'a mut self, kernel: Kernel, states: &'a [GasState]) -> Box<dyn FnMut() + 'a>;
}

/// Evaluates a mechanism at single states. Its methods panic if a state has the wrong number of species.
pub struct Kinetics {
    mechanism: Arc<Mechanism>,
    backend: Box<dyn Backend>,
}

impl Kinetics {
    /// The table-driven evaluator, which takes any mechanism without a rebuild.
    pub fn generic(mechanism: Mechanism) -> Self {
        let mechanism = Arc::new(mechanism);
        Self { backend: Box::new(Evaluator::new(mechanism.clone())), mechanism }
    }

    /// The mechanism that is evaluated.
    pub fn mechanism(&self) -> &Mechanism {
        &self.mechanism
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
        let thermo = self.backend.thermo(t);
        let per_mass = |value: &dyn Fn([f64; 3], f64) -> f64| {
            let present = thermo.iter().zip(c).filter(|(_, c)| **c != 0.0);
            present.map(|(&thermo, &c)| c * value(thermo, c)).sum::<f64>() * GAS_CONSTANT / density
        };
        let mut properties = Properties {
            density,
            cp: per_mass(&|[cp, ..], _| cp),
            cv: per_mass(&|[cp, ..], _| cp - 1.0),
            enthalpy: per_mass(&|[_, u, _], _| u + t),
            energy: per_mass(&|[_, u, _], _| u),
            entropy: per_mass(&|[_, u, g], c| u / t + 1.0 - g - c.abs().ln()),
            viscosity: f64::NAN,
            conductivity: f64::NAN,
            diffusivities: Vec::new(),
            rates: vec![0.0; count],
        };
        self.backend.rates(state, &mut properties.rates);
        if self.mechanism.missing_transport().is_empty() {
            let mut rho_d = vec![0.0; count];
            [properties.viscosity, properties.conductivity] = self.backend.transport(state, &mut rho_d);
            properties.diffusivities = rho_d.iter().map(|rho_d| rho_d / density).collect();
        }
        properties
    }

    /// For each of the n species a row of n + 1 derivatives of its production rate: by each
    /// concentration at fixed T, then by T at fixed concentrations.
    pub fn jacobian(&mut self, state: &GasState) -> Vec<f64> {
        let count = self.species_count(state);
        let mut jacobian = vec![0.0; count * (count + 1)];
        self.backend.jacobian(state, &mut jacobian);
        jacobian
    }

    /// The heat release rate −Σ h_i ω_i, in W/m³.
    pub(crate) fn heat_release(&mut self, state: &GasState) -> f64 {
        let mut rates = vec![0.0; self.species_count(state)];
        self.backend.rates(state, &mut rates);
        let thermo = self.backend.thermo(state.temperature);
        -GAS_CONSTANT
            * thermo.iter().zip(rates).map(|([_, u, _], rate)| (u + state.temperature) * rate).sum::<f64>()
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

impl Backend for Evaluator {
    fn thermo(&mut self, temperature: f64) -> Vec<[f64; 3]> {
        self.thermo(temperature)
            .iter()
            .map(|species| [species.heat_capacity, species.energy, species.gibbs])
            .collect()
    }

    fn rates(&mut self, state: &GasState, out: &mut [f64]) {
        self.rates(state.temperature, &state.concentrations, out);
    }

    fn jacobian(&mut self, state: &GasState, out: &mut [f64]) {
        self.jacobian(state.temperature, &state.concentrations, out);
    }

    fn transport(&mut self, state: &GasState, rho_d: &mut [f64]) -> [f64; 2] {
        self.transport(state.temperature, &state.concentrations, rho_d).unwrap_or([f64::NAN; 2])
    }

    fn workload<'a>(&'a mut self, kernel: Kernel, states: &'a [GasState]) -> Box<dyn FnMut() + 'a> {
        let count = self.mechanism().species().len();
        let mut out = vec![0.0; count * (count + 1)];
        Box::new(move || {
            for state in states {
                match kernel {
                    Kernel::Rates => Backend::rates(self, state, &mut out[..count]),
                    Kernel::Jacobian => Backend::jacobian(self, state, &mut out),
                    Kernel::Transport => _ = black_box(Backend::transport(self, state, &mut out)),
                }
                black_box(&out);
            }
        })
    }
}

pub(crate) fn generated<G: Gas<S>, const S: usize>(generic: Evaluator) -> Kinetics {
    let backend: Box<dyn Backend> = with_best_lanes!(V => Box::new(GasKernels::<V, S>::of::<G>()));
    Kinetics { mechanism: generic.mechanism().clone(), backend }
}

/// Puts a state in each lane, repeating the last if there are too few.
fn pack<V: Lanes, const S: usize>(states: &[GasState]) -> (V, [V; S]) {
    let state = |lane: usize| &states[lane.min(states.len() - 1)];
    (
        V::from_fn(|lane| state(lane).temperature),
        std::array::from_fn(|i| V::from_fn(|lane| state(lane).concentrations[i])),
    )
}

impl<V: Lanes, const S: usize> Backend for GasKernels<V, S> {
    fn thermo(&mut self, temperature: f64) -> Vec<[f64; 3]> {
        let t = V::splat(temperature);
        let columns = [(self.heat_capacities)(t), self.energies(t), (self.gibbs_energies)(t)];
        (0..S).map(|i| columns.each_ref().map(|column| column[i].lanes()[0])).collect()
    }

    fn rates(&mut self, state: &GasState, out: &mut [f64]) {
        let (t, c) = pack(std::slice::from_ref(state));
        let mut rates = [V::zero(); S];
        (self.rates)(t, &c, &mut rates);
        rates.read_lane(0, out);
    }

    fn jacobian(&mut self, state: &GasState, out: &mut [f64]) {
        let (t, c) = pack(std::slice::from_ref(state));
        let mut entries = vec![V::zero(); self.jacobian_pattern.len()];
        (self.jacobian)(t, &c, &mut entries);
        for (&(row, column), entry) in self.jacobian_pattern.iter().zip(entries) {
            let columns = match usize::from(column) {
                total if total == S => 0..S,
                column => column.min(S)..column.min(S) + 1,
            };
            out[usize::from(row) * (S + 1)..][columns]
                .iter_mut()
                .for_each(|value| *value += entry.lanes()[0]);
        }
    }

    fn transport(&mut self, state: &GasState, rho_d: &mut [f64]) -> [f64; 2] {
        let (t, c) = pack(std::slice::from_ref(state));
        let mut transport = Transport::zeroed();
        (self.transport)(t, &c, &mut transport);
        transport.rho_d.read_lane(0, rho_d);
        [transport.viscosity.lanes()[0], transport.conductivity.lanes()[0]]
    }

    fn workload<'a>(&'a mut self, kernel: Kernel, states: &'a [GasState]) -> Box<dyn FnMut() + 'a> {
        let packed: Vec<(V, [V; S])> = states.chunks(V::WIDTH).map(pack).collect();
        let mut rates = [V::zero(); S];
        let mut transport = Transport::zeroed();
        let mut entries = vec![V::zero(); self.jacobian_pattern.len()];
        Box::new(move || {
            for (t, c) in &packed {
                match kernel {
                    Kernel::Rates => (self.rates)(*t, c, &mut rates),
                    Kernel::Jacobian => (self.jacobian)(*t, c, &mut entries),
                    Kernel::Transport => (self.transport)(*t, c, &mut transport),
                }
                black_box((&rates, &entries, &transport));
            }
        })
    }
}

//! The table-driven evaluator, one state at a time.

use std::hint::black_box;

use mech_codegen::Evaluator;

use super::backend::{Backend, GasState, Kernel, States};

/// Each state's temperature and concentrations.
fn each(states: States<'_>, count: usize) -> impl Iterator<Item = (f64, &[f64])> {
    states.temperatures.iter().copied().zip(states.concentrations.chunks_exact(count))
}

fn species_count(evaluator: &Evaluator) -> usize {
    evaluator.mechanism().species().len()
}

impl Backend for Evaluator {
    fn thermo(&mut self, temperatures: &[f64], energies: &mut [f64], heat_capacities: &mut [f64]) {
        let count = species_count(self);
        for (state, &temperature) in temperatures.iter().enumerate() {
            for (species, index) in self.thermo(temperature).iter().zip(state * count..) {
                energies[index] = species.energy;
                heat_capacities[index] = species.heat_capacity;
            }
        }
    }

    fn rates(&mut self, states: States<'_>, rates: &mut [f64]) {
        let count = species_count(self);
        each(states, count).zip(rates.chunks_mut(count)).for_each(|((t, c), rates)| self.rates(t, c, rates));
    }

    fn jacobians(&mut self, states: States<'_>, visit: &mut dyn FnMut(usize, &[f64])) {
        let count = species_count(self);
        let mut jacobian = vec![0.0; count * (count + 1)];
        for (index, (t, c)) in each(states, count).enumerate() {
            self.jacobian(t, c, &mut jacobian);
            visit(index, &jacobian);
        }
    }

    fn transport(&mut self, states: States<'_>, coefficients: &mut [[f64; 2]], rho_d: &mut [f64]) {
        let count = species_count(self);
        for (((t, c), rho_d), coefficients) in
            each(states, count).zip(rho_d.chunks_mut(count)).zip(coefficients)
        {
            *coefficients = self.transport(t, c, rho_d).unwrap_or([f64::NAN; 2]);
        }
    }

    fn soret_factors(&mut self, states: States<'_>, factors: &mut [f64]) {
        let count = species_count(self);
        for ((t, c), factors) in each(states, count).zip(factors.chunks_mut(count)) {
            self.soret_factors(t, c, factors).unwrap_or_else(|| factors.fill(f64::NAN));
        }
    }

    fn workload<'a>(&'a mut self, kernel: Kernel, states: &'a [GasState]) -> Box<dyn FnMut() + 'a> {
        let count = species_count(self);
        let mut out = vec![0.0; count * (count + 1)];
        Box::new(move || {
            for &GasState { temperature, ref concentrations } in states {
                match kernel {
                    Kernel::Rates => self.rates(temperature, concentrations, &mut out[..count]),
                    Kernel::Jacobian => self.jacobian(temperature, concentrations, &mut out),
                    Kernel::Transport => _ = black_box(self.transport(temperature, concentrations, &mut out)),
                }
                black_box(&out);
            }
        })
    }

    fn duplicate(&self) -> Box<dyn Backend> {
        Box::new(self.clone())
    }
}

//! Generated kernels, one state in each lane.

use std::hint::black_box;

use super::backend::{Backend, GasState, Kernel, States};
use crate::gas::{GasKernels, Transport};
use crate::simd::{Lanes, Packed};

/// The states from `first` on, one in each lane. The last is repeated if there are too few.
fn pack<V: Lanes, const S: usize>(states: States<'_>, first: usize) -> (V, [V; S]) {
    let mut temperature = V::zero();
    let mut concentrations = [V::zero(); S];
    for lane in 0..V::WIDTH {
        let state = (first + lane).min(states.temperatures.len() - 1);
        temperature.lanes_mut()[lane] = states.temperatures[state];
        concentrations.write_lane(lane, states.concentrations.get(state * S..).unwrap_or_default());
    }
    (temperature, concentrations)
}

/// Writes a row for each lane, from row `first` on and as far as there are rows.
fn unpack<V: Lanes, const N: usize>(values: &[V; N], first: usize, rows: &mut [f64]) {
    for (lane, row) in rows[first * N..].chunks_exact_mut(N).take(V::WIDTH).enumerate() {
        values.read_lane(lane, row);
    }
}

/// Runs a kernel that gives a value for each species.
fn each_species<V: Lanes, const S: usize>(
    kernel: fn(V, &[V; S], &mut [V; S]),
    states: States<'_>,
    rows: &mut [f64],
) {
    let mut values = [V::zero(); S];
    for first in (0..states.temperatures.len()).step_by(V::WIDTH) {
        let (t, c) = pack(states, first);
        kernel(t, &c, &mut values);
        unpack(&values, first, rows);
    }
}

impl<V: Lanes, const S: usize> GasKernels<V, S> {
    fn spread_jacobian(&self, entries: &[V], lane: usize, dense: &mut [f64]) {
        dense.fill(0.0);
        for (&(row, column), entry) in self.jacobian_pattern.iter().zip(entries) {
            let columns = match usize::from(column) {
                total if total == S => 0..S,
                column => column.min(S)..column.min(S) + 1,
            };
            dense[usize::from(row) * (S + 1)..][columns]
                .iter_mut()
                .for_each(|value| *value += entry.lanes()[lane]);
        }
    }
}

impl<V: Lanes, const S: usize> Backend for GasKernels<V, S> {
    fn thermo(&mut self, temperatures: &[f64], energies: &mut [f64], heat_capacities: &mut [f64]) {
        for first in (0..temperatures.len()).step_by(V::WIDTH) {
            let (t, []) = pack::<V, 0>(States { temperatures, concentrations: &[] }, first);
            unpack(&self.energies(t), first, energies);
            unpack(&(self.heat_capacities)(t), first, heat_capacities);
        }
    }

    fn rates(&mut self, states: States<'_>, rates: &mut [f64]) {
        each_species(self.rates, states, rates);
    }

    fn jacobians(&mut self, states: States<'_>, visit: &mut dyn FnMut(usize, &[f64])) {
        let count = states.temperatures.len();
        let mut entries = vec![V::zero(); self.jacobian_pattern.len()];
        let mut dense = vec![0.0; S * (S + 1)];
        for first in (0..count).step_by(V::WIDTH) {
            let (t, c) = pack(states, first);
            (self.jacobian)(t, &c, &mut entries);
            for lane in 0..V::WIDTH.min(count - first) {
                self.spread_jacobian(&entries, lane, &mut dense);
                visit(first + lane, &dense);
            }
        }
    }

    fn transport(&mut self, states: States<'_>, coefficients: &mut [[f64; 2]], rho_d: &mut [f64]) {
        let mut transport = Transport::zeroed();
        for first in (0..states.temperatures.len()).step_by(V::WIDTH) {
            let (t, c) = pack(states, first);
            (self.transport)(t, &c, &mut transport);
            unpack(&[transport.viscosity, transport.conductivity], first, coefficients.as_flattened_mut());
            unpack(&transport.rho_d, first, rho_d);
        }
    }

    fn soret_factors(&mut self, states: States<'_>, factors: &mut [f64]) {
        each_species(self.soret_factors, states, factors);
    }

    fn workload<'a>(&'a mut self, kernel: Kernel, states: &'a [GasState]) -> Box<dyn FnMut() + 'a> {
        let temperatures: Vec<f64> = states.iter().map(|state| state.temperature).collect();
        let concentrations: Vec<f64> =
            states.iter().flat_map(|state| &state.concentrations).copied().collect();
        let all = States { temperatures: &temperatures, concentrations: &concentrations };
        let packed: Vec<(V, [V; S])> =
            (0..states.len()).step_by(V::WIDTH).map(|first| pack(all, first)).collect();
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

    fn duplicate(&self) -> Box<dyn Backend> {
        Box::new(*self)
    }
}

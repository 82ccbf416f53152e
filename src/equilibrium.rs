//! Chemical equilibrium by element potentials.
//!
//! At a given temperature and volume, C_i = exp(Σ_e a_ie λ_e − g_i/RT), where λ minimises the convex
//! function Σ_i C_i − Σ_e b_e λ_e and b_e is the concentration of the atoms of element e.

use std::ops::Range;

use mech_codegen::{Evaluator, GAS_CONSTANT};
use nalgebra::{DMatrix, DVector};

use crate::mixture::Mixture;

const MAX_ITERATIONS: usize = 3000;
const TEMPERATURE_RANGE: Range<f64> = 20.0..50_000.0;

/// The two properties that stay constant on the way to equilibrium.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Constraint {
    EnthalpyPressure,
    EnergyVolume,
    TemperaturePressure,
    TemperatureVolume,
}

struct Solver<'a> {
    evaluator: &'a mut Evaluator,
    /// The species that can form, and for each a row of its atoms.
    species: Vec<usize>,
    atoms: DMatrix<f64>,
    /// The atoms of each element in 1 m³ of the starting mixture, in kmol.
    amounts: DVector<f64>,
    /// The element potentials λ_e.
    potentials: DVector<f64>,
    /// The volume that this 1 m³ has expanded to.
    volume: f64,
}

/// The equilibrium that `start` reaches, or `None` if the iteration fails.
pub(crate) fn equilibrate(evaluator: &mut Evaluator, start: &Mixture, held: Constraint) -> Option<Mixture> {
    let total = start.pressure / (GAS_CONSTANT * start.temperature);
    let moles: Vec<f64> = start.mole_fractions.iter().map(|fraction| fraction * total).collect();
    let mut solver = Solver::new(evaluator, &moles);
    let pressure = matches!(held, Constraint::EnthalpyPressure | Constraint::TemperaturePressure)
        .then_some(start.pressure);
    let mut temperature = start.temperature;
    if matches!(held, Constraint::EnthalpyPressure | Constraint::EnergyVolume) {
        let energy = |evaluator: &mut Evaluator, t: f64, moles: &[f64]| -> f64 {
            let work = pressure.map_or(0.0, |_| t);
            evaluator.thermo(t).iter().zip(moles).map(|(thermo, n)| n * (thermo.energy + work)).sum()
        };
        let target = energy(solver.evaluator, temperature, &moles);
        temperature = rising_temperature(temperature, |t| {
            let moles = solver.moles_at(t, pressure)?;
            Some(energy(solver.evaluator, t, &moles) - target)
        })?;
    }
    let moles = solver.moles_at(temperature, pressure)?;
    let total: f64 = moles.iter().sum();
    Some(Mixture {
        temperature,
        pressure: pressure.unwrap_or(total / solver.volume * GAS_CONSTANT * temperature),
        mole_fractions: moles.iter().map(|amount| amount / total).collect(),
    })
}

/// The root of a rising function of the temperature.
pub(crate) fn rising_temperature(guess: f64, function: impl FnMut(f64) -> Option<f64>) -> Option<f64> {
    rising_root(guess, TEMPERATURE_RANGE, 1e-11, function)
}

/// The root of a rising function within a positive `range`, to a relative `tolerance`, by the Illinois method.
pub(crate) fn rising_root(
    guess: f64,
    range: Range<f64>,
    tolerance: f64,
    mut function: impl FnMut(f64) -> Option<f64>,
) -> Option<f64> {
    let mut last = (guess, function(guess)?);
    let mut other = last;
    while last.1 != 0.0 && (last.1 < 0.0) == (other.1 < 0.0) {
        let t = last.0 * if last.1 < 0.0 { 1.3 } else { 1.0 / 1.3 };
        range.contains(&t).then_some(())?;
        other = last;
        last = (t, function(t)?);
    }
    for _ in 0..MAX_ITERATIONS {
        if last.1 == 0.0 || (last.0 - other.0).abs() < tolerance * last.0 {
            return Some(last.0);
        }
        let t = (other.0 * last.1 - last.0 * other.1) / (last.1 - other.1);
        let next = (t, function(t)?);
        other = if (next.1 < 0.0) == (last.1 < 0.0) { (other.0, 0.5 * other.1) } else { last };
        last = next;
    }
    None
}

impl<'a> Solver<'a> {
    fn new(evaluator: &'a mut Evaluator, moles: &[f64]) -> Self {
        let mechanism = evaluator.mechanism().clone();
        let all = mechanism.species();
        let amount = |e: usize| all.iter().zip(moles).map(|(species, n)| species.atoms()[e] * n).sum::<f64>();
        // Electrons count with both signs, so they are present even where they sum to zero.
        let floor = 1e-30 * moles.iter().sum::<f64>();
        let is_present =
            |e: &usize| amount(*e) > floor || all.iter().any(|species| species.atoms()[*e] < 0.0);
        let (present, absent): (Vec<usize>, Vec<usize>) =
            (0..mechanism.elements().len()).partition(is_present);
        let species: Vec<usize> =
            (0..all.len()).filter(|&i| absent.iter().all(|&e| all[i].atoms()[e] == 0.0)).collect();
        Self {
            atoms: DMatrix::from_fn(species.len(), present.len(), |i, e| all[species[i]].atoms()[present[e]]),
            amounts: DVector::from_fn(present.len(), |e, _| amount(present[e])),
            potentials: DVector::zeros(present.len()),
            species,
            evaluator,
            volume: 1.0,
        }
    }

    /// The equilibrium amount of every species, at `pressure` or else in the starting volume.
    fn moles_at(&mut self, temperature: f64, pressure: Option<f64>) -> Option<Vec<f64>> {
        let thermo = self.evaluator.thermo(temperature);
        let mut moles = vec![0.0; thermo.len()];
        let gibbs = DVector::from_fn(self.species.len(), |i, _| thermo[self.species[i]].gibbs);
        for _ in 0..MAX_ITERATIONS {
            let concentrations = self.minimize(&gibbs)?;
            let expansion = pressure.map_or(1.0, |p| concentrations.sum() * GAS_CONSTANT * temperature / p);
            if (expansion - 1.0).abs() < 1e-11 {
                self.species.iter().zip(&concentrations).for_each(|(&i, c)| moles[i] = c * self.volume);
                return Some(moles);
            }
            self.volume *= expansion;
        }
        None
    }

    /// Finds the potentials by Newton's method, and returns the concentrations. Steps are cut short so that no
    /// species overshoots the total.
    fn minimize(&mut self, gibbs: &DVector<f64>) -> Option<DVector<f64>> {
        let target = &self.amounts / self.volume;
        let ln_total = target.sum().ln();
        let sizes = self.atoms.column_sum();
        let excess = (&self.atoms * &self.potentials - gibbs).add_scalar(-ln_total - 1.0);
        let lowering =
            excess.iter().zip(&sizes).filter(|pair| *pair.1 > 0.0).map(|(excess, size)| excess / size);
        self.potentials.add_scalar_mut(-lowering.fold(0.0, f64::max));
        for _ in 0..MAX_ITERATIONS {
            let logarithms = &self.atoms * &self.potentials - gibbs;
            let c = logarithms.map(|logarithm| logarithm.max(-600.0).exp());
            let residual = &target - self.atoms.tr_mul(&c);
            let scales = self.atoms.abs().tr_mul(&c);
            if residual.iter().zip(&scales).all(|(residual, scale)| residual.abs() <= 1e-12 * scale) {
                return Some(c);
            }
            let weighted = DMatrix::from_fn(c.len(), target.len(), |i, e| self.atoms[(i, e)] * c[i]);
            let mut hessian = self.atoms.tr_mul(&weighted);
            // One dominant species makes the matrix singular to round-off.
            for e in 0..target.len() {
                hessian[(e, e)] = hessian[(e, e)] * (1.0 + 1e-14) + 1e-14 * target[e].abs();
            }
            let step = hessian.lu().solve(&residual)?;
            let changes = &self.atoms * &step;
            let damping = |(change, logarithm): (&f64, &f64)| match *change > 0.0 {
                true => (0.5 * (ln_total - logarithm)).max(1.0) / change,
                false => 20.0 / change.abs(),
            };
            self.potentials += step * changes.iter().zip(&logarithms).map(damping).fold(1.0, f64::min);
        }
        None
    }
}

//! Multicomponent transport by Dixon-Lewis's equations, as Kee, Coltrin and Glarborg give them in Chemically
//! Reacting Flow, section 12.5. Each equation is divided by its species' mole fraction, so that traces do no harm.

use std::f64::consts::PI;

use ignidg_input::constants::GAS_CONSTANT;
use nalgebra::{DMatrix, DVector};

use super::kinetic_theory::relaxation_ratio;
use super::ratios::Ratios;
use super::thermal::ThermalFits;
use crate::formulas::mixing::{MixingTables, SpeciesFits};
use crate::formulas::number::{Arithmetic, Temperature};
use crate::formulas::thermo::heat_capacity;
use crate::model::Species;

/// A species with less internal cv/R than this has no internal modes.
const LEAST_INTERNAL: f64 = 0.001;

/// The multicomponent transport of one state.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Multicomponent {
    /// The thermal conductivity λ.
    pub conductivity: f64,
    /// The coefficients of j_i = −D_i^T ∇T/T, in kg/(m s).
    pub thermal_diffusion: Vec<f64>,
    /// The molar fluxes j_i/W_i that the given gradients of the mole fractions drive.
    pub molar_fluxes: Vec<f64>,
}

/// One species at the state's temperature.
struct Molecule {
    fraction: f64,
    weight: f64,
    viscosity: f64,
    /// Its internal cv/R.
    internal: f64,
    /// Its rotational cv/R, over the number of collisions that relax it.
    relaxing: f64,
}

/// The linear system of one state.
pub(crate) struct MulticomponentSystem {
    t: f64,
    molecules: Vec<Molecule>,
    /// 1/(p D_ij).
    resistances: DMatrix<f64>,
    ratios: Vec<Ratios>,
}

impl MulticomponentSystem {
    pub fn new(
        species: &[Species],
        tables: &MixingTables<'_>,
        fits: &ThermalFits,
        t: f64,
        fractions: &[f64],
    ) -> Self {
        let count = species.len();
        let x = tables.abscissa(t.ln());
        let molecule = |i: usize| {
            let SpeciesFits { viscosity, quarter_weight, .. } = tables.species[i];
            let collision = species[i].collision_data();
            let collisions =
                collision.rotational_relaxation.max(1.0) * relaxation_ratio(collision.well_depth, t);
            Molecule {
                fraction: fractions[i],
                weight: species[i].weight,
                viscosity: (x.polynomial(&viscosity) * quarter_weight).powi(2) * t.sqrt(),
                internal: heat_capacity(species[i].thermo.fit_at(t), Temperature::new(t)) - 2.5,
                relaxing: collision.rotational_cv / collisions,
            }
        };
        let molecules: Vec<Molecule> = (0..count).map(molecule).collect();
        let ln_t = t.ln();
        let ratios: Vec<Ratios> =
            (0..count * count).map(|n| fits.ratios.at(n / count, n % count, ln_t)).collect();
        let resistances = DMatrix::from_fn(count, count, |i, j| match i == j {
            true => {
                molecules[i].weight
                    / (1.2 * GAS_CONSTANT * t * molecules[i].viscosity * ratios[i * count + i].a)
            }
            false => tables.resistance(i, j, x) / (t * t.sqrt()),
        });
        Self { t, molecules, resistances, ratios }
    }

    /// Solves for the transport under these gradients of the mole fractions. `None` if there is no solution.
    pub fn solve(&self, gradients: &[f64]) -> Option<Multicomponent> {
        let count = self.molecules.len();
        let (coupling, internal) = self.internal_blocks();
        let mut matrix = DMatrix::zeros(2 * count, 2 * count);
        let mut right = DVector::zeros(2 * count);
        matrix.view_mut((0, 0), (count, count)).copy_from(&(self.stefan_maxwell(|_, j| j) * (0.64 * self.t)));
        matrix.view_mut((0, count), (count, count)).copy_from(&self.thermal_coupling(|i, _| i));
        matrix.view_mut((count, 0), (count, count)).copy_from(&self.thermal_coupling(|_, j| j));
        // The internal energies couple only to translation, so they are eliminated first.
        let mut exchange = DMatrix::from_fn(count, count, |i, j| {
            coupling[(i, j)] * self.molecules[j].fraction * internal[j]
        });
        let mut release =
            DMatrix::from_fn(count, count, |j, i| coupling[(i, j)] * self.molecules[i].fraction);
        for j in 0..count {
            let with_own_translation = self.mean(|k| coupling[(k, j)]);
            exchange[(j, j)] += with_own_translation * internal[j];
            release[(j, j)] += with_own_translation;
        }
        matrix
            .view_mut((count, count), (count, count))
            .copy_from(&(self.translation() - &exchange * &release));
        right.rows_mut(count, count).copy_from(&exchange.column_sum().map(|sum| 1.0 - sum));
        let solution = matrix.lu().solve(&right)?;
        let translational = solution.rows(count, count);
        let stored = (release * translational).map(|sum| 1.0 - sum).component_mul(&internal);

        let carried =
            self.molecules.iter().enumerate().map(|(i, own)| own.fraction * (translational[i] + stored[i]));
        let drift = self
            .molecules
            .iter()
            .zip(&solution)
            .map(|(own, a)| 1.6 / GAS_CONSTANT * own.weight * own.fraction * a);
        let driving = DVector::from_row_slice(gradients) / (GAS_CONSTANT * self.t);
        Some(Multicomponent {
            conductivity: -4.0 * carried.sum::<f64>(),
            thermal_diffusion: drift.collect(),
            molar_fluxes: self.stefan_maxwell(|i, _| i).lu().solve(&driving)?.iter().copied().collect(),
        })
    }

    fn ratios(&self, i: usize, j: usize) -> Ratios {
        self.ratios[i * self.molecules.len() + j]
    }

    /// Σ_k X_k `term(k)`.
    fn mean(&self, term: impl Fn(usize) -> f64) -> f64 {
        self.molecules.iter().enumerate().map(|(k, molecule)| molecule.fraction * term(k)).sum()
    }

    /// The Stefan-Maxwell matrix, with the constraint of no net mass flux added to each row. It acts on
    /// velocities if `weighted` picks the column, and on molar fluxes if it picks the row.
    fn stefan_maxwell(&self, weighted: fn(usize, usize) -> usize) -> DMatrix<f64> {
        let count = self.molecules.len();
        let totals: Vec<f64> = (0..count).map(|i| self.mean(|k| self.resistances[(i, k)])).collect();
        let constraint = self.mean(|k| totals[k]) / self.mean(|k| self.molecules[k].weight);
        DMatrix::from_fn(count, count, |i, j| {
            let pair = self.resistances[(i, j)] - constraint * self.molecules[j].weight;
            self.molecules[weighted(i, j)].fraction * pair - if i == j { totals[i] } else { 0.0 }
        })
    }

    /// L00,10 if `heavy` picks the row, and L10,00 if it picks the column.
    fn thermal_coupling(&self, heavy: fn(usize, usize) -> usize) -> DMatrix<f64> {
        let weight = |i: usize| self.molecules[i].weight;
        let pair = |i, j| {
            1.6 * self.t * (1.2 * self.ratios(i, j).c - 1.0) * self.resistances[(i, j)]
                / (weight(i) + weight(j))
        };
        DMatrix::from_fn(self.molecules.len(), self.molecules.len(), |i, j| {
            let own = if i == j { self.mean(|k| weight(k) * pair(i, k)) } else { 0.0 };
            own - self.molecules[j].fraction * weight(heavy(i, j)) * pair(i, j)
        })
    }

    /// L10,10.
    fn translation(&self) -> DMatrix<f64> {
        let weight = |i: usize| self.molecules[i].weight;
        let scale = |i, j| 0.64 * self.t * self.resistances[(i, j)] / (weight(i) + weight(j)).powi(2);
        let inelastic = |i: usize, j: usize| {
            4.0 * self.ratios(i, j).a
                * (1.0 + 5.0 / (3.0 * PI) * (self.molecules[i].relaxing + self.molecules[j].relaxing))
        };
        let loss = |i, k| {
            let elastic = 7.5 * weight(i).powi(2) + weight(k).powi(2) * (6.25 - 3.0 * self.ratios(i, k).b);
            scale(i, k) * (elastic + weight(i) * weight(k) * inelastic(i, k))
        };
        DMatrix::from_fn(self.molecules.len(), self.molecules.len(), |i, j| {
            let gain =
                scale(i, j) * weight(i) * weight(j) * (13.75 - 3.0 * self.ratios(i, j).b - inelastic(i, j));
            self.molecules[j].fraction * gain - if i == j { self.mean(|k| loss(i, k)) } else { 0.0 }
        })
    }

    /// What L10,01 holds of each pair, and the inverse of the diagonal L01,01. Both are zero without internal modes.
    fn internal_blocks(&self) -> (DMatrix<f64>, DVector<f64>) {
        let count = self.molecules.len();
        let per_internal =
            |own: &Molecule| if own.internal > LEAST_INTERNAL { own.internal.recip() } else { 0.0 };
        let coupling = DMatrix::from_fn(count, count, |i, j| {
            let own = &self.molecules[j];
            let pair =
                self.ratios(i, j).a * self.resistances[(i, j)] / (self.molecules[i].weight + own.weight);
            32.0 * self.t / (5.0 * PI) * own.weight * own.relaxing * per_internal(own) * pair
        });
        let inverse = DVector::from_fn(count, |i, _| {
            let own = &self.molecules[i];
            let relaxation = own.weight * own.relaxing * per_internal(own) / PI;
            let with_other = |k: usize| {
                if k == i { 0.0 } else { 2.4 * relaxation * self.ratios(i, k).a / self.molecules[k].weight }
            };
            let diffusion = 4.0 * self.t * self.mean(|k| self.resistances[(i, k)] * (1.0 + with_other(k)));
            let with_itself = 8.0 * relaxation * own.fraction / (GAS_CONSTANT * own.viscosity);
            if own.internal > LEAST_INTERNAL { -own.internal / (with_itself + diffusion) } else { 0.0 }
        });
        (coupling, inverse)
    }
}

//! The further fits that thermal diffusion and multicomponent transport need.

use std::f64::consts::PI;

use nalgebra::{SMatrix, SVector};

use super::fits::{fitted_range, lower_triangle};
use super::ratios::RatioFits;
use crate::formulas::mixing::{MixingTables, SORET_TERMS};
use crate::model::Mechanism;

#[derive(Debug)]
pub(crate) struct ThermalFits {
    pub(super) ratios: RatioFits,
    /// The fits for each pair of species that [`MixingTables::soret_factors`] takes.
    pub soret: Vec<[f64; SORET_TERMS]>,
}

impl ThermalFits {
    /// Makes the fits for a mechanism that has these `tables`.
    pub fn new(mechanism: &Mechanism, tables: &MixingTables<'_>) -> Self {
        let molar_mass = |i: usize| mechanism.species[i].weight;
        let ratios = RatioFits::new(&mechanism.species, fitted_range(mechanism));

        let [low, high] = tables.x_range;
        let points = SVector::<f64, SORET_TERMS>::from_fn(|n, _| {
            0.5 * (low + high + (high - low) * (PI * (n as f64 + 0.5) / SORET_TERMS as f64).cos())
        });
        let powers = SMatrix::<f64, SORET_TERMS, SORET_TERMS>::from_fn(|n, k| points[n].powi(k as i32));
        let interpolation = powers.lu().try_inverse().expect("Chebyshev's points are distinct");
        let fit = |(i, j): (usize, usize)| {
            let value = |x: f64| {
                let c_star = ratios.at(i, j, x + tables.ln_t_centre).c;
                (1.2 * c_star - 1.0) * tables.resistance(i, j, x) / (molar_mass(i) + molar_mass(j))
            };
            (interpolation * points.map(value)).into()
        };
        let soret = lower_triangle(mechanism.species.len()).map(fit).collect();
        Self { ratios, soret }
    }
}

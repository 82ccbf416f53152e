//! The further fits that thermal diffusion and multicomponent transport need.

use std::f64::consts::PI;

use nalgebra::{SMatrix, SVector};

use super::fits::fitted_range;
use super::kinetic_theory::{CollisionIntegrals, Pair};
use super::multicomponent::{Multicomponent, System};
use super::ratios::RatioFits;
use crate::formulas::mixing::{MixingTables, SORET_TERMS};
use crate::model::{Collision, Mechanism};

#[derive(Debug)]
pub(crate) struct ThermalFits {
    ratios: RatioFits,
    /// As [`MixingTables::soret_factors`] takes them.
    pub soret: Vec<[f64; SORET_TERMS]>,
}

impl ThermalFits {
    /// For a mechanism that has these `tables`.
    pub fn new(mechanism: &Mechanism, tables: &MixingTables<'_>) -> Self {
        let collisions: Vec<Collision> =
            mechanism.species.iter().filter_map(|species| species.collision).collect();
        let integrals = CollisionIntegrals::new();
        let weight = |i: usize| tables.species[i].weight;
        let pair = |i: usize, j: usize| {
            Pair::new([collisions[i], collisions[j]], [weight(i), weight(j)], &integrals)
        };
        let ratios = RatioFits::new(collisions.len(), pair, &integrals, fitted_range(mechanism));

        let [low, high] = tables.x_range;
        let points = SVector::<f64, SORET_TERMS>::from_fn(|n, _| {
            0.5 * (low + high + (high - low) * (PI * (n as f64 + 0.5) / SORET_TERMS as f64).cos())
        });
        let powers = SMatrix::<f64, SORET_TERMS, SORET_TERMS>::from_fn(|n, k| points[n].powi(k as i32));
        let interpolation = powers.lu().try_inverse().expect("Chebyshev's points are distinct");
        let fit = |(i, j): (usize, usize)| {
            let value = |x: f64| {
                let c_star = ratios.at(i, j, x + tables.ln_t_centre).c;
                (1.2 * c_star - 1.0) * tables.resistance(i, j, x) / (weight(i) + weight(j))
            };
            (interpolation * points.map(value)).into()
        };
        let soret = (0..collisions.len()).flat_map(|i| (0..i).map(move |j| (i, j))).map(fit).collect();
        Self { ratios, soret }
    }

    pub fn multicomponent(
        &self,
        mechanism: &Mechanism,
        tables: &MixingTables<'_>,
        temperature: f64,
        mole_fractions: &[f64],
        gradients: &[f64],
    ) -> Option<Multicomponent> {
        System::new(&mechanism.species, tables, &self.ratios, temperature, mole_fractions).solve(gradients)
    }
}

//! Transport fits from kinetic theory, by the procedure of Cantera 3.2: pure-species and binary
//! properties at 50 temperatures across the phase's range, fitted by quartics in ln T.

use super::kinetic_theory::{CollisionIntegrals, Pair};
use super::polynomial_fit::relative_fit;
use crate::formulas::mixing::{MixingTables, SpeciesFits};
use crate::formulas::number::Arithmetic;
use crate::formulas::thermo::{Temperature, heat_capacity};
use crate::model::{Collision, Mechanism};

const SAMPLES: usize = 50;
/// Relative error allowed in the fit of a reciprocal diffusivity. Very wide temperature ranges exceed it.
const RECIPROCAL_TOLERANCE: f64 = 4e-4;
/// Relative error allowed in the mass kernel of Wilke's rule.
const WILKE_TOLERANCE: f64 = 1e-6;

/// The owner of a mechanism's [`MixingTables`].
#[derive(Debug)]
pub(crate) struct TransportFits {
    ln_t_centre: f64,
    x_range: [f64; 2],
    species: Vec<SpeciesFits>,
    resistances: Vec<[f64; 6]>,
    inverted: bool,
    wilke_factors: Vec<f64>,
}

impl TransportFits {
    /// `None` if a species lacks transport data.
    pub fn new(mechanism: &Mechanism) -> Option<Self> {
        let collisions: Vec<Collision> =
            mechanism.species.iter().map(|s| s.collision).collect::<Option<_>>()?;
        let [coldest, hottest] = fitted_range(mechanism);
        let temperatures: [f64; SAMPLES] =
            std::array::from_fn(|n| coldest + (hottest - coldest) * n as f64 / (SAMPLES - 1) as f64);
        let ln_t_centre = 0.5 * (coldest * hottest).ln();
        let x = temperatures.map(|t| t.ln() - ln_t_centre);

        let integrals = CollisionIntegrals::new();
        let weights: Vec<f64> = mechanism.species.iter().map(|species| species.weight).collect();
        let pair = |i: usize, j: usize| {
            Pair::new([collisions[i], collisions[j]], [weights[i], weights[j]], &integrals)
        };
        let species = mechanism.species.iter().enumerate().map(|(i, species)| {
            let pure = pair(i, i);
            let quarter_weight = species.weight.powf(0.25);
            let cp = |t| heat_capacity(species.thermo.fit_at(t), Temperature::new(t));
            let viscosity = temperatures.map(|t| (pure.viscosity(t) / t.sqrt()).sqrt() / quarter_weight);
            let conductivity = temperatures.map(|t| pure.conductivity(t, cp(t), &collisions[i]) / t.sqrt());
            let viscosity = relative_fit(&x, &viscosity);
            let conductivity = relative_fit(&x, &conductivity);
            SpeciesFits { viscosity, conductivity, weight: species.weight, quarter_weight }
        });
        // The mixing rule divides by Cantera's quartic; a quintic fit of its reciprocal saves the division.
        // Chebyshev points keep the error of that fit even, which matters at the cold end.
        let chebyshev: [f64; 16] =
            std::array::from_fn(|n| x[0] * (std::f64::consts::PI * (n as f64 + 0.5) / 16.0).cos());
        let quartic = |(i, j)| {
            let pair = pair(i, j);
            let fit: [f64; 5] = relative_fit(&x, &temperatures.map(|t| pair.diffusivity(t) / (t * t.sqrt())));
            std::array::from_fn(|k| fit.get(k).copied().unwrap_or(0.0))
        };
        let pairs = (0..weights.len()).flat_map(|i| (0..i).map(move |j| (i, j)));
        let quartics: Vec<[f64; 6]> =
            pairs.chain((weights.len() == 1).then_some((0, 0))).map(quartic).collect();
        let reciprocal = |quartic: &[f64; 6]| {
            let fit: [f64; 6] = relative_fit(&chebyshev, &chebyshev.map(|x| x.polynomial(quartic).recip()));
            let holds =
                |x: &f64| (x.polynomial(&fit) * x.polynomial(quartic) - 1.0).abs() < RECIPROCAL_TOLERANCE;
            chebyshev.iter().all(holds).then_some(fit)
        };
        let reciprocals: Option<Vec<[f64; 6]>> = quartics.iter().map(reciprocal).collect();
        let mut fits = Self {
            ln_t_centre,
            x_range: [x[0], x[SAMPLES - 1]],
            species: species.collect(),
            inverted: reciprocals.is_none(),
            resistances: reciprocals.unwrap_or(quartics),
            wilke_factors: wilke_factors(&weights),
        };
        fits.x_range = [fits.trusted_until(x[0], -0.1), fits.trusted_until(x[SAMPLES - 1], 0.1)];
        Some(fits)
    }

    /// Extrapolates from `edge` in steps, by a factor of up to e in T, while no fit halves or doubles.
    fn trusted_until(&self, edge: f64, step: f64) -> f64 {
        fn holds<const TERMS: usize>(fit: &[f64; TERMS], edge: f64, x: f64) -> bool {
            (0.5..2.0).contains(&(x.polynomial(fit) / edge.polynomial(fit)))
        }
        let trusted = |&x: &f64| {
            self.species.iter().all(|s| holds(&s.viscosity, edge, x) && holds(&s.conductivity, edge, x))
                && self.resistances.iter().all(|fit| holds(fit, edge, x))
        };
        (1..=10).map(|n| edge + step * f64::from(n)).take_while(trusted).last().unwrap_or(edge)
    }

    pub fn tables(&self) -> MixingTables<'_> {
        let Self { ln_t_centre, x_range, ref species, ref resistances, inverted, ref wilke_factors } = *self;
        MixingTables { ln_t_centre, x_range, species, resistances, inverted, wilke_factors }
    }
}

/// Where every species' thermodynamics is valid. Constant-cp species may leave the range open.
pub(super) fn fitted_range(mechanism: &Mechanism) -> [f64; 2] {
    let ranges = mechanism.species.iter().map(|species| species.thermo.valid);
    let [coldest, hottest] = ranges.fold([0.0, f64::MAX], |[a, b], [c, d]| [c.max(a), d.min(b)]);
    let range = [if coldest < 1.0 { 200.0 } else { coldest }, if hottest > 1e6 { 5000.0 } else { hottest }];
    if range[0] < range[1] { range } else { [300.0, 3000.0] }
}

/// Pivoted Cholesky factors of the mass kernel, which is positive definite with a unit diagonal.
fn wilke_factors(weights: &[f64]) -> Vec<f64> {
    let kernel =
        |i: usize, j: usize| (2.0 * (weights[i] * weights[j]).sqrt() / (weights[i] + weights[j])).sqrt();
    let mut rows: Vec<Vec<f64>> = Vec::new();
    loop {
        let residual =
            |i: usize, j: usize| kernel(i, j) - rows.iter().map(|row| row[i] * row[j]).sum::<f64>();
        let diagonal = (0..weights.len()).map(|i| (residual(i, i), i));
        let (largest, pivot) =
            diagonal.fold((0.0, 0), |best, next| if next.0 > best.0 + 1e-12 { next } else { best });
        if largest < WILKE_TOLERANCE {
            return rows.concat();
        }
        let row = (0..weights.len()).map(|i| residual(i, pivot) / largest.sqrt()).collect();
        rows.push(row);
    }
}

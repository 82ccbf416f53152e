//! Transport fits from kinetic theory, by the procedure of Cantera 3.2: pure-species and binary
//! properties at 50 temperatures across the phase's range, fitted by quartics in ln T.

use super::kinetic_theory::{CollisionIntegrals, Pair};
use super::polynomial_fit::relative_fit;
use super::skeleton::Skeleton;
use crate::formulas::mixing::{MixingTables, SpeciesFits};
use crate::formulas::number::Arithmetic;
use crate::formulas::thermo::{Temperature, heat_capacity};
use crate::formulas::wilke::{MassKernel, RANKS_AT_ONCE};
use crate::model::{Collision, Mechanism};

const SAMPLES: usize = 50;
/// Relative error allowed in the mass kernel of Wilke's rule.
const WILKE_TOLERANCE: f64 = 1e-6;
/// Up to this many, Wilke's rule is quicker pair by pair than through the factors of its kernel.
const MOST_PAIRED_SPECIES: usize = 20;

/// The owner of a mechanism's [`MixingTables`].
#[derive(Debug)]
pub(crate) struct TransportFits {
    ln_t_centre: f64,
    x_range: [f64; 2],
    species: Vec<SpeciesFits>,
    skeleton: Skeleton,
    /// One of these is empty.
    wilke_pairs: Vec<f64>,
    wilke_factors: Vec<[f64; RANKS_AT_ONCE]>,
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
        let quartic = |(i, j)| {
            let pair = pair(i, j);
            relative_fit(&x, &temperatures.map(|t| pair.diffusivity(t) / (t * t.sqrt())))
        };
        let pairs = lower_triangle(weights.len()).chain((weights.len() == 1).then_some((0, 0)));
        let quartics: Vec<[f64; 5]> = pairs.map(quartic).collect();
        let are_few = weights.len() <= MOST_PAIRED_SPECIES;
        let mut fits = Self {
            ln_t_centre,
            x_range: [x[0], x[SAMPLES - 1]],
            species: species.collect(),
            skeleton: Skeleton::new(&quartics, x[SAMPLES - 1]),
            wilke_pairs: if are_few {
                lower_triangle(weights.len()).map(|(i, j)| mass_kernel(weights[i], weights[j])).collect()
            } else {
                Vec::new()
            },
            wilke_factors: if are_few { Vec::new() } else { wilke_factors(&weights) },
        };
        fits.x_range = [fits.trusted_until(x[0], -0.1), fits.trusted_until(x[SAMPLES - 1], 0.1)];
        Some(fits)
    }

    /// Extrapolates from `edge` in steps, by a factor of up to e in T, while no fit halves or doubles.
    fn trusted_until(&self, edge: f64, step: f64) -> f64 {
        let at_edge = self.values(edge);
        let trusted = |&x: &f64| {
            self.values(x).iter().zip(&at_edge).all(|(now, then)| (0.5..2.0).contains(&(now / then)))
        };
        (1..=10).map(|n| edge + step * f64::from(n)).take_while(trusted).last().unwrap_or(edge)
    }

    /// Of every fit.
    fn values(&self, x: f64) -> Vec<f64> {
        let of_species = self.species.iter().flat_map(|fits| [&fits.viscosity, &fits.conductivity]);
        let own = of_species.chain(&self.skeleton.quartics).map(|fit| x.polynomial(fit));
        let reciprocals: Vec<f64> =
            self.skeleton.quartics.iter().map(|fit| x.polynomial(fit).recip()).collect();
        let of_pair = |weights: &[f64]| {
            weights.iter().zip(&reciprocals).map(|(weight, value)| weight * value).sum::<f64>()
        };
        own.chain(self.skeleton.weights.chunks(reciprocals.len()).map(of_pair)).collect()
    }

    pub fn tables(&self) -> MixingTables<'_> {
        let Self { ln_t_centre, x_range, ref species, .. } = *self;
        let mass_kernel = match self.wilke_factors.is_empty() {
            true => MassKernel::Pairs(&self.wilke_pairs),
            false => MassKernel::Factors(&self.wilke_factors),
        };
        MixingTables {
            ln_t_centre,
            x_range,
            species,
            diffusivities: &self.skeleton.quartics,
            resistances: &self.skeleton.weights,
            mass_kernel,
        }
    }
}

/// Where every species' thermodynamics is valid. Constant-cp species may leave the range open.
pub(super) fn fitted_range(mechanism: &Mechanism) -> [f64; 2] {
    let ranges = mechanism.species.iter().map(|species| species.thermo.valid);
    let [coldest, hottest] = ranges.fold([0.0, f64::MAX], |[a, b], [c, d]| [c.max(a), d.min(b)]);
    let range = [if coldest < 1.0 { 200.0 } else { coldest }, if hottest > 1e6 { 5000.0 } else { hottest }];
    if range[0] < range[1] { range } else { [300.0, 3000.0] }
}

fn lower_triangle(count: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..count).flat_map(|i| (0..i).map(move |j| (i, j)))
}

fn mass_kernel(weight: f64, other: f64) -> f64 {
    (2.0 * (weight * other).sqrt() / (weight + other)).sqrt()
}

/// Pivoted Cholesky factors of the mass kernel, which is positive definite with a unit diagonal.
fn wilke_factors(weights: &[f64]) -> Vec<[f64; RANKS_AT_ONCE]> {
    let kernel = |i: usize, j: usize| mass_kernel(weights[i], weights[j]);
    let mut rows: Vec<Vec<f64>> = Vec::new();
    loop {
        let residual =
            |i: usize, j: usize| kernel(i, j) - rows.iter().map(|row| row[i] * row[j]).sum::<f64>();
        let diagonal = (0..weights.len()).map(|i| (residual(i, i), i));
        let (largest, pivot) =
            diagonal.fold((0.0, 0), |best, next| if next.0 > best.0 + 1e-12 { next } else { best });
        if largest < WILKE_TOLERANCE {
            break;
        }
        let row = (0..weights.len()).map(|i| residual(i, pivot) / largest.sqrt()).collect();
        rows.push(row);
    }
    let of_species =
        |group: &[Vec<f64>], i: usize| std::array::from_fn(|rank| group.get(rank).map_or(0.0, |row| row[i]));
    rows.chunks(RANKS_AT_ONCE)
        .flat_map(|group| (0..weights.len()).map(move |i| of_species(group, i)))
        .collect()
}

//! Transport fits from kinetic theory, by the procedure of Cantera 3.2: pure-species and binary
//! properties at 50 temperatures across the phase's range, fitted by quartics in ln T.

use nalgebra::{DMatrix, DVector};

use super::basis::PairBasis;
use super::kinetic_theory::{CollisionIntegrals, Pair};
use crate::formulas::mixing::{MixingTables, SpeciesFits};
use crate::formulas::number::{Arithmetic, Temperature};
use crate::formulas::pair_sums::{MassKernel, RANKS_AT_ONCE};
use crate::formulas::thermo::heat_capacity;
use crate::model::Mechanism;

const SAMPLES: usize = 50;
/// Relative error allowed in the mass kernel of Wilke's rule.
const WILKE_TOLERANCE: f64 = 1e-6;
/// Up to this many species, Wilke's rule is quicker pair by pair than through the factors of its kernel.
const MOST_PAIRED_SPECIES: usize = 20;

/// The owner of a mechanism's [`MixingTables`].
#[derive(Debug)]
pub(crate) struct TransportFits {
    ln_t_centre: f64,
    x_range: [f64; 2],
    species: Vec<SpeciesFits>,
    basis: PairBasis,
    mass_kernel: OwnedMassKernel,
}

/// The owner of a [`MassKernel`].
#[derive(Debug)]
enum OwnedMassKernel {
    Pairs(Vec<f64>),
    Factors(Vec<[f64; RANKS_AT_ONCE]>),
}

impl TransportFits {
    /// `None` if a species lacks transport data.
    pub fn new(mechanism: &Mechanism) -> Option<Self> {
        mechanism.missing_transport().is_empty().then_some(())?;
        let [coldest, hottest] = fitted_range(mechanism);
        let temperatures: [f64; SAMPLES] =
            std::array::from_fn(|n| coldest + (hottest - coldest) * n as f64 / (SAMPLES - 1) as f64);
        let ln_t_centre = 0.5 * (coldest * hottest).ln();
        let x = temperatures.map(|t| t.ln() - ln_t_centre);

        let integrals = CollisionIntegrals::new();
        let molar_masses: Vec<f64> = mechanism.species.iter().map(|species| species.weight).collect();
        let pair = |i: usize, j: usize| Pair::new(&mechanism.species[i], &mechanism.species[j], &integrals);
        let species = mechanism.species.iter().enumerate().map(|(i, species)| {
            let pure = pair(i, i);
            let quarter_weight = species.weight.powf(0.25);
            let cp = |t| heat_capacity(species.thermo.fit_at(t), Temperature::new(t));
            let viscosity = temperatures.map(|t| (pure.viscosity(t) / t.sqrt()).sqrt() / quarter_weight);
            let conductivity =
                temperatures.map(|t| pure.conductivity(t, cp(t), &species.collision_data()) / t.sqrt());
            let viscosity = relative_fit(&x, &viscosity);
            let conductivity = relative_fit(&x, &conductivity);
            SpeciesFits { viscosity, conductivity, weight: species.weight, quarter_weight }
        });
        let quartic = |(i, j)| {
            let pair = pair(i, j);
            relative_fit(&x, &temperatures.map(|t| pair.diffusivity(t) / (t * t.sqrt())))
        };
        let pairs = lower_triangle(molar_masses.len()).chain((molar_masses.len() == 1).then_some((0, 0)));
        let quartics: Vec<[f64; 5]> = pairs.map(quartic).collect();
        let mut fits = Self {
            ln_t_centre,
            x_range: [x[0], x[SAMPLES - 1]],
            species: species.collect(),
            basis: PairBasis::new(&quartics, x[SAMPLES - 1]),
            mass_kernel: tabulate_mass_kernel(&molar_masses),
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

    /// The value of every fit at `x`.
    fn values(&self, x: f64) -> Vec<f64> {
        let of_species = self.species.iter().flat_map(|fits| [&fits.viscosity, &fits.conductivity]);
        let own = of_species.chain(&self.basis.quartics).map(|fit| x.polynomial(fit));
        let reciprocals: Vec<f64> = self.basis.quartics.iter().map(|fit| x.polynomial(fit).recip()).collect();
        let of_pair = |row: &[f64]| row.iter().zip(&reciprocals).map(|(c, value)| c * value).sum::<f64>();
        own.chain(self.basis.coefficients.chunks(reciprocals.len()).map(of_pair)).collect()
    }

    pub fn tables(&self) -> MixingTables<'_> {
        let Self { ln_t_centre, x_range, ref species, .. } = *self;
        let mass_kernel = match &self.mass_kernel {
            OwnedMassKernel::Pairs(pairs) => MassKernel::Pairs(pairs),
            OwnedMassKernel::Factors(factors) => MassKernel::Factors(factors),
        };
        MixingTables {
            ln_t_centre,
            x_range,
            species,
            diffusivities: &self.basis.quartics,
            resistances: &self.basis.coefficients,
            mass_kernel,
        }
    }
}

/// The range of T in which every species' thermodynamics is valid. Constant-cp species may leave it open.
pub(super) fn fitted_range(mechanism: &Mechanism) -> [f64; 2] {
    let ranges = mechanism.species.iter().map(|species| species.thermo.valid);
    let [coldest, hottest] = ranges.fold([0.0, f64::MAX], |[a, b], [c, d]| [c.max(a), d.min(b)]);
    let range = [if coldest < 1.0 { 200.0 } else { coldest }, if hottest > 1e6 { 5000.0 } else { hottest }];
    if range[0] < range[1] { range } else { [300.0, 3000.0] }
}

/// The pairs i > j, row by row.
pub(super) fn lower_triangle(count: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..count).flat_map(|i| (0..i).map(move |j| (i, j)))
}

/// Tabulates the mass kernel of Wilke's rule: pair by pair for few species, and else as its pivoted Cholesky
/// factors. It is positive definite, with a unit diagonal.
fn tabulate_mass_kernel(molar_masses: &[f64]) -> OwnedMassKernel {
    let count = molar_masses.len();
    let kernel = |i: usize, j: usize| {
        (2.0 * (molar_masses[i] * molar_masses[j]).sqrt() / (molar_masses[i] + molar_masses[j])).sqrt()
    };
    if count <= MOST_PAIRED_SPECIES {
        return OwnedMassKernel::Pairs(lower_triangle(count).map(|(i, j)| kernel(i, j)).collect());
    }
    let mut rows: Vec<Vec<f64>> = Vec::new();
    loop {
        let residual =
            |i: usize, j: usize| kernel(i, j) - rows.iter().map(|row| row[i] * row[j]).sum::<f64>();
        let diagonal = (0..count).map(|i| (residual(i, i), i));
        let (largest, pivot) =
            diagonal.fold((0.0, 0), |best, next| if next.0 > best.0 + 1e-12 { next } else { best });
        if largest < WILKE_TOLERANCE {
            break;
        }
        let row = (0..count).map(|i| residual(i, pivot) / largest.sqrt()).collect();
        rows.push(row);
    }
    let of_species =
        |group: &[Vec<f64>], i: usize| std::array::from_fn(|rank| group.get(rank).map_or(0.0, |row| row[i]));
    let factors = rows.chunks(RANKS_AT_ONCE).flat_map(|group| (0..count).map(move |i| of_species(group, i)));
    OwnedMassKernel::Factors(factors.collect())
}

/// The polynomial, lowest degree first, with the least squared relative error at the points.
/// The normal equations are accurate enough, because `x` is centred and the degree is low.
fn relative_fit<const TERMS: usize>(x: &[f64], y: &[f64]) -> [f64; TERMS] {
    let mut moments = [[0.0; 2]; TERMS];
    let mut right = DVector::zeros(TERMS);
    let moments = moments.as_flattened_mut();
    let right_side = right.as_mut_slice();
    for (&x, &y) in x.iter().zip(y) {
        let mut term = 1.0 / (y * y);
        let mut degree = 0;
        // A plain loop: build scripts are not optimised, and this runs for every pair of species.
        while degree < 2 * TERMS {
            moments[degree] += term;
            if degree < TERMS {
                right_side[degree] += term * y;
            }
            term *= x;
            degree += 1;
        }
    }
    let normal = DMatrix::from_fn(TERMS, TERMS, |i, j| moments[i + j]);
    let solution = normal.cholesky().map(|factors| factors.solve(&right));
    std::array::from_fn(|i| solution.as_ref().map_or(f64::NAN, |solution| solution[i]))
}

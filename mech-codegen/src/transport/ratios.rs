//! The ratios A*, B* and C* of the collision integrals of each pair of species.
//!
//! As in Cantera 3.2, each is a polynomial of degree 8 in ln T*, fitted to the rows of the tables that any pair
//! reaches within the phase's range of temperature.

use std::ops::Range;

use nalgebra::{DMatrix, DVector};

use super::kinetic_theory::{CollisionIntegrals, Pair};
use super::monchick_mason::{A_STAR, B_STAR, C_STAR, REDUCED_TEMPERATURES};
use crate::formulas::number::Arithmetic;
use crate::model::Species;

const TERMS: usize = 9;

#[derive(Clone, Copy, Debug)]
pub(super) struct Ratios {
    pub a: f64,
    pub b: f64,
    pub c: f64,
}

#[derive(Debug)]
pub(super) struct RatioFits {
    /// For each pair i ≥ j, row by row: ln(ε/k), and an index into `fits`.
    pairs: Vec<(f64, usize)>,
    /// The fits of A*, B* and C*, for each distinct reduced dipole moment.
    fits: Vec<[[f64; TERMS]; 3]>,
    /// The range of ln T* beyond which the fits are held constant.
    range: Range<f64>,
}

impl RatioFits {
    pub fn new(species: &[Species], [low, high]: [f64; 2]) -> Self {
        let integrals = CollisionIntegrals::new();
        let indices = (0..species.len()).flat_map(|i| (0..=i).map(move |j| (i, j)));
        let pairs = indices.map(|(i, j)| Pair::new(&species[i], &species[j], &integrals));
        let (well_depths, dipoles): (Vec<f64>, Vec<f64>) =
            pairs.map(|pair| (pair.well_depth, pair.reduced_dipole)).unzip();
        let coldest = well_depths.iter().map(|depth| low / depth).fold(f64::MAX, f64::min);
        let hottest = well_depths.iter().map(|depth| high / depth).fold(0.0, f64::max);
        let rows = fitted_rows(coldest, hottest);
        let powers = DMatrix::from_fn(rows.len(), TERMS, |i, k| {
            REDUCED_TEMPERATURES[rows.start + i].ln().powi(k as i32)
        });
        let (q, r) = powers.qr().unpack();
        let fit = |table, dipole| {
            let projected =
                q.tr_mul(&DVector::from_row_slice(&integrals.column(table, dipole)[rows.clone()]));
            let solution = r.solve_upper_triangular(&projected).expect("the temperatures are distinct");
            std::array::from_fn(|k| solution[k])
        };
        let mut distinct = dipoles.clone();
        distinct.sort_by(f64::total_cmp);
        distinct.dedup();
        let fit_indices = dipoles.iter().map(|dipole| distinct.partition_point(|other| other < dipole));
        let fits = |&dipole: &f64| [&A_STAR, &B_STAR, &C_STAR].map(|table| fit(table, dipole));
        let spanned = &REDUCED_TEMPERATURES[rows.clone()];
        Self {
            pairs: well_depths.into_iter().map(f64::ln).zip(fit_indices).collect(),
            fits: distinct.iter().map(fits).collect(),
            range: spanned[0].min(coldest).ln()..spanned[spanned.len() - 1].max(hottest).ln(),
        }
    }

    pub fn at(&self, i: usize, j: usize, ln_t: f64) -> Ratios {
        let (ln_well_depth, index) = self.pairs[i.max(j) * (i.max(j) + 1) / 2 + i.min(j)];
        let x = (ln_t - ln_well_depth).clamp(self.range.start, self.range.end);
        let [a, b, c] = self.fits[index].each_ref().map(|fit| x.polynomial(fit));
        Ratios { a, b, c }
    }
}

/// The rows that span a range of T*, or all of them if the tables do not.
fn fitted_rows(coldest: f64, hottest: f64) -> Range<usize> {
    let below = |reduced: f64| REDUCED_TEMPERATURES.partition_point(|&t| t < reduced);
    match (below(coldest).checked_sub(1), below(hottest) + 1) {
        (Some(start), end) if end <= REDUCED_TEMPERATURES.len() && end >= start + TERMS => start..end,
        _ => 0..REDUCED_TEMPERATURES.len(),
    }
}

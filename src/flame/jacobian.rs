//! The Jacobian of the low-order equations. Its chemistry is analytic. Its transport coefficients follow the
//! temperature, but not the composition.

use super::blocks::{Blocks, Tridiagonal};
use super::equations::{Balance, ENTHALPY, downstream_weight};
use super::gas::{Gas, Media};
use super::profile::Profile;
use crate::kinetics::States;

/// The steps of the differences in T, in K, and in Y_i/W_i, in kmol/kg.
const WARMER: f64 = 1e-3;
const RICHER: f64 = 1e-8;

struct Assembly<'a, 'b> {
    gas: &'a mut Gas<'b>,
    profile: &'a Profile,
    balance: &'a Balance,
    matrix: Tridiagonal,
}

/// With a finite `time_step`, that of an implicit Euler step in time.
pub(super) fn jacobian(
    gas: &mut Gas<'_>,
    profile: &Profile,
    balance: &Balance,
    time_step: f64,
) -> Tridiagonal {
    let blocks = || Blocks::zeroed(profile.width(), profile.points());
    let matrix = Tridiagonal { lower: blocks(), diagonal: blocks(), upper: blocks() };
    let mut assembly = Assembly { gas, profile, balance, matrix };
    assembly.add_chemistry();
    let mut warmer = balance.face_rows.clone();
    warmer.chunks_mut(profile.width()).for_each(|row| row[profile.species] += WARMER);
    let warmer = assembly.gas.media(&warmer);
    (0..profile.points() - 1).for_each(|face| assembly.add_face(face, &warmer));
    (0..profile.points()).for_each(|point| assembly.add_point(point, time_step));
    assembly.add_constraints();
    assembly.matrix
}

impl Assembly<'_, '_> {
    /// At constant pressure, C_k = ρ Y_k/W_k falls with T and with ΣY_i/W_i.
    fn add_chemistry(&mut self) {
        let Self { gas, balance: Balance { points, volumes, .. }, matrix, .. } = self;
        let weights = &gas.weights;
        let species = weights.len();
        let concentrations: Vec<f64> = points.concentrations.iter().map(|c| c.abs()).collect();
        let states = States { temperatures: &points.temperatures, concentrations: &concentrations };
        gas.kinetics.backend.jacobians(states, &mut |point, jacobian| {
            let rows = || jacobian.chunks_exact(species + 1);
            let c = points.of(&points.concentrations, point);
            let compression: Vec<f64> =
                rows().map(|row| row.iter().zip(c).map(|(slope, c)| slope * c).sum()).collect();
            let mean_weight = points.of(&points.moles, point).iter().sum::<f64>().recip();
            for k in 0..=species {
                let [direct, dilution] = match weights.get(k) {
                    Some(weight) => [points.densities[point] / weight, mean_weight / weight],
                    None => [1.0, points.temperatures[point].recip()],
                };
                for (i, (entry, row)) in matrix.diagonal.column(point, k).iter_mut().zip(rows()).enumerate() {
                    *entry = -volumes[point] * weights[i] * (direct * row[k] - dilution * compression[i]);
                }
            }
        });
    }

    /// The derivative of a point's enthalpy by one of its unknowns.
    fn enthalpy_slope(&self, point: usize, unknown: usize) -> f64 {
        let points = &self.balance.points;
        match self.gas.weights.get(unknown) {
            Some(weight) => points.of(&points.enthalpies, point)[unknown] / weight,
            None => points.cp(point),
        }
    }

    fn add_face(&mut self, face: usize, warmer: &Media) {
        let Balance { faces, slopes, .. } = self.balance;
        let species = self.profile.species;
        let slopes = &slopes[face * self.profile.width()..][..=species];
        let spacing = self.profile.x[face + 1] - self.profile.x[face];
        let downstream = downstream_weight(self.profile, faces, face);
        let mut moles = faces.thermo.of(&faces.thermo.moles, face).to_vec();
        let mut flux = slopes.to_vec();
        self.gas.diffuse(faces, face, &moles, &mut flux);
        let mut by_slope = flux.clone();
        let mut by_value = flux.clone();
        let mut by_point = flux.clone();
        for k in 0..=species {
            // The flux is linear in the slopes.
            let per_unknown = self.gas.weights.get(k).map_or(1.0, |weight| weight.recip());
            by_slope.fill(0.0);
            by_slope[k] = per_unknown / spacing;
            self.gas.diffuse(faces, face, &moles, &mut by_slope);
            by_value.copy_from_slice(slopes);
            if k < species {
                moles[k] += RICHER;
                self.gas.diffuse(faces, face, &moles, &mut by_value);
                moles[k] -= RICHER;
            } else {
                self.gas.diffuse(warmer, face, &moles, &mut by_value);
            }
            let half = 0.5 * per_unknown / if k < species { RICHER } else { WARMER };
            for (side, sign, carried) in [(0, -1.0, 1.0 - downstream), (1, 1.0, downstream)] {
                for i in 0..=species {
                    by_point[i] = half * (by_value[i] - flux[i]) + sign * by_slope[i];
                }
                self.add_content(face + side, k, carried * self.profile.mass_flux(), &mut by_point);
                by_point[species] /= ENTHALPY;
                self.add_flux(face, side, k, &by_point);
            }
        }
    }

    /// Adds the derivative of `amount` times the Y_i and the enthalpy of a point.
    fn add_content(&self, point: usize, unknown: usize, amount: f64, column: &mut [f64]) {
        if unknown < self.profile.species {
            column[unknown] += amount;
        }
        column[self.profile.species] += amount * self.enthalpy_slope(point, unknown);
    }

    /// A face's flux leaves the point before it, and enters the one after. `side` says whose unknown it follows.
    fn add_flux(&mut self, face: usize, side: usize, unknown: usize, slopes: &[f64]) {
        let Tridiagonal { lower, diagonal, upper } = &mut self.matrix;
        let (leaving, entering) = match side {
            0 => (diagonal.column(face, unknown), lower.column(face + 1, unknown)),
            _ => (upper.column(face, unknown), diagonal.column(face + 1, unknown)),
        };
        for ((leaving, entering), slope) in leaving.iter_mut().zip(entering).zip(slopes) {
            *leaving += slope;
            *entering -= slope;
        }
    }

    /// What a point stores in a time step, lets out at the far end, and radiates; and its mass flux.
    fn add_point(&mut self, point: usize, time_step: f64) {
        let Balance { points, volumes, carried, .. } = self.balance;
        let species = self.profile.species;
        let width = self.profile.width();
        let leaving = if point + 1 == self.profile.points() { self.profile.mass_flux() } else { 0.0 };
        let amount = points.densities[point] * volumes[point] / time_step + leaving;
        for k in 0..=species {
            let enthalpy = amount * self.enthalpy_slope(point, k) / ENTHALPY;
            let column = self.matrix.diagonal.column(point, k);
            column[species] += enthalpy;
            column[k] += if k < species { amount } else { 0.0 };
        }
        let radiated = |warmer| {
            self.gas.radiated(points.temperatures[point] + warmer, points.of(&points.concentrations, point))
        };
        let cooling = volumes[point] * (radiated(WARMER) - radiated(0.0)) / (WARMER * ENTHALPY);
        self.matrix.diagonal.column(point, species)[species] += cooling;
        let column = self.matrix.diagonal.column(point, species + 1);
        for i in 0..=species {
            column[i] = carried[(point + 1) * width + i] - carried[point * width + i];
        }
        column[species] /= ENTHALPY;
    }

    /// Each point takes its mass flux from the side of the anchor. In a free flame, that holds its temperature in
    /// place of an equation for the mass flux. A burner holds both.
    fn add_constraints(&mut self) {
        let Tridiagonal { lower, diagonal, upper } = &mut self.matrix;
        let temperature = self.profile.species;
        let flux = temperature + 1;
        let anchor = self.profile.anchor;
        for point in (0..self.profile.points()).filter(|&point| point != anchor) {
            diagonal.column(point, flux)[flux] = 1.0;
            if point < anchor { &mut *upper } else { &mut *lower }.column(point, flux)[flux] = -1.0;
        }
        if anchor > 0 {
            diagonal.column(anchor, temperature)[flux] = 1.0;
            return;
        }
        diagonal.clear_row(0, temperature);
        upper.clear_row(0, temperature);
        diagonal.column(0, temperature)[temperature] = 1.0;
        diagonal.column(0, flux)[flux] = 1.0;
    }
}

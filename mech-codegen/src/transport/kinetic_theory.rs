//! Chapman-Enskog properties of one species or pair (Kee, Coltrin and Glarborg, Chemically Reacting Flow).

use std::f64::consts::PI;

use ignidg_input::constants::{AVOGADRO, BOLTZMANN, GAS_CONSTANT, VACUUM_PERMITTIVITY};
use nalgebra::{DMatrix, DVector};

use super::monchick_mason::{A_STAR, OMEGA_22, REDUCED_DIPOLES, REDUCED_TEMPERATURES};
use crate::model::{Collision, Species};

const ROWS: usize = REDUCED_TEMPERATURES.len();
const DIPOLE_TERMS: usize = 7;
const COULOMB: f64 = 4.0 * PI * VACUUM_PERMITTIVITY;

/// Interpolates the tables in δ* by a least-squares polynomial of degree 6.
pub(super) struct CollisionIntegrals {
    pseudo_inverse: DMatrix<f64>,
}

impl CollisionIntegrals {
    pub fn new() -> Self {
        let powers =
            DMatrix::from_fn(REDUCED_DIPOLES.len(), DIPOLE_TERMS, |i, j| REDUCED_DIPOLES[i].powi(j as i32));
        let (q, r) = powers.qr().unpack();
        Self { pseudo_inverse: r.solve_upper_triangular(&q.transpose()).expect("the dipoles are distinct") }
    }

    pub fn column(&self, table: &[[f64; 8]; ROWS], reduced_dipole: f64) -> [f64; ROWS] {
        if reduced_dipole == 0.0 {
            return table.map(|row| row[0]);
        }
        let weights =
            self.pseudo_inverse.tr_mul(&DVector::from_fn(DIPOLE_TERMS, |j, _| reduced_dipole.powi(j as i32)));
        table.map(|row| row.iter().zip(&weights).map(|(value, weight)| value * weight).sum())
    }
}

/// The parabola in ln T* through the row below `reduced` and the next two.
fn interpolate(column: &[f64; ROWS], reduced: f64) -> f64 {
    let first = REDUCED_TEMPERATURES.partition_point(|&t| t <= reduced).saturating_sub(1).min(ROWS - 4);
    let offset = |k: usize| (REDUCED_TEMPERATURES[first + k] / reduced).ln();
    let a = offset(0);
    let b = offset(1);
    let c = offset(2);
    column[first] * b * c / ((a - b) * (a - c))
        + column[first + 1] * a * c / ((b - a) * (b - c))
        + column[first + 2] * a * b / ((c - a) * (c - b))
}

/// The interaction of two molecules, which may be of one species.
pub(super) struct Pair {
    reduced_mass: f64,
    cross_section: f64,
    /// ε/k.
    pub well_depth: f64,
    pub reduced_dipole: f64,
    omega_22: [f64; ROWS],
    a_star: [f64; ROWS],
}

impl Pair {
    pub fn new(first: &Species, second: &Species, integrals: &CollisionIntegrals) -> Self {
        let a = first.collision_data();
        let b = second.collision_data();
        let diameter = 0.5 * (a.diameter + b.diameter);
        let well_depth = (a.well_depth * b.well_depth).sqrt();
        let reduced_dipole =
            0.5 * a.dipole * b.dipole / (COULOMB * BOLTZMANN * well_depth * diameter.powi(3));
        // A polar molecule induces a dipole in a nonpolar one.
        let induction = |polar: Collision, other: Collision| {
            let dipole_squared =
                polar.dipole.powi(2) / (COULOMB * BOLTZMANN * polar.well_depth * polar.diameter.powi(3));
            let polarizability = other.polarizability / other.diameter.powi(3);
            1.0 + 0.25 * polarizability * dipole_squared * (polar.well_depth / other.well_depth).sqrt()
        };
        let xi = match (a.dipole > 0.0, b.dipole > 0.0) {
            (true, false) => induction(a, b),
            (false, true) => induction(b, a),
            _ => 1.0,
        };
        Self {
            reduced_mass: first.weight * second.weight / (AVOGADRO * (first.weight + second.weight)),
            cross_section: PI * diameter * diameter / xi.cbrt(),
            well_depth: well_depth * xi * xi,
            reduced_dipole,
            omega_22: integrals.column(&OMEGA_22, reduced_dipole),
            a_star: integrals.column(&A_STAR, reduced_dipole),
        }
    }

    /// The binary diffusion coefficient times the pressure, p D, in N.
    pub fn diffusivity(&self, t: f64) -> f64 {
        let reduced = t / self.well_depth;
        let omega_11 = interpolate(&self.omega_22, reduced) / interpolate(&self.a_star, reduced);
        3.0 / 16.0 * (2.0 * PI * (BOLTZMANN * t).powi(3) / self.reduced_mass).sqrt()
            / (self.cross_section * omega_11)
    }

    /// μ of a pure species.
    pub fn viscosity(&self, t: f64) -> f64 {
        let omega_22 = interpolate(&self.omega_22, t / self.well_depth);
        5.0 / 16.0 * (2.0 * PI * self.reduced_mass * BOLTZMANN * t).sqrt() / (self.cross_section * omega_22)
    }

    /// λ of a pure species with cp/R = `cp`: Warnatz's translational, rotational and vibrational parts.
    pub fn conductivity(&self, t: f64, cp: f64, species: &Collision) -> f64 {
        let molar_mass = 2.0 * AVOGADRO * self.reduced_mass;
        let viscosity = self.viscosity(t);
        let relaxation = species.rotational_relaxation * relaxation_ratio(self.well_depth, t);
        let rotational = species.rotational_cv;
        let diffusive = molar_mass * self.diffusivity(t) / (GAS_CONSTANT * t * viscosity);
        let exchange =
            2.0 / PI * (2.5 - diffusive) / (relaxation + 2.0 / PI * (5.0 / 3.0 * rotational + diffusive));
        let translation = 2.5 * (1.5 - exchange * rotational);
        let rotation = diffusive * (1.0 + exchange) * rotational;
        let vibration = diffusive * (cp - 2.5 - rotational);
        viscosity / molar_mass * GAS_CONSTANT * (translation + rotation + vibration)
    }
}

/// Parker's number of collisions that relax the rotation at `t`, over that at 298 K.
pub(super) fn relaxation_ratio(well_depth: f64, t: f64) -> f64 {
    let parker = |t: f64| {
        let inverse_reduced = well_depth / t;
        1.0 + PI.powf(1.5) * inverse_reduced.sqrt() * (0.5 + inverse_reduced)
            + (0.25 * PI * PI + 2.0) * inverse_reduced
    };
    parker(298.0) / parker(t)
}

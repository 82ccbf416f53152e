//! Newton's method on the high-order equations.
//!
//! Each step inverts the low-order Jacobian, which is renewed only when progress stalls. Anderson's acceleration
//! makes up for the difference: it combines the last few steps as GMRES would.

use nalgebra::{DMatrix, DVector};

use super::equations::{Balance, Order};
use super::gas::Gas;
use super::jacobian::jacobian;
use super::profile::Profile;

const MAX_JACOBIANS: usize = 8;
const STEPS_PER_JACOBIAN: usize = 16;
/// The earlier steps that are combined.
const DEPTH: usize = 7;
/// No step changes an unknown by more than this part of its scale, or the temperature by more than a fifth of that.
const LARGEST_STEP: f64 = 0.5;

/// Improves `profile` until no step would change any unknown by `tolerance` of its scale. `None` if it fails.
pub(super) fn converge(gas: &mut Gas<'_>, mut profile: Profile, tolerance: f64) -> Option<Profile> {
    for _ in 0..MAX_JACOBIANS {
        let low = Balance::new(gas, &profile, Order::Low);
        let factors = jacobian(gas, &profile, &low, f64::INFINITY).factorize();
        let scales = profile.scales(&gas.traces);
        let scales = DVector::from_vec(scales.repeat(profile.points()));
        let mut history = History::default();
        let mut best = (f64::MAX, profile.clone());
        for iteration in 0..STEPS_PER_JACOBIAN {
            let residual = Balance::new(gas, &profile, Order::High).residual;
            let step = DVector::from_vec(factors.step(&residual)).component_div(&scales);
            let size = size_of_step(&step, &profile);
            if size < tolerance {
                return Some(profile);
            }
            if size < best.0 {
                best = (size, profile.clone());
            } else if size.is_nan() || size > 3.0 * best.0 {
                // A step from a fresh Jacobian that only makes things worse will not improve with another.
                (iteration > 2 || best.0 < LARGEST_STEP).then_some(())?;
                break;
            }
            let values = DVector::from_row_slice(&profile.values).component_div(&scales);
            let change = history.accelerate(values, step);
            let damping = (LARGEST_STEP / size_of_step(&change, &profile)).min(1.0);
            profile
                .values
                .iter_mut()
                .zip(&change.component_mul(&scales))
                .for_each(|(value, change)| *value += damping * change);
            // Far from the solution, the Jacobian ages in one step.
            if size > 0.2 * LARGEST_STEP && iteration == 1 {
                best.1 = profile.clone();
                break;
            }
        }
        profile = best.1;
    }
    None
}

/// NaN if any part of it is.
fn size_of_step(step: &DVector<f64>, profile: &Profile) -> f64 {
    let weight = |index: usize| if index % profile.width() == profile.species { 5.0 } else { 1.0 };
    let largest = step.iter().enumerate().map(|(index, part)| weight(index) * part.abs()).fold(0.0, f64::max);
    if step.sum().is_finite() { largest } else { f64::NAN }
}

/// The changes from each iterate to the next: of the step, and of the point that it leads to.
#[derive(Default)]
struct History {
    last: Option<[DVector<f64>; 2]>,
    steps: Vec<DVector<f64>>,
    targets: Vec<DVector<f64>>,
}

impl History {
    /// The change of `values` after which the step should be least, by least squares over the earlier ones.
    fn accelerate(&mut self, values: DVector<f64>, step: DVector<f64>) -> DVector<f64> {
        let target = values + &step;
        if let Some([last_step, last_target]) = self.last.replace([step.clone(), target.clone()]) {
            let norm = (&step - &last_step).norm().max(f64::MIN_POSITIVE);
            self.steps.insert(0, (&step - last_step) / norm);
            self.targets.insert(0, (target - last_target) / norm);
            self.steps.truncate(DEPTH);
            self.targets.truncate(DEPTH);
        }
        let count = self.steps.len();
        let normal = DMatrix::from_fn(count, count, |i, j| {
            self.steps[i].dot(&self.steps[j]) + 1e-10 * f64::from(i == j)
        });
        let right = DVector::from_fn(count, |i, _| self.steps[i].dot(&step));
        let weights = normal.cholesky().map_or(DVector::zeros(count), |factors| factors.solve(&right));
        self.targets.iter().zip(&weights).fold(step, |change, (target, &weight)| change - target * weight)
    }
}

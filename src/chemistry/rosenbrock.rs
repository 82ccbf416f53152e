//! RODAS3 (Sandu and others): L-stable,
//! of order 3 with an embedded order 2. Each lane chooses its own steps.

use std::sync::Arc;

use super::sparse::{Factors, Sparsity};
use super::{Kinetics, Point};
use crate::simd::{Lanes, Mask, Packed, array, dot, sum, vectorized};

const GAMMA: f64 = 0.5;
const MAX_ATTEMPTS: usize = 100_000;
/// A lane fails once its step has shrunk to this fraction of the interval.
const SMALLEST_STEP: f64 = 1e-20;

pub(super) struct Rosenbrock<V, const S: usize> {
    jacobian: Vec<V>,
    factors: Factors<V>,
}

impl<V: Lanes, const S: usize> Rosenbrock<V, S> {
    pub fn new(sparsity: Arc<Sparsity>, entries: usize) -> Self {
        Self { jacobian: vec![V::zero(); entries], factors: Factors::new(sparsity) }
    }

    /// Advances `lanes` of `point` by `duration`, and returns those that failed.
    pub fn advance(
        &mut self,
        kinetics: &mut Kinetics<V, S>,
        energy: V,
        point: &mut Point<V, S>,
        duration: f64,
        lanes: V::Mask,
    ) -> V::Mask {
        vectorized!(V, {
            let mut remaining = V::splat(duration);
            let mut step = V::splat(duration);
            let mut active = lanes;
            let mut failed = lanes & !lanes;
            let mut cooling = self.linearize(kinetics, point, active);
            for _ in 0..MAX_ATTEMPTS {
                let last = !remaining.exceeds(step * 1.05);
                step = V::select(last, remaining, step);
                let mut trial = *point;
                let error = self.attempt(kinetics, energy, &cooling, &mut trial, step, active);
                let accepted = active & error.below(1.0);
                point.c.replace(accepted, &trial.c);
                point.temperature = V::select(accepted, trial.temperature, point.temperature);
                remaining = V::select(accepted & !last, remaining - step, remaining);
                active = active & !(accepted & last);

                // error^(-5/16), near the ideal exponent of -1/3, costs only square roots. NaN shrinks most.
                let quarter = error.at_most(1e4).at_least(1e-4).sqrt().sqrt();
                let growth = (quarter * quarter.sqrt().sqrt()).recip() * 0.9;
                step = V::select(active, step * growth.at_least(0.1).at_most(6.0), V::splat(duration));
                failed = failed | (active & step.below(SMALLEST_STEP * duration));
                active = active & !failed;
                if !active.any() {
                    break;
                }
                if (accepted & active).any() {
                    let mut next = *point;
                    kinetics.evaluate(energy, &mut next, accepted & active);
                    point.temperature = V::select(accepted & active, next.temperature, point.temperature);
                    point.rates.replace(accepted & active, &next.rates);
                    cooling = self.linearize(kinetics, point, accepted & active);
                }
            }
            failed | active
        })
    }

    /// Evaluates the Jacobian, and returns −∂T/∂C_j = u_j/(ρ cv) at constant energy.
    fn linearize(&mut self, kinetics: &mut Kinetics<V, S>, point: &Point<V, S>, lanes: V::Mask) -> [V; S] {
        vectorized!(V, {
            let gas = &kinetics.gas;
            (gas.jacobian)(point.temperature, &point.c, &mut self.jacobian);
            kinetics.work.jacobians += lanes.count();
            if point.c.iter().any(
                #[inline(always)]
                |c| c.below(0.0).any(),
            ) {
                // The rates treat a negative concentration as zero, so they do not vary with it.
                for (entry, &(_, column)) in self.jacobian.iter_mut().zip(gas.jacobian_pattern) {
                    if let Some(c) = point.c.get(usize::from(column)) {
                        *entry = entry.only(!c.below(0.0));
                    }
                }
            }
            let inverse_capacity =
                (dot(&point.c, &(gas.heat_capacities)(point.temperature)) - sum(&point.c)).recip();
            let energies = (gas.energies)(point.temperature);
            array!(j in S => energies[j] * inverse_capacity)
        })
    }

    /// Takes one step from `point`, in place, and returns its error relative to the tolerance.
    fn attempt(
        &mut self,
        kinetics: &mut Kinetics<V, S>,
        energy: V,
        cooling: &[V; S],
        point: &mut Point<V, S>,
        step: V,
        lanes: V::Mask,
    ) -> V {
        vectorized!(V, {
            let start = point.c;
            let inverse = step.recip();
            self.factors.factorize(inverse * GAMMA.recip(), &self.jacobian, cooling);
            let mut k1 = point.rates;
            self.factors.solve(&mut k1);
            let mut k2 = array!(i in S => k1[i].mul_add(inverse * 4.0, point.rates[i]));
            self.factors.solve(&mut k2);

            point.c.add_scaled(V::splat(2.0), &k1);
            let mut valid = kinetics.evaluate(energy, point, lanes);
            let mut k3 = array!(i in S => (k1[i] - k2[i]).mul_add(inverse, point.rates[i]));
            self.factors.solve(&mut k3);

            point.c.add_scaled(V::splat(1.0), &k3);
            valid = valid & kinetics.evaluate(energy, point, lanes);
            let mut k4 =
                array!(i in S => (k1[i] - k2[i] - k3[i] * (8.0 / 3.0)).mul_add(inverse, point.rates[i]));
            self.factors.solve(&mut k4);
            point.c.add_scaled(V::splat(1.0), &k4);

            // The last stage is the difference between the two orders.
            let allowed = kinetics.allowed_errors(&array!(i in S => start[i].abs().max(point.c[i].abs())));
            let errors = array!(i in S => k4[i] / allowed[i]);
            V::select(valid, (dot(&errors, &errors) * (S as f64).recip()).sqrt(), V::splat(f64::NAN))
        })
    }
}

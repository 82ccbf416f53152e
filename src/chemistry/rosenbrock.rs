//! RODAS3 (Sandu and others): L-stable,
//! of order 3 with an embedded order 2. Each lane chooses its own steps.

use std::sync::Arc;

use super::dense::{DenseFactors, MOST_SPECIES};
use super::sparse::{Factors, Sparsity};
use super::{Kinetics, Point};
use crate::simd::{Lanes, Mask, Packed, array, dot, sum, vectorized};

const GAMMA: f64 = 0.5;
const MAX_ATTEMPTS: usize = 100_000;
/// A lane fails once its step has shrunk to this fraction of the interval.
const SMALLEST_STEP: f64 = 1e-20;

pub(super) struct Rosenbrock<V, const S: usize> {
    jacobian: Vec<V>,
    sparse: Factors<V>,
    dense: DenseFactors<V, S>,
}

impl<V: Lanes, const S: usize> Rosenbrock<V, S> {
    pub fn new(sparsity: Arc<Sparsity>, pattern: &'static [(u16, u16)]) -> Self {
        Self {
            jacobian: vec![V::zero(); pattern.len()],
            sparse: Factors::new(sparsity),
            dense: DenseFactors::new(pattern),
        }
    }

    #[inline(always)]
    fn factorize(&mut self, shift: V, cooling: &[V; S]) {
        if const { S <= MOST_SPECIES } {
            self.dense.factorize(shift, &self.jacobian, cooling)
        } else {
            self.sparse.factorize(shift, &self.jacobian, cooling)
        }
    }

    #[inline(always)]
    fn solve(&mut self, right_side: &mut [V; S]) {
        if const { S <= MOST_SPECIES } { self.dense.solve(right_side) } else { self.sparse.solve(right_side) }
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
            let energies = gas.energies(point.temperature);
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
            self.factorize(inverse * GAMMA.recip(), cooling);
            let mut k1 = point.rates;
            self.solve(&mut k1);
            let mut k2 = array!(i in S => k1[i].mul_add(inverse * 4.0, point.rates[i]));
            self.solve(&mut k2);

            point.c.add_scaled(V::splat(2.0), &k1);
            let mut valid = kinetics.evaluate(energy, point, lanes);
            let mut k3 = array!(i in S => (k1[i] - k2[i]).mul_add(inverse, point.rates[i]));
            self.solve(&mut k3);

            point.c.add_scaled(V::splat(1.0), &k3);
            valid = valid & kinetics.evaluate(energy, point, lanes);
            let mut k4 =
                array!(i in S => (k1[i] - k2[i] - k3[i] * (8.0 / 3.0)).mul_add(inverse, point.rates[i]));
            self.solve(&mut k4);
            point.c.add_scaled(V::splat(1.0), &k4);

            // The last stage is the difference between the two orders.
            let allowed = kinetics.allowed_errors(&array!(i in S => start[i].abs().max(point.c[i].abs())));
            let errors = array!(i in S => k4[i] / allowed[i]);
            V::select(valid, (dot(&errors, &errors) * (S as f64).recip()).sqrt(), V::splat(f64::NAN))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::chemistry::{ChemistryWork, Tolerances};
    use crate::gas::{GasKernels, Solved};
    use crate::simd::{Arithmetic, Portable as V, no_lanes};

    /// At a fixed temperature, A′ = −A and B′ = −B³. From 1, A = exp(−t) and B = 1/√(1 + 2t).
    fn decay() -> Kinetics<V, 2> {
        let gas = GasKernels {
            weights: [V::splat(1.0); 2],
            jacobian_pattern: &[(0, 0), (1, 1)],
            temperature: |_, _, guess| Solved {
                temperature: guess,
                inverse_capacity: guess,
                extra_iterations: V::zero(),
            },
            write_energies: |_, _| (),
            heat_capacities: |_| [V::splat(2.5); 2],
            rates: |_, c, rates| *rates = [-c[0], -(c[1] * c[1] * c[1])],
            jacobian: |_, c, entries| entries.copy_from_slice(&[V::splat(-1.0), c[1] * c[1] * -3.0]),
            transport: |_, _, _| (),
            soret_factors: |_, _, _| (),
        };
        Kinetics {
            gas,
            tolerances: Tolerances { relative: 0.0, absolute: 1.0 },
            work: ChemistryWork::default(),
        }
    }

    /// The state after equal steps, and the last step's error estimate.
    fn integrate(start: [f64; 2], step: f64, count: usize) -> ([f64; 2], f64) {
        let mut kinetics = decay();
        let mut method = Rosenbrock::new(
            Arc::new(Sparsity::new(2, kinetics.gas.jacobian_pattern)),
            kinetics.gas.jacobian_pattern,
        );
        let mut point = Point { c: start.map(V::splat), temperature: V::splat(1.0), rates: [V::zero(); 2] };
        let all = !no_lanes::<V>();
        let mut estimate = V::zero();
        for _ in 0..count {
            kinetics.evaluate(V::zero(), &mut point, all);
            let cooling = method.linearize(&mut kinetics, &point, all);
            estimate = method.attempt(&mut kinetics, V::zero(), &cooling, &mut point, V::splat(step), all);
        }
        (point.c.map(|c| c.lanes()[0]), estimate.lanes()[0])
    }

    #[test]
    fn it_is_of_third_order_and_its_estimate_of_second() {
        let exact = [(-1.0_f64).exp(), 3.0_f64.sqrt().recip()];
        let [coarse, fine] = [100, 200].map(|count| integrate([1.0; 2], 1.0 / count as f64, count));
        for i in 0..2 {
            let order = ((coarse.0[i] - exact[i]) / (fine.0[i] - exact[i])).log2();
            assert!((order - 3.0).abs() < 0.1, "{order}");
        }
        assert!(((coarse.1 / fine.1).log2() - 3.0).abs() < 0.1);
    }

    #[test]
    fn it_damps_at_any_step_and_wholly_at_an_endless_one() {
        for step in (-2..=12).map(|power| 10.0_f64.powi(power)) {
            let left = integrate([1.0, 0.0], step, 1).0[0].abs();
            assert!(left < 1.0 && left < 3.0 / step, "{left} after a step of {step}");
        }
    }
}

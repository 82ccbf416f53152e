//! An exponential Rosenbrock method of order 3: Hochbruck, Ostermann and Schweitzer's exprb32. It takes the exact step
//! of the linearised kinetics, and corrects it by the rates at its end. Each lane chooses its own steps.
//!
//! Burnt gas is stiff but barely changes. There the correction is left out, and the nodes of a cell share their factors.

use std::sync::Arc;

use super::kinetics::{Interval, Kinetics, Norm, Point};
use super::linearization::{Linearization, Nearby};
use super::series::{ERROR, EXPONENTIAL, GAMMA, PHI, TERMS, sum_of};
use super::sparse::Sparsity;
use crate::simd::{Lanes, Mask, Packed, array, dot, no_lanes, vectorized};

const MAX_ATTEMPTS: usize = 100_000;
/// A lane fails once its step has shrunk to this fraction of the interval.
const SMALLEST_STEP: f64 = 1e-20;

/// The weight that a step of third order gives to the rates' departure from the line, where nothing is stiff.
const OF_CURVATURE: f64 = 1.0 / 3.0;
/// The most by which W may multiply the rates. A mode then grows by less than a factor of five in a step.
const MOST_GAIN: f64 = 1.4;
/// The errors of a growing mode add up over a whole induction, so they count up to this many times.
const IN_GROWTH: f64 = 10.0;

pub(super) struct Rosenbrock<V, const S: usize> {
    pub linearization: Linearization<V, S>,
    /// h W f to h W⁷ f.
    powers: [[V; S]; TERMS],
    /// Of the last attempt.
    end: Point<V, S>,
}

/// One try at a step.
#[derive(Clone, Copy)]
struct Attempt<V: Lanes> {
    step: V,
    /// ρu/R.
    energy: V,
    /// From the state that the factors were made at, as a relative change.
    distance: V,
    lanes: V::Mask,
}

/// The next step over the last. error^(-5/16), near the ideal exponent of -1/3, costs only square roots.
#[inline(always)]
fn growth<V: Lanes>(error: V) -> V {
    // NaN shrinks most.
    let quarter = error.at_most(1e4).at_least(1e-4).sqrt().sqrt();
    ((quarter * quarter.sqrt().sqrt()).recip() * 0.9).at_least(0.1).at_most(6.0)
}

impl<V: Lanes, const S: usize> Rosenbrock<V, S> {
    pub fn new(sparsity: Arc<Sparsity>, pattern: &[(u16, u16)]) -> Self {
        Self {
            linearization: Linearization::new(sparsity, pattern),
            powers: [[V::zero(); S]; TERMS],
            end: Point::zeroed(),
        }
    }

    /// Advances `lanes` of `point` by `duration`, and returns those that failed.
    pub fn advance(
        &mut self,
        kinetics: &mut Kinetics<V, S>,
        point: &mut Point<V, S>,
        Interval { energy, duration, lanes }: Interval<V>,
        nearby: Nearby<V>,
    ) -> V::Mask {
        vectorized!(V, {
            let mut next = Attempt { step: V::splat(duration), energy, distance: nearby.distance, lanes };
            let mut borrowed = nearby.lanes;
            let mut remaining = V::splat(duration);
            let mut failed = no_lanes::<V>();
            for _ in 0..MAX_ATTEMPTS {
                let last = !remaining.exceeds(next.step * 1.05);
                next.step = V::select(last, remaining, next.step);
                let runs_away = self.linearization.renew(kinetics, point, next.step, next.lanes & !borrowed);
                let error = V::select(runs_away, V::splat(f64::NAN), self.attempt(kinetics, point, next));
                let accepted = next.lanes & error.below(1.0);
                point.c.replace(accepted, &self.end.c);
                point.temperature = V::select(accepted, self.end.temperature, point.temperature);
                remaining = V::select(accepted & !last, remaining - next.step, remaining);
                let unfinished = next.lanes & !(accepted & last);
                if !unfinished.any() {
                    return failed;
                }

                // Where borrowed factors were not good enough, the same step is tried with its own.
                let step = V::select(unfinished & !borrowed, next.step * growth(error), V::splat(duration));
                failed = failed | step.below(SMALLEST_STEP * duration);
                next = Attempt { step, energy, distance: V::zero(), lanes: unfinished & !failed };
                borrowed = no_lanes::<V>();
                kinetics.update(energy, point, accepted & next.lanes);
            }
            failed | next.lanes
        })
    }

    /// Takes one step from `start` to its own `end`, and returns the error relative to the tolerance.
    fn attempt(&mut self, kinetics: &mut Kinetics<V, S>, start: &Point<V, S>, attempt: Attempt<V>) -> V {
        vectorized!(V, {
            let mut power = array!(i in S => start.rates[i] * attempt.step);
            for kept in &mut self.powers {
                self.linearization.damp(&mut power);
                *kept = power;
            }
            let change = sum_of(&PHI, &self.powers);
            let warming = -dot(self.linearization.cooling(), &change) / start.temperature;
            self.end.c = array!(i in S => start.c[i] + change[i]);
            self.end.temperature = start.temperature * (warming.at_least(-0.5).at_most(1.0) + 1.0);

            let norm = kinetics.norm(&array!(i in S => start.c[i].abs().max(self.end.c[i].abs())));
            let mut squared = self.linear_error(&norm);
            // The correction is about a third of the step's relative change, times that of the Jacobian.
            let extent = norm.extent(&change, warming);
            let distance = extent + attempt.distance;
            let lanes =
                attempt.lanes & !(extent * distance * OF_CURVATURE).below(kinetics.tolerances.relative);
            if lanes.any() {
                squared += self.correct(kinetics, Attempt { lanes, distance, ..attempt }, &norm);
            }
            squared.sqrt()
        })
    }

    /// The square of the linear step's error. NaN where a mode grows too fast, even one far below the tolerance.
    #[inline(always)]
    fn linear_error(&self, norm: &Norm<V, S>) -> V {
        let [.., earlier, last] = &self.powers;
        // The powers of W bring out the mode that grows most.
        let gain = (norm.mean_square(last) / norm.mean_square(earlier).at_least(f64::MIN_POSITIVE)).sqrt();
        let weight = ((gain - 1.0) * (IN_GROWTH * IN_GROWTH)).at_least(1.0).at_most(IN_GROWTH);
        let squared = norm.mean_square(&sum_of(&ERROR, &self.powers)) * (weight * weight);
        gain.if_above(MOST_GAIN, V::splat(f64::NAN), squared)
    }

    /// Adds what the linear step has left out, and returns the square of the error that then remains.
    #[inline(always)]
    fn correct(
        &mut self,
        kinetics: &mut Kinetics<V, S>,
        Attempt { step, energy, distance, lanes }: Attempt<V>,
        norm: &Norm<V, S>,
    ) -> V {
        let Self { linearization, powers, end } = self;
        let guess = end.temperature;
        let valid = kinetics.evaluate(energy, end, lanes);
        let linear = sum_of(&EXPONENTIAL, powers);
        let mut once = array!(i in S => end.rates[i].mul_add(step, -linear[i]));
        linearization.damp(&mut once);
        let mut twice = once;
        linearization.damp(&mut twice);
        let correction =
            array!(i in S => once[i].mul_add(V::splat(GAMMA), twice[i] * (OF_CURVATURE - GAMMA)));
        end.c = array!(i in S => end.c[i] + correction[i].only(lanes));
        end.temperature = V::select(lanes, end.temperature, guess);

        // In a slow mode the correction is the error of the lower order. In a fast one it is a step of Newton's
        // method, which leaves only the part by which the Jacobian is off.
        let of_slow_modes = norm.mean_square(&twice) * (OF_CURVATURE * OF_CURVATURE);
        let of_fast_modes = norm.mean_square(&correction) * (distance * distance).at_most(1.0);
        V::select(valid, of_slow_modes + of_fast_modes, V::splat(f64::NAN)).only(lanes)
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
            molar_masses: [V::splat(1.0); 2],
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

    fn method_for(kinetics: &Kinetics<V, 2>) -> Rosenbrock<V, 2> {
        let pattern = kinetics.gas.jacobian_pattern;
        Rosenbrock::new(Arc::new(Sparsity::new(2, pattern)), pattern)
    }

    /// The state after equal steps, and the last step's error estimate.
    fn integrate(start: [f64; 2], step: f64, count: usize) -> ([f64; 2], f64) {
        let mut kinetics = decay();
        let mut method = method_for(&kinetics);
        let mut point = Point { c: start.map(V::splat), temperature: V::splat(1.0), rates: [V::zero(); 2] };
        let all = !no_lanes::<V>();
        let mut estimate = V::zero();
        for _ in 0..count {
            kinetics.evaluate(V::zero(), &mut point, all);
            let attempt =
                Attempt { step: V::splat(step), energy: V::zero(), distance: V::zero(), lanes: all };
            method.linearization.renew(&mut kinetics, &point, attempt.step, all);
            estimate = method.attempt(&mut kinetics, &point, attempt);
            point = method.end;
        }
        (point.c.map(|c| c.lanes()[0]), estimate.lanes()[0])
    }

    #[test]
    fn it_is_of_third_order_and_its_estimate_of_second() {
        let exact = [(-1.0_f64).exp(), 3.0_f64.sqrt().recip()];
        let [coarse, fine] = [400, 800].map(|count| integrate([1.0; 2], 1.0 / count as f64, count));
        for i in 0..2 {
            let order = ((coarse.0[i] - exact[i]) / (fine.0[i] - exact[i])).log2();
            assert!((order - 3.0).abs() < 0.1, "{order}");
        }
        assert!(((coarse.1 / fine.1).log2() - 3.0).abs() < 0.1);
    }

    /// With its own steps, at a relative tolerance of 1e-4.
    fn advance(kinetics: &mut Kinetics<V, 2>, start: [f64; 2], duration: f64) -> [f64; 2] {
        kinetics.tolerances = Tolerances::DEFAULT;
        let mut method = method_for(kinetics);
        let mut point = Point { c: start.map(V::splat), temperature: V::splat(1.0), rates: [V::zero(); 2] };
        let all = !no_lanes::<V>();
        kinetics.evaluate(V::zero(), &mut point, all);
        let nearby = method.linearization.nearby(kinetics, &point, duration);
        assert!(
            !method
                .advance(kinetics, &mut point, Interval { energy: V::zero(), duration, lanes: all }, nearby)
                .any()
        );
        point.c.map(|c| c.lanes()[0])
    }

    /// B′ = 1 − B³ settles at 1. One linear step and its correction end far from there.
    #[test]
    fn a_fast_mode_that_is_not_linear_ends_at_its_balance() {
        for (start, duration) in [(1.5, 1e3), (1.5, 1e9), (0.7, 1e6), (100.0, 1e6)] {
            let mut kinetics = decay();
            kinetics.gas.rates = |_, c, rates| *rates = [V::zero(), V::splat(1.0) - c[1] * c[1] * c[1]];
            let end = advance(&mut kinetics, [1.0, start], duration)[1];
            assert!((end - 1.0).abs() < 2e-4, "{end} from {start} after {duration}");
        }
    }

    /// A′ = A (1 − A) grows from any trace to 1. A long implicit step would quench it, and see no error.
    #[test]
    fn a_mode_that_grows_is_not_damped() {
        let mut kinetics = decay();
        kinetics.gas.rates = |_, c, rates| *rates = [c[0] - c[0] * c[0], V::zero()];
        kinetics.gas.jacobian = |_, c, entries| entries.copy_from_slice(&[c[0] * -2.0 + 1.0, V::zero()]);
        let end = advance(&mut kinetics, [1e-11, 1.0], 1e6)[0];
        assert!((end - 1.0).abs() < 1e-4, "{end}");
        for duration in (1..=60).map(|n| 0.25 * f64::from(n)) {
            let end = advance(&mut kinetics, [1e-22, 1.0], duration)[0];
            assert!(((end / 1e-22).ln() / duration - 1.0).abs() < 0.01, "{end} after {duration}");
        }
    }

    #[test]
    fn it_damps_at_any_step_and_wholly_at_an_endless_one() {
        for step in (-2..=12).map(|power| 10.0_f64.powi(power)) {
            let left = integrate([1.0, 0.0], step, 1).0[0].abs();
            assert!(left < 1.0 && left < 3.0 / step, "{left} after a step of {step}");
        }
    }
}

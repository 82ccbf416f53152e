//! Solves ρu = Σ C_i u_i(T) for T, to round-off.
//!
//! The mixture's energy is one polynomial between two switch temperatures, so Newton's method is
//! cheap there. The fits jump at their switches. An energy in such a gap gets the switch
//! temperature; an energy that two ranges both reach keeps to the range of the guess.

use ignidg_input::constants::MAX_TEMPERATURE;

use super::Gas;
use crate::simd::{Lanes, Mask, no_lanes, vectorized};

/// The search runs from here to [`MAX_TEMPERATURE`]. An energy beyond that range has no solution.
const MIN_TEMPERATURE: f64 = 1e-2;
/// Convergence is quadratic, so after a step this small the error is round-off.
const LAST_STEP: f64 = 1e-8;
/// How far past a switch a root may lie, relatively, and still count as the switch itself.
const SWITCH_SLACK: f64 = 1e-11;
const MAX_ITERATIONS: usize = 100;

#[derive(Clone, Copy)]
pub(crate) struct Solved<V: Lanes> {
    /// The temperature, or NaN where there is no solution.
    pub temperature: V,
    /// R/(ρ cv).
    pub inverse_capacity: V,
    /// The number of Newton iterations beyond the one that every lane takes.
    pub extra_iterations: V,
}

/// ρu/R and its slope, from the coefficients of [`Gas::energy_curve`].
#[inline(always)]
fn evaluate<V: Lanes, G: Gas<S>, const S: usize>(curve: &[V; 8], t: V) -> (V, V) {
    let top = G::ENERGY_TERMS.min(6) - 1;
    let mut value = curve[top].mul_add(t, curve[top - 1]);
    let mut slope = curve[top];
    for k in (0..top - 1).rev() {
        slope = slope.mul_add(t, value);
        value = value.mul_add(t, curve[k]);
    }
    if G::ENERGY_TERMS > 6 {
        let inverse = t.recip();
        value += curve[6].mul_add(inverse, curve[7] * t.at_least(MIN_TEMPERATURE).ln());
        slope += (curve[7] - curve[6] * inverse) * inverse;
    }
    (value, slope)
}

/// The next temperature, the inverse of the slope, and whether the step was the last one needed.
#[inline(always)]
fn newton_step<V: Lanes, G: Gas<S>, const S: usize>(curve: &[V; 8], t: V) -> (V, V, V::Mask) {
    let (residual, slope) = evaluate::<V, G, S>(curve, t);
    let inverse = slope.recip();
    let step = residual * inverse;
    (t - step, inverse, (t * LAST_STEP).exceeds(step.abs()))
}

/// Solves for T by Newton's method, where `energy` is ρu/R. From the last stage's temperature as the `guess`,
/// one or two steps nearly always suffice.
#[inline(always)]
pub(crate) fn solve_temperature<V: Lanes, G: Gas<S>, const S: usize>(
    energy: V,
    c: &[V; S],
    guess: V,
) -> Solved<V> {
    let mut curve = G::energy_curve(guess, c);
    curve[0] -= energy;
    let (mut temperature, mut inverse_capacity, mut found) = newton_step::<V, G, S>(&curve, guess);
    let extra_iterations = V::splat(1.0).only(!found);
    if !found.all() {
        let (closer, capacity, converged) = newton_step::<V, G, S>(&curve, temperature);
        temperature = V::select(found, temperature, closer);
        inverse_capacity = V::select(found, inverse_capacity, capacity);
        found = found | converged;
    }
    found = found & temperature.above(MIN_TEMPERATURE) & inverse_capacity.above(0.0);
    let low = guess.min(temperature);
    let high = guess.max(temperature);
    for &switch in G::SWITCHES {
        found = found & (low.above(switch) | !high.above(switch));
    }
    let quick = Solved { temperature, inverse_capacity, extra_iterations };
    if found.all() { quick } else { search::<V, G, S>(energy, c, guess, quick, !found) }
}

/// Walks from the range of the guess towards the root, and brackets Newton's method within a range.
#[cold]
fn search<V: Lanes, G: Gas<S>, const S: usize>(
    energy: V,
    c: &[V; S],
    guess: V,
    quick: Solved<V>,
    lanes: V::Mask,
) -> Solved<V> {
    vectorized!(V, {
        let mut solved = quick;
        let mut t = guess.at_least(2.0 * MIN_TEMPERATURE).at_most(MAX_TEMPERATURE);
        let mut walking = lanes;
        let mut went_up = no_lanes::<V>();
        let mut went_down = no_lanes::<V>();
        let mut curve = [V::zero(); 8];
        let mut low = t;
        let mut high = t;
        let mut below = walking;
        let mut above = walking;
        while walking.any() {
            low = V::splat(MIN_TEMPERATURE);
            high = V::splat(MAX_TEMPERATURE);
            for &switch in G::SWITCHES {
                low = t.if_above(switch, V::splat(switch), low);
                high = t.if_above(switch, high, high.at_most(switch));
            }
            curve = G::energy_curve(t, c);
            curve[0] -= energy;
            below = evaluate::<V, G, S>(&curve, low * (1.0 - SWITCH_SLACK)).0.above(0.0);
            above = evaluate::<V, G, S>(&curve, high * (1.0 + SWITCH_SLACK)).0.below(0.0);
            // An extreme bound can lie where the curve has turned; the side of the guess decides then.
            let root_is_higher = evaluate::<V, G, S>(&curve, t).0.below(0.0);
            below = below & !root_is_higher;
            above = above & root_is_higher;
            let up = walking & above & !went_down & high.below(MAX_TEMPERATURE);
            let down = walking & below & !went_up & low.above(MIN_TEMPERATURE);
            t = V::select(up, high * (1.0 + 2.0 * f64::EPSILON), V::select(down, low, t));
            walking = up | down;
            went_up = went_up | up;
            went_down = went_down | down;
        }
        let first_inside = low * (1.0 + 2.0 * f64::EPSILON);
        let out_of_range = (below & !low.above(MIN_TEMPERATURE)) | (above & !high.below(MAX_TEMPERATURE));
        t = V::select(below, first_inside, V::select(above, high, t));

        let mut active = lanes & !below & !above;
        let top = high;
        for _ in 0..MAX_ITERATIONS {
            if !active.any() {
                break;
            }
            solved.extra_iterations += V::splat(1.0).only(active);
            let (residual, slope) = evaluate::<V, G, S>(&curve, t);
            low = residual.if_above(0.0, low, t);
            high = residual.if_above(0.0, t, high);
            let newton = t - residual / slope;
            let converged = (t * LAST_STEP).exceeds((newton - t).abs());
            let usable = converged | (newton.exceeds(low) & high.exceeds(newton));
            t = V::select(active, V::select(usable, newton, (low * high).sqrt()), t);
            active = active & !converged;
        }
        let slope = evaluate::<V, G, S>(&curve, t).1;
        let valid = !active & !out_of_range & slope.above(0.0);
        let t = V::select(valid, t.max(first_inside).min(top), V::splat(f64::NAN));
        solved.temperature = V::select(lanes, t, solved.temperature);
        solved.inverse_capacity = V::select(lanes, slope.recip(), solved.inverse_capacity);
        solved
    })
}

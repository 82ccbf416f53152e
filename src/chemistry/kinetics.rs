//! What every step of the integrator needs: rates at a state, and the measure of an error.

use super::{ChemistryWork, Tolerances};
use crate::gas::GasKernels;
use crate::simd::{Lanes, Mask, Packed, array, dot, packed, sum, total_count};

/// d ln k/d ln T of a reaction with a high barrier.
const SENSITIVITY: f64 = 20.0;

pub(super) struct Kinetics<V: Lanes, const S: usize> {
    pub gas: GasKernels<V, S>,
    pub tolerances: Tolerances,
    pub work: ChemistryWork,
}

/// What some lanes are to be advanced by.
#[derive(Clone, Copy)]
pub(super) struct Interval<V: Lanes> {
    /// ρu/R.
    pub energy: V,
    pub duration: f64,
    pub lanes: V::Mask,
}

packed! {
    /// A state of the reactor, with its rates.
    struct Point<S> {
        c: [V; S],
        temperature: V,
        rates: [V; S],
    }
}

impl<V: Lanes, const S: usize> Kinetics<V, S> {
    /// Sets the temperature and the rates for `point.c`. Returns the lanes that have a temperature.
    #[inline(always)]
    pub fn evaluate(&mut self, energy: V, point: &mut Point<V, S>, lanes: V::Mask) -> V::Mask {
        let solved = (self.gas.temperature)(energy, &point.c, point.temperature);
        let valid = solved.temperature.above(0.0);
        point.temperature = V::select(valid, solved.temperature, point.temperature);
        (self.gas.rates)(point.temperature, &point.c, &mut point.rates);
        self.work.rates += lanes.count();
        self.work.newton_iterations += lanes.count() + total_count(solved.extra_iterations.only(lanes));
        valid
    }

    #[inline(always)]
    pub fn allowed_errors(&self, c: &[V; S]) -> [V; S] {
        let floor = sum(c) * self.tolerances.absolute;
        array!(i in S => c[i].abs().mul_add(V::splat(self.tolerances.relative), floor))
    }

    /// As `evaluate`, but leaves the other lanes as they are.
    #[inline(always)]
    pub fn update(&mut self, energy: V, point: &mut Point<V, S>, lanes: V::Mask) {
        if lanes.any() {
            let mut next = *point;
            self.evaluate(energy, &mut next, lanes);
            point.temperature = V::select(lanes, next.temperature, point.temperature);
            point.rates.replace(lanes, &next.rates);
        }
    }

    #[inline(always)]
    pub fn norm(&self, c: &[V; S]) -> Norm<V, S> {
        let allowed = self.allowed_errors(c);
        Norm { weights: array!(i in S => allowed[i].recip()), tolerance: self.tolerances.relative }
    }
}

/// Measures changes of the concentrations near one state.
pub(super) struct Norm<V, const S: usize> {
    /// The reciprocals of the errors allowed.
    weights: [V; S],
    tolerance: f64,
}

impl<V: Lanes, const S: usize> Norm<V, S> {
    /// In units of the errors allowed.
    #[inline(always)]
    pub fn mean_square(&self, errors: &[V; S]) -> V {
        let parts = array!(i in S => errors[i] * self.weights[i]);
        dot(&parts, &parts) * (S as f64).recip()
    }

    /// The largest relative change of any factor of a rate, when T changes by the part `warming`.
    #[inline(always)]
    pub fn extent(&self, changes: &[V; S], warming: V) -> V {
        let mut largest = V::zero();
        for i in 0..S {
            largest = largest.max((changes[i] * self.weights[i]).abs());
        }
        (largest * self.tolerance).max(warming.abs() * SENSITIVITY)
    }
}

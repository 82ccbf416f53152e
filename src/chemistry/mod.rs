//! Integrates the chemistry at constant volume and energy, one state in each lane.
//!
//! Each lane takes the cheapest step that meets the tolerance: Euler's where the whole change is
//! below it, Heun's where its error estimate is, and else the implicit Rosenbrock method. All three
//! add only sums of reaction vectors, so they conserve the elements to round-off.

mod dense;
mod elements;
mod inert;
mod rosenbrock;
mod sparse;

use std::sync::Arc;

use crate::gas::GasKernels;
use crate::simd::{Lanes, Mask, Packed, array, least, no_lanes, sum, total_count, vectorized};
use elements::ElementRepair;
pub(crate) use inert::InertGas;
use rosenbrock::Rosenbrock;
pub(crate) use sparse::Sparsity;

/// Where Euler's change is this many times the error allowed, Heun's step is not worth trying.
const BEYOND_HEUN: f64 = 1000.0;

/// The error allowed in a concentration in one step: `relative` of itself plus `absolute` of the total.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Tolerances {
    pub relative: f64,
    pub absolute: f64,
}

impl Tolerances {
    /// A long step of the flow drives every trace off its balance, and following the faintest back would be much of the work.
    pub const FOR_LONG_STEPS: Self = Self { relative: 1e-4, absolute: 1e-12 };
}

impl Default for Tolerances {
    fn default() -> Self {
        Self { relative: 1e-4, absolute: 1e-14 }
    }
}

/// Evaluations, counted for each lane that needed them.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct ChemistryWork {
    pub rates: u64,
    pub jacobians: u64,
    pub newton_iterations: u64,
}

/// What every integrator step needs.
struct Kinetics<V: Lanes, const S: usize> {
    gas: GasKernels<V, S>,
    tolerances: Tolerances,
    work: ChemistryWork,
}

/// A state of the reactor, with its rates.
#[derive(Clone, Copy)]
struct Point<V, const S: usize> {
    c: [V; S],
    temperature: V,
    rates: [V; S],
}

impl<V: Lanes, const S: usize> Kinetics<V, S> {
    /// Sets the temperature and the rates for `point.c`. Returns the lanes that have a temperature.
    #[inline(always)]
    fn evaluate(&mut self, energy: V, point: &mut Point<V, S>, lanes: V::Mask) -> V::Mask {
        let solved = (self.gas.temperature)(energy, &point.c, point.temperature);
        let valid = solved.temperature.above(0.0);
        point.temperature = V::select(valid, solved.temperature, point.temperature);
        (self.gas.rates)(point.temperature, &point.c, &mut point.rates);
        self.work.rates += lanes.count();
        self.work.newton_iterations += lanes.count() + total_count(solved.extra_iterations.only(lanes));
        valid
    }

    #[inline(always)]
    fn allowed_errors(&self, c: &[V; S]) -> [V; S] {
        let floor = sum(c) * self.tolerances.absolute;
        array!(i in S => c[i].abs().mul_add(V::splat(self.tolerances.relative), floor))
    }
}

/// One thread's integrator, with its work space.
pub(crate) struct Reactor<V: Lanes, const S: usize> {
    kinetics: Kinetics<V, S>,
    stiff: Rosenbrock<V, S>,
    repair: Option<ElementRepair<V, S>>,
}

impl<V: Lanes, const S: usize> Reactor<V, S> {
    /// With `atoms`, a row for each element, the reactor also keeps concentrations non-negative.
    pub fn new(
        gas: GasKernels<V, S>,
        tolerances: Tolerances,
        sparsity: Arc<Sparsity>,
        atoms: Option<&[Vec<f64>]>,
    ) -> Self {
        Self {
            kinetics: Kinetics { gas, tolerances, work: ChemistryWork::default() },
            stiff: Rosenbrock::new(sparsity, gas.jacobian_pattern),
            repair: atoms.map(ElementRepair::new),
        }
    }

    pub fn take_work(&mut self) -> ChemistryWork {
        std::mem::take(&mut self.kinetics.work)
    }

    /// Advances `lanes` of `c` by `duration` at ρu/R = `energy`. `temperature` must be that of `c`, and becomes a
    /// close guess for the new state. Returns the lanes that could not be integrated, which keep their state.
    pub fn advance(
        &mut self,
        c: &mut [V; S],
        temperature: &mut V,
        energy: V,
        duration: f64,
        lanes: V::Mask,
    ) -> V::Mask {
        vectorized!(V, {
            let kinetics = &mut self.kinetics;
            let dt = V::splat(duration);
            let mut start = Point { c: *c, temperature: *temperature, rates: [V::zero(); S] };
            (kinetics.gas.rates)(start.temperature, &start.c, &mut start.rates);
            kinetics.work.rates += lanes.count();
            let allowed = kinetics.allowed_errors(c);
            let mut pending = no_lanes::<V>();
            let mut is_stiff = no_lanes::<V>();
            for i in 0..S {
                let change = (start.rates[i] * dt).abs();
                pending = pending | !allowed[i].exceeds(change);
                is_stiff = is_stiff | change.exceeds(allowed[i] * BEYOND_HEUN);
                c[i] = start.rates[i].mul_add(dt, c[i]);
            }

            pending = pending & lanes;
            if (pending & !is_stiff).any() {
                let mut end = Point { c: *c, ..start };
                let mut accurate = !is_stiff & kinetics.evaluate(energy, &mut end, pending & !is_stiff);
                for i in 0..S {
                    let correction = (end.rates[i] - start.rates[i]) * (0.5 * duration);
                    accurate = accurate & allowed[i].exceeds(correction.abs());
                    c[i] += correction.only(pending);
                }
                *temperature = V::select(pending & accurate, end.temperature, *temperature);
                pending = pending & !accurate;
            }
            if pending.any() {
                let mut end = start;
                let failed = self.stiff.advance(kinetics, energy, &mut end, duration, pending);
                c.replace(pending, &end.c);
                c.replace(failed, &start.c);
                *temperature = V::select(pending & !failed, end.temperature, *temperature);
                pending = failed;
            }
            if let Some(repair) = &mut self.repair
                && least(c).below(0.0).any()
            {
                repair.remove_negatives(c);
            }
            pending
        })
    }
}

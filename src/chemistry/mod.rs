//! Integrates the chemistry at constant volume and energy, one state in each lane.
//!
//! Each lane takes the cheapest step that meets the tolerance: Euler's where the whole change is
//! below it, Heun's where its error estimate is, and else an exponential Rosenbrock method. All three
//! add only sums of reaction vectors, so they conserve the elements to round-off.

mod dense;
mod elements;
mod inert;
mod kinetics;
mod linearization;
mod rosenbrock;
mod series;
mod sparse;

use std::sync::Arc;

use crate::gas::GasKernels;
use crate::simd::{Lanes, Mask, Packed, least, no_lanes, vectorized};
use elements::ElementRepair;
pub(crate) use inert::InertGas;
use kinetics::{Kinetics, Point};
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
    pub const DEFAULT: Self = Self { relative: 1e-4, absolute: 1e-14 };
    /// A long step of the flow drives every trace off its balance, and following the faintest back would be much of the work.
    pub const FOR_LONG_STEPS: Self = Self { absolute: 1e-12, ..Self::DEFAULT };
}

/// Evaluations, counted for each lane that needed them.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct ChemistryWork {
    pub rates: u64,
    pub jacobians: u64,
    pub newton_iterations: u64,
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

    /// Lets no earlier cell's factors serve the next nodes, so that results do not depend on the order of cells.
    #[inline(always)]
    pub fn start_cell(&mut self) {
        self.stiff.linearization.forget();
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
            let mut start = Point { c: *c, temperature: *temperature, rates: [V::zero(); S] };
            (self.kinetics.gas.rates)(start.temperature, &start.c, &mut start.rates);
            self.kinetics.work.rates += lanes.count();
            let allowed = self.kinetics.allowed_errors(c);
            let mut pending = no_lanes::<V>();
            let mut is_stiff = no_lanes::<V>();
            for i in 0..S {
                let change = (start.rates[i] * duration).abs();
                pending = pending | !allowed[i].exceeds(change);
                is_stiff = is_stiff | change.exceeds(allowed[i] * BEYOND_HEUN);
                c[i] = start.rates[i].mul_add(V::splat(duration), c[i]);
            }
            pending = pending & lanes;

            if pending.any() {
                let nearby = self.stiff.linearization.nearby(&self.kinetics, &start, duration);
                let mild = pending & !is_stiff & !nearby.lanes;
                if mild.any() {
                    let mut end = Point { c: *c, ..start };
                    let accurate = self.try_heun(&start, &mut end, &allowed, energy, duration, mild);
                    c.replace(accurate, &end.c);
                    *temperature = V::select(accurate, end.temperature, *temperature);
                    pending = pending & !accurate;
                }
                if pending.any() {
                    let mut end = start;
                    let failed =
                        self.stiff.advance(&mut self.kinetics, energy, &mut end, duration, pending, nearby);
                    c.replace(pending, &end.c);
                    c.replace(failed, &start.c);
                    *temperature = V::select(pending & !failed, end.temperature, *temperature);
                    pending = failed;
                }
            }
            if let Some(repair) = &mut self.repair
                && least(c).below(0.0).any()
            {
                repair.remove_negatives(c);
            }
            pending
        })
    }

    /// Corrects Euler's `end`, and returns those of `lanes` in which that is accurate.
    #[inline(always)]
    fn try_heun(
        &mut self,
        start: &Point<V, S>,
        end: &mut Point<V, S>,
        allowed: &[V; S],
        energy: V,
        duration: f64,
        lanes: V::Mask,
    ) -> V::Mask {
        let mut accurate = lanes & self.kinetics.evaluate(energy, end, lanes);
        for i in 0..S {
            let correction = (end.rates[i] - start.rates[i]) * (0.5 * duration);
            accurate = accurate & allowed[i].exceeds(correction.abs());
            end.c[i] += correction;
        }
        accurate
    }
}

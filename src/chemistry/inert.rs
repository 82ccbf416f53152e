//! Recognises cold, fresh gas, in which nothing reacts, so that its rates need not be evaluated.

use crate::gas::GasKernels;
use crate::simd::{Lanes, array, sum};

/// A mixture is tested at these temperatures, and counts as cold up to the last.
const TEMPERATURES: [f64; 4] = [100.0, 200.0, 300.0, 400.0];
/// The largest concentration tested, in kmol/m³: about 250 bar at 300 K.
const MAX_CONCENTRATION: f64 = 10.0;
/// A rate below this fraction of the concentration per second is negligible, even over a run of hours.
const NEGLIGIBLE_RATE: f64 = 1e-18;
/// Radicals below this mole fraction could not make a countable product even if each one reacted.
const NEGLIGIBLE_FRACTION: f64 = 1e-25;

#[derive(Clone, Copy)]
pub(crate) struct InertGas<V, const S: usize> {
    /// This is 0 for the species that do not react with each other in the cold, and 1 for the rest.
    is_reactive: [V; S],
}

impl<V: Lanes, const S: usize> InertGas<V, S> {
    /// Admits the species that are present, most abundant first, for as long as their mixture is inert.
    pub fn new(gas: &GasKernels<V, S>, abundances: &[f64; S]) -> Self {
        let mut candidates: Vec<usize> = (0..S).filter(|&i| abundances[i] > 0.0).collect();
        candidates.sort_by(|&a, &b| abundances[b].total_cmp(&abundances[a]));
        let mut admitted = [false; S];
        for candidate in candidates {
            admitted[candidate] = true;
            let is_inert_at = |t: f64, level: f64| {
                let c = array!(i in S => V::splat(if admitted[i] { level } else { 0.0 }));
                let mut rates = [V::zero(); S];
                (gas.rates)(V::splat(t), &c, &mut rates);
                rates.iter().all(|rate| rate.lanes()[0].abs() < NEGLIGIBLE_RATE * level)
            };
            // Orders below one are fastest in thin gas.
            admitted[candidate] =
                TEMPERATURES.iter().all(|&t| is_inert_at(t, MAX_CONCENTRATION) && is_inert_at(t, 1e-12));
        }
        Self { is_reactive: array!(i in S => V::splat(if admitted[i] { 0.0 } else { 1.0 })) }
    }

    /// The lanes in which nothing reacts.
    #[inline(always)]
    pub fn lanes(&self, temperature: V, c: &[V; S]) -> V::Mask {
        let total = sum(c);
        let reactive = sum(&array!(i in S => c[i].abs() * self.is_reactive[i]));
        temperature.below(TEMPERATURES[3])
            & total.below(MAX_CONCENTRATION)
            & (total * NEGLIGIBLE_FRACTION).exceeds(reactive)
    }
}

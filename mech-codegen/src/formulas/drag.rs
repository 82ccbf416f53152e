//! The sums over pairs in the mixture-averaged diffusion coefficients.

use std::ops::Range;

use super::mixing::{MixingWork, TRACE};
use super::number::Arithmetic;

/// This many species meet the earlier ones together, so that the processor has independent sums to work on.
const ROWS_AT_ONCE: usize = 4;

/// The resistances of all pairs at one temperature, in units of the first chosen pair's.
pub(super) struct Resistances<'a, N, const TERMS: usize> {
    /// The resistances of the chosen pairs, so the first is 1.
    pub shapes: [N; TERMS],
    pub weights: &'a [[f64; TERMS]],
}

impl<N: Arithmetic, const TERMS: usize> Resistances<'_, N, TERMS> {
    #[inline(always)]
    fn of(&self, weights: &[f64; TERMS]) -> N {
        let mut sum = N::splat(weights[0]);
        for (shape, &weight) in self.shapes[1..].iter().zip(&weights[1..]) {
            sum = shape.mul_add(N::splat(weight), sum);
        }
        sum
    }

    /// Visits each pair once, and adds to the drag of both its species.
    #[inline(always)]
    pub fn sum_drags(&self, c: &[N], work: &mut [MixingWork<N>]) {
        for (species, c) in work.iter_mut().zip(c) {
            species.concentration = c.at_least(TRACE);
            species.drag = N::splat(0.0);
        }
        let spare = work.len() % ROWS_AT_ONCE;
        for row in 0..spare {
            self.add_drags::<1>(row, 0..row, work);
        }
        for first in (spare..work.len()).step_by(ROWS_AT_ONCE) {
            self.add_drags::<ROWS_AT_ONCE>(first, 0..first, work);
            for later in 1..ROWS_AT_ONCE {
                self.add_drags::<1>(first + later, first..first + later, work);
            }
        }
    }

    /// Those between the `ROWS` species from `first` on and some `earlier` ones.
    #[inline(always)]
    fn add_drags<const ROWS: usize>(&self, first: usize, earlier: Range<usize>, work: &mut [MixingWork<N>]) {
        let (others, own) = work.split_at_mut(first);
        let others = &mut others[earlier.clone()];
        let own = &mut own[..ROWS];
        let mut fits = [self.weights; ROWS];
        let mut drags = [N::splat(0.0); ROWS];
        for row in 0..ROWS {
            fits[row] = &self.weights[pair_index(first + row, earlier.start)..][..others.len()];
            drags[row] = own[row].drag;
        }
        for (j, other) in others.iter_mut().enumerate() {
            for row in 0..ROWS {
                let resistance = self.of(&fits[row][j]);
                drags[row] = other.concentration.mul_add(resistance, drags[row]);
                other.drag = own[row].concentration.mul_add(resistance, other.drag);
            }
        }
        for row in 0..ROWS {
            own[row].drag = drags[row];
        }
    }
}

/// In a table of the pairs i > j, row by row.
#[inline(always)]
pub(super) fn pair_index(i: usize, j: usize) -> usize {
    i * i.saturating_sub(1) / 2 + j
}

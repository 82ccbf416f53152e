//! Solves (1 − J/shift) x = b for a small mechanism, where loops of fixed length beat looking up the sparse structure.

use super::sparse::keep_lanes;
use crate::simd::{Lanes, array, no_lanes, vectorized};

/// Up to this many species.
pub(super) const MOST_SPECIES: usize = 16;

/// Repeats a body with each constant index from the last down, so that the loops within it have fixed lengths.
macro_rules! for_each_index {
    ($index:ident in $length:ident => $body:block) => {
        for_each_index!($index, $length, $body, 15 14 13 12 11 10 9 8 7 6 5 4 3 2 1 0)
    };
    ($index:ident, $length:ident, $body:block, $($value:literal)*) => {$(
        if const { $value < $length && $length <= MOST_SPECIES } {
            let $index = $value;
            $body
        }
    )*};
}

/// shift − J = U D L, where U and L have ones on their diagonals. Like the sparse form, it does not pivot.
///
/// Elimination runs from the last species to the first, so that the inert ones at the end of a list cost nothing.
pub(super) struct DenseFactors<V, const S: usize> {
    /// For each row up to the last that reacts, the position of each column's entry in the Jacobian, or of its zero.
    sources: Vec<[u16; MOST_SPECIES + 2]>,
    /// U above the diagonal, L below it, and the shift over D on it.
    rows: Vec<[V; S]>,
    /// The same, in the making.
    spare: Vec<[V; S]>,
}

impl<V: Lanes, const S: usize> DenseFactors<V, S> {
    pub fn new(pattern: &[(u16, u16)]) -> Self {
        let pattern = if S <= MOST_SPECIES { pattern } else { &[] };
        let reacting = pattern.iter().map(|entry| usize::from(entry.0) + 1).max().unwrap_or(0);
        let mut sources = vec![[pattern.len() as u16; MOST_SPECIES + 2]; reacting];
        for (&(row, column), position) in pattern.iter().zip(0..) {
            sources[usize::from(row)][usize::from(column)] = position;
        }
        let rows = vec![[V::zero(); S]; if S <= MOST_SPECIES { S } else { 0 }];
        Self { sources, spare: rows.clone(), rows }
    }

    /// Renews `lanes`, and returns those whose determinant is negative. `cooling` is −∂T/∂C_j, and `jacobian` ends with a zero.
    #[allow(unconditional_panic, reason = "the lint does not see that indices past S are left out")]
    #[allow(clippy::reversed_empty_ranges, reason = "the first index has none before it")]
    pub fn factorize(&mut self, shift: V, jacobian: &[V], cooling: &[V; S], lanes: V::Mask) -> V::Mask {
        vectorized!(V, {
            let reacting = self.sources.len();
            let rows = &mut self.spare[..S];
            for (row, sources) in rows.iter_mut().zip(&self.sources) {
                let of_total = jacobian[usize::from(sources[S])];
                let of_temperature = jacobian[usize::from(sources[S + 1])];
                for j in 0..S {
                    row[j] =
                        of_temperature.mul_add(cooling[j], -of_total) - jacobian[usize::from(sources[j])];
                }
            }
            let mut is_negative = no_lanes::<V>();
            for_each_index!(k in S => {
                if k < reacting {
                    let inverse = (rows[k][k] + shift).recip();
                    is_negative = is_negative ^ inverse.below(0.0);
                    let lower = array!(j in S => rows[k][j] * inverse);
                    // The next pivot's row comes first, so that its division can start early.
                    for i in (0..k).rev() {
                        let leading = rows[i][k];
                        for j in 0..k {
                            rows[i][j] = lower[j].mul_add(-leading, rows[i][j]);
                        }
                        rows[i][k] = leading * inverse;
                    }
                    rows[k][k] = inverse * shift;
                    rows[k][..k].copy_from_slice(&lower[..k]);
                }
            });
            keep_lanes(lanes, rows[..reacting].as_flattened_mut(), self.rows.as_flattened());
            std::mem::swap(&mut self.rows, &mut self.spare);
            is_negative
        })
    }

    /// Replaces the right-hand side, which is zero for inert species, by the solution.
    #[inline(always)]
    pub fn solve(&self, x: &mut [V; S]) {
        let reacting = self.sources.len();
        let rows = &self.rows[..S];
        for k in (0..S).rev() {
            if k < reacting {
                for i in (0..S).rev() {
                    if i < k {
                        x[i] = rows[i][k].mul_add(-x[k], x[i]);
                    }
                }
                x[k] *= rows[k][k];
            }
        }
        for k in 0..S {
            if k < reacting {
                for j in 0..S {
                    if j < k {
                        x[k] = rows[k][j].mul_add(-x[j], x[k]);
                    }
                }
            }
        }
    }
}

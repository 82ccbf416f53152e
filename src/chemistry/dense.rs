//! Solves (1 − J/shift) x = b for a small mechanism, where loops of fixed length beat looking up the sparse structure.

use super::sparse::keep_lanes;
use crate::simd::{Lanes, array, no_lanes, vectorized};

/// Up to this many species.
pub(super) const MOST_SPECIES: usize = 16;

/// Repeats a body with a constant index, so that the loops within it have fixed lengths.
macro_rules! for_each_index {
    ($index:ident in $length:ident => $body:block) => {
        for_each_index!($index, $length, $body, 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15)
    };
    ($index:ident, $length:ident, $body:block, $($value:literal)*) => {$(
        if const { $value < $length && $length <= MOST_SPECIES } {
            let $index = $value;
            $body
        }
    )*};
}

/// shift − J = L D U, where L and U have ones on their diagonals. Like the sparse form, it does not pivot.
pub(super) struct DenseFactors<V, const S: usize> {
    /// For each row, the position of each column's entry in the Jacobian, or of a zero after them.
    sources: Vec<[u16; MOST_SPECIES + 2]>,
    /// L below the diagonal, U above it, and the shift over D on it.
    rows: Vec<[V; S]>,
    /// The same, in the making.
    spare: Vec<[V; S]>,
}

impl<V: Lanes, const S: usize> DenseFactors<V, S> {
    pub fn new(pattern: &[(u16, u16)]) -> Self {
        let count = if S <= MOST_SPECIES { S } else { 0 };
        let mut sources = vec![[pattern.len() as u16; MOST_SPECIES + 2]; count];
        for (&(row, column), position) in pattern.iter().zip(0..).filter(|_| count > 0) {
            sources[usize::from(row)][usize::from(column)] = position;
        }
        Self { sources, rows: vec![[V::zero(); S]; count], spare: vec![[V::zero(); S]; count] }
    }

    /// Renews `lanes`, and returns those whose determinant is negative. `cooling` is −∂T/∂C_j, and `jacobian` ends with a zero.
    #[allow(unconditional_panic, reason = "the lint does not see that indices past S are left out")]
    pub fn factorize(&mut self, shift: V, jacobian: &[V], cooling: &[V; S], lanes: V::Mask) -> V::Mask {
        vectorized!(V, {
            let rows = &mut self.spare[..S];
            let mut is_negative = no_lanes::<V>();
            for (row, sources) in rows.iter_mut().zip(&self.sources) {
                let of_total = jacobian[usize::from(sources[S])];
                let of_temperature = jacobian[usize::from(sources[S + 1])];
                *row = array!(j in S => of_temperature.mul_add(cooling[j], -of_total) - jacobian[usize::from(sources[j])]);
            }
            for_each_index!(k in S => {
                            let inverse = (rows[k][k] + shift).recip();
                            is_negative = is_negative ^ inverse.below(0.0);
            let upper = array!(j in S => rows[k][j] * inverse);
                            for i in k + 1..S {
                                let leading = rows[i][k];
                                for j in k + 1..S {
                                    rows[i][j] = upper[j].mul_add(-leading, rows[i][j]);
                                }
                                rows[i][k] = leading * inverse;
                            }
                            rows[k][k] = inverse * shift;
                            for j in k + 1..S {
                                rows[k][j] = upper[j];
                            }
                        });
            keep_lanes(lanes, self.spare.as_flattened_mut(), self.rows.as_flattened());
            std::mem::swap(&mut self.rows, &mut self.spare);
            is_negative
        })
    }

    /// Replaces the right-hand side by the solution.
    #[inline(always)]
    pub fn solve(&self, x: &mut [V; S]) {
        let rows = &self.rows[..S];
        for k in 0..S {
            for i in 0..S {
                if i > k {
                    x[i] = rows[i][k].mul_add(-x[k], x[i]);
                }
            }
            x[k] *= rows[k][k];
        }
        for k in (0..S).rev() {
            for i in 0..S {
                if i < k {
                    x[i] = rows[i][k].mul_add(-x[k], x[i]);
                }
            }
        }
    }
}

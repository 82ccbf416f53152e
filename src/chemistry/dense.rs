//! Solves (shift − J) x = b for a small mechanism, where loops of fixed length beat looking up the sparse structure.

use crate::simd::{Lanes, array, vectorized};

/// Up to this many species.
pub(super) const MOST_SPECIES: usize = 16;

/// L below the diagonal, U above it, and the reciprocal of U's diagonal on it. Like the sparse form, it does not pivot.
pub(super) struct DenseFactors<V, const S: usize> {
    pattern: &'static [(u16, u16)],
    rows: Vec<[V; S]>,
}

impl<V: Lanes, const S: usize> DenseFactors<V, S> {
    pub fn new(pattern: &'static [(u16, u16)]) -> Self {
        Self { pattern, rows: vec![[V::zero(); S]; if S <= MOST_SPECIES { S } else { 0 }] }
    }

    /// `cooling` is −∂T/∂C_j.
    pub fn factorize(&mut self, shift: V, jacobian: &[V], cooling: &[V; S]) {
        vectorized!(V, {
            let rows = &mut self.rows[..S];
            let mut borders = [[V::zero(); 2]; S];
            rows.fill([V::zero(); S]);
            for (&(row, column), &entry) in self.pattern.iter().zip(jacobian) {
                match usize::from(column).checked_sub(S) {
                    None => rows[usize::from(row)][usize::from(column)] = entry,
                    Some(border) => borders[usize::from(row)][border] = entry,
                }
            }
            for (i, [of_total, of_temperature]) in borders.into_iter().enumerate() {
                rows[i][i] -= shift;
                let mut row = array!(j in S => of_temperature.mul_add(cooling[j], -(rows[i][j] + of_total)));
                for k in 0..S {
                    if k < i {
                        row[k] *= rows[k][k];
                        for j in k + 1..S {
                            row[j] = rows[k][j].mul_add(-row[k], row[j]);
                        }
                    }
                }
                rows[i] = row;
                rows[i][i] = rows[i][i].recip();
            }
        })
    }

    /// Replaces the right-hand side by the solution.
    pub fn solve(&self, right_side: &mut [V; S]) {
        vectorized!(V, {
            let rows = &self.rows[..S];
            let mut x = *right_side;
            for k in 0..S {
                for i in 0..S {
                    if i > k {
                        x[i] = rows[i][k].mul_add(-x[k], x[i]);
                    }
                }
            }
            for k in (0..S).rev() {
                x[k] *= rows[k][k];
                for i in 0..S {
                    if i < k {
                        x[i] = rows[i][k].mul_add(-x[k], x[i]);
                    }
                }
            }
            *right_side = x;
        })
    }
}

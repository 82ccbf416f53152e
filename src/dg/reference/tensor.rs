//! Sum factorisation: every operator acts along the lines of nodes of one axis at a time.
//! Only such kernels are compiled for each degree, with `N` nodes on a line.

use super::basis::{Basis, Matrix};
use crate::mesh::face_point;
use crate::simd::{Lanes, Packed, array, vectorized};

/// Calls a kernel whose last generic argument is the number of nodes on a line.
macro_rules! for_degree {
    ($basis:expr, $kernel:ident::<$($generic:tt),*>($($argument:expr),* $(,)?)) => {
        match $basis.side() {
            2 => $kernel::<$($generic,)* 2>($($argument),*),
            3 => $kernel::<$($generic,)* 3>($($argument),*),
            4 => $kernel::<$($generic,)* 4>($($argument),*),
            _ => $kernel::<$($generic,)* 5>($($argument),*),
        }
    };
}
pub(in crate::dg) use for_degree;

/// The nodes of line `line` along `axis`. Lines are numbered like the nodes of the faces they end on.
#[inline(always)]
pub(in crate::dg) fn line_nodes<const N: usize>(axis: usize, line: usize) -> [usize; N] {
    let first = match axis {
        0 => face_point(0, line, N),
        1 => face_point(2, line, N),
        _ => face_point(4, line, N),
    };
    let stride = [1, N, N * N][axis];
    array!(i in N => first + i * stride, 0)
}

/// The product with a matrix for which A[i][j] = −A[N−1−i][N−1−j]. Splitting the values into their
/// even and odd parts halves the multiplications.
pub(in crate::dg) struct Antisymmetric<V, const N: usize> {
    even: [[V; 3]; 3],
    odd: [[V; 3]; 3],
}

impl<V: Lanes, const N: usize> Antisymmetric<V, N> {
    #[inline(always)]
    pub fn new(matrix: &Matrix) -> Self {
        let mut parts = Self { even: [[V::zero(); 3]; 3], odd: [[V::zero(); 3]; 3] };
        for i in 0..N.div_ceil(2) {
            for j in 0..N.div_ceil(2) {
                parts.even[i][j] = V::splat(0.5 * (matrix[i][j] + matrix[i][N - 1 - j]));
                parts.odd[i][j] = V::splat(0.5 * (matrix[i][j] - matrix[i][N - 1 - j]));
            }
        }
        parts
    }

    #[inline(always)]
    pub fn apply(&self, x: [V; N]) -> [V; N] {
        let mut y = x;
        for i in 0..N.div_ceil(2) {
            let mut even = self.even[i][0] * (x[0] + x[N - 1]);
            let mut odd = self.odd[i][0] * (x[0] - x[N - 1]);
            for j in 1..N / 2 {
                even = self.even[i][j].mul_add(x[j] + x[N - 1 - j], even);
                odd = self.odd[i][j].mul_add(x[j] - x[N - 1 - j], odd);
            }
            if N % 2 == 1 {
                even = self.even[i][N / 2].mul_add(x[N / 2], even);
            }
            if 2 * i + 1 == N {
                y[i] = odd;
            } else {
                y[i] = odd + even;
                y[N - 1 - i] = odd - even;
            }
        }
        y
    }
}

/// Writes the derivatives of `values` by each reference coordinate, cell by cell.
pub(in crate::dg) fn differentiate<V: Lanes, P: Packed<V>, const D: usize, const N: usize>(
    basis: &Basis,
    values: &[P],
    slopes: &mut [[P; D]],
) {
    vectorized!(V, {
        let matrix = Antisymmetric::<V, N>::new(&basis.derivative);
        let count = N.pow(D as u32);
        for (values, slopes) in values.chunks_exact(count).zip(slopes.chunks_exact_mut(count)) {
            for axis in 0..D {
                for line in 0..count / N {
                    differentiate_line(&matrix, axis, line_nodes(axis, line), values, slopes);
                }
            }
        }
    })
}

#[inline(always)]
fn differentiate_line<V: Lanes, P: Packed<V>, const D: usize, const N: usize>(
    matrix: &Antisymmetric<V, N>,
    axis: usize,
    nodes: [usize; N],
    values: &[P],
    slopes: &mut [[P; D]],
) {
    // One check here spares those of every access below.
    assert!(nodes[N - 1] < values.len());
    for field in 0..P::FIELDS {
        let result = matrix.apply(array!(i in N => values[nodes[i]].fields()[field]));
        for i in 0..N {
            slopes[nodes[i]][axis].fields_mut()[field] = result[i];
        }
    }
}

/// Adds to the slopes the liftings of the jumps on all faces, which makes them BR2's gradient.
pub(in crate::dg) fn lift_jumps<V: Lanes, P: Packed<V>, const D: usize, const N: usize>(
    basis: &Basis,
    jumps: &[P],
    slopes: &mut [[P; D]],
) {
    vectorized!(V, {
        let lift = array!(i in N => V::splat(basis.lift[i]));
        let count = N.pow(D as u32);
        let lines = count / N;
        for (jumps, slopes) in jumps.chunks_exact(2 * D * lines).zip(slopes.chunks_exact_mut(count)) {
            for axis in 0..D {
                for line in 0..lines {
                    let ends = [&jumps[2 * axis * lines + line], &jumps[(2 * axis + 1) * lines + line]];
                    lift_line(&lift, axis, line_nodes(axis, line), ends, slopes);
                }
            }
        }
    })
}

#[inline(always)]
fn lift_line<V: Lanes, P: Packed<V>, const D: usize, const N: usize>(
    lift: &[V; N],
    axis: usize,
    nodes: [usize; N],
    ends: [&P; 2],
    slopes: &mut [[P; D]],
) {
    assert!(nodes[N - 1] < slopes.len());
    for field in 0..P::FIELDS {
        let low = ends[0].fields()[field];
        let high = ends[1].fields()[field];
        for i in 0..N {
            let slope = &mut slopes[nodes[i]][axis].fields_mut()[field];
            *slope = high.mul_add(lift[N - 1 - i], low.mul_add(-lift[i], *slope));
        }
    }
}

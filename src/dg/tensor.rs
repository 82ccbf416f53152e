//! Sum factorisation: every operator acts along the lines of nodes of one axis at a time.
//! These kernels alone are compiled for each degree, with `N` nodes on a line.

use super::basis::{Basis, Matrix};
use super::layout::{Face, FaceNode, Metric};
use super::sensor::Blend;
use crate::mesh::face_point;
use crate::physics::state::{Conserved, Node};
use crate::simd::{Lanes, Mask, Packed, array, vectorized};

/// Calls a kernel whose last generic argument is the number of nodes on a line.
macro_rules! for_degree {
    ($basis:expr, $kernel:ident::<$($generic:tt),*>($($argument:expr),* $(,)?)) => {
        match $basis.side() {
            2 => $crate::dg::tensor::$kernel::<$($generic,)* 2>($($argument),*),
            3 => $crate::dg::tensor::$kernel::<$($generic,)* 3>($($argument),*),
            4 => $crate::dg::tensor::$kernel::<$($generic,)* 4>($($argument),*),
            _ => $crate::dg::tensor::$kernel::<$($generic,)* 5>($($argument),*),
        }
    };
}
pub(super) use for_degree;

/// The nodes of line `line` along `axis`. Lines are numbered like the nodes of the faces they end on.
#[inline(always)]
fn line_nodes<const N: usize>(axis: usize, line: usize) -> [usize; N] {
    let (first, stride) = match axis {
        0 => (face_point(0, line, N), 1),
        1 => (face_point(2, line, N), N),
        _ => (face_point(4, line, N), N * N),
    };
    array!(i in N => first + i * stride, 0)
}

/// The product with a matrix for which A[i][j] = −A[N−1−i][N−1−j]. Splitting the values into their
/// even and odd parts halves the multiplications.
struct Antisymmetric<V, const N: usize> {
    even: [[V; 3]; 3],
    odd: [[V; 3]; 3],
}

impl<V: Lanes, const N: usize> Antisymmetric<V, N> {
    #[inline(always)]
    fn new(matrix: &Matrix) -> Self {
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
    fn apply(&self, x: [V; N]) -> [V; N] {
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
            (y[i], y[N - 1 - i]) = if 2 * i + 1 == N { (odd, odd) } else { (odd + even, odd - even) };
        }
        y
    }
}

/// Writes the derivatives of `values` by each reference coordinate, cell by cell.
pub(super) fn differentiate<V: Lanes, P: Packed<V>, const D: usize, const N: usize>(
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
                    let nodes = line_nodes::<N>(axis, line);
                    assert!(nodes[N - 1] < count);
                    for field in 0..P::FIELDS {
                        let result = matrix.apply(array!(i in N => values[nodes[i]].fields()[field]));
                        for i in 0..N {
                            slopes[nodes[i]][axis].fields_mut()[field] = result[i];
                        }
                    }
                }
            }
        }
    })
}

/// Adds to the slopes the liftings of the jumps on all faces, which makes them BR2's gradient.
pub(super) fn lift_jumps<V: Lanes, P: Packed<V>, const D: usize, const N: usize>(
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
                    let low = &jumps[2 * axis * lines + line];
                    let high = &jumps[(2 * axis + 1) * lines + line];
                    let nodes = line_nodes::<N>(axis, line);
                    assert!(nodes[N - 1] < count);
                    for field in 0..P::FIELDS {
                        let low = low.fields()[field];
                        let high = high.fields()[field];
                        for i in 0..N {
                            let slope = &mut slopes[nodes[i]][axis].fields_mut()[field];
                            *slope = high.mul_add(lift[N - 1 - i], low.mul_add(-lift[i], *slope));
                        }
                    }
                }
            }
        }
    })
}

/// Adds each node's `scale` times the weak divergence of the fluxes.
pub(super) fn add_divergence<V: Lanes, const S: usize, const D: usize, const N: usize>(
    basis: &Basis,
    fluxes: &[[Conserved<V, S, D>; D]],
    scales: &[V],
    out: &mut [Node<V, S, D>],
) {
    vectorized!(V, {
        let matrix = Antisymmetric::<V, N>::new(&basis.weak_derivative);
        let count = N.pow(D as u32);
        for ((out, fluxes), scales) in
            out.chunks_exact_mut(count).zip(fluxes.chunks_exact(count)).zip(scales.chunks_exact(count))
        {
            for axis in 0..D {
                for line in 0..count / N {
                    let nodes = line_nodes::<N>(axis, line);
                    assert!(nodes[N - 1] < count);
                    let scales = array!(i in N => scales[nodes[i]]);
                    for field in 0..Conserved::<V, S, D>::FIELDS {
                        let result = matrix.apply(array!(i in N => fluxes[nodes[i]][axis].fields()[field]));
                        for i in 0..N {
                            let value = &mut out[nodes[i]].state.fields_mut()[field];
                            *value = result[i].mul_add(scales[i], *value);
                        }
                    }
                }
            }
        }
    })
}

/// What [`subtract_face_fluxes`] reads. All but `all_shares` cover the batches at hand.
pub(super) struct FaceFluxes<'a, V: Lanes, const S: usize, const D: usize> {
    pub all_shares: &'a [Conserved<V, S, D>],
    pub own_shares: &'a [Conserved<V, S, D>],
    pub faces: &'a [Face<V>],
    pub face_nodes: &'a [FaceNode<V, D>],
    pub metrics: &'a [Metric<V, D>],
    pub blends: &'a [Blend<V, D>],
    /// Whether the side that does not own a face can have a share in its flux.
    pub two_sided: bool,
}

/// Subtracts `dt` times the lifted flux out of each face. In a blended cell, part of that flux goes
/// to the subcell at the face alone.
pub(super) fn subtract_face_fluxes<V: Lanes, const S: usize, const D: usize, const N: usize>(
    basis: &Basis,
    from: &FaceFluxes<'_, V, S, D>,
    dt: f64,
    out: &mut [Node<V, S, D>],
) {
    vectorized!(V, {
        let count = N.pow(D as u32);
        let lines = N.pow(D as u32 - 1);
        let exact = array!(i in N => V::splat(-dt * basis.lift[i]));
        let lumped = array!(i in N => V::splat(if i == 0 { -dt / basis.weights[0] } else { 0.0 }));
        for (batch, out) in out.chunks_exact_mut(count).enumerate() {
            let metrics = &from.metrics[batch * count..][..count];
            let faces = &from.faces[batch * 2 * D..][..2 * D];
            let shares = &from.own_shares[batch * 2 * D * lines..][..2 * D * lines];
            let face_nodes = &from.face_nodes[batch * 2 * D * lines..][..2 * D * lines];
            let lift =
                array!(i in N => (lumped[i] - exact[i]).mul_add(from.blends[batch].subcells, exact[i]));
            for axis in 0..D {
                for line in 0..lines {
                    let mut outward = [Conserved::<V, S, D>::zeroed(); 2];
                    for end in 0..2 {
                        let face = &faces[2 * axis + end];
                        let index = (2 * axis + end) * lines + line;
                        let slots = &face_nodes[index].other_share;
                        let flux = &mut outward[end];
                        if face.aligned {
                            *flux = from.all_shares[slots[0] as usize / V::WIDTH];
                        } else if from.two_sided || !face.owned.all() {
                            flux.gather(from.all_shares, slots);
                        }
                        for (other, own) in flux.fields_mut().iter_mut().zip(shares[index].fields()) {
                            *other = *own - *other;
                        }
                    }
                    let nodes = line_nodes::<N>(axis, line);
                    assert!(nodes[N - 1] < count);
                    for i in 0..N {
                        let scale = metrics[nodes[i]].inverse_jacobian;
                        let low = lift[i] * scale;
                        let high = lift[N - 1 - i] * scale;
                        for (field, value) in out[nodes[i]].state.fields_mut().iter_mut().enumerate() {
                            *value = outward[1].fields()[field]
                                .mul_add(high, outward[0].fields()[field].mul_add(low, *value));
                        }
                    }
                }
            }
        }
    })
}

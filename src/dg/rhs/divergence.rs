//! The weak divergence of the fluxes within a cell, with `N` nodes on a line.

use crate::dg::layout::Block;
use crate::dg::reference::{Antisymmetric, line_nodes};
use crate::dg::stabilization::Blend;
use crate::physics::state::Conserved;
use crate::simd::{Lanes, Packed, array, vectorized};

/// Adds `factor` times the divergence, less the part that the subcells take over.
pub(super) fn add_divergence<V: Lanes, const S: usize, const D: usize, const N: usize>(
    block: &Block<'_, V, S, D>,
    fluxes: &[[Conserved<V, S, D>; D]],
    blends: &[Blend<V>],
    factor: f64,
    out: &mut [Conserved<V, S, D>],
) {
    vectorized!(V, {
        let matrix = Antisymmetric::<V, N>::new(&block.layout.basis.weak_derivative);
        let count = N.pow(D as u32);
        for (pack, (out, blend)) in out.chunks_exact_mut(count).zip(blends).enumerate() {
            let fluxes = &fluxes[pack * count..][..count];
            let metrics = &block.metrics[pack * count..][..count];
            let factor = blend.subcells.mul_add(V::splat(-factor), V::splat(factor));
            for axis in 0..D {
                for line in 0..count / N {
                    let nodes = line_nodes::<N>(axis, line);
                    assert!(nodes[N - 1] < count);
                    let scales = array!(i in N => metrics[nodes[i]].inverse_jacobian * factor);
                    add_line(&matrix, axis, nodes, scales, fluxes, out);
                }
            }
        }
    })
}

#[inline(always)]
fn add_line<V: Lanes, const S: usize, const D: usize, const N: usize>(
    matrix: &Antisymmetric<V, N>,
    axis: usize,
    nodes: [usize; N],
    scales: [V; N],
    fluxes: &[[Conserved<V, S, D>; D]],
    out: &mut [Conserved<V, S, D>],
) {
    for field in 0..Conserved::<V, S, D>::FIELDS {
        let result = matrix.apply(array!(i in N => fluxes[nodes[i]][axis].fields()[field]));
        for i in 0..N {
            let value = &mut out[nodes[i]].fields_mut()[field];
            *value = result[i].mul_add(scales[i], *value);
        }
    }
}

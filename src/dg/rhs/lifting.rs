//! Spreads the flux through each face over the nodes of its cell, with `N` nodes on a line.

use crate::dg::layout::{Face, FaceSlots, Layout, Metric};
use crate::dg::reference::line_nodes;
use crate::dg::stabilization::Blend;
use crate::physics::state::{Conserved, Node};
use crate::simd::{Lanes, Mask, Packed, array, vectorized};

pub(super) struct FaceFluxes<'a, V: Lanes, const S: usize, const D: usize> {
    pub layout: &'a Layout<V, D>,
    /// Of the whole rank, and its halo.
    pub shares: &'a [Conserved<V, S, D>],
    /// Whether the side that does not own a face can have a share in its flux.
    pub two_sided: bool,
}

impl<V: Lanes, const S: usize, const D: usize> FaceFluxes<'_, V, S, D> {
    /// The flux out of a face node: its `own` share less the other side's.
    #[inline(always)]
    fn outward(&self, face: &Face<V>, at: &FaceSlots, own: &Conserved<V, S, D>) -> Conserved<V, S, D> {
        let mut flux = Conserved::zeroed();
        if face.aligned {
            flux = self.shares[at.other_share[0] as usize / V::WIDTH];
        } else if self.two_sided || !face.owned.all() {
            flux.gather(self.shares, &at.other_share);
        }
        for (other, own) in flux.fields_mut().iter_mut().zip(own.fields()) {
            *other = *own - *other;
        }
        flux
    }
}

/// Subtracts `factor` times the lifted flux out of each face, in the packs from `first` on. In a blended
/// cell, part of that flux goes to the subcell at the face alone.
pub(super) fn subtract_face_fluxes<V: Lanes, const S: usize, const D: usize, const N: usize>(
    from: &FaceFluxes<'_, V, S, D>,
    first: usize,
    blends: &[Blend<V>],
    factor: f64,
    out: &mut [Node<V, S, D>],
) {
    vectorized!(V, {
        let layout = from.layout;
        let count = N.pow(D as u32);
        let lines = count / N;
        let exact = array!(i in N => V::splat(-factor * layout.basis.lift[i]));
        let lumped = array!(i in N => V::splat(if i == 0 { -factor / layout.basis.weights[0] } else { 0.0 }));
        for ((out, blend), pack) in out.chunks_exact_mut(count).zip(blends).zip(first..) {
            let metrics = &layout.metrics(pack)[..count];
            let faces = &layout.faces[pack * 2 * D..][..2 * D];
            let shares = &from.shares[pack * 2 * D * lines..][..2 * D * lines];
            let slots = &layout.face_slots[pack * 2 * D * lines..][..2 * D * lines];
            let lift = array!(i in N => (lumped[i] - exact[i]).mul_add(blend.subcells, exact[i]));
            for axis in 0..D {
                for line in 0..lines {
                    let low = 2 * axis * lines + line;
                    let high = low + lines;
                    let ends = [
                        &from.outward(&faces[2 * axis], &slots[low], &shares[low]),
                        &from.outward(&faces[2 * axis + 1], &slots[high], &shares[high]),
                    ];
                    lift_line(&lift, line_nodes(axis, line), ends, metrics, out);
                }
            }
        }
    })
}

#[inline(always)]
fn lift_line<V: Lanes, const S: usize, const D: usize, const N: usize>(
    lift: &[V; N],
    nodes: [usize; N],
    [low, high]: [&Conserved<V, S, D>; 2],
    metrics: &[Metric<V, D>],
    out: &mut [Node<V, S, D>],
) {
    assert!(nodes[N - 1] < out.len());
    for i in 0..N {
        let scale = metrics[nodes[i]].inverse_jacobian;
        let of_low = lift[i] * scale;
        let of_high = lift[N - 1 - i] * scale;
        for (field, value) in out[nodes[i]].state.fields_mut().iter_mut().enumerate() {
            *value = high.fields()[field].mul_add(of_high, low.fields()[field].mul_add(of_low, *value));
        }
    }
}

/// Subtracts `factor` times all that flows out of the cells of the packs from `first` on.
pub(super) fn subtract_outflow<V: Lanes, const S: usize, const D: usize>(
    from: &FaceFluxes<'_, V, S, D>,
    first: usize,
    factor: f64,
    totals: &mut [Conserved<V, S, D>],
) {
    vectorized!(V, {
        let layout = from.layout;
        let count = layout.shape.nodes_per_face;
        for (total, pack) in totals.iter_mut().zip(first..) {
            let mut outflow = Conserved::zeroed();
            for n in pack * 2 * D * count..(pack + 1) * 2 * D * count {
                let flux = from.outward(&layout.faces[n / count], &layout.face_slots[n], &from.shares[n]);
                outflow.add_scaled(layout.radii.face_weights[n], &flux);
            }
            total.add_scaled(V::splat(-factor), &outflow);
        }
    })
}

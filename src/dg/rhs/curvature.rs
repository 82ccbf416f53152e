//! The terms of a mesh with a radius r, which is its last axis.
//!
//! The divergence is the planar one plus α G/r, where G is the radial flux less the hoop stress. On the axis that is
//! α ∂G/∂r. A constant in each cell then makes its totals change by exactly what crosses its faces.

use super::evaluation::Inputs;
use super::gradients::Gradients;
use crate::dg::layout::{Block, Layout, Metric};
use crate::mesh::grid_position;
use crate::physics::state::Conserved;
use crate::simd::{Lanes, Mask, Packed, array, dot, vectorized};

/// ∂r/∂ξ for each reference coordinate, over the Jacobian.
#[inline(always)]
fn outwards<V: Lanes, const D: usize>(metric: &Metric<V, D>) -> [V; D] {
    array!(axis in D => match D {
        1 => V::splat(1.0),
        _ => metric.directions[D - 1 - axis][0] * metric.inverse_jacobian * if axis == 0 { -1.0 } else { 1.0 },
    })
}

/// Sets v_r/r at each node, once the slopes are known.
pub(super) fn set_spreading<V: Lanes, const S: usize, const D: usize>(
    block: &Block<'_, V, S, D>,
    gradients: &mut Gradients<V, S, D>,
) {
    vectorized!(V, {
        for (n, &inverse) in block.inverse_radii.iter().enumerate() {
            let axes = block.metrics[n].axes();
            let slope = dot(
                &array!(r in D => gradients.slopes[n][r].velocity[D - 1]),
                &array!(r in D => axes[r][D - 1]),
            );
            let spreading =
                V::select(inverse.above(0.0), gradients.primitives[n].velocity[D - 1] * inverse, slope);
            gradients.spreading[n] = spreading * block.layout.radii.power;
        }
    })
}

/// Replaces the first flux of each node by G.
#[inline(always)]
fn set_radial_fluxes<V: Lanes, const S: usize, const D: usize>(
    inputs: &Inputs<'_, V, S, D>,
    gradients: Option<&Gradients<V, S, D>>,
    fluxes: &mut [[Conserved<V, S, D>; D]],
) {
    let block = inputs.block;
    for (n, (metric, fluxes)) in block.metrics.iter().zip(fluxes).enumerate() {
        let mut radial = Conserved::<V, S, D>::zeroed();
        for (weight, flux) in outwards(metric).into_iter().zip(fluxes.iter()) {
            radial.add_scaled(weight, flux);
        }
        if inputs.evaluation.terms.convection {
            radial.momentum[D - 1] -= block.nodes[n].pressure;
        }
        if let Some(gradients) = gradients {
            let axes = metric.axes();
            let spreading = gradients.spreading[n];
            let mut dilatation = spreading;
            for r in 0..D {
                dilatation += dot(&gradients.slopes[n][r].velocity, &axes[r]);
            }
            let strain = spreading * (2.0 / block.layout.radii.power) - dilatation * (2.0 / 3.0);
            radial.momentum[D - 1] += inputs.kept[n].transport.viscosity * strain;
        }
        // On the axis G is zero. The small value that the polynomials give would make sound grow at the centre of a sphere.
        radial.scale(V::splat(1.0).only(block.inverse_radii[n].above(0.0)));
        fluxes[0] = radial;
    }
}

/// Adds −`factor` α G/r. The `fluxes` are used up.
pub(super) fn add_radial_terms<V: Lanes, const S: usize, const D: usize>(
    inputs: &Inputs<'_, V, S, D>,
    gradients: Option<&Gradients<V, S, D>>,
    fluxes: &mut [[Conserved<V, S, D>; D]],
    out: &mut [Conserved<V, S, D>],
) {
    vectorized!(V, {
        let block = inputs.block;
        let factor = -inputs.evaluation.factor * block.layout.radii.power;
        set_radial_fluxes(inputs, gradients, fluxes);
        for (n, (out, &inverse)) in out.iter_mut().zip(block.inverse_radii).enumerate() {
            out.add_scaled(inverse * factor, &fluxes[n][0]);
            if !inverse.above(0.0).all() {
                add_radial_slope(block, n, V::splat(factor).only(!inverse.above(0.0)), fluxes, out);
            }
        }
    })
}

/// Adds `factor` ∂G/∂r at node `n`. G vanishes along the axis, so any line that leaves the axis gives its slope.
#[inline(always)]
fn add_radial_slope<V: Lanes, const S: usize, const D: usize>(
    block: &Block<'_, V, S, D>,
    n: usize,
    factor: V,
    fluxes: &[[Conserved<V, S, D>; D]],
    out: &mut Conserved<V, S, D>,
) {
    let Layout { basis, shape, .. } = block.layout;
    let outwards = outwards(&block.metrics[n]);
    let scale = factor * block.metrics[n].inverse_jacobian / dot(&outwards, &outwards);
    for axis in 0..D {
        let own = grid_position(n % shape.nodes_per_cell, shape.side)[axis];
        let stride = shape.side.pow(axis as u32);
        for other in 0..shape.side {
            out.add_scaled(
                scale * outwards[axis] * basis.derivative[own][other],
                &fluxes[n + other * stride - own * stride][0],
            );
        }
    }
}

/// The totals of one pack's cells, and their volumes.
#[inline(always)]
fn integrate<V: Lanes, const S: usize, const D: usize>(
    metrics: &[Metric<V, D>],
    states: &[impl AsRef<Conserved<V, S, D>>],
) -> (Conserved<V, S, D>, V) {
    let mut total = Conserved::zeroed();
    let mut volume = V::zero();
    for (state, metric) in states.iter().zip(metrics) {
        total.add_scaled(metric.weight, state.as_ref());
        volume += metric.weight;
    }
    (total, volume)
}

/// The totals of each pack's cells.
pub(super) fn write_totals<V: Lanes, const S: usize, const D: usize>(
    layout: &Layout<V, D>,
    first: usize,
    states: &[impl AsRef<Conserved<V, S, D>>],
    totals: &mut [Conserved<V, S, D>],
) {
    vectorized!(V, {
        for ((states, total), pack) in
            states.chunks_exact(layout.shape.nodes_per_cell).zip(totals).zip(first..)
        {
            *total = integrate(layout.metrics(pack), states).0;
        }
    })
}

/// Shifts each cell to its `totals`. Radial momentum is not conserved, and stays.
pub(super) fn restore_totals<V: Lanes, const S: usize, const D: usize>(
    layout: &Layout<V, D>,
    first: usize,
    states: &mut [impl AsRef<Conserved<V, S, D>> + AsMut<Conserved<V, S, D>>],
    totals: &[Conserved<V, S, D>],
) {
    vectorized!(V, {
        for ((states, total), pack) in
            states.chunks_exact_mut(layout.shape.nodes_per_cell).zip(totals).zip(first..)
        {
            let (present, volume) = integrate(layout.metrics(pack), states);
            let mut missing = *total;
            missing.add_scaled(V::splat(-1.0), &present);
            missing.momentum[D - 1] = V::zero();
            for state in states {
                state.as_mut().add_scaled(volume.recip(), &missing);
            }
        }
    })
}

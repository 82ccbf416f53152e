//! The fluxes at the nodes of a cell.

use super::evaluation::Inputs;
use super::gradients::Gradients;
use crate::dg::layout::Metric;
use crate::physics::convection::convective_flux;
use crate::physics::diffusion::diffusive_flux;
use crate::physics::state::Conserved;
use crate::simd::{Lanes, Packed, vectorized};

/// Writes the flux along J∇ξ_r, for each reference coordinate. With `gradients` it includes diffusion.
pub(super) fn volume_fluxes<V: Lanes, const S: usize, const D: usize>(
    inputs: &Inputs<'_, V, S, D>,
    gradients: Option<&Gradients<V, S, D>>,
    fluxes: &mut [[Conserved<V, S, D>; D]],
) {
    vectorized!(V, {
        let block = inputs.block;
        let convection = inputs.evaluation.terms.convection;
        for (n, ((node, metric), fluxes)) in block.nodes.iter().zip(block.metrics).zip(fluxes).enumerate() {
            for (axis, flux) in fluxes.iter_mut().enumerate() {
                let direction = metric.direction(axis);
                match convection {
                    true => convective_flux(node, &direction, flux),
                    false => *flux = Conserved::zeroed(),
                }
                if let Some(gradients) = gradients {
                    add_diffusion(inputs, gradients, n, metric, &direction, flux);
                }
            }
        }
    })
}

#[inline(always)]
fn add_diffusion<V: Lanes, const S: usize, const D: usize>(
    inputs: &Inputs<'_, V, S, D>,
    gradients: &Gradients<V, S, D>,
    node: usize,
    metric: &Metric<V, D>,
    direction: &[V; D],
    flux: &mut Conserved<V, S, D>,
) {
    let own = &gradients.primitives[node];
    let slopes = gradients.slopes[node].each_ref();
    let diffusive = diffusive_flux(
        inputs.medium(node, gradients.spreading[node]),
        own,
        slopes,
        &metric.axes(),
        direction,
    );
    diffusive.add_to(flux, V::splat(1.0), &own.velocity, own.temperature, &gradients.energies[node]);
}

//! The work at each node of a cell: fluxes, the Runge-Kutta combination and the step limit.

use super::Report;
use super::sensor::Blend;
use super::sweeps::{Block, Scheme, Viscous};
use crate::physics::convection::convective_flux;
use crate::physics::diffusion::diffusive_flux;
use crate::physics::state::{Conserved, Node};
use crate::simd::{Lanes, Packed, array, dot, vectorized};

/// Below this c h/ν, viscosity damps grid-scale sound faster than SSP-RK2 amplifies it.
const DAMPED_REYNOLDS: f64 = 1000.0;

#[inline(always)]
pub(super) fn largest<V: Lanes>(values: V) -> f64 {
    values.lanes().iter().fold(f64::MIN, |most, &value| if value > most { value } else { most })
}

impl<V: Lanes, const S: usize, const D: usize> Scheme<V, S, D> {
    /// Writes the flux along J∇ξ_r, for each reference coordinate.
    pub(super) fn volume_fluxes(
        &self,
        block: &Block<'_, V, S, D>,
        viscous: Option<&Viscous<V, S, D>>,
        fluxes: &mut [[Conserved<V, S, D>; D]],
    ) {
        vectorized!(V, {
            for (n, ((node, metric), fluxes)) in block.input.iter().zip(block.metrics).zip(fluxes).enumerate()
            {
                for (axis, flux) in fluxes.iter_mut().enumerate() {
                    let direction = metric.direction(axis);
                    convective_flux(node, &direction, flux);
                    if let Some(viscous) = viscous {
                        let own = &viscous.primitives[n];
                        let transport = &viscous.transport[n];
                        let diffusive = diffusive_flux(
                            own,
                            transport,
                            &self.gas.weights,
                            viscous.slopes[n].each_ref(),
                            &metric.axes(),
                            &direction,
                        );
                        diffusive.add_to(
                            flux,
                            V::splat(1.0),
                            &own.velocity,
                            own.temperature,
                            &transport.energies,
                        );
                    }
                }
            }
        })
    }

    /// Starts the stage's result from the earlier states and the source, and writes the factor of each
    /// node's DG divergence.
    pub(super) fn combine_stages(
        &self,
        block: &Block<'_, V, S, D>,
        blends: &[Blend<V, D>],
        scales: &mut [V],
        out: &mut [Node<V, S, D>],
    ) {
        vectorized!(V, {
            let count = self.layout.shape.nodes_per_cell;
            let stage = block.stage;
            let weight = V::splat(stage.blend);
            let dt = V::splat(stage.blend * stage.dt);
            if stage.index == 0 {
                for (out, node) in out.iter_mut().zip(block.input) {
                    out.state = node.state;
                    out.temperature = node.temperature;
                }
            } else {
                for ((out, node), start) in out.iter_mut().zip(block.input).zip(block.start) {
                    // In this form the weights sum to exactly one.
                    for ((out, own), start) in
                        out.state.fields_mut().iter_mut().zip(node.state.fields()).zip(start.state.fields())
                    {
                        *out = (*own - *start).mul_add(weight, *start);
                    }
                    out.temperature = node.temperature;
                }
            }
            for (out, source) in
                out.iter_mut().zip(self.sources.get(block.first * count..).unwrap_or_default())
            {
                out.state.add_scaled(dt, source);
            }
            for (batch, blend) in blends.iter().enumerate() {
                let factor = blend.subcells.mul_add(-dt, dt);
                for (scale, metric) in
                    scales[batch * count..][..count].iter_mut().zip(&block.metrics[batch * count..])
                {
                    *scale = metric.inverse_jacobian * factor;
                }
            }
        })
    }

    /// The inverse of the largest stable step. Sound and the species are limited apart, since the
    /// fastest-diffusing species moves only with the flow.
    pub(super) fn step_rate(
        &self,
        block: &Block<'_, V, S, D>,
        viscous: Option<&Viscous<V, S, D>>,
        blends: &[Blend<V, D>],
    ) -> f64 {
        vectorized!(V, {
            let limit = self.step_limit;
            let count = self.layout.shape.nodes_per_cell;
            let mut rate = V::zero();
            for (batch, blend) in blends.iter().enumerate() {
                let [undamped, damped] = array!(i in 2 => {
                    let smooth = [limit.convective, limit.convective_if_damped][i];
                    (blend.subcells + blend.damping).mul_add(V::splat((limit.convective_in_subcells - smooth).max(0.0)), V::splat(smooth))
                });
                for n in batch * count..(batch + 1) * count {
                    let node = &block.input[n];
                    let metric = &block.metrics[n];
                    let mut flow = V::zero();
                    for axis in 0..D {
                        flow += dot(&node.state.momentum, &metric.direction(axis)).abs();
                    }
                    let flow = flow * (node.volume * metric.inverse_jacobian * 0.5);
                    let sound = node.sound_speed.mul_add(metric.inverse_size, flow);
                    let Some(viscous) = viscous else {
                        rate = rate.max(sound * undamped);
                        continue;
                    };
                    let transport = &viscous.transport[n];
                    let per_mass = node.volume * metric.inverse_size_squared;
                    // λ/(ρ cv) = λ T (γ − 1)/p, with γ = ρc²/p.
                    let stiffness =
                        (node.density * node.sound_speed).mul_add(node.sound_speed, -node.pressure);
                    let heat = transport.conductivity * node.temperature * stiffness
                        / (node.pressure * node.pressure);
                    let momentum = transport.viscosity * per_mass;
                    let acoustic = (momentum * (4.0 / 3.0)).max(heat * metric.inverse_size_squared);
                    let mut species = transport.rho_d[0];
                    for value in &transport.rho_d[1..] {
                        species = species.max(*value);
                    }
                    let convective = V::select((momentum * DAMPED_REYNOLDS).exceeds(sound), damped, undamped);
                    let of_sound = sound.mul_add(convective, acoustic * limit.diffusive);
                    rate = rate
                        .max(of_sound)
                        .max(flow.mul_add(convective, species * per_mass * limit.diffusive));
                }
            }
            largest(rate)
        })
    }
}

/// Raises `peaks`, if there are any, to the nodes' pressures, and reports the extremes.
pub(super) fn track_pressure<V: Lanes, const S: usize, const D: usize>(
    nodes: &[Node<V, S, D>],
    peaks: &mut [V],
) -> Report {
    vectorized!(V, {
        let mut low = V::splat(f64::MAX);
        let mut high = V::zero();
        for node in nodes {
            low = low.min(node.pressure);
            high = high.max(node.pressure);
        }
        for (peak, node) in peaks.iter_mut().zip(nodes) {
            *peak = peak.max(node.pressure);
        }
        Report { pressures: [-largest(-low), largest(high)], ..Report::EMPTY }
    })
}

//! Viscous stress, heat conduction and mixture-averaged diffusion.

use mech_codegen::GAS_CONSTANT;

use super::state::{Conserved, Node};
use crate::gas::Transport;
use crate::simd::{Lanes, array, dot, packed, sum};

packed! {
    /// The variables whose gradients drive diffusion, or a derivative of them.
    struct Primitive<S, D> {
        velocity: [V; D],
        temperature: V,
        /// Y_i/W_i = C_i/ρ.
        moles: [V; S],
    }
}

impl<V: Lanes, const S: usize, const D: usize> Primitive<V, S, D> {
    #[inline(always)]
    pub fn set(&mut self, node: &Node<V, S, D>) {
        self.velocity = node.velocity();
        self.temperature = node.temperature;
        for i in 0..S {
            self.moles[i] = node.state.species[i] * node.volume;
        }
    }
}

packed! {
    /// The diffusive fluxes through a surface, before they are combined into a flux of energy.
    struct DiffusiveFlux<S, D> {
        /// τ·direction.
        traction: [V; D],
        /// −λ ∇T·direction.
        heat: V,
        /// j_i·direction/W_i.
        species: [V; S],
    }
}

/// Fluxes along `direction`, which need not be of unit length. `slopes[r]` is the derivative by the
/// r-th coordinate of some system whose gradient is `axes[r]`.
///
/// j_i = −ρD_i ∇Y_i − Y_i Σ_k (−ρD_k ∇Y_k): the correction keeps diffusion from moving net mass.
#[inline(always)]
pub(crate) fn diffusive_flux<V: Lanes, const S: usize, const D: usize>(
    at: &Primitive<V, S, D>,
    transport: &Transport<V, S>,
    weights: &[V; S],
    slopes: [&Primitive<V, S, D>; D],
    axes: &[[V; D]; D],
    direction: &[V; D],
) -> DiffusiveFlux<V, S, D> {
    let along = array!(r in D => dot(&axes[r], direction));
    let uncorrected =
        array!(i in S => transport.rho_d[i] * dot(&along, &array!(r in D => slopes[r].moles[i])));
    let net_mass = dot(&uncorrected, weights);

    // τ·n = μ ((n·∇)v + ∇(v·n) − (2/3)(∇·v) n), with n held constant.
    let normal_slopes = array!(r in D => dot(&slopes[r].velocity, direction));
    let dilatation = sum(&array!(r in D => dot(&slopes[r].velocity, &axes[r]))) * (-2.0 / 3.0);
    let strain = array!(k in D => {
        let directional = dot(&along, &array!(r in D => slopes[r].velocity[k]));
        dilatation.mul_add(direction[k], directional + dot(&normal_slopes, &array!(r in D => axes[r][k])))
    });
    DiffusiveFlux {
        traction: array!(k in D => transport.viscosity * strain[k]),
        heat: -(transport.conductivity * dot(&along, &array!(r in D => slopes[r].temperature))),
        species: array!(i in S => at.moles[i].mul_add(net_mass, -uncorrected[i])),
    }
}

impl<V: Lanes, const S: usize, const D: usize> DiffusiveFlux<V, S, D> {
    /// Adds `share` of these fluxes to `flux`. The energy flux is q + Σ h_i j_i − v·τ.
    #[inline(always)]
    pub fn add_to(
        &self,
        flux: &mut Conserved<V, S, D>,
        share: V,
        velocity: &[V; D],
        t: V,
        energies: &[V; S],
    ) {
        let enthalpy = sum(&self.species).mul_add(t, dot(&self.species, energies)) * GAS_CONSTANT;
        flux.energy = (self.heat + enthalpy - dot(velocity, &self.traction)).mul_add(share, flux.energy);
        for k in 0..D {
            flux.momentum[k] = self.traction[k].mul_add(-share, flux.momentum[k]);
        }
        for i in 0..S {
            flux.species[i] = self.species[i].mul_add(share, flux.species[i]);
        }
    }
}

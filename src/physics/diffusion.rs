//! Viscous stress, heat conduction and diffusion.

use mech_codegen::GAS_CONSTANT;

use super::species_flux::{DiffusionLaw, Diffusivities};
use super::state::{Conserved, Node};
use crate::gas::Transport;
use crate::simd::{Lanes, array, dot, packed, sum};

packed! {
    /// The variables whose gradients drive diffusion, or a derivative of them.
    struct Primitive<S, D> {
        velocity: [V; D],
        temperature: V,
        /// The moles of each species in a unit of mass, Y_i/W_i = C_i/ρ.
        moles: [V; S],
    }
}

impl<V: Lanes, const S: usize, const D: usize> Primitive<V, S, D> {
    #[inline(always)]
    pub fn set(&mut self, node: &Node<V, S, D>) {
        self.velocity = node.velocity();
        self.temperature = node.temperature;
        for i in 0..S {
            self.moles[i] = node.state.species[i] * node.specific_volume;
        }
    }
}

packed! {
    /// The diffusive fluxes through a surface, before they are combined into a flux of energy.
    struct DiffusiveFlux<S, D> {
        /// The viscous traction τ·n.
        traction: [V; D],
        /// The conductive heat flux −λ ∇T·n.
        heat: V,
        /// The molar flux of each species, j_i·n/W_i.
        species: [V; S],
    }
}

/// How the gas at a point diffuses.
#[derive(Clone, Copy)]
pub(crate) struct Medium<'a, V, const S: usize> {
    pub law: DiffusionLaw,
    pub transport: &'a Transport<V, S>,
    /// The factors of thermal diffusion, if there is any.
    pub soret: Option<&'a [V; S]>,
    pub molar_masses: &'a [V; S],
    /// The term α v_r/r of ∇·v on a mesh with a radius, and else zero.
    pub radial_dilatation: V,
}

/// Newton's stress, Fourier's law and the law of diffusion along the `direction` n, which need not be of unit length.
/// The gradients follow from the chain rule ∇q = Σ_r (∂q/∂ξ_r) ∇ξ_r, where `slopes[r]` is ∂q/∂ξ_r and `axes[r]` is
/// ∇ξ_r.
#[inline(always)]
pub(crate) fn diffusive_flux<V: Lanes, const S: usize, const D: usize>(
    Medium { law, transport, soret, molar_masses, radial_dilatation }: Medium<'_, V, S>,
    at: &Primitive<V, S, D>,
    slopes: [&Primitive<V, S, D>; D],
    axes: &[[V; D]; D],
    direction: &[V; D],
) -> DiffusiveFlux<V, S, D> {
    let along = array!(r in D => dot(&axes[r], direction));
    let mut species = array!(i in S => dot(&along, &array!(r in D => slopes[r].moles[i])));
    let heating = dot(&along, &array!(r in D => slopes[r].temperature));
    let mut coefficients = Diffusivities { rho_d: &transport.rho_d[..], soret: None };
    if let Some(factors) = soret {
        coefficients.soret = Some((factors, heating / at.temperature));
    }
    law.molar_fluxes(&at.moles, coefficients, molar_masses, &mut species);

    // τ·n = μ ((n·∇)v + ∇(v·n) − (2/3)(∇·v) n), with n held constant.
    let normal_slopes = array!(r in D => dot(&slopes[r].velocity, direction));
    let dilatation =
        (sum(&array!(r in D => dot(&slopes[r].velocity, &axes[r]))) + radial_dilatation) * (-2.0 / 3.0);
    let strain = array!(k in D => {
        let directional = dot(&along, &array!(r in D => slopes[r].velocity[k]));
        dilatation.mul_add(direction[k], directional + dot(&normal_slopes, &array!(r in D => axes[r][k])))
    });
    DiffusiveFlux {
        traction: array!(k in D => transport.viscosity * strain[k]),
        heat: -(transport.conductivity * heating),
        species,
    }
}

impl<V: Lanes, const S: usize, const D: usize> DiffusiveFlux<V, S, D> {
    /// Adds `scale` times these fluxes to `flux`. The energy flux is q + Σ h_i j_i − v·τ, with the molar enthalpies h_i
    /// = u_i + R T from the temperature `t` and the `energies` u_i/R.
    #[inline(always)]
    pub fn add_to(
        &self,
        flux: &mut Conserved<V, S, D>,
        scale: V,
        velocity: &[V; D],
        t: V,
        energies: &[V; S],
    ) {
        let enthalpy = sum(&self.species).mul_add(t, dot(&self.species, energies)) * GAS_CONSTANT;
        flux.energy = (self.heat + enthalpy - dot(velocity, &self.traction)).mul_add(scale, flux.energy);
        for k in 0..D {
            flux.momentum[k] = self.traction[k].mul_add(-scale, flux.momentum[k]);
        }
        for i in 0..S {
            flux.species[i] = self.species[i].mul_add(scale, flux.species[i]);
        }
    }
}

/// A bound on ρ times the diffusivity of the fastest-decaying wave of composition.
///
/// Under the mole-fraction law those are the eigenvalues of ρD (I − X 1ᵀ). By Weyl's inequality the largest is at
/// most D_2 + (D_1 − D_2)(1 − X_1), with D_1 and D_2 the two largest. For two species that is the binary coefficient.
#[inline(always)]
pub(crate) fn fastest_mixing<V: Lanes, const S: usize>(
    law: DiffusionLaw,
    amounts: &[V; S],
    rho_d: &[V; S],
) -> V {
    let mut first = rho_d[0];
    let mut second = V::zero();
    let mut amount = amounts[0];
    for i in 1..S {
        amount = V::select(rho_d[i].exceeds(first), amounts[i], amount);
        second = second.max(first.min(rho_d[i]));
        first = first.max(rho_d[i]);
    }
    match law {
        DiffusionLaw::MixtureAveraged => {
            first - (first - second) * (amount / sum(amounts)).at_least(0.0).at_most(1.0)
        }
        DiffusionLaw::Paper | DiffusionLaw::Lewis => first,
    }
}

//! The laws by which species diffuse. They work on slices, so that they serve any number of species.

use mech_codegen::GAS_CONSTANT;

use crate::simd::Arithmetic;

/// How species diffuse. Every law is corrected so that it moves no net mass.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Diffusion {
    /// Mixture-averaged coefficients, on the gradients of the mole fractions.
    #[default]
    MixtureAveraged,
    /// The same coefficients on the gradients of the mass fractions, as Johnson and Kercher have it.
    Paper,
    /// ρD_i = λ/(cp Le_i) on the gradients of the mass fractions, with a Lewis number for each species.
    Lewis(Vec<f64>),
    /// The Stefan-Maxwell equations, with their own conductivity. Only steady flames take it.
    Multicomponent,
}

impl Diffusion {
    /// For multicomponent diffusion, the law that comes nearest.
    pub(crate) fn law(&self) -> DiffusionLaw {
        match self {
            Self::MixtureAveraged | Self::Multicomponent => DiffusionLaw::MixtureAveraged,
            Self::Paper => DiffusionLaw::Paper,
            Self::Lewis(_) => DiffusionLaw::Lewis,
        }
    }

    pub(crate) fn lewis_numbers(&self) -> Option<&[f64]> {
        if let Self::Lewis(numbers) = self { Some(numbers) } else { None }
    }

    /// Why thermal diffusion does not go with this law, if it does not.
    pub(crate) fn refuses_soret(&self) -> Option<&'static str> {
        (self.law() != DiffusionLaw::MixtureAveraged)
            .then_some("Soret diffusion needs the coefficients of kinetic theory, so it goes only with `mixture-averaged` or `multicomponent` diffusion")
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum DiffusionLaw {
    /// j_i = −ρ (W_i/W) D_i ∇X_i, which is the law that the mixture-averaged D_i belong with.
    MixtureAveraged,
    /// j_i = −ρ D_i ∇Y_i with the same D_i, as Johnson and Kercher have it. It mixes unlike gases too fast.
    Paper,
    /// j_i = −ρ D_i ∇Y_i, with the coefficients of [`set_lewis_diffusivities`].
    Lewis,
}

/// What the fluxes at a point depend on, besides the composition.
#[derive(Clone, Copy)]
pub(crate) struct Diffusivities<'a, N> {
    pub rho_d: &'a [N],
    /// With thermal diffusion: its factors α_i, and the slope of ln T.
    pub soret: Option<(&'a [N], N)>,
}

/// Sets ρD_i = λ/(cp Le_i), where `capacities` are the species' cp/R.
#[inline(always)]
pub(crate) fn set_lewis_diffusivities<N: Arithmetic>(
    conductivity: N,
    moles: &[N],
    capacities: &[N],
    numbers: &[f64],
    rho_d: &mut [N],
) {
    let mut cp = N::splat(0.0);
    for i in 0..rho_d.len() {
        cp = moles[i].mul_add(capacities[i], cp);
    }
    let thermal = conductivity / (cp * GAS_CONSTANT);
    for i in 0..rho_d.len() {
        rho_d[i] = thermal * numbers[i].recip();
    }
}

impl DiffusionLaw {
    /// Turns the slopes of m_i = Y_i/W_i along some direction into the molar fluxes j_i/W_i along it.
    #[inline(always)]
    pub fn molar_fluxes<N: Arithmetic>(
        self,
        moles: &[N],
        Diffusivities { rho_d, soret }: Diffusivities<'_, N>,
        molar_masses: &[N],
        slopes: &mut [N],
    ) {
        if self == Self::MixtureAveraged {
            // ∇X_i/W = ∇m_i − m_i ∇(Σm)/Σm.
            let dilution = total(slopes) * -total(moles).recip();
            for i in 0..slopes.len() {
                slopes[i] = moles[i].mul_add(dilution, slopes[i]);
            }
        }
        if let Some((factors, heating)) = soret {
            for i in 0..slopes.len() {
                slopes[i] = (moles[i] * factors[i]).mul_add(heating, slopes[i]);
            }
        }
        for i in 0..slopes.len() {
            slopes[i] = -(rho_d[i] * slopes[i]);
        }
        remove_net_mass(moles, molar_masses, slopes);
    }
}

/// Subtracts Y_i Σ_k j_k, so that diffusion moves no net mass. This is the correction velocity of Poinsot and Veynante.
#[inline(always)]
fn remove_net_mass<N: Arithmetic>(moles: &[N], molar_masses: &[N], fluxes: &mut [N]) {
    let mut chains = [N::splat(-0.0); 2];
    for i in 0..fluxes.len() {
        chains[i % 2] = fluxes[i].mul_add(molar_masses[i], chains[i % 2]);
    }
    let backflow = -(chains[0] + chains[1]);
    for i in 0..fluxes.len() {
        fluxes[i] = moles[i].mul_add(backflow, fluxes[i]);
    }
}

/// Sums the values in two chains, to halve the latency.
#[inline(always)]
fn total<N: Arithmetic>(values: &[N]) -> N {
    let mut chains = [N::splat(-0.0); 2];
    for i in 0..values.len() {
        chains[i % 2] = chains[i % 2] + values[i];
    }
    chains[0] + chains[1]
}

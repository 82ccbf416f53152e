//! The laws by which species diffuse. They work on slices, so that they serve any number of species.

use crate::simd::Arithmetic;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum DiffusionLaw {
    /// j_i = −ρ (W_i/W) D_i ∇X_i, which is the law that the mixture-averaged D_i belong with.
    MixtureAveraged,
    /// j_i = −ρ D_i ∇Y_i with the same D_i, as Johnson and Kercher have it. It mixes unlike gases too fast.
    Paper,
}

impl DiffusionLaw {
    pub const NAMED: [(&str, Self); 2] =
        [("mixture-averaged", Self::MixtureAveraged), ("paper", Self::Paper)];

    /// Turns the slopes of m_i = Y_i/W_i along some direction into the molar fluxes j_i/W_i along it.
    #[inline(always)]
    pub fn molar_fluxes<N: Arithmetic>(self, moles: &[N], rho_d: &[N], weights: &[N], slopes: &mut [N]) {
        if self == Self::MixtureAveraged {
            // ∇X_i/W = ∇m_i − m_i ∇(Σm)/Σm.
            let dilution = -(total(slopes) / total(moles));
            for i in 0..slopes.len() {
                slopes[i] = moles[i].mul_add(dilution, slopes[i]);
            }
        }
        for i in 0..slopes.len() {
            slopes[i] = -(rho_d[i] * slopes[i]);
        }
        remove_net_mass(moles, weights, slopes);
    }
}

/// Subtracts Y_i Σ_k j_k, so that diffusion moves no net mass.
#[inline(always)]
fn remove_net_mass<N: Arithmetic>(moles: &[N], weights: &[N], fluxes: &mut [N]) {
    let mut chains = [N::splat(-0.0); 2];
    for i in 0..fluxes.len() {
        chains[i % 2] = fluxes[i].mul_add(weights[i], chains[i % 2]);
    }
    let backflow = -(chains[0] + chains[1]);
    for i in 0..fluxes.len() {
        fluxes[i] = moles[i].mul_add(backflow, fluxes[i]);
    }
}

/// In two chains, to halve the latency.
#[inline(always)]
fn total<N: Arithmetic>(values: &[N]) -> N {
    let mut chains = [N::splat(-0.0); 2];
    for i in 0..values.len() {
        chains[i % 2] = chains[i % 2] + values[i];
    }
    chains[0] + chains[1]
}

//! Mixture-averaged transport: the viscosity of Wilke (1950), the conductivity of Mathur, the diffusion
//! coefficients of Kee, and the thermal diffusion of Chapman and Cowling. W is a molar mass.

use ignidg_input::constants::GAS_CONSTANT;

use super::number::Arithmetic;
use super::pair_sums::{MassKernel, MixingWork, Resistances, TRACE, pair_index};

/// The number of terms in the polynomial that thermal diffusion has for each pair of species.
pub(crate) const SORET_TERMS: usize = 11;

/// The numbers of basis pairs that [`MixingTables::evaluate`] is compiled for.
pub(crate) const BASIS_SIZES: [usize; 4] = [3, 4, 6, 12];

/// One species' fits in x = ln T − centre, and its mass factors.
#[derive(Clone, Copy, Debug)]
pub struct SpeciesFits {
    /// m = √(μ/√T) / W^¼.
    pub viscosity: [f64; 5],
    /// λ/√T.
    pub conductivity: [f64; 5],
    /// The molar mass W.
    pub weight: f64,
    /// W^¼.
    pub quarter_weight: f64,
}

/// Everything that the mixing rules need.
#[derive(Clone, Copy, Debug)]
pub struct MixingTables<'a> {
    pub ln_t_centre: f64,
    /// The fits are held constant outside this range of x, where they cannot be trusted.
    pub x_range: [f64; 2],
    pub species: &'a [SpeciesFits],
    /// The fits of p D/T^1.5 for a few basis pairs.
    pub diffusivities: &'a [[f64; 5]],
    /// T^1.5/(p D_ij) for i > j, row by row, as coefficients of the reciprocals of the basis pairs' fits. A
    /// lone species has its self-diffusion here.
    pub resistances: &'a [f64],
    pub mass_kernel: MassKernel<'a>,
}

impl MixingTables<'_> {
    /// Returns μ and λ, and writes ρD_i. `work` has an item for each species.
    #[inline(always)]
    pub fn evaluate<N: Arithmetic>(
        &self,
        t: N,
        ln_t: N,
        c: &[N],
        work: &mut [MixingWork<N>],
        rho_d: &mut [N],
    ) -> [N; 2] {
        let count = self.species.len();
        let c = &c[..count];
        let work = &mut work[..count];
        let rho_d = &mut rho_d[..count];
        let x = self.abscissa(ln_t);
        let root_t = t.sqrt();
        let viscosity = self.viscosity(x, c, work);
        let conductivity = self.conductivity(x, c);
        let scale = root_t * GAS_CONSTANT.recip();
        match self.diffusivities.len() {
            n if n == BASIS_SIZES[0] => self.diffusion::<N, { BASIS_SIZES[0] }>(x, scale, c, work, rho_d),
            n if n == BASIS_SIZES[1] => self.diffusion::<N, { BASIS_SIZES[1] }>(x, scale, c, work, rho_d),
            n if n == BASIS_SIZES[2] => self.diffusion::<N, { BASIS_SIZES[2] }>(x, scale, c, work, rho_d),
            _ => self.diffusion::<N, { BASIS_SIZES[3] }>(x, scale, c, work, rho_d),
        }
        [viscosity * root_t, conductivity * root_t]
    }

    /// The variable x of the fits, clamped to the range in which they can be trusted.
    #[inline(always)]
    pub(crate) fn abscissa<N: Arithmetic>(&self, ln_t: N) -> N {
        (ln_t - self.ln_t_centre).at_least(self.x_range[0]).at_most(self.x_range[1])
    }

    /// T^1.5/(p D_ij) of two different species.
    pub(crate) fn resistance(&self, i: usize, j: usize, x: f64) -> f64 {
        let coefficients = &self.resistances[pair_index(i.max(j), i.min(j)) * self.diffusivities.len()..];
        self.diffusivities.iter().zip(coefficients).map(|(fit, c)| c / x.polynomial(fit)).sum()
    }

    /// Writes the α_i of the thermal flux j_i = −ρD_i α_i Y_i ∇T/T, before the correction for its net mass.
    ///
    /// α_i = R Σ_j X_j s_ij (W_i b_j − W_j b_i). Here X_j b_j R √T is species j's part of the conductivity of a
    /// monatomic mixture, by Mason and Saxena, and `pairs` fit s_ij = (1.2 C*_ij − 1) T^1.5/(p D_ij (W_i + W_j))
    /// for i > j, row by row.
    #[inline(always)]
    pub fn soret_factors<N: Arithmetic>(
        &self,
        pairs: &[[f64; SORET_TERMS]],
        ln_t: N,
        c: &[N],
        work: &mut [MixingWork<N>],
        factors: &mut [N],
    ) {
        let count = self.species.len();
        let x = self.abscissa(ln_t);
        let work = &mut work[..count];
        self.viscosity(x, c, work);
        let mut later_rows = pairs;
        for i in 0..count {
            let SpeciesFits { weight, quarter_weight, .. } = self.species[i];
            let own = c[i].at_least(TRACE);
            let collisions = work[i].wilke_sum * (1.065 / (4.0 * quarter_weight)) - own * 0.065;
            // b over the total concentration, so that concentrations serve for the mole fractions.
            let b = work[i].m * work[i].m * (3.75 * GAS_CONSTANT * quarter_weight * quarter_weight / weight)
                / collisions;
            let (row, rest) = later_rows.split_at(i);
            let mut factor = N::splat(0.0);
            for (j, fit) in row.iter().enumerate() {
                let exchange = x.polynomial(fit) * (work[j].monatomic * weight - b * self.species[j].weight);
                factor = work[j].concentration.mul_add(exchange, factor);
                factors[j] = factors[j] - own * exchange;
            }
            work[i].concentration = own;
            work[i].monatomic = b;
            factors[i] = factor;
            later_rows = rest;
        }
    }

    /// Wilke's rule, μ = Σ X_i μ_i / Σ_j X_j φ_ij, where φ_ij = K_ij (1 + m_i/m_j)² (W_j/W_i)^¼/4. Returns
    /// μ/√T.
    #[inline(always)]
    fn viscosity<N: Arithmetic>(&self, x: N, c: &[N], work: &mut [MixingWork<N>]) -> N {
        for ((species, fits), c) in work.iter_mut().zip(self.species).zip(c) {
            let m = x.polynomial(&fits.viscosity);
            let squared = m * m;
            species.m = m;
            species.wilke_term = c.at_least(TRACE) * fits.quarter_weight / squared;
        }
        self.mass_kernel.write_sums(work);
        let mut viscosity = N::splat(0.0);
        for (species, fits) in work.iter().zip(self.species) {
            let mass_factor = 4.0 * fits.quarter_weight * fits.quarter_weight;
            let squared = species.m * species.m;
            viscosity = (species.wilke_term * (squared * squared) / species.wilke_sum)
                .mul_add(N::splat(mass_factor), viscosity);
        }
        viscosity
    }

    /// The mean of the arithmetic and the harmonic mean, λ = (Σ X_i λ_i + 1/Σ(X_i/λ_i))/2. Returns λ/√T.
    #[inline(always)]
    fn conductivity<N: Arithmetic>(&self, x: N, c: &[N]) -> N {
        let mut total = N::splat(0.0);
        let mut arithmetic = N::splat(0.0);
        let mut harmonic = N::splat(0.0);
        for (fits, c) in self.species.iter().zip(c) {
            let c = c.at_least(TRACE);
            let conductivity = x.polynomial(&fits.conductivity);
            total = total + c;
            arithmetic = c.mul_add(conductivity, arithmetic);
            harmonic = harmonic + c / conductivity;
        }
        (arithmetic / total + total / harmonic) * 0.5
    }

    /// Writes ρD_i, where D_i = (1 − Y_i)/Σ_{j≠i} (X_j/D_ij). The numerator, Σ_{j≠i} C_j W_j, is summed from
    /// both ends, since ρ − C_i W_i would cancel in a nearly pure gas.
    #[inline(always)]
    fn diffusion<N: Arithmetic, const TERMS: usize>(
        &self,
        x: N,
        scale: N,
        c: &[N],
        work: &mut [MixingWork<N>],
        rho_d: &mut [N],
    ) {
        let first = x.polynomial(&self.diffusivities[0]);
        let scale = scale * first;
        if let [only] = self.species {
            rho_d[0] = scale * only.weight;
            return;
        }
        let mut basis = [N::splat(1.0); TERMS];
        for (value, fit) in basis.iter_mut().zip(self.diffusivities).skip(1) {
            *value = first / x.polynomial(fit);
        }
        Resistances { basis, coefficients: self.resistances.as_chunks().0 }.write_sums(c, work);
        let mut mass_before = N::splat(0.0);
        for ((species, fits), rho_d) in work.iter().zip(self.species).zip(&mut *rho_d) {
            *rho_d = mass_before;
            mass_before = species.concentration.mul_add(N::splat(fits.weight), mass_before);
        }
        let mut mass_after = N::splat(0.0);
        for ((species, fits), rho_d) in work.iter().zip(self.species).zip(rho_d).rev() {
            *rho_d = scale * (*rho_d + mass_after) / species.diffusion_sum;
            mass_after = species.concentration.mul_add(N::splat(fits.weight), mass_after);
        }
    }
}

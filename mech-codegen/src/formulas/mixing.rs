//! Mixture-averaged transport: Wilke's viscosity, Mathur's conductivity, Kee's diffusion coefficients, and Chapman
//! and Cowling's thermal diffusion.

use ignidg_input::constants::GAS_CONSTANT;

use super::drag::{Resistances, pair_index};
use super::number::Arithmetic;
use super::wilke::MassKernel;

/// Concentrations are raised to this, in kmol/m³. In a pure gas, where D_i is 0/0, that selects the
/// limit of equal traces of all other species, and it leaves any real trace untouched.
pub(super) const TRACE: f64 = 1e-40;

/// Of the polynomials that thermal diffusion has for each pair of species.
pub(crate) const SORET_TERMS: usize = 11;

/// The numbers of chosen pairs that [`MixingTables::evaluate`] is compiled for.
pub(crate) const TERM_COUNTS: [usize; 4] = [3, 4, 6, 12];

/// One species' fits in x = ln T − centre, and its mass factors.
#[derive(Clone, Copy, Debug)]
pub struct SpeciesFits {
    /// m = √(μ/√T) / W^¼.
    pub viscosity: [f64; 5],
    /// λ/√T.
    pub conductivity: [f64; 5],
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
    /// p D/T^1.5 of a few pairs.
    pub diffusivities: &'a [[f64; 5]],
    /// T^1.5/(p D_ij) for i > j, row by row, as weights on the reciprocals of those. A lone species has its
    /// self-diffusion here.
    pub resistances: &'a [f64],
    pub mass_kernel: MassKernel<'a>,
}

/// One species' intermediate values in the mixing rules.
#[derive(Clone, Copy, Debug)]
pub struct MixingWork<N> {
    /// As in [`SpeciesFits::viscosity`].
    pub(super) m: N,
    /// C_i W_i^¼/m_i².
    pub(super) share: N,
    /// Σ_j K_ij share_j (m_i + m_j)².
    pub(super) wilke_sum: N,
    pub(super) concentration: N,
    /// Σ_{j≠i} C_j resistance_ij.
    pub(super) drag: N,
    /// The b of thermal diffusion.
    monatomic: N,
}

impl<N: Arithmetic> MixingWork<N> {
    #[inline(always)]
    pub fn zeroed() -> Self {
        let zero = N::splat(0.0);
        Self { m: zero, share: zero, wilke_sum: zero, concentration: zero, drag: zero, monatomic: zero }
    }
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
            3 => self.diffusion::<N, 3>(x, scale, c, work, rho_d),
            4 => self.diffusion::<N, 4>(x, scale, c, work, rho_d),
            6 => self.diffusion::<N, 6>(x, scale, c, work, rho_d),
            _ => self.diffusion::<N, 12>(x, scale, c, work, rho_d),
        }
        [viscosity * root_t, conductivity * root_t]
    }

    /// The x of the fits.
    #[inline(always)]
    pub(crate) fn abscissa<N: Arithmetic>(&self, ln_t: N) -> N {
        (ln_t - self.ln_t_centre).at_least(self.x_range[0]).at_most(self.x_range[1])
    }

    /// T^1.5/(p D_ij) of two different species.
    pub(crate) fn resistance(&self, i: usize, j: usize, x: f64) -> f64 {
        let weights = &self.resistances[pair_index(i.max(j), i.min(j)) * self.diffusivities.len()..];
        self.diffusivities.iter().zip(weights).map(|(fit, weight)| weight / x.polynomial(fit)).sum()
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

    /// μ = Σ X_i μ_i / Σ_j X_j φ_ij, where φ_ij is the mass kernel times (1 + m_i/m_j)² (W_j/W_i)^¼/4.
    #[inline(always)]
    fn viscosity<N: Arithmetic>(&self, x: N, c: &[N], work: &mut [MixingWork<N>]) -> N {
        for ((species, fits), c) in work.iter_mut().zip(self.species).zip(c) {
            let m = x.polynomial(&fits.viscosity);
            let squared = m * m;
            species.m = m;
            species.share = c.at_least(TRACE) * fits.quarter_weight / squared;
        }
        self.mass_kernel.write_sums(work);
        let mut viscosity = N::splat(0.0);
        for (species, fits) in work.iter().zip(self.species) {
            let mass_factor = 4.0 * fits.quarter_weight * fits.quarter_weight;
            let squared = species.m * species.m;
            viscosity = (species.share * (squared * squared) / species.wilke_sum)
                .mul_add(N::splat(mass_factor), viscosity);
        }
        viscosity
    }

    /// λ = (Σ X_i λ_i + 1/Σ(X_i/λ_i))/2.
    #[inline(always)]
    fn conductivity<N: Arithmetic>(&self, x: N, c: &[N]) -> N {
        let mut total = N::splat(0.0);
        let mut parallel = N::splat(0.0);
        let mut series = N::splat(0.0);
        for (fits, c) in self.species.iter().zip(c) {
            let c = c.at_least(TRACE);
            let conductivity = x.polynomial(&fits.conductivity);
            total = total + c;
            parallel = c.mul_add(conductivity, parallel);
            series = series + c / conductivity;
        }
        (parallel / total + total / series) * 0.5
    }

    /// ρD_i = (√T/R) Σ_{j≠i} C_j W_j / Σ_{j≠i} C_j resistance_ij. The numerator is summed from both
    /// ends, since ρ − C_i W_i would cancel in a nearly pure gas.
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
        let mut shapes = [N::splat(1.0); TERMS];
        for (shape, fit) in shapes.iter_mut().zip(self.diffusivities).skip(1) {
            *shape = first / x.polynomial(fit);
        }
        Resistances { shapes, weights: self.resistances.as_chunks().0 }.sum_drags(c, work);
        let mut mass_before = N::splat(0.0);
        for ((species, fits), rho_d) in work.iter().zip(self.species).zip(&mut *rho_d) {
            *rho_d = mass_before;
            mass_before = species.concentration.mul_add(N::splat(fits.weight), mass_before);
        }
        let mut mass_after = N::splat(0.0);
        for ((species, fits), rho_d) in work.iter().zip(self.species).zip(rho_d).rev() {
            *rho_d = scale * (*rho_d + mass_after) / species.drag;
            mass_after = species.concentration.mul_add(N::splat(fits.weight), mass_after);
        }
    }
}

//! Mixture-averaged transport: Wilke's viscosity, Mathur's conductivity, Kee's diffusion coefficients, and Chapman
//! and Cowling's thermal diffusion.

use ignidg_input::constants::GAS_CONSTANT;

use super::number::Arithmetic;

/// Concentrations are raised to this, in kmol/m³. In a pure gas, where D_i is 0/0, that selects the
/// limit of equal traces of all other species, and it leaves any real trace untouched.
const TRACE: f64 = 1e-40;

/// Of the polynomials that thermal diffusion has for each pair of species.
pub(crate) const SORET_TERMS: usize = 11;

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
    /// T^1.5/(p D_ij) for i > j, row by row. A lone species has its self-diffusion here.
    pub resistances: &'a [[f64; 6]],
    /// Whether those fits give the reciprocal instead, which costs a division for each pair.
    pub inverted: bool,
    /// Rows L_r with Σ_r L_ri L_rj = √2 (W_i W_j)^¼/√(W_i + W_j), the mass kernel of Wilke's rule.
    /// Its low rank makes the viscosity linear, not quadratic, in the number of species.
    pub wilke_factors: &'a [f64],
}

/// One species' intermediate values in the mixing rules.
#[derive(Clone, Copy, Debug)]
pub struct MixingWork<N> {
    /// As in [`SpeciesFits::viscosity`].
    m: N,
    /// C_j W_j^¼ (1 + m_i/m_j)², as the coefficients of a quadratic in m_i.
    wilke_terms: [N; 3],
    /// Those quadratics, summed over j with the mass kernel.
    wilke_sum: N,
    concentration: N,
    /// Σ_{j≠i} C_j resistance_ij.
    drag: N,
    /// Σ_{j<i} C_j W_j.
    mass_before: N,
    /// The b of thermal diffusion.
    monatomic: N,
}

impl<N: Arithmetic> MixingWork<N> {
    #[inline(always)]
    pub fn zeroed() -> Self {
        let zero = N::splat(0.0);
        Self {
            m: zero,
            wilke_terms: [zero; 3],
            wilke_sum: zero,
            concentration: zero,
            drag: zero,
            mass_before: zero,
            monatomic: zero,
        }
    }
}

#[inline(always)]
fn resistance<N: Arithmetic, const INVERTED: bool>(x: N, fit: &[f64; 6]) -> N {
    if INVERTED { x.polynomial(fit).recip() } else { x.polynomial(fit) }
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
        match self.inverted {
            true => self.diffusion::<N, true>(x, scale, c, work, rho_d),
            false => self.diffusion::<N, false>(x, scale, c, work, rho_d),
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
        let fit = &self.resistances[i.max(j) * (i.max(j) - 1) / 2 + i.min(j)];
        if self.inverted { resistance::<f64, true>(x, fit) } else { resistance::<f64, false>(x, fit) }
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
            let amount = c.at_least(TRACE) * fits.quarter_weight;
            let inverse = m.recip();
            species.m = m;
            species.wilke_terms = [amount, amount * inverse * 2.0, amount * inverse * inverse];
            species.wilke_sum = N::splat(0.0);
        }
        for factors in self.wilke_factors.chunks_exact(work.len()) {
            add_wilke_rank(factors, work);
        }
        let mut viscosity = N::splat(0.0);
        for (species, fits) in work.iter().zip(self.species) {
            let mass_factor = 4.0 * fits.quarter_weight * fits.quarter_weight;
            let numerator = species.wilke_terms[0] * (species.m * species.m) * mass_factor;
            viscosity = viscosity + numerator / species.wilke_sum;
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
    fn diffusion<N: Arithmetic, const INVERTED: bool>(
        &self,
        x: N,
        scale: N,
        c: &[N],
        work: &mut [MixingWork<N>],
        rho_d: &mut [N],
    ) {
        if let [only] = self.species {
            rho_d[0] = scale * only.weight / resistance::<N, INVERTED>(x, &self.resistances[0]);
            return;
        }
        self.sum_drags::<N, INVERTED>(x, c, work);
        let mut mass_after = N::splat(0.0);
        for ((species, fits), rho_d) in work.iter().zip(self.species).zip(rho_d).rev() {
            *rho_d = scale * (species.mass_before + mass_after) / species.drag;
            mass_after = species.concentration.mul_add(N::splat(fits.weight), mass_after);
        }
    }

    /// Visits each pair once, and adds to the drag of both its species.
    #[inline(always)]
    fn sum_drags<N: Arithmetic, const INVERTED: bool>(&self, x: N, c: &[N], work: &mut [MixingWork<N>]) {
        let mut mass_before = N::splat(0.0);
        let mut later_rows = self.resistances;
        for i in 0..work.len() {
            let (row, rest) = later_rows.split_at(i);
            let concentration = c[i].at_least(TRACE);
            let mut drag = N::splat(0.0);
            for (other, fit) in work.iter_mut().zip(row) {
                let resistance = resistance::<N, INVERTED>(x, fit);
                drag = other.concentration.mul_add(resistance, drag);
                other.drag = concentration.mul_add(resistance, other.drag);
            }
            work[i].concentration = concentration;
            work[i].drag = drag;
            work[i].mass_before = mass_before;
            mass_before = concentration.mul_add(N::splat(self.species[i].weight), mass_before);
            later_rows = rest;
        }
    }
}

/// Adds the part of each species' Wilke sum that one row of the mass kernel's factors gives.
#[inline(always)]
fn add_wilke_rank<N: Arithmetic>(factors: &[f64], work: &mut [MixingWork<N>]) {
    let mut moments = [N::splat(0.0); 3];
    for (species, &factor) in work.iter().zip(factors) {
        for (moment, term) in moments.iter_mut().zip(species.wilke_terms) {
            *moment = term.mul_add(N::splat(factor), *moment);
        }
    }
    for (species, &factor) in work.iter_mut().zip(factors) {
        let quadratic = moments[2].mul_add(species.m, moments[1]).mul_add(species.m, moments[0]);
        species.wilke_sum = quadratic.mul_add(N::splat(factor), species.wilke_sum);
    }
}

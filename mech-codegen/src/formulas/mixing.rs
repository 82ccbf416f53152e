//! Mixture-averaged transport: Wilke's viscosity, Mathur's conductivity and Kee's diffusion coefficients.

use super::number::Arithmetic;
use crate::constants::GAS_CONSTANT;

/// Concentrations are raised to this, in kmol/m³. In a pure gas, where D_i is 0/0, that selects the
/// limit of equal traces of all other species, and it leaves any real trace untouched.
const TRACE: f64 = 1e-40;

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

#[inline(always)]
fn resistance<N: Arithmetic, const INVERTED: bool>(x: N, fit: &[f64; 6]) -> N {
    if INVERTED { x.polynomial(fit).recip() } else { x.polynomial(fit) }
}

impl MixingTables<'_> {
    /// Returns μ and λ, and writes ρD_i. `work` has a row for each species.
    #[inline(always)]
    pub fn evaluate<N: Arithmetic>(
        &self,
        t: N,
        ln_t: N,
        c: &[N],
        work: &mut [[N; 6]],
        rho_d: &mut [N],
    ) -> [N; 2] {
        let count = self.species.len();
        let (c, work, rho_d) = (&c[..count], &mut work[..count], &mut rho_d[..count]);
        let x = (ln_t - self.ln_t_centre).at_least(self.x_range[0]).at_most(self.x_range[1]);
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

    /// μ = Σ X_i μ_i / Σ_j X_j φ_ij, where φ_ij is the mass kernel times (1 + m_i/m_j)² (W_j/W_i)^¼/4.
    #[inline(always)]
    fn viscosity<N: Arithmetic>(&self, x: N, c: &[N], work: &mut [[N; 6]]) -> N {
        let zero = N::splat(0.0);
        for ((row, fits), c) in work.iter_mut().zip(self.species).zip(c) {
            let m = x.polynomial(&fits.viscosity);
            let (amount, inverse) = (c.at_least(TRACE) * fits.quarter_weight, m.recip());
            *row = [amount, amount * inverse * 2.0, amount * inverse * inverse, m, zero, zero];
        }
        for factors in self.wilke_factors.chunks_exact(work.len()) {
            let mut moments = [zero; 3];
            for (row, &factor) in work.iter().zip(factors) {
                for k in 0..3 {
                    moments[k] = row[k].mul_add(N::splat(factor), moments[k]);
                }
            }
            for (row, &factor) in work.iter_mut().zip(factors) {
                let sum = moments[2].mul_add(row[3], moments[1]).mul_add(row[3], moments[0]);
                row[4] = sum.mul_add(N::splat(factor), row[4]);
            }
        }
        let mut sum = zero;
        for (&[amount, _, _, m, denominator, _], fits) in work.iter().zip(self.species) {
            sum = sum + amount * (m * m) * (4.0 * fits.quarter_weight * fits.quarter_weight) / denominator;
        }
        sum
    }

    /// λ = (Σ X_i λ_i + 1/Σ(X_i/λ_i))/2.
    #[inline(always)]
    fn conductivity<N: Arithmetic>(&self, x: N, c: &[N]) -> N {
        let [mut total, mut parallel, mut series] = [N::splat(0.0); 3];
        for (fits, c) in self.species.iter().zip(c) {
            let (c, conductivity) = (c.at_least(TRACE), x.polynomial(&fits.conductivity));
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
        work: &mut [[N; 6]],
        rho_d: &mut [N],
    ) {
        if let [only] = self.species {
            rho_d[0] = scale * only.weight / resistance::<N, INVERTED>(x, &self.resistances[0]);
            return;
        }
        let zero = N::splat(0.0);
        let (mut mass_before, mut remaining) = (zero, self.resistances);
        for i in 0..work.len() {
            let (pairs, rest) = remaining.split_at(i);
            let (own, mut drag) = (c[i].at_least(TRACE), zero);
            for (other, fit) in work.iter_mut().zip(pairs) {
                let resistance = resistance::<N, INVERTED>(x, fit);
                drag = other[0].mul_add(resistance, drag);
                other[1] = own.mul_add(resistance, other[1]);
            }
            [work[i][0], work[i][1], work[i][2]] = [own, drag, mass_before];
            mass_before = own.mul_add(N::splat(self.species[i].weight), mass_before);
            remaining = rest;
        }
        let mut mass_after = zero;
        for i in (0..work.len()).rev() {
            let [own, drag, mass_before, ..] = work[i];
            rho_d[i] = scale * (mass_before + mass_after) / drag;
            mass_after = own.mul_add(N::splat(self.species[i].weight), mass_after);
        }
    }
}

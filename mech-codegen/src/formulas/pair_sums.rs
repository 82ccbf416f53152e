//! The sums over pairs of species in the mixing rules: Wilke's for the viscosity, and Σ_j C_j/D_ij for diffusion.

use std::ops::Range;

use super::number::Arithmetic;

/// Concentrations are raised to this, in kmol/m³. In a pure gas, where D_i is 0/0, that selects the
/// limit of equal traces of all other species, and it leaves any real trace untouched.
pub(super) const TRACE: f64 = 1e-40;

/// This many ranks of the mass kernel are summed together. Their nine moments are enough independent sums to
/// keep the processor busy, and fit in its registers.
pub(crate) const RANKS_AT_ONCE: usize = 3;
/// This many species meet the earlier ones together, so that the processor has independent sums to work on.
const ROWS_AT_ONCE: usize = 4;

/// One species' intermediate values in the mixing rules.
#[derive(Clone, Copy, Debug)]
pub struct MixingWork<N> {
    /// m_i = √(μ_i/√T)/W_i^¼.
    pub(super) m: N,
    /// s_i = C_i W_i^¼/m_i².
    pub(super) wilke_term: N,
    /// The denominator of Wilke's rule, up to a factor: Σ_j K_ij s_j (m_i + m_j)².
    pub(super) wilke_sum: N,
    pub(super) concentration: N,
    /// The denominator of the diffusion coefficient, up to a factor: Σ_{j≠i} C_j/D_ij.
    pub(super) diffusion_sum: N,
    /// The b_i of thermal diffusion, which is proportional to the species' monatomic conductivity in the
    /// mixture.
    pub(super) monatomic: N,
}

impl<N: Arithmetic> MixingWork<N> {
    #[inline(always)]
    pub fn zeroed() -> Self {
        let zero = N::splat(0.0);
        Self {
            m: zero,
            wilke_term: zero,
            wilke_sum: zero,
            concentration: zero,
            diffusion_sum: zero,
            monatomic: zero,
        }
    }
}

/// The part of Wilke's φ_ij that depends only on the molar masses, K_ij = √2 (W_i W_j)^¼/√(W_i + W_j).
#[derive(Clone, Copy, Debug)]
pub enum MassKernel<'a> {
    /// K_ij for i > j, row by row.
    Pairs(&'a [f64]),
    /// L_ri with Σ_r L_ri L_rj = K_ij: for each group of ranks r, an item for each species. Their low rank makes
    /// the work linear, not quadratic, in the number of species.
    Factors(&'a [[f64; RANKS_AT_ONCE]]),
}

impl MassKernel<'_> {
    /// Sets each species' Σ_j K_ij s_j (m_i + m_j)².
    #[inline(always)]
    pub(super) fn write_sums<N: Arithmetic>(self, work: &mut [MixingWork<N>]) {
        match self {
            Self::Pairs(pairs) => sum_pairs(pairs, work),
            Self::Factors(factors) => {
                for species in &mut *work {
                    species.wilke_sum = N::splat(0.0);
                }
                for group in factors.chunks_exact(work.len()) {
                    add_ranks(group, work);
                }
            }
        }
    }
}

#[inline(always)]
fn sum_pairs<N: Arithmetic>(pairs: &[f64], work: &mut [MixingWork<N>]) {
    let mut later_rows = pairs;
    for i in 0..work.len() {
        let (row, rest) = later_rows.split_at(i);
        let MixingWork { m, wilke_term, .. } = work[i];
        let mut sum = wilke_term * (m * m) * 4.0;
        for (other, &kernel) in work.iter_mut().zip(row) {
            let coupling = (m + other.m) * (m + other.m) * kernel;
            sum = other.wilke_term.mul_add(coupling, sum);
            other.wilke_sum = wilke_term.mul_add(coupling, other.wilke_sum);
        }
        work[i].wilke_sum = sum;
        later_rows = rest;
    }
}

/// Each rank adds L_ri (M_0 m_i² + 2 M_1 m_i + M_2), with the moments M_k = Σ_j L_rj s_j m_j^k.
#[inline(always)]
fn add_ranks<N: Arithmetic>(group: &[[f64; RANKS_AT_ONCE]], work: &mut [MixingWork<N>]) {
    let mut moments = [[N::splat(0.0); RANKS_AT_ONCE]; 3];
    for (species, factors) in work.iter().zip(group) {
        let first = species.wilke_term * species.m;
        let terms = [species.wilke_term, first + first, first * species.m];
        for k in 0..3 {
            for rank in 0..RANKS_AT_ONCE {
                moments[k][rank] = terms[k].mul_add(N::splat(factors[rank]), moments[k][rank]);
            }
        }
    }
    let [squares, linears, constants] = moments;
    for (species, factors) in work.iter_mut().zip(group) {
        for rank in 0..RANKS_AT_ONCE {
            let quadratic =
                squares[rank].mul_add(species.m, linears[rank]).mul_add(species.m, constants[rank]);
            species.wilke_sum = quadratic.mul_add(N::splat(factors[rank]), species.wilke_sum);
        }
    }
}

/// The diffusive resistances 1/D_ij of all pairs at one temperature, as linear combinations of those of a few
/// basis pairs.
pub(super) struct Resistances<'a, N, const TERMS: usize> {
    /// The resistances of the basis pairs, in units of the first one's.
    pub basis: [N; TERMS],
    /// For each pair i > j, row by row, its coefficients in that basis.
    pub coefficients: &'a [[f64; TERMS]],
}

impl<N: Arithmetic, const TERMS: usize> Resistances<'_, N, TERMS> {
    #[inline(always)]
    fn of(&self, coefficients: &[f64; TERMS]) -> N {
        let mut sum = N::splat(coefficients[0]);
        for (value, &coefficient) in self.basis[1..].iter().zip(&coefficients[1..]) {
            sum = value.mul_add(N::splat(coefficient), sum);
        }
        sum
    }

    /// Sets each species' Σ_{j≠i} C_j/D_ij. It visits each pair once, and adds to the sums of both its species.
    #[inline(always)]
    pub fn write_sums(&self, c: &[N], work: &mut [MixingWork<N>]) {
        for (species, c) in work.iter_mut().zip(c) {
            species.concentration = c.at_least(TRACE);
            species.diffusion_sum = N::splat(0.0);
        }
        let remainder = work.len() % ROWS_AT_ONCE;
        for row in 0..remainder {
            self.add_pairs::<1>(row, 0..row, work);
        }
        for first in (remainder..work.len()).step_by(ROWS_AT_ONCE) {
            self.add_pairs::<ROWS_AT_ONCE>(first, 0..first, work);
            for later in 1..ROWS_AT_ONCE {
                self.add_pairs::<1>(first + later, first..first + later, work);
            }
        }
    }

    /// Adds the terms that couple the `ROWS` species from `first` on with the `earlier` ones.
    #[inline(always)]
    fn add_pairs<const ROWS: usize>(&self, first: usize, earlier: Range<usize>, work: &mut [MixingWork<N>]) {
        let (others, own) = work.split_at_mut(first);
        let others = &mut others[earlier.clone()];
        let own = &mut own[..ROWS];
        let mut fits = [self.coefficients; ROWS];
        let mut sums = [N::splat(0.0); ROWS];
        for row in 0..ROWS {
            fits[row] = &self.coefficients[pair_index(first + row, earlier.start)..][..others.len()];
            sums[row] = own[row].diffusion_sum;
        }
        for (j, other) in others.iter_mut().enumerate() {
            for row in 0..ROWS {
                let resistance = self.of(&fits[row][j]);
                sums[row] = other.concentration.mul_add(resistance, sums[row]);
                other.diffusion_sum = own[row].concentration.mul_add(resistance, other.diffusion_sum);
            }
        }
        for row in 0..ROWS {
            own[row].diffusion_sum = sums[row];
        }
    }
}

/// The position of a pair i > j in a table that lists the pairs row by row.
#[inline(always)]
pub(super) fn pair_index(i: usize, j: usize) -> usize {
    i * i.saturating_sub(1) / 2 + j
}

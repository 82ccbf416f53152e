//! The sums in Wilke's rule for the viscosity of a mixture.

use super::mixing::MixingWork;
use super::number::Arithmetic;

/// Their nine moments are enough independent sums to keep the processor busy, and fit in its registers.
pub(crate) const RANKS_AT_ONCE: usize = 3;

/// K_ij = √2 (W_i W_j)^¼/√(W_i + W_j).
#[derive(Clone, Copy, Debug)]
pub enum MassKernel<'a> {
    /// K_ij for i > j, row by row.
    Pairs(&'a [f64]),
    /// L_ri with Σ_r L_ri L_rj = K_ij: for each group of ranks r, an item for each species. Their low rank makes
    /// the work linear, not quadratic, in the number of species.
    Factors(&'a [[f64; RANKS_AT_ONCE]]),
}

impl MassKernel<'_> {
    /// Sets each species' Σ_j K_ij share_j (m_i + m_j)².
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
        let MixingWork { m, share, .. } = work[i];
        let mut sum = share * (m * m) * 4.0;
        for (other, &kernel) in work.iter_mut().zip(row) {
            let coupling = (m + other.m) * (m + other.m) * kernel;
            sum = other.share.mul_add(coupling, sum);
            other.wilke_sum = share.mul_add(coupling, other.wilke_sum);
        }
        work[i].wilke_sum = sum;
        later_rows = rest;
    }
}

/// Each rank adds L_ri (M_0 m_i² + 2 M_1 m_i + M_2), with the moments M_k = Σ_j L_rj share_j m_j^k.
#[inline(always)]
fn add_ranks<N: Arithmetic>(group: &[[f64; RANKS_AT_ONCE]], work: &mut [MixingWork<N>]) {
    let mut moments = [[N::splat(0.0); RANKS_AT_ONCE]; 3];
    for (species, factors) in work.iter().zip(group) {
        let first = species.share * species.m;
        let terms = [species.share, first + first, first * species.m];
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

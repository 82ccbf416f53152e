//! Solves block-tridiagonal systems with dense blocks, by the block Thomas algorithm.

use crate::simd::{Lanes, array, vectorized, with_best_lanes};

/// Square blocks, one for each point, stored column by column.
#[derive(Clone)]
pub(super) struct Blocks {
    size: usize,
    /// The length of a column, which is padded to whole SIMD vectors.
    height: usize,
    values: Vec<f64>,
}

fn padded<V: Lanes>(size: usize) -> usize {
    size.next_multiple_of(V::WIDTH)
}

impl Blocks {
    pub fn zeroed(size: usize, count: usize) -> Self {
        let height = with_best_lanes!(V => padded::<V>(size));
        Self { size, height, values: vec![0.0; count * size * height] }
    }

    fn block(&self, block: usize) -> &[f64] {
        &self.values[block * self.size * self.height..][..self.size * self.height]
    }

    fn block_mut(&mut self, block: usize) -> &mut [f64] {
        &mut self.values[block * self.size * self.height..][..self.size * self.height]
    }

    pub fn column(&mut self, block: usize, column: usize) -> &mut [f64] {
        &mut self.values[(block * self.size + column) * self.height..][..self.size]
    }

    pub fn clear_row(&mut self, block: usize, row: usize) {
        (0..self.size).for_each(|column| self.column(block, column)[row] = 0.0);
    }
}

/// For each point j, the derivatives L_j, D_j and U_j of its equations by the unknowns at j − 1, j and j + 1.
#[derive(Clone)]
pub(super) struct Tridiagonal {
    pub lower: Blocks,
    pub diagonal: Blocks,
    pub upper: Blocks,
}

/// The factorised system. It holds N_j = −(D_j + L_j P_{j−1})⁻¹ in place of D_j, and P_j = N_j U_j in place of U_j.
pub(super) struct BlockLu {
    blocks: Tridiagonal,
    add_product: AddProduct,
}

type AddProduct = fn(&mut [f64], &[f64], &[f64], usize);

impl Tridiagonal {
    /// Pivots within each block. A singular block gives a solution that is not finite.
    pub fn factorize(mut self) -> BlockLu {
        let (add_product, invert): (AddProduct, fn(&mut [f64], usize)) =
            with_best_lanes!(V => (add_product::<V>, invert::<V>));
        let size = self.diagonal.size;
        let mut product = vec![0.0; size * self.diagonal.height];
        for point in 0..self.diagonal.values.len() / product.len() {
            let diagonal = self.diagonal.block_mut(point);
            add_product(diagonal, self.lower.block(point), &product, size);
            invert(diagonal, size);
            diagonal.iter_mut().for_each(|value| *value = -*value);
            product.fill(0.0);
            add_product(&mut product, diagonal, self.upper.block(point), size);
            self.upper.block_mut(point).copy_from_slice(&product);
        }
        BlockLu { blocks: self, add_product }
    }
}

impl BlockLu {
    /// Newton's step x = −J⁻¹ r, for a `residual` r that has a row for each point.
    ///
    /// The forward sweep gives y_j = N_j (r_j + L_j y_{j−1}), and the backward sweep x_j = y_j + P_j x_{j+1}.
    pub fn step(&self, residual: &[f64]) -> Vec<f64> {
        let Tridiagonal { lower, diagonal, upper } = &self.blocks;
        let Blocks { size, height, .. } = *diagonal;
        let count = residual.len() / size;
        // A row of zeros comes before that of the first point.
        let mut step = vec![0.0; (count + 1) * height];
        let mut right = vec![0.0; height];
        for (point, residual) in residual.chunks(size).enumerate() {
            let (earlier, own) = step[point * height..][..2 * height].split_at_mut(height);
            right[..size].copy_from_slice(residual);
            (self.add_product)(&mut right, lower.block(point), earlier, size);
            (self.add_product)(own, diagonal.block(point), &right, size);
        }
        for point in (0..count - 1).rev() {
            let (own, later) = step[(point + 1) * height..][..2 * height].split_at_mut(height);
            (self.add_product)(own, upper.block(point), later, size);
        }
        step[height..].chunks(height).flat_map(|row| &row[..size]).copied().collect()
    }
}

#[inline(always)]
fn load<V: Lanes>(values: &[f64]) -> V {
    let mut vector = V::zero();
    vector.lanes_mut().copy_from_slice(&values[..V::WIDTH]);
    vector
}

/// Adds `a` · `b` to `out`, where `a` is a block and the others are as many padded columns as `out` holds.
fn add_product<V: Lanes>(out: &mut [f64], a: &[f64], b: &[f64], size: usize) {
    vectorized!(V, {
        let mut first = 0;
        while first < size {
            first += match (size - first).div_ceil(V::WIDTH) {
                1 => add_rows::<V, 1>(out, a, b, size, first),
                2 => add_rows::<V, 2>(out, a, b, size, first),
                3 => add_rows::<V, 3>(out, a, b, size, first),
                4 | 5 => add_rows::<V, 4>(out, a, b, size, first),
                6 | 7 => add_rows::<V, 6>(out, a, b, size, first),
                _ => add_rows::<V, 8>(out, a, b, size, first),
            };
        }
    })
}

/// Adds the `N` vectors of rows of that product from `first` on, which stay in registers. Returns the number of
/// those rows.
#[inline(always)]
fn add_rows<V: Lanes, const N: usize>(
    out: &mut [f64],
    a: &[f64],
    b: &[f64],
    size: usize,
    first: usize,
) -> usize {
    let height = padded::<V>(size);
    let rows = first..first + N * V::WIDTH;
    assert!(rows.end <= height);
    for (out, b_column) in out.chunks_exact_mut(height).zip(b.chunks_exact(height)) {
        let out = &mut out[rows.clone()];
        let mut sums = array!(i in N => load::<V>(&out[i * V::WIDTH..]));
        for (column, &b_entry) in a.chunks_exact(height).zip(b_column) {
            let column = &column[rows.clone()];
            for i in 0..N {
                sums[i] = load::<V>(&column[i * V::WIDTH..]).mul_add(V::splat(b_entry), sums[i]);
            }
        }
        for i in 0..N {
            out[i * V::WIDTH..][..V::WIDTH].copy_from_slice(sums[i].lanes());
        }
    }
    rows.len()
}

/// Inverts a block in place, by Gauss-Jordan elimination with partial pivoting.
fn invert<V: Lanes>(block: &mut [f64], size: usize) {
    vectorized!(V, {
        let height = padded::<V>(size);
        let mut pivots = Vec::with_capacity(size);
        let mut multipliers = vec![0.0; height];
        for k in 0..size {
            let own = &mut block[k * height..][..height];
            let pivot =
                (k..size).fold(k, |best, row| if own[row].abs() > own[best].abs() { row } else { best });
            pivots.push(pivot);
            multipliers.copy_from_slice(own);
            multipliers.swap(k, pivot);
            let inverse = multipliers[k].recip();
            own.fill(0.0);
            own[pivot] = 1.0;
            for column in block.chunks_exact_mut(height) {
                let scaled = column[pivot] * inverse;
                let displaced = column[k] - scaled * multipliers[pivot];
                for (values, multipliers) in
                    column.chunks_exact_mut(V::WIDTH).zip(multipliers.chunks_exact(V::WIDTH))
                {
                    let result = load::<V>(multipliers).mul_add(V::splat(-scaled), load(values));
                    values.copy_from_slice(result.lanes());
                }
                column[pivot] = displaced;
                column[k] = scaled;
            }
        }
        for (k, &pivot) in pivots.iter().enumerate().rev().filter(|(k, pivot)| k != *pivot) {
            let (before, after) = block.split_at_mut(pivot * height);
            before[k * height..][..height].swap_with_slice(&mut after[..height]);
        }
    })
}

#[cfg(test)]
mod tests {
    use nalgebra::{DMatrix, DVector};

    use super::*;

    #[test]
    fn the_step_is_that_of_dense_lu() {
        const POINTS: usize = 4;
        for size in [1, 2, 3, 5, 12, 19, 27, 55] {
            let entry = |i: usize, j: usize| {
                let is_banded = (i / size).abs_diff(j / size) <= 1;
                // The largest entries lie off the diagonal, so that rows must be exchanged.
                let is_large = i / size == j / size && (i + 1) % size == j % size;
                f64::from(is_banded) * ((i * i + 7 * j * j + i * j) as f64).sin()
                    + f64::from(is_large) * 3.0 * size as f64
            };
            let blocks = |shift: usize| {
                let mut blocks = Blocks::zeroed(size, POINTS);
                for (point, column) in
                    (0..POINTS).flat_map(|point| (0..size).map(move |column| (point, column)))
                {
                    if (1..=POINTS).contains(&(point + shift)) {
                        let own = blocks.column(point, column).iter_mut().zip(point * size..);
                        own.for_each(|(value, i)| *value = entry(i, (point + shift - 1) * size + column));
                    }
                }
                blocks
            };
            let residual = DVector::from_fn(POINTS * size, |i, _| (i as f64).cos());
            let expected =
                -DMatrix::from_fn(POINTS * size, POINTS * size, entry).lu().solve(&residual).unwrap();
            let factors = Tridiagonal { lower: blocks(0), diagonal: blocks(1), upper: blocks(2) }.factorize();
            assert!(
                (DVector::from_vec(factors.step(residual.as_slice())) - expected).norm() < 1e-13,
                "{size}"
            );
        }
    }
}

//! Block-tridiagonal systems with dense blocks, by block elimination.

use std::ops::Range;

use crate::simd::{Lanes, array, vectorized, with_best_lanes};

/// Square blocks, one for each point, stored column by column. Columns are padded to whole SIMD vectors.
#[derive(Clone)]
pub(super) struct Blocks {
    size: usize,
    values: Vec<f64>,
}

fn padded(size: usize) -> usize {
    size.next_multiple_of(4)
}

impl Blocks {
    pub fn zeroed(size: usize, count: usize) -> Self {
        Self { size, values: vec![0.0; count * size * padded(size)] }
    }

    fn range(&self, block: usize) -> Range<usize> {
        let length = self.size * padded(self.size);
        block * length..(block + 1) * length
    }

    fn block(&self, block: usize) -> &[f64] {
        &self.values[self.range(block)]
    }

    fn block_mut(&mut self, block: usize) -> &mut [f64] {
        let range = self.range(block);
        &mut self.values[range]
    }

    pub fn column(&mut self, block: usize, column: usize) -> &mut [f64] {
        let size = self.size;
        &mut self.block_mut(block)[column * padded(size)..][..size]
    }

    pub fn clear_row(&mut self, block: usize, row: usize) {
        (0..self.size).for_each(|column| self.column(block, column)[row] = 0.0);
    }
}

/// For each point, the derivatives of its equations by the unknowns of the point before, its own and the next.
#[derive(Clone)]
pub(super) struct Tridiagonal {
    pub lower: Blocks,
    pub diagonal: Blocks,
    pub upper: Blocks,
}

/// The eliminated system. Its diagonal blocks are inverted, and its upper ones multiplied by minus those inverses.
pub(super) struct Factors {
    blocks: Tridiagonal,
    subtract_product: SubtractProduct,
}

type SubtractProduct = fn(&mut [f64], &[f64], &[f64], usize);

impl Tridiagonal {
    /// Rows are exchanged within each block. A singular one gives a solution that is not finite.
    pub fn factorize(mut self) -> Factors {
        let (subtract_product, invert): (SubtractProduct, fn(&mut [f64], usize)) =
            with_best_lanes!(V => (subtract_product::<V>, invert::<V>));
        let size = self.diagonal.size;
        let mut product = vec![0.0; size * padded(size)];
        for point in 0..self.diagonal.values.len() / product.len() {
            let diagonal = self.diagonal.block_mut(point);
            if point > 0 {
                product.iter_mut().for_each(|value| *value = -*value);
                subtract_product(diagonal, self.lower.block(point), &product, size);
            }
            invert(diagonal, size);
            product.fill(0.0);
            subtract_product(&mut product, diagonal, self.upper.block(point), size);
            self.upper.block_mut(point).copy_from_slice(&product);
        }
        Factors { blocks: self, subtract_product }
    }
}

impl Factors {
    /// Newton's step: minus the inverse times `residual`, which has a row for each point.
    pub fn step(&self, residual: &[f64]) -> Vec<f64> {
        let Tridiagonal { lower, diagonal, upper } = &self.blocks;
        let size = diagonal.size;
        let height = padded(size);
        let count = residual.len() / size;
        // Until the end these are the solution with its sign turned.
        let mut step = vec![0.0; (count + 1) * height];
        let mut right = vec![0.0; height];
        for (point, residual) in residual.chunks(size).enumerate() {
            let (earlier, own) = step[point * height..][..2 * height].split_at_mut(height);
            right.iter_mut().zip(residual).for_each(|(right, residual)| *right = -residual);
            (self.subtract_product)(&mut right, lower.block(point), earlier, size);
            (self.subtract_product)(own, diagonal.block(point), &right, size);
            own.iter_mut().for_each(|value| *value = -*value);
        }
        for point in (0..count - 1).rev() {
            let (own, later) = step[(point + 1) * height..][..2 * height].split_at_mut(height);
            right.iter_mut().zip(later).for_each(|(right, later)| *right = -*later);
            (self.subtract_product)(own, upper.block(point), &right, size);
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

/// `out` −= `a` · `b`, where `a` is a block and the others are as many padded columns as `out` holds.
fn subtract_product<V: Lanes>(out: &mut [f64], a: &[f64], b: &[f64], size: usize) {
    vectorized!(V, {
        let mut first = 0;
        while first < size {
            first += match (size - first).div_ceil(V::WIDTH) {
                1 => subtract_rows::<V, 1>(out, a, b, size, first),
                2 => subtract_rows::<V, 2>(out, a, b, size, first),
                3 => subtract_rows::<V, 3>(out, a, b, size, first),
                4 | 5 => subtract_rows::<V, 4>(out, a, b, size, first),
                6 | 7 => subtract_rows::<V, 6>(out, a, b, size, first),
                _ => subtract_rows::<V, 8>(out, a, b, size, first),
            };
        }
    })
}

/// The same for the `N` vectors of rows from `first` on, which stay in registers. Returns the number of those rows.
#[inline(always)]
fn subtract_rows<V: Lanes, const N: usize>(
    out: &mut [f64],
    a: &[f64],
    b: &[f64],
    size: usize,
    first: usize,
) -> usize {
    let height = padded(size);
    let rows = first..first + N * V::WIDTH;
    assert!(rows.end <= height);
    for (out, weights) in out.chunks_exact_mut(height).zip(b.chunks_exact(height)) {
        let out = &mut out[rows.clone()];
        let mut sums = array!(i in N => load::<V>(&out[i * V::WIDTH..]));
        for (column, &weight) in a.chunks_exact(height).zip(weights) {
            let column = &column[rows.clone()];
            for i in 0..N {
                sums[i] = (-load::<V>(&column[i * V::WIDTH..])).mul_add(V::splat(weight), sums[i]);
            }
        }
        for i in 0..N {
            out[i * V::WIDTH..][..V::WIDTH].copy_from_slice(sums[i].lanes());
        }
    }
    rows.len()
}

/// Gauss-Jordan elimination in place, with partial pivoting.
fn invert<V: Lanes>(block: &mut [f64], size: usize) {
    vectorized!(V, {
        let height = padded(size);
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

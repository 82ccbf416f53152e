//! The unknowns on a grid.

use crate::dg::lagrange;

/// Each point has a row of unknowns: each Y_i, then T, then the mass flux m. The mass flux is the same in every
/// row; with a copy at each point, the Jacobian stays block-tridiagonal.
#[derive(Clone, Debug)]
pub(super) struct Profile {
    pub x: Vec<f64>,
    pub values: Vec<f64>,
    pub species: usize,
    /// The point at x = 0, whose temperature is held. It lies within a free flame, or else on the burner.
    pub anchor: usize,
}

impl Profile {
    /// Whether the flame is held on a burner. The anchor of a free flame has points upstream of it.
    pub fn is_on_burner(&self) -> bool {
        self.anchor == 0
    }

    pub fn points(&self) -> usize {
        self.x.len()
    }

    pub fn width(&self) -> usize {
        self.species + 2
    }

    pub fn row(&self, point: usize) -> &[f64] {
        &self.values[point * self.width()..][..self.width()]
    }

    pub fn column(&self, unknown: usize) -> impl Iterator<Item = f64> {
        self.values.iter().copied().skip(unknown).step_by(self.width())
    }

    pub fn temperature(&self, point: usize) -> f64 {
        self.row(point)[self.species]
    }

    pub fn max_temperature(&self) -> f64 {
        self.column(self.species).fold(0.0, f64::max)
    }

    pub fn mass_flux(&self) -> f64 {
        self.values[self.species + 1]
    }

    pub fn set_mass_flux(&mut self, mass_flux: f64) {
        let width = self.width();
        self.values.iter_mut().skip(width - 1).step_by(width).for_each(|value| *value = mass_flux);
    }

    /// The steepest slope of T between two neighbouring points, and the index of the first of them.
    pub fn steepest(&self) -> (f64, usize) {
        let slope = |j: usize| (self.temperature(j + 1) - self.temperature(j)) / (self.x[j + 1] - self.x[j]);
        (0..self.points() - 1)
            .map(|j| (slope(j), j))
            .fold((f64::MIN_POSITIVE, 0), |best, next| if next.0 > best.0 { next } else { best })
    }

    /// The thermal thickness: the rise of T over its steepest slope.
    pub fn thickness(&self) -> f64 {
        (self.max_temperature() - self.temperature(0)) / self.steepest().0
    }

    /// The fractional index of the position `x`, clamped to the ends of the grid.
    pub fn index_at(&self, x: f64) -> f64 {
        let left = self.x.partition_point(|&own| own <= x).clamp(1, self.points() - 1) - 1;
        left as f64 + ((x - self.x[left]) / (self.x[left + 1] - self.x[left])).clamp(0.0, 1.0)
    }

    /// The position and the row at a fractional index, from the polynomial through `order` points around it.
    pub fn interpolate(&self, index: f64, order: usize) -> (f64, Vec<f64>) {
        let first = (index as usize + 1).saturating_sub(order / 2).min(self.points() - order);
        let nodes: Vec<f64> = (first..first + order).map(|point| point as f64).collect();
        let mut x = 0.0;
        let mut row = vec![0.0; self.width()];
        for (weight, point) in lagrange(&nodes, index).into_iter().zip(first..) {
            x += weight * self.x[point];
            row.iter_mut().zip(self.row(point)).for_each(|(value, own)| *value += weight * own);
        }
        row[self.species + 1] = self.mass_flux();
        (x, row)
    }

    /// This profile on other points, by interpolation of this `order`.
    pub fn moved_to(&self, x: Vec<f64>, anchor: usize, order: usize) -> Self {
        let row_at = |&target: &f64| {
            let mut index = self.index_at(target);
            // The points are not evenly spaced, so the polynomial reaches the target at another index.
            for _ in 0..if order > 2 { 2 } else { 0 } {
                index += self.index_at(target) - self.index_at(self.interpolate(index, order).0);
            }
            self.interpolate(index.clamp(0.0, (self.points() - 1) as f64), order).1
        };
        Self { values: x.iter().flat_map(row_at).collect(), x, species: self.species, anchor }
    }
}

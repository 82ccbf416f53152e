//! Lays points where a profile changes, with spacings that vary smoothly enough for high-order differences.

use std::ops::Range;

use super::profile::Profile;

/// The number of points that are spread over the features of the profile, at a resolution of 1.
const CORE_POINTS: f64 = 16.0;
/// The largest relative growth from one spacing to the next, at a resolution of 1.
const GROWTH: f64 = 0.45;

/// The spacing that a profile needs at each of its points, at a resolution of 1.
pub(super) struct TargetSpacing<'a> {
    profile: &'a Profile,
    at_points: Vec<f64>,
}

impl<'a> TargetSpacing<'a> {
    /// Equidistributes the monitor function max(|u′|, √|u″|), taken over all unknowns u divided by their
    /// `scales`.
    pub fn of(profile: &'a Profile, scales: &[f64]) -> Self {
        let x = &profile.x;
        let last = profile.points() - 1;
        let mut monitor = vec![0.0_f64; x.len()];
        for j in 1..last {
            for (k, scale) in scales[..=profile.species].iter().enumerate() {
                let before = (profile.row(j)[k] - profile.row(j - 1)[k]) / ((x[j] - x[j - 1]) * scale);
                let after = (profile.row(j + 1)[k] - profile.row(j)[k]) / ((x[j + 1] - x[j]) * scale);
                let curvature = 2.0 * (after - before) / (x[j + 1] - x[j - 1]);
                monitor[j] = monitor[j].max(0.5 * (before + after).abs()).max(curvature.abs().sqrt());
            }
        }
        monitor[0] = monitor[1];
        let total: f64 =
            (1..last).map(|j| 0.5 * monitor[j] * (x[j + 1] - x[j - 1]).min(4.0 * profile.thickness())).sum();
        let mut at_points: Vec<f64> =
            monitor.iter().map(|monitor| total / (CORE_POINTS * monitor.max(1e-30))).collect();
        for j in 1..=last {
            at_points[j] = at_points[j].min(at_points[j - 1] + GROWTH * (x[j] - x[j - 1]));
        }
        for j in (0..last).rev() {
            at_points[j] = at_points[j].min(at_points[j + 1] + GROWTH * (x[j + 1] - x[j]));
        }
        Self { profile, at_points }
    }

    fn at(&self, x: f64) -> f64 {
        let points = &self.profile.x;
        let index = self.profile.index_at(x);
        let left = (index as usize).min(points.len() - 2);
        let beyond = (points[0] - x).max(x - points[points.len() - 1]).max(0.0);
        self.at_points[left]
            + (index - left as f64) * (self.at_points[left + 1] - self.at_points[left])
            + GROWTH * beyond
    }

    /// The largest ratio of the profile's own spacing to the target spacing.
    pub fn coarseness(&self) -> f64 {
        let ratio = |pair: &[f64]| (pair[1] - pair[0]) / self.at(0.5 * (pair[0] + pair[1]));
        self.profile.x.windows(2).map(ratio).fold(0.0, f64::max)
    }

    /// The steps from x = 0 to at least `end`, on either side.
    fn steps_to(&self, end: f64, resolution: f64) -> Vec<f64> {
        let mut steps = Vec::new();
        let mut x = 0.0_f64;
        while x.abs() < end.abs() {
            let guess = self.at(x).copysign(end) / resolution;
            steps.push(self.at(x + 0.5 * guess) / resolution);
            x += steps[steps.len() - 1].copysign(end);
        }
        steps
    }

    /// Lays points that roughly span `domain`. Returns them, with the index of the one at x = 0.
    pub fn grid(&self, domain: Range<f64>, resolution: f64) -> (Vec<f64>, usize) {
        let mut steps = self.steps_to(domain.start, resolution);
        let anchor = steps.len();
        steps.reverse();
        steps.extend(self.steps_to(domain.end, resolution));
        // The passes grow as the square of the resolution, so that finer grids tend to one smooth map.
        let mut logarithms: Vec<f64> = steps.iter().map(|step| step.ln()).collect();
        for _ in 0..(1.5 * resolution * resolution).ceil() as usize {
            let smoothed: Vec<f64> =
                logarithms.windows(3).map(|near| 0.25 * (near[0] + near[2]) + 0.5 * near[1]).collect();
            logarithms[1..=smoothed.len()].copy_from_slice(&smoothed);
        }
        let mut x = vec![0.0];
        for logarithm in logarithms {
            x.push(x[x.len() - 1] + logarithm.exp());
        }
        (x.iter().map(|own| own - x[anchor]).collect(), anchor)
    }
}

//! Lays points where a profile changes, with spacings that vary smoothly enough for high-order differences.

use super::profile::Profile;

/// At a fineness of 1, the points that are spread over the features of the profile.
const CORE_POINTS: f64 = 16.0;
/// At a fineness of 1, the most that one spacing exceeds the next, as a part of it.
const GROWTH: f64 = 0.45;

/// The spacing that each point of a profile asks for, at a fineness of 1.
pub(super) struct Spacings<'a> {
    profile: &'a Profile,
    at_points: Vec<f64>,
}

impl<'a> Spacings<'a> {
    /// They equidistribute the slope or the root of the curvature of whichever unknown varies most for its scale.
    pub fn of(profile: &'a Profile, scales: &[f64]) -> Self {
        let x = &profile.x;
        let last = profile.points() - 1;
        let mut densities = vec![0.0_f64; x.len()];
        for j in 1..last {
            for (k, scale) in scales[..=profile.species].iter().enumerate() {
                let before = (profile.row(j)[k] - profile.row(j - 1)[k]) / ((x[j] - x[j - 1]) * scale);
                let after = (profile.row(j + 1)[k] - profile.row(j)[k]) / ((x[j + 1] - x[j]) * scale);
                let curvature = 2.0 * (after - before) / (x[j + 1] - x[j - 1]);
                densities[j] = densities[j].max(0.5 * (before + after).abs()).max(curvature.abs().sqrt());
            }
        }
        densities[0] = densities[1];
        let total: f64 = (1..last)
            .map(|j| 0.5 * densities[j] * (x[j + 1] - x[j - 1]).min(4.0 * profile.thickness()))
            .sum();
        let mut at_points: Vec<f64> =
            densities.iter().map(|density| total / (CORE_POINTS * density.max(1e-30))).collect();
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

    /// The largest ratio of one of the profile's own spacings to the one that is asked for there.
    pub fn coarseness(&self) -> f64 {
        let ratio = |pair: &[f64]| (pair[1] - pair[0]) / self.at(0.5 * (pair[0] + pair[1]));
        self.profile.x.windows(2).map(ratio).fold(0.0, f64::max)
    }

    /// The steps from x = 0 to at least `end`, on either side.
    fn steps_to(&self, end: f64, fineness: f64) -> Vec<f64> {
        let mut steps = Vec::new();
        let mut x = 0.0_f64;
        while x.abs() < end.abs() {
            let guess = self.at(x).copysign(end) / fineness;
            steps.push(self.at(x + 0.5 * guess) / fineness);
            x += steps[steps.len() - 1].copysign(end);
        }
        steps
    }

    /// Points that span about `ends`, and the index of the one at x = 0.
    pub fn grid(&self, ends: [f64; 2], fineness: f64) -> (Vec<f64>, usize) {
        let mut steps = self.steps_to(ends[0], fineness);
        let anchor = steps.len();
        steps.reverse();
        steps.extend(self.steps_to(ends[1], fineness));
        // The passes grow as the square of the fineness, so that finer grids tend to one smooth map.
        let mut logarithms: Vec<f64> = steps.iter().map(|step| step.ln()).collect();
        for _ in 0..(1.5 * fineness * fineness).ceil() as usize {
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

//! The mean of a formula over a span of time. Its bounds show any pulse that lies between the samples.

use ignidg_input::Result;

use super::Expression;
use crate::dg::Site;

/// Of each piece of the integral.
const TOLERANCE: f64 = 1e-7;
/// A piece is nothing if it is surely below this part of the span times the formula's bound.
const NEGLIGIBLE: f64 = 1e-13;
/// Bounds that are this close hide nothing, whatever the samples say.
const TIGHT: f64 = 1e-3;
const MAX_PIECES: usize = 20_000;

struct Integral<'a> {
    formula: &'a Expression,
    site: Site,
    negligible: f64,
    pieces: usize,
}

impl Expression {
    pub fn mean(&self, site: Site, [start, end]: [f64; 2]) -> Result<f64> {
        if !self.depends_on_time() || end <= start {
            return self.at_time(site, start);
        }
        let [low, high] = self.bounds([site.inside; 2], [start, end]);
        if low == high {
            return self.at_time(site, 0.5 * (start + end));
        }
        let largest = Some(high.max(-low)).filter(|largest| largest.is_finite()).unwrap_or(0.0);
        let mut integral =
            Integral { formula: self, site, negligible: NEGLIGIBLE * largest * (end - start), pieces: 0 };
        Ok(integral.over(start, end, [low, high])? / (end - start))
    }
}

impl Integral<'_> {
    /// By Gauss's rule of three points, on halves until it can be trusted.
    fn over(&mut self, start: f64, end: f64, [low, high]: [f64; 2]) -> Result<f64> {
        let length = end - start;
        let middle = 0.5 * (start + end);
        let sample = |part: f64| self.formula.at_time(self.site, middle + part * length * 0.15_f64.sqrt());
        let [early, centre, late] = [sample(-1.0)?, sample(0.0)?, sample(1.0)?];
        let mean = (5.0 * (early + late) + 8.0 * centre) / 18.0;
        let width = high - low;
        // The rule's error is about the square of the midpoint rule's.
        let is_smooth = (mean - centre).abs() <= TOLERANCE.sqrt() * mean.abs();
        let hides_nothing = width <= TIGHT * mean.abs()
            || width <= 4.0 * (late - early).abs() && (late - early).abs() < 0.2 * mean.abs();
        self.pieces += 1;
        let is_final =
            self.pieces > MAX_PIECES || width * length <= self.negligible || middle <= start || middle >= end;
        if is_smooth && hides_nothing || is_final {
            return Ok(mean * length);
        }
        let mut half = |start: f64, end: f64| {
            self.over(start, end, self.formula.bounds([self.site.inside; 2], [start, end]))
        };
        Ok(half(start, middle)? + half(middle, end)?)
    }
}

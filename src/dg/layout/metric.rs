//! The derivatives of the cells' maps, a cell in each lane.

use super::geometry::NodeMetric;
use crate::mesh::inner;
use crate::simd::{Lanes, array};

#[derive(Clone, Copy)]
pub(in crate::dg) struct Metric<V, const D: usize> {
    /// The contravariant vector J ∇ξ_r of each reference coordinate.
    pub directions: [[V; D]; D],
    pub inverse_jacobian: V,
    /// The node's quadrature weight, with the Jacobian.
    pub weight: V,
    /// The sum Σ_r 1/h_r over the sizes of the cell.
    pub inverse_size: V,
    /// The sum Σ_r 1/h_r², with the cross terms of a skewed cell.
    pub inverse_size_squared: V,
}

impl<V: Lanes, const D: usize> Metric<V, D> {
    pub(super) fn new<'a>(of_lane: impl Fn(usize) -> &'a NodeMetric) -> Self {
        let lanes = |value: &dyn Fn(&NodeMetric) -> f64| V::from_fn(|lane| value(of_lane(lane)));

        let products = |m: &NodeMetric| {
            (0..D * D).map(|i| inner(m.directions[i / D], m.directions[i % D]).abs()).sum::<f64>()
        };
        Self {
            directions: std::array::from_fn(|r| std::array::from_fn(|k| lanes(&|m| m.directions[r][k]))),
            inverse_jacobian: lanes(&|m| m.jacobian.recip()),
            weight: V::zero(),
            inverse_size: lanes(&|m| m.inverse_size(D)),
            inverse_size_squared: lanes(&|m| products(m) / (2.0 * m.jacobian).powi(2)),
        }
    }

    /// The gradient ∇ξ_r of each reference coordinate.
    #[inline(always)]
    pub fn axes(&self) -> [[V; D]; D] {
        array!(r in D => array!(k in D => self.direction(r)[k] * self.inverse_jacobian), [V::zero(); D])
    }

    /// Returns J ∇ξ along an axis. In one dimension the compiler then knows that it is 1.
    #[inline(always)]
    pub fn direction(&self, axis: usize) -> [V; D] {
        if D == 1 { [V::splat(1.0); D] } else { self.directions[axis] }
    }
}

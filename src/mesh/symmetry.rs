//! What the axes of a mesh stand for.

use std::f64::consts::PI;

use super::Point;

/// The coordinate system, which a case sets with `mesh.geometry`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Symmetry {
    #[default]
    Planar,
    Cylindrical,
    Spherical,
    /// x runs along the axis, and y is the radius.
    Axisymmetric,
}

impl Symmetry {
    pub const NAMED: [(&str, Self); 4] = [
        ("planar", Self::Planar),
        ("cylindrical", Self::Cylindrical),
        ("spherical", Self::Spherical),
        ("axisymmetric", Self::Axisymmetric),
    ];

    pub fn name(self) -> &'static str {
        Self::NAMED[self as usize].0
    }

    /// The coordinate that is a radius, which is always the last.
    pub fn radial_axis(self) -> Option<usize> {
        match self {
            Self::Planar => None,
            Self::Cylindrical | Self::Spherical => Some(0),
            Self::Axisymmetric => Some(1),
        }
    }

    /// The power of the radius in a volume.
    pub fn power(self) -> f64 {
        match self {
            Self::Planar => 0.0,
            Self::Cylindrical | Self::Axisymmetric => 1.0,
            Self::Spherical => 2.0,
        }
    }

    /// The measure of the circle or the sphere that a point stands for.
    pub fn circumference(self, point: Point) -> f64 {
        match self {
            Self::Planar => 1.0,
            Self::Cylindrical => 2.0 * PI * point[0],
            Self::Spherical => 4.0 * PI * point[0] * point[0],
            Self::Axisymmetric => 2.0 * PI * point[1],
        }
    }
}

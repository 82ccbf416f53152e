//! The geometry that a cylindrical, spherical or axisymmetric mesh adds to the layout. Its last axis is the radius r.

use super::geometry::Mapper;
use crate::mesh::{Point, Symmetry};
use crate::simd::Lanes;

/// A node nearer than this part of its cell's largest radius is on the axis.
const ON_AXIS: f64 = 1e-10;

pub(in crate::dg) struct Radial<V> {
    /// The exponent α of r in an element of volume: 1, or 2 in a sphere.
    pub power: f64,
    /// The reciprocal 1/r of each node, but zero on the axis.
    pub inverses: Vec<V>,
    /// For each node of each face, its weight in an integral, which includes the radius.
    pub face_weights: Vec<V>,
}

impl<V: Lanes> Radial<V> {
    /// Returns `None` for a planar mesh.
    pub(super) fn new(symmetry: Symmetry) -> Option<Self> {
        symmetry.radial_axis().map(|_| Self {
            power: symmetry.power(),
            inverses: Vec::new(),
            face_weights: Vec::new(),
        })
    }

    /// Adds a pack, from the `positions` of each lane's nodes. Returns the lanes that touch the axis.
    pub(super) fn add_pack(&mut self, mapper: &Mapper<'_>, positions: &[Vec<Point>]) -> V::Mask {
        let radial = mapper.mesh.dimension() - 1;
        let radius = |node: usize| V::from_fn(|lane| positions[lane][node][radial]);
        let radii: Vec<V> = (0..positions[0].len()).map(radius).collect();
        let least = radii.iter().fold(V::zero(), |most, &radius| most.max(radius)) * ON_AXIS;
        self.inverses.extend(radii.iter().map(|radius| radius.recip().only(radius.exceeds(least))));
        for face in 0..2 * mapper.mesh.dimension() {
            let weights: Vec<Vec<f64>> =
                positions.iter().map(|cell| mapper.face_weights(cell, face)).collect();
            self.face_weights
                .extend((0..weights[0].len()).map(|index| V::from_fn(|lane| weights[lane][index])));
        }
        !radii.iter().fold(radii[0], |lowest, &radius| lowest.min(radius)).exceeds(least)
    }
}

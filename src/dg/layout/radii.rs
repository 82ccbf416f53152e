//! What a mesh with a radius adds to the layout.

use super::geometry::Mapper;
use crate::mesh::{Point, Symmetry};
use crate::simd::Lanes;

/// A node nearer than this part of its cell's largest radius is on the axis.
const ON_AXIS: f64 = 1e-10;

/// All is empty on a planar mesh.
pub(in crate::dg) struct Radii<V> {
    /// Of the radius in a volume.
    pub power: f64,
    /// 1/r of each node, but zero on the axis.
    pub inverses: Vec<V>,
    /// For each node of each face, its weight in an integral, which includes the radius.
    pub face_weights: Vec<V>,
}

impl<V: Lanes> Radii<V> {
    pub(super) fn new(symmetry: Symmetry) -> Self {
        Self { power: symmetry.power(), inverses: Vec::new(), face_weights: Vec::new() }
    }

    #[inline(always)]
    pub fn is_curved(&self) -> bool {
        self.power > 0.0
    }

    /// From the `positions` of each lane's nodes. Returns the lanes that touch the axis.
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

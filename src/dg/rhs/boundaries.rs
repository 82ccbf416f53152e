//! The states that the case prescribes on the boundary faces, and the flux through those.

use ignidg_input::Result;

use crate::dg::layout::{Domain, Layout, Mapper, Site};
use crate::mesh::face_point;
use crate::physics::state::{Closure, Conserved, Node};
use crate::simd::{Lanes, Packed, vectorized};

pub(in crate::dg) struct Boundaries<V, const S: usize, const D: usize> {
    /// For each node of each of the layout's boundary faces.
    pub(super) given: Vec<Node<V, S, D>>,
}

impl<V: Lanes, const S: usize, const D: usize> Boundaries<V, S, D> {
    /// `state_at` writes the conserved values and the temperature of a boundary at a site.
    pub fn new(
        domain: &Domain<'_>,
        layout: &Layout<V, D>,
        close: Closure<V, S, D>,
        mut state_at: impl FnMut(Site, usize, &mut [f64]) -> Result<()>,
    ) -> Result<Self> {
        let shape = &layout.shape;
        let mapper = Mapper::new(domain.mesh, domain.basis);
        let mut given = vec![Node::zeroed(); layout.boundaries.len() * shape.nodes_per_face];
        let mut values = vec![0.0; Conserved::<V, S, D>::FIELDS + 1];
        for (boundary, given) in layout.boundaries.iter().zip(given.chunks_mut(shape.nodes_per_face)) {
            for lane in 0..V::WIDTH {
                // A lane that is at no boundary still needs a physical state, so it takes the next one's.
                let named = |lane: usize| Some((lane, boundary.names[lane]?));
                let Some((source, name)) = (lane..V::WIDTH).chain(0..lane).find_map(named) else { continue };
                let sites =
                    mapper.sites(domain.partition.cells[shape.cell::<V>(boundary.batch, source)] as usize);
                for (index, given) in given.iter_mut().enumerate() {
                    state_at(sites[face_point(boundary.face, index, shape.side)], name, &mut values)?;
                    given.write_lane(lane, &values);
                }
            }
        }
        // A state that has no temperature shows as a failure of the first step.
        close(&mut given);
        Ok(Self { given })
    }

    /// Adds `dt` times the flux out of this rank's boundaries.
    pub fn add_outflow(
        &self,
        layout: &Layout<V, D>,
        shares: &[Conserved<V, S, D>],
        dt: f64,
        outflow: &mut [f64],
    ) {
        if self.given.is_empty() {
            return;
        }
        let totals = vectorized!(V, {
            let mut totals = Conserved::<V, S, D>::zeroed();
            for boundary in &layout.boundaries {
                let counted = boundary.lanes.any & layout.shape.real_lanes::<V>(boundary.batch);
                let first = (boundary.batch * 2 * D + boundary.face) * layout.shape.nodes_per_face;
                for (share, &weight) in shares[first..].iter().zip(&layout.face_weights) {
                    totals.add_scaled(V::splat(weight).only(counted), share);
                }
            }
            totals
        });
        for (outflow, total) in outflow.iter_mut().zip(totals.fields()) {
            *outflow += dt * total.lanes().iter().sum::<f64>();
        }
    }
}

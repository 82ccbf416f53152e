//! The heat and the forces of a case: its `sources`, gravity and radiation.

use std::sync::Arc;

use ignidg_input::Result;
use mech_codegen::GAS_CONSTANT;

use crate::dg::layout::{Block, Domain, Layout, Mapper, Site, of_packs};
use crate::mesh::Point;
use crate::physics::radiation::Radiation;
use crate::physics::state::Conserved;
use crate::simd::{Lanes, array, dot, vectorized};

/// Heat and force that are given in space and time.
pub(crate) trait Drive: Send + Sync {
    fn depends_on_time(&self) -> bool;
    /// False if it is surely zero in a box, given by its corners, for a `span` of time.
    fn may_act(&self, corners: [Point; 2], span: [f64; 2]) -> bool;
    /// The mean over a `span` of time of each component of the force, and then of the heat.
    fn mean(&self, site: Site, span: [f64; 2]) -> Result<[f64; 4]>;
}

#[derive(Clone)]
pub(crate) struct Forces {
    pub drive: Option<Arc<dyn Drive>>,
    pub gravity: Point,
    pub radiation: Option<Radiation>,
}

/// The forces at the nodes of this rank.
pub(in crate::dg) struct Forcing<V, const D: usize> {
    forces: Forces,
    /// Of each node of each cell, if there is a drive.
    sites: Vec<Site>,
    /// The box around each cell, and that around all.
    boxes: Vec<[Point; 2]>,
    whole_box: [Point; 2],
    /// The drive's force and heat at each node; empty while it is zero everywhere.
    driven: Vec<([V; D], V)>,
    is_evaluated: bool,
}

impl<V: Lanes, const D: usize> Forcing<V, D> {
    pub fn new(forces: Forces, domain: &Domain<'_>) -> Self {
        let mapper = Mapper::new(domain.mesh, domain.basis);
        let cells = domain.partition.cells.iter().filter(|_| forces.drive.is_some());
        let sites: Vec<Site> = cells.flat_map(|&cell| mapper.sites(cell as usize)).collect();
        let boxes = sites.chunks(domain.basis.side().pow(D as u32)).map(Site::bounds).collect();
        Self {
            forces,
            whole_box: Site::bounds(&sites),
            sites,
            boxes,
            driven: Vec::new(),
            is_evaluated: false,
        }
    }

    /// Takes the drive's mean over the `span` of a step, so that the step gets all of even the shortest pulse.
    pub fn update(&mut self, layout: &Layout<V, D>, span: [f64; 2]) -> Result<()> {
        let Some(drive) =
            self.forces.drive.as_ref().filter(|drive| drive.depends_on_time() || !self.is_evaluated)
        else {
            return Ok(());
        };
        self.driven.clear();
        if drive.may_act(self.whole_box, span) {
            self.driven.resize(layout.shape.own_vectors(), ([V::zero(); D], V::zero()));
            let count = layout.shape.nodes_per_cell;
            for cell in (0..self.boxes.len()).filter(|&cell| drive.may_act(self.boxes[cell], span)) {
                for (&site, node) in self.sites[cell * count..]
                    .iter()
                    .zip(&mut self.driven[cell / V::WIDTH * count..][..count])
                {
                    write_lanes(node, layout.shape.lanes_of::<V>(cell), drive.mean(site, span)?);
                }
            }
        }
        self.is_evaluated = true;
        Ok(())
    }

    /// Adds `factor` times the terms, and returns the power that they give to the block.
    pub fn add_to<const S: usize>(
        &self,
        block: &Block<'_, V, S, D>,
        factor: f64,
        slowing: f64,
        out: &mut [Conserved<V, S, D>],
    ) -> f64 {
        let count = block.layout.shape.nodes_per_cell;
        let driven = of_packs(&self.driven, &block.packs, if self.driven.is_empty() { 0 } else { count });
        vectorized!(V, {
            let mut total = V::zero();
            for (n, (node, out)) in block.nodes.iter().zip(out).enumerate() {
                let (push, mut heat) = driven.get(n).copied().unwrap_or(([V::zero(); D], V::zero()));
                if let Some(radiation) = &self.forces.radiation {
                    heat -= radiation.loss(
                        node.temperature,
                        #[inline(always)]
                        |i| node.state.species[i] * node.temperature * GAS_CONSTANT,
                    );
                }
                let force =
                    array!(k in D => (node.density * self.forces.gravity[k] + push[k]) * (slowing * slowing));
                let power = heat * slowing + dot(&force, &node.velocity());
                for k in 0..D {
                    out.momentum[k] += force[k] * factor;
                }
                out.energy += power * factor;
                total += (power * block.metrics[n].weight).only(block.real_lanes(n / count));
            }
            total.lanes().iter().sum()
        })
    }
}

fn write_lanes<V: Lanes, const D: usize>(
    (force, heat): &mut ([V; D], V),
    lanes: std::ops::Range<usize>,
    values: [f64; 4],
) {
    force.iter_mut().zip(values).for_each(|(force, value)| force.lanes_mut()[lanes.clone()].fill(value));
    heat.lanes_mut()[lanes].fill(values[3]);
}

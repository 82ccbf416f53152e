//! Makes the operator of a scheme for one mesh and partition.

use std::sync::Arc;

use ignidg_input::Result;

use super::model::Model;
use super::passes::Operator;
use super::reactions::Reactions;
use super::solution::Memory;
use super::sweeps::Scratch;
use crate::dg::clock::Clock;
use crate::dg::interface::{Discretization, Scheme};
use crate::dg::layout::{Domain, Halo, Layout};
use crate::dg::record::Record;
use crate::dg::rhs::{Boundaries, Forcing, Kept, RightHandSide, Sources};
use crate::dg::stabilization::Stocks;
use crate::mesh::Mesh;
use crate::parallel::PerThread;
use crate::physics::scaling::Scaling;
use crate::physics::state::{Conserved, Node};
use crate::simd::{Lanes, Packed};

/// The fewest values in a task, and the most tasks for each thread. The first size takes several times as long as
/// handing it over. Spare tasks let a thread that finishes early help the others, but move data between caches.
const TASK_SIZES: [(usize, usize); 2] = [(600, 8), (2400, 16)];

fn task_count(values: usize, threads: usize) -> usize {
    let counts = TASK_SIZES.map(|(size, per_thread)| (values / size).clamp(1, per_thread * threads));
    if threads > 1 { counts[0].max(counts[1]) } else { 1 }
}

impl<V: Lanes, const S: usize, const D: usize> Scheme for Model<V, S, D> {
    fn discretize(self: Arc<Self>, domain: &Domain<'_>) -> Result<Box<dyn Discretization>> {
        let layout = Layout::new(domain)?;
        let shape = layout.shape;
        let rhs = RightHandSide {
            boundaries: Boundaries::new(domain, &layout, self.thermometer.close, &*self.boundary_state)?,
            layout,
            transport: self.transport,
            physics: self.physics,
            step_limit: self.step_limit,
        };
        let block_nodes = rhs.workspace().block_packs * shape.nodes_per_cell;
        let scratch = || Scratch {
            workspace: rhs.workspace(),
            widened: vec![
                Kept::zeroed();
                if self.physics.caches_transport_in_f32(D) { block_nodes } else { 0 }
            ],
            reactor: self.reactions.as_ref().map(Reactions::reactor),
            clock: Clock::new(self.timed),
            changes: [[0.0; 2]; S],
        };
        let nodes = || vec![Node::zeroed(); shape.node_vectors()];
        let cost = if self.physics.viscous || self.physics.reactions { 3 } else { 1 };
        let values = shape.own_vectors() * Conserved::<V, S, D>::FIELDS * cost;

        Ok(Box::new(Operator {
            sources: self.source.clone().map(|source| Sources::new(source, domain, &rhs.layout)),
            forcing: self.forces.clone().map(|forces| Forcing::new(forces, domain)),
            fault: None,
            scaling: Scaling::default(),
            state: nodes(),
            output: nodes(),
            saved: Vec::new(),
            stocks: Stocks::new(shape),
            shares: vec![Conserved::zeroed(); shape.share_vectors()],
            memory: Memory::new(
                &shape,
                self.physics,
                domain.ranks.count > 1 && matches!(domain.mesh, Mesh::Refined(_)),
            ),
            ghost_weights: rhs.layout.face_weights.repeat(shape.parts_per_face),
            counted_steps: 0,
            halo: Halo::new::<V>(domain, shape, Node::<V, S, D>::FIELDS),
            ranks: domain.ranks,
            scratch: PerThread::new(self.threads, scratch),
            tasks: task_count(values, self.threads),
            rhs,
            model: self,
        }))
    }

    fn admit(&self, volumes: &[f64], records: &mut [f64]) {
        let record = Record { dimension: D, species: S };
        let mut nodes = vec![Node::zeroed(); volumes.len()];
        for (node, values) in nodes.iter_mut().zip(records.chunks(record.length())) {
            node.fields_mut().iter_mut().zip(values).for_each(|(field, &value)| *field = V::splat(value));
        }
        self.admit_nodes(volumes, &mut nodes);
        for (node, values) in nodes.iter().zip(records.chunks_mut(record.length())) {
            node.read_lane(0, &mut values[..=record.density()]);
        }
    }
}

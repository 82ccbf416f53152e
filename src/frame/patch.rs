//! This rank's part of the mesh.

use crate::dg::{Basis, Mapper};
use crate::mesh::{Mesh, Partition, Point};

pub(crate) struct Patch {
    pub basis: Basis,
    pub partition: Partition,
    /// Counts the changes of the mesh or of its division.
    pub generation: u64,
    nodes_per_cell: usize,
    /// Of each node, cell by cell.
    positions: Vec<Point>,
    /// The same, or only those of one cell if all are alike.
    volumes: Vec<f64>,
}

impl Patch {
    pub fn new(mesh: &Mesh, degree: usize, partition: Partition) -> Self {
        let basis = Basis::new(degree);
        let mapper = Mapper::new(mesh, &basis);
        let nodes_per_cell = basis.side().pow(mesh.dimension() as u32);
        let count = partition.cells.len() * nodes_per_cell;
        let mut positions = Vec::with_capacity(count);
        let mut volumes = Vec::with_capacity(if mesh.is_uniform() { nodes_per_cell } else { count });
        for &cell in &partition.cells {
            let leaf = mesh.leaf(cell as usize);
            positions.extend(mapper.positions_of(leaf));
            if volumes.is_empty() || !mesh.is_uniform() {
                volumes.extend(mapper.volumes(leaf, &mapper.metrics_of(leaf)));
            }
        }
        Self { basis, partition, generation: 0, nodes_per_cell, positions, volumes }
    }

    pub fn cell_count(&self) -> usize {
        self.partition.cells.len()
    }

    pub fn positions(&self, cell: usize) -> &[Point] {
        &self.positions[cell * self.nodes_per_cell..][..self.nodes_per_cell]
    }

    /// The weights of a cell's nodes in an integral.
    pub fn volumes(&self, cell: usize) -> &[f64] {
        &self.volumes[cell * self.nodes_per_cell % self.volumes.len()..][..self.nodes_per_cell]
    }
}

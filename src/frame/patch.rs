//! This rank's part of the mesh.

use std::sync::Arc;

use crate::dg::{Basis, Mapper};
use crate::mesh::{Mesh, Partition, Point, grid_position};
use crate::parallel::Ranks;

pub(crate) struct Patch {
    /// The whole mesh as it is now, with any refinement.
    pub mesh: Arc<Mesh>,
    pub ranks: Ranks,
    pub basis: Basis,
    pub partition: Partition,
    /// This counts the changes of the mesh or of its division.
    pub generation: u64,
    pub nodes_per_cell: usize,
    positions: Positions,
    /// The quadrature weights of the nodes, cell by cell, or only those of one cell if all are alike.
    weights: Vec<f64>,
}

enum Positions {
    /// The position of each node, cell by cell.
    Listed(Vec<Point>),
    /// In a box: for each axis, the coordinates of the nodes in a row of cells.
    Grid(Vec<Vec<f64>>),
}

impl Positions {
    fn new(mapper: &Mapper<'_>, partition: &Partition) -> Self {
        let Mesh::Block(block) = mapper.mesh else {
            let mut all = Vec::with_capacity(partition.cells.len() * mapper.node_count());
            partition.cells.iter().for_each(|&cell| all.extend(mapper.positions(cell as usize)));
            return Self::Listed(all);
        };
        let side = mapper.basis.side();
        let along = |axis: usize| {
            let of_cell = |index: usize| {
                let nodes = mapper.positions(index * block.stride(axis)).into_iter();
                nodes.step_by(side.pow(axis as u32)).take(side).map(move |position| position[axis])
            };
            (0..block.axes[axis].cells).flat_map(of_cell).collect()
        };
        Self::Grid((0..block.axes.len()).map(along).collect())
    }
}

impl Patch {
    pub fn new(mesh: Arc<Mesh>, degree: usize, partition: Partition, ranks: Ranks) -> Self {
        let basis = Basis::new(degree);
        let mapper = Mapper::new(&mesh, &basis);
        let nodes_per_cell = mapper.node_count();
        let positions = Positions::new(&mapper, &partition);
        let distinct = if mesh.is_uniform() { 1 } else { partition.cells.len() };
        let mut weights = Vec::with_capacity(distinct * nodes_per_cell);
        for &cell in partition.cells.iter().take(distinct) {
            let leaf = mesh.leaf(cell as usize);
            weights.extend(mapper.node_weights(leaf, &mapper.metrics_of(leaf)));
        }
        Self { mesh, ranks, basis, partition, generation: 0, nodes_per_cell, positions, weights }
    }

    pub fn mapper(&self) -> Mapper<'_> {
        Mapper::new(&self.mesh, &self.basis)
    }

    pub fn is_refined(&self) -> bool {
        matches!(*self.mesh, Mesh::Refined(_))
    }

    /// The number of nodes in the whole mesh.
    pub fn node_count(&self) -> usize {
        self.mesh.cell_count() * self.nodes_per_cell
    }

    /// The number of cells on this rank.
    pub fn cell_count(&self) -> usize {
        self.partition.cells.len()
    }

    /// The positions of a cell's nodes. They may be written into `buffer`.
    pub fn positions<'a>(&'a self, cell: usize, buffer: &'a mut Vec<Point>) -> &'a [Point] {
        let axes = match &self.positions {
            Positions::Listed(all) => return &all[cell * self.nodes_per_cell..][..self.nodes_per_cell],
            Positions::Grid(axes) => axes,
        };
        let side = self.basis.side();
        let mut rest = self.partition.cells[cell] as usize;
        buffer.resize(self.nodes_per_cell, [0.0; 3]);
        for (axis, coordinates) in axes.iter().enumerate() {
            let cells = coordinates.len() / side;
            let own = &coordinates[rest % cells * side..];
            rest /= cells;
            for (node, position) in buffer.iter_mut().enumerate() {
                position[axis] = own[grid_position(node, side)[axis]];
            }
        }
        buffer
    }

    /// The weights of a cell's nodes in an integral.
    pub fn node_weights(&self, cell: usize) -> &[f64] {
        &self.weights[cell * self.nodes_per_cell % self.weights.len()..][..self.nodes_per_cell]
    }
}

//! The solution, node by node.

use super::Simulation;
use crate::mesh::Point;

/// The solution at one node, in SI units. Components beyond the mesh's dimension are zero.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct NodeState {
    /// A node on a face appears once for each cell that touches it.
    pub position: [f64; 3],
    /// The node's weight in an integral over the mesh.
    pub volume: f64,
    /// ρ.
    pub density: f64,
    /// v.
    pub velocity: [f64; 3],
    /// p.
    pub pressure: f64,
    /// T.
    pub temperature: f64,
    /// In the order of the mechanism's species.
    pub mass_fractions: Vec<f64>,
}

/// One cell of this rank.
pub(crate) struct CellView<'a> {
    /// Its number in the mesh.
    pub number: usize,
    pub positions: &'a [Point],
    pub volumes: &'a [f64],
    pub records: &'a [f64],
}

impl CellView<'_> {
    /// The position, volume and record of each node.
    pub fn nodes(&self) -> impl Iterator<Item = (Point, f64, &[f64])> {
        let records = self.records.chunks_exact(self.records.len() / self.volumes.len());
        records.enumerate().map(|(node, record)| (self.positions[node], self.volumes[node], record))
    }
}

impl Simulation {
    /// Every node, cell by cell in the order of the mesh.
    pub fn nodes(&self) -> Vec<NodeState> {
        let mut nodes = Vec::with_capacity(self.volumes.len());
        self.for_each_cell(|cell| {
            nodes.extend(cell.nodes().map(|(position, volume, values)| NodeState {
                position,
                volume,
                density: values[self.record.density()],
                velocity: self.record.velocity(values),
                pressure: values[self.record.pressure()],
                temperature: values[self.record.temperature()],
                mass_fractions: (0..self.record.species).map(|i| self.mass_fraction(values, i)).collect(),
            }));
        });
        nodes
    }

    pub(crate) fn mass_fraction(&self, values: &[f64], species: usize) -> f64 {
        let weight = self.case.mechanism().species()[species].weight();
        values[self.record.concentrations()][species] * weight / values[self.record.density()]
    }

    /// Room for the records of one cell.
    pub(crate) fn cell_buffer(&self) -> Vec<f64> {
        vec![0.0; self.case.nodes_per_cell() * self.record.length()]
    }

    pub(crate) fn positions(&self, cell: usize) -> &[Point] {
        &self.positions[cell * self.case.nodes_per_cell()..][..self.case.nodes_per_cell()]
    }

    pub(crate) fn view<'a>(&'a self, cell: usize, records: &'a mut [f64]) -> CellView<'a> {
        self.stepper.operator.read_cell(cell, records);
        let positions = self.positions(cell);
        let number = self.partition.cells[cell] as usize;
        CellView {
            number,
            positions,
            volumes: &self.volumes[cell * positions.len()..][..positions.len()],
            records,
        }
    }

    /// Visits this rank's cells in the order of the mesh.
    pub(crate) fn for_each_cell(&self, mut visit: impl FnMut(&CellView<'_>)) {
        let mut records = self.cell_buffer();
        self.partition
            .in_mesh_order()
            .iter()
            .for_each(|&(_, cell)| visit(&self.view(cell as usize, &mut records)));
    }

    /// Passes what `extract` appends for each cell of the whole mesh to `consume` on the root, in the
    /// order of the mesh. Cells travel a few at a time, so that the root never holds them all.
    pub(crate) fn stream_cells(
        &self,
        mut extract: impl FnMut(&CellView<'_>, &mut Vec<f64>),
        mut consume: impl FnMut(&[f64]),
    ) {
        const VALUES_AT_A_TIME: usize = 1 << 18;
        let mut records = self.cell_buffer();
        let mut left = self.partition.in_mesh_order();
        let count = self.case.mesh.cell_count();
        let chunk = VALUES_AT_A_TIME.div_ceil(records.len());
        for first in (0..count).step_by(chunk) {
            let (own, mut values);
            (own, left) = left.split_at(left.partition_point(|cell| (cell.0 as usize) < first + chunk));
            values = Vec::new();
            for &(number, cell) in own {
                values.push(f64::from(number));
                extract(&self.view(cell as usize, &mut records), &mut values);
            }
            let all = self.ranks.gather(values);
            let mut cells: Vec<&[f64]> = all.chunks((all.len() / chunk.min(count - first)).max(1)).collect();
            cells.sort_by(|a, b| a[0].total_cmp(&b[0]));
            cells.iter().for_each(|cell| consume(&cell[1..]));
        }
    }

    /// The lowest and the highest of one value of the records, over the whole mesh.
    pub(crate) fn range(&self, field: usize) -> [f64; 2] {
        let mut extremes = [f64::MIN; 2];
        self.for_each_cell(|cell| {
            cell.nodes().for_each(|(.., values)| {
                extremes = [extremes[0].max(-values[field]), extremes[1].max(values[field])]
            });
        });
        self.ranks.max(&mut extremes);
        [-extremes[0], extremes[1]]
    }
}

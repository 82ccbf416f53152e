//! Shares the cells of a refined mesh between ranks by their cost, in runs along a curve through the roots.

use super::partition::order_locally;
use super::{Mesh, Point};

/// For each root, its place along the curve.
pub(crate) struct Curve(Vec<u32>);

impl Curve {
    pub fn through(base: &Mesh) -> Self {
        let mut roots: Vec<(u32, Point)> =
            (0..base.cell_count()).map(|root| (root as u32, base.centre(root))).collect();
        order_locally(&mut roots);
        let mut places = vec![0; roots.len()];
        roots.iter().zip(0..).for_each(|(root, place)| places[root.0 as usize] = place);
        Self(places)
    }

    /// The rank of each cell. Every rank gets at least one.
    pub fn owners(&self, mesh: &Mesh, costs: &[f64], ranks: usize) -> Vec<u32> {
        let mut owners = vec![0; costs.len()];
        if ranks == 1 {
            return owners;
        }
        let mut cells: Vec<usize> = (0..costs.len()).collect();
        cells.sort_by_key(|&cell| self.0[mesh.leaf(cell).root as usize]);
        let share = costs.iter().sum::<f64>() / ranks as f64;
        let mut spent = 0.0;
        let mut rank = 0;
        for (place, &cell) in cells.iter().enumerate() {
            let has_share = spent + 0.5 * costs[cell] > share * (rank + 1) as f64;
            let must_pass_on = cells.len() - place < ranks - rank;
            rank += usize::from(place > 0 && rank + 1 < ranks && (has_share || must_pass_on));
            owners[cell] = rank as u32;
            spent += costs[cell];
        }
        owners
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mesh::{Axis, Block};

    #[test]
    fn ranks_get_equal_costs_and_never_nothing() {
        let axes = vec![Axis { lower: 0.0, upper: 1.0, cells: 4, grading: 1.0, periodic: false }];
        let mesh = Mesh::Block(Block { axes });
        let curve = Curve(vec![0, 1, 2, 3]);
        assert_eq!(curve.owners(&mesh, &[3.0, 1.0, 1.0, 1.0], 2), [0, 1, 1, 1]);
        assert_eq!(curve.owners(&mesh, &[1.0, 1.0, 1.0, 99.0], 3), [0, 0, 1, 2]);
        assert_eq!(curve.owners(&mesh, &[99.0, 1.0, 1.0, 1.0], 4), [0, 1, 2, 3]);
    }
}

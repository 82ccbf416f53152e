//! Divides a mesh between ranks, in runs along a space-filling curve through the roots and within each of them.

use std::ops::RangeInclusive;
use std::sync::Arc;

use super::partition::order_locally;
use super::{Leaf, MAX_LEVEL, Mesh, Point};

/// The bits of a key that give the place within a root.
const WITHIN_ROOT: u32 = 3 * MAX_LEVEL as u32;

#[derive(Clone)]
pub(crate) struct CurveSegments {
    /// For each root, its place along the curve.
    places: Arc<[u32]>,
    /// The position at which each rank but the first starts.
    cuts: Vec<u64>,
}

impl CurveSegments {
    /// Gives each rank an equal number of whole roots.
    pub fn even(base: &Mesh, ranks: usize) -> Self {
        let count = base.cell_count();
        let mut roots: Vec<(u32, Point)> = (0..count).map(|root| (root as u32, base.centre(root))).collect();
        order_locally(&mut roots, 1);
        let mut places = vec![0; count];
        roots.iter().zip(0..).for_each(|(root, place)| places[root.0 as usize] = place);
        let cut = |rank: usize| ((rank * count / ranks) as u64) << WITHIN_ROOT;
        Self { places: places.into(), cuts: (1..ranks).map(cut).collect() }
    }

    /// The division with these first cells of each rank but the first.
    pub fn starting_at(&self, firsts: impl Iterator<Item = Leaf>) -> Self {
        Self { places: self.places.clone(), cuts: firsts.map(|leaf| self.position(leaf)).collect() }
    }

    /// The position of a box's first corner along the curve.
    pub fn position(&self, leaf: Leaf) -> u64 {
        u64::from(self.places[leaf.root as usize]) << WITHIN_ROOT | leaf.key() & ((1 << WITHIN_ROOT) - 1)
    }

    fn rank_at(&self, position: u64) -> usize {
        self.cuts.partition_point(|&cut| cut <= position)
    }

    /// The rank that has a box's first corner.
    pub fn owner(&self, leaf: Leaf) -> usize {
        if self.cuts.is_empty() { 0 } else { self.rank_at(self.position(leaf)) }
    }

    /// The ranks that have a part of a box.
    pub fn sharing(&self, leaf: Leaf) -> RangeInclusive<usize> {
        let first = self.position(leaf);
        self.rank_at(first)..=self.rank_at(first + (1 << (3 * (MAX_LEVEL - leaf.level))) - 1)
    }

    /// The roots that a rank has a part of, rising.
    pub fn roots_of(&self, rank: usize) -> Vec<u32> {
        let is_shared = |&root: &u32| self.sharing(Leaf::whole(root as usize)).contains(&rank);
        (0..self.places.len() as u32).filter(is_shared).collect()
    }

    /// The ranks that have a part of a root or of its neighbours, and so must know its cells.
    pub fn near(&self, base: &Mesh, root: u32) -> Vec<usize> {
        let neighbours = (0..2 * base.dimension()).flat_map(|face| base.touching(root as usize, face));
        let roots = neighbours.map(|neighbour| neighbour.0).chain([root]);
        let mut ranks: Vec<usize> = roots.flat_map(|root| self.sharing(Leaf::whole(root as usize))).collect();
        ranks.sort_unstable();
        ranks.dedup();
        ranks
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mesh::{Axis, Block};

    #[test]
    fn a_rank_knows_only_the_roots_at_and_beside_its_own() {
        let axes = vec![Axis { lower: 0.0, upper: 1.0, cells: 64, grading: 1.0, periodic: false }];
        let base = Mesh::Block(Block { axes, symmetry: Default::default() });
        let even = CurveSegments::even(&base, 8);
        assert_eq!((0..64).filter(|&root| even.near(&base, root).contains(&3)).count(), 8 + 2);

        let half = Leaf::decoded(Leaf::whole(20).child(1).encoded());
        let uneven = even.starting_at([half].into_iter());
        assert_eq!([half.ancestor(0), half].map(|leaf| uneven.sharing(leaf)), [0..=1, 1..=1]);
    }
}

//! A mesh whose cells are parts of another's. Neighbours across a face differ by at most one level.

use std::sync::Arc;

use super::leaf::{Beside, Leaf, MAX_LEVEL};
use super::{Link, Mesh, face_point};

/// A margin is at least this many cells of the finest level that asks for one.
pub(crate) const MARGIN_CELLS: usize = 4;

#[derive(Clone, Debug)]
pub(crate) struct Refined {
    pub(super) base: Arc<Mesh>,
    /// In the order of their keys.
    pub(super) leaves: Vec<Leaf>,
    keys: Vec<u64>,
}

/// Asks for cells of at least some level within a box.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Demand {
    pub within: Leaf,
    pub level: u8,
    /// Whether also around it, because what it holds may move.
    pub has_margin: bool,
}

/// For each level, some of its boxes.
type Boxes = [Vec<Leaf>; MAX_LEVEL as usize];

/// Adds the boxes of a `level` that overlap `leaf`.
fn add_overlapping(leaf: Leaf, level: u8, dimension: usize, boxes: &mut Vec<Leaf>) {
    if leaf.level < level {
        return leaf.children(dimension).for_each(|child| add_overlapping(child, level, dimension, boxes));
    }
    let ancestor = leaf.ancestor(level);
    if boxes.last() != Some(&ancestor) {
        boxes.push(ancestor);
    }
}

fn sorted(mut boxes: Vec<Leaf>) -> Vec<Leaf> {
    boxes.sort_by_cached_key(Leaf::key);
    boxes.dedup();
    boxes
}

/// The boxes, and those beyond their faces.
fn widened<'a>(base: &'a Mesh, boxes: &'a [Leaf]) -> impl Iterator<Item = Leaf> + 'a {
    boxes.iter().flat_map(move |&leaf| {
        (0..2 * base.dimension())
            .filter_map(move |face| Some(leaf.beside(base, face).ok()?.leaf))
            .chain([leaf])
    })
}

/// The boxes that must be halved, sorted.
fn splits(base: &Mesh, demands: impl Iterator<Item = Demand>) -> Boxes {
    let mut splits = Boxes::default();
    let mut with_margin = Boxes::default();
    for Demand { within, level, has_margin } in demands.filter(|demand| demand.level > 0) {
        let boxes = if has_margin { &mut with_margin } else { &mut splits };
        add_overlapping(within, level - 1, base.dimension(), &mut boxes[usize::from(level) - 1]);
    }
    let finest = with_margin.iter().rposition(|boxes| !boxes.is_empty());
    for (level, mut boxes) in with_margin.into_iter().enumerate().rev() {
        // Each round adds two cells. At coarser levels one round reaches as far as the finest margin.
        for _ in 0..if finest == Some(level) { MARGIN_CELLS / 2 } else { 1 } {
            boxes = sorted(widened(base, &boxes).collect());
        }
        boxes.append(&mut splits[level]);
        // A box that is halved needs neighbours of its own level.
        if let Some(finer) = splits.get(level + 1) {
            widened(base, finer).for_each(|leaf| add_overlapping(leaf, level as u8, 0, &mut boxes));
        }
        splits[level] = sorted(boxes);
    }
    splits
}

impl Refined {
    /// The coarsest mesh that meets all demands.
    pub fn meeting(base: Arc<Mesh>, demands: impl Iterator<Item = Demand>) -> Self {
        let mut pending = splits(&base, demands).map(|boxes| boxes.into_iter().peekable());
        Self::grown(base, |leaf| {
            pending.get_mut(usize::from(leaf.level)).is_some_and(|boxes| boxes.next_if_eq(&leaf).is_some())
        })
    }

    /// The inverse of [`Mesh::levels`]. `None` if no mesh has them.
    pub fn with_levels(base: Arc<Mesh>, levels: &[u8]) -> Option<Self> {
        let mut pending = levels.iter().peekable();
        let unchecked = Self::grown(base.clone(), |leaf| {
            leaf.level < MAX_LEVEL
                && pending.next_if(|&&level| level <= leaf.level).is_none()
                && pending.peek().is_some()
        });
        let demand = |&within: &Leaf| Demand { within, level: within.level, has_margin: false };
        let mesh = Self::meeting(base, unchecked.leaves.iter().map(demand));
        mesh.leaves.iter().map(|leaf| &leaf.level).eq(levels).then_some(mesh)
    }

    /// Asks of each box, in the order of the keys, whether to halve it.
    fn grown(base: Arc<Mesh>, mut is_split: impl FnMut(Leaf) -> bool) -> Self {
        let children = 1 << base.dimension();
        let mut leaves = Vec::new();
        let mut open: Vec<Leaf> = (0..base.cell_count()).rev().map(Leaf::whole).collect();
        while let Some(leaf) = open.pop() {
            match is_split(leaf) {
                true => open.extend((0..children).rev().map(|index| leaf.child(index))),
                false => leaves.push(leaf),
            }
        }
        Self { base, keys: leaves.iter().map(Leaf::key).collect(), leaves }
    }

    /// The cell that holds the first corner of a box.
    pub(super) fn cell_at(&self, leaf: Leaf) -> usize {
        let key = leaf.key();
        self.keys.partition_point(|&own| own <= key) - 1
    }

    pub(super) fn link(&self, own_cell: usize, own_face: usize) -> Link {
        let Beside { leaf, face, orientation } = match self.leaves[own_cell].beside(&self.base, own_face) {
            Ok(beside) => beside,
            Err(name) => return Link::Boundary(name),
        };
        let cell = self.cell_at(leaf) as u32;
        // The face of a line is a point, which cannot hang.
        let is_line = self.base.dimension() == 1;
        match self.leaves[cell as usize].level {
            level if level > leaf.level && is_line => {
                Link::Cell { cell: self.finer_cell(own_cell, own_face, 0), face, orientation }
            }
            level if level == leaf.level || is_line => Link::Cell { cell, face, orientation },
            level if level > leaf.level => Link::Finer { face, orientation },
            _ => Link::Coarser { cell, face, orientation, part: leaf.index_on(face.into(), 2) as u8 },
        }
    }

    pub(super) fn finer_cell(&self, cell: usize, face: usize, part: usize) -> u32 {
        let child = self.leaves[cell].child(face_point(face, part, 2));
        child.beside(&self.base, face).map_or(cell, |beside| self.cell_at(beside.leaf)) as u32
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::mesh::{Axis, Block};

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: proptest::test_runner::RngSeed::Fixed(1), cases: 60, failure_persistence: None, ..Default::default()
        })]

        #[test]
        fn any_demands_give_a_balanced_mesh_that_fills_the_box(
            dimension in 1..=3_usize,
            periodic: bool,
            paths in prop::collection::vec((0..2_usize, prop::collection::vec(0..8_usize, 0..5), any::<bool>()), 0..4),
        ) {
            let axis = Axis { lower: 0.0, upper: 1.0, cells: 2, grading: 1.0, periodic };
            let base = Arc::new(Mesh::Block(Block { axes: vec![axis; dimension] }));
            let demands: Vec<Demand> = paths.iter().map(|(root, path, has_margin)| {
                let within = path.iter().fold(Leaf::whole(*root), |leaf, index| leaf.child(index % (1 << dimension)));
                Demand { within, level: within.level, has_margin: *has_margin }
            }).collect();
            let refined = Refined::meeting(base.clone(), demands.iter().copied());
            prop_assert!(demands.iter().all(|demand| refined.leaves[refined.cell_at(demand.within)].level >= demand.level));
            let volume: f64 = refined.leaves.iter().map(|leaf| leaf.scale().powi(dimension as i32)).sum();
            prop_assert_eq!(volume, base.cell_count() as f64);

            let mesh = Mesh::Refined(refined.clone());
            for (cell, face) in (0..mesh.cell_count()).flat_map(|cell| (0..2 * dimension).map(move |face| (cell, face))) {
                for (other, other_face) in mesh.touching(cell, face) {
                    prop_assert!(mesh.leaf(cell).level.abs_diff(mesh.leaf(other as usize).level) <= 1);
                    prop_assert!(mesh.touching(other as usize, other_face.into()).any(|back| back == (cell as u32, face as u8)));
                }
            }
            let levels: Vec<u8> = mesh.levels().collect();
            prop_assert_eq!(Refined::with_levels(base.clone(), &levels).unwrap().leaves, refined.leaves);
            prop_assert!(Refined::with_levels(base, &levels[1..]).is_none());
        }
    }
}

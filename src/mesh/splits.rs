//! From requests for fine cells to the boxes that must be halved, and from those to the cells.
//!
//! The splits for two sets of requests together are those of each, so every rank can work out its own.

use super::Mesh;
use super::leaf::{Leaf, MAX_LEVEL};

/// A margin is at least this many cells of the finest level that asks for one.
pub(crate) const MARGIN_CELLS: usize = 4;

/// Asks for cells of at least some level within a box.
#[derive(Clone, Copy, Debug)]
pub(crate) struct LevelRequest {
    pub within: Leaf,
    pub level: u8,
    /// Whether the level is also wanted around the box, because what it holds may move.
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
    boxes.sort_by_cached_key(|leaf| (leaf.key(), leaf.level));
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

/// The boxes that must be halved, so that the requests are met and neighbours differ by at most one level.
/// `finest_margin` is the highest level that any request in the whole mesh asks a margin for.
pub(crate) fn splits(base: &Mesh, requests: &[LevelRequest], finest_margin: u8) -> Vec<Leaf> {
    let mut splits = Boxes::default();
    let mut with_margin = Boxes::default();
    for &LevelRequest { within, level, has_margin } in requests.iter().filter(|request| request.level > 0) {
        let boxes = if has_margin { &mut with_margin } else { &mut splits };
        add_overlapping(within, level - 1, base.dimension(), &mut boxes[usize::from(level) - 1]);
    }
    for (level, mut boxes) in with_margin.into_iter().enumerate().rev() {
        // Each round adds two cells. At coarser levels one round reaches as far as the finest margin.
        for _ in 0..if usize::from(finest_margin) == level + 1 { MARGIN_CELLS / 2 } else { 1 } {
            boxes = sorted(widened(base, &boxes).collect());
        }
        boxes.append(&mut splits[level]);
        // A box that is halved needs neighbours of its own level.
        if let Some(finer) = splits.get(level + 1) {
            widened(base, finer).for_each(|leaf| add_overlapping(leaf, level as u8, 0, &mut boxes));
        }
        splits[level] = sorted(boxes);
    }
    splits.concat()
}

/// The cells of some rising `roots`, in the order of their keys. `splits` are all of those roots, and no others.
pub(crate) fn leaves_after(roots: &[u32], dimension: usize, splits: Vec<Leaf>) -> Vec<Leaf> {
    let mut pending = sorted(splits).into_iter().peekable();
    let mut leaves = Vec::new();
    walk(roots.iter().copied(), dimension, |leaf| {
        let is_split = pending.next_if_eq(&leaf).is_some();
        leaves.extend((!is_split).then_some(leaf));
        is_split
    });
    leaves
}

/// Visits the cells that have these `levels`, in the order of their keys. Returns whether they fill the base exactly.
pub(crate) fn visit_by_levels(base: &Mesh, levels: &[u8], mut visit: impl FnMut(Leaf)) -> bool {
    let mut pending = levels.iter().peekable();
    let mut fits = true;
    walk(0..base.cell_count() as u32, base.dimension(), |leaf| {
        if fits && leaf.level < MAX_LEVEL && pending.peek().is_some_and(|&&level| level > leaf.level) {
            return true;
        }
        fits &= pending.next() == Some(&leaf.level);
        visit(leaf);
        false
    });
    fits && pending.next().is_none()
}

/// Asks of each box, in the order of the keys, whether to halve it.
fn walk(roots: impl Iterator<Item = u32>, dimension: usize, mut is_split: impl FnMut(Leaf) -> bool) {
    let mut open = Vec::new();
    for root in roots {
        open.push(Leaf::whole(root as usize));
        while let Some(leaf) = open.pop() {
            if is_split(leaf) {
                open.extend((0..1 << dimension).rev().map(|index| leaf.child(index)));
            }
        }
    }
}

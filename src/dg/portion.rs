//! Shares a sweep between threads: each gets some batches, and their part of the arrays that it writes.

use std::ops::Range;

use super::Report;
use super::coefficients::Kept;
use super::sensor::Blend;
use crate::physics::state::{Conserved, Node};

/// An array that a sweep does not write is empty here.
pub(super) struct Portion<'a, V, const S: usize, const D: usize> {
    pub batches: Range<usize>,
    pub nodes: &'a mut [Node<V, S, D>],
    pub shares: &'a mut [Conserved<V, S, D>],
    pub kept: &'a mut [Kept<V, S, D>],
    /// For each batch, its remedies for shocks.
    pub blends: &'a mut [Blend<V, D>],
    /// For each node, its peak pressure or its frozen γ.
    pub scalars: &'a mut [V],
}

/// The items of `batches`, in an array with `each` for a batch or with none at all.
#[inline(always)]
pub(super) fn part<'a, T>(items: &'a mut [T], batches: &Range<usize>, each: usize) -> &'a mut [T] {
    items.get_mut(batches.start * each..batches.end * each).unwrap_or_default()
}

impl<'a, V: Send + Sync, const S: usize, const D: usize> Portion<'a, V, S, D> {
    pub fn of_nodes(batches: Range<usize>, nodes: &'a mut [Node<V, S, D>], scalars: &'a mut [V]) -> Self {
        Self { batches, nodes, shares: &mut [], kept: &mut [], blends: &mut [], scalars }
    }

    /// Cuts off the first `count` batches.
    fn split(self, count: usize) -> (Self, Self) {
        fn cut<T>(items: &mut [T], count: usize, of: usize) -> (&mut [T], &mut [T]) {
            items.split_at_mut(items.len() / of * count)
        }
        let Range { start, end } = self.batches.clone();
        let all = self.batches.len();
        let nodes = cut(self.nodes, count, all);
        let shares = cut(self.shares, count, all);
        let blends = cut(self.blends, count, all);
        let scalars = cut(self.scalars, count, all);
        let kept = cut(self.kept, count, all);
        let piece = |batches, nodes, shares, kept, blends, scalars| Self {
            batches,
            nodes,
            shares,
            kept,
            blends,
            scalars,
        };
        (
            piece(start..start + count, nodes.0, shares.0, kept.0, blends.0, scalars.0),
            piece(start + count..end, nodes.1, shares.1, kept.1, blends.1, scalars.1),
        )
    }

    /// Runs `work` on up to `tasks` pieces. Idle threads steal them, which evens out stiff chemistry.
    pub fn share_out(self, tasks: usize, work: &(dyn Fn(Portion<'_, V, S, D>) -> Report + Sync)) -> Report {
        let tasks = tasks.min(self.batches.len());
        if tasks <= 1 {
            return work(self);
        }
        let count = self.batches.len() * (tasks / 2) / tasks;
        let (first, second) = self.split(count);
        let (first, second) =
            rayon::join(|| first.share_out(tasks / 2, work), || second.share_out(tasks - tasks / 2, work));
        first.merge(second)
    }
}

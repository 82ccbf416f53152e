//! Shares a sweep between threads: each gets some packs, and their part of the arrays that it writes.

use std::ops::Range;

use crate::dg::layout::Shape;
use crate::dg::report::Report;
use crate::dg::rhs::Kept;
use crate::dg::stabilization::Blend;
use crate::parallel::join;
use crate::physics::state::{Conserved, Node};
use crate::simd::{Lanes, Packed};

/// An array that a sweep does not write, or that the case does not need, is empty here.
pub(super) struct Portion<'a, V: Lanes, const S: usize, const D: usize> {
    pub shape: &'a Shape,
    pub packs: Range<usize>,
    pub nodes: &'a mut [Node<V, S, D>],
    pub sums: &'a mut [Conserved<V, S, D>],
    pub shares: &'a mut [Conserved<V, S, D>],
    pub kept: &'a mut [Kept<V, S>],
    pub single: &'a mut [V::Single],
    pub soret: &'a mut [[V; S]],
    pub blends: &'a mut [Blend<V>],
    pub peaks: &'a mut [V],
    pub gammas: &'a mut [V],
    pub efforts: &'a mut [f64],
}

#[inline(always)]
fn take_front<'a, T>(items: &mut &'a mut [T], count: usize) -> &'a mut [T] {
    items.split_off_mut(..count).unwrap_or_default()
}

impl<V: Lanes, const S: usize, const D: usize> Portion<'_, V, S, D> {
    /// Cuts off the first `count` packs.
    #[inline(always)]
    fn take(&mut self, count: usize) -> Self {
        let nodes = count * self.shape.nodes_per_cell;
        let first = self.packs.start;
        self.packs.start += count;
        Self {
            shape: self.shape,
            packs: first..first + count,
            nodes: take_front(&mut self.nodes, nodes),
            sums: take_front(&mut self.sums, nodes),
            shares: take_front(&mut self.shares, count * self.shape.face_nodes_per_cell),
            kept: take_front(&mut self.kept, nodes),
            single: take_front(&mut self.single, nodes * Kept::<V, S>::FIELDS),
            soret: take_front(&mut self.soret, nodes),
            blends: take_front(&mut self.blends, count),
            peaks: take_front(&mut self.peaks, nodes),
            gammas: take_front(&mut self.gammas, nodes),
            efforts: take_front(&mut self.efforts, count),
        }
    }

    /// Cuts off up to `count` packs, while there are any.
    #[inline(always)]
    pub fn next_block(&mut self, count: usize) -> Option<Self> {
        if self.packs.is_empty() { None } else { Some(self.take(count.min(self.packs.len()))) }
    }

    #[inline(always)]
    pub fn only(mut self, packs: Range<usize>) -> Self {
        if packs == self.packs {
            return self;
        }
        self.take(packs.start - self.packs.start);
        self.take(packs.len())
    }

    /// Runs `work` on up to `tasks` pieces. Idle threads steal them, which evens out stiff chemistry.
    pub fn share_out(
        mut self,
        tasks: usize,
        work: &(dyn Fn(Portion<'_, V, S, D>) -> Report + Sync),
    ) -> Report {
        let tasks = tasks.min(self.packs.len());
        if tasks <= 1 {
            return work(self);
        }
        let half = tasks / 2;
        let front = self.take(self.packs.len() * half / tasks);
        let reports = join(|| front.share_out(half, work), || self.share_out(tasks - half, work));
        reports.0.merge(reports.1)
    }
}

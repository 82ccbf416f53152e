//! Divides a sweep between threads. Each gets a chunk: some packs, and their part of the arrays that the sweep writes.

use std::ops::Range;

use crate::dg::layout::Shape;
use crate::dg::report::Report;
use crate::dg::rhs::CachedTransport;
use crate::dg::stabilization::Dissipation;
use crate::parallel::join;
use crate::physics::state::Conserved;
use crate::simd::{Lanes, Packed};

/// Some packs' part of the sweep's own array of `T`, and of the arrays of [`Storage`](super::storage::Storage).
pub(super) struct Chunk<'a, T, V: Lanes, const S: usize, const D: usize> {
    pub shape: &'a Shape,
    pub packs: Range<usize>,
    pub out: &'a mut [T],
    /// The number of items of `out` for each pack.
    pub out_per_pack: usize,
    pub sums: &'a mut [Conserved<V, S, D>],
    pub dissipation: &'a mut [Dissipation<V>],
    pub peak_pressures: &'a mut [V],
    pub transport: Option<&'a mut [CachedTransport<V, S>]>,
    pub transport_f32: Option<&'a mut [V::Single]>,
    pub soret: Option<&'a mut [[V; S]]>,
    pub gammas: Option<&'a mut [V]>,
    pub chemistry_work: Option<&'a mut [f64]>,
}

#[inline(always)]
fn front<'a, T>(items: &mut &'a mut [T], count: usize) -> &'a mut [T] {
    items.split_off_mut(..count).expect("every array has items for each pack")
}

impl<T: Send, V: Lanes, const S: usize, const D: usize> Chunk<'_, T, V, S, D> {
    /// Cuts off the first `count` packs.
    #[inline(always)]
    fn take(&mut self, count: usize) -> Self {
        let nodes = count * self.shape.nodes_per_cell;
        let first = self.packs.start;
        self.packs.start += count;
        Self {
            shape: self.shape,
            packs: first..first + count,
            out: front(&mut self.out, count * self.out_per_pack),
            out_per_pack: self.out_per_pack,
            sums: front(&mut self.sums, nodes),
            dissipation: front(&mut self.dissipation, count),
            peak_pressures: front(&mut self.peak_pressures, nodes),
            transport: self.transport.as_mut().map(|all| front(all, nodes)),
            transport_f32: self
                .transport_f32
                .as_mut()
                .map(|all| front(all, nodes * CachedTransport::<V, S>::FIELDS)),
            soret: self.soret.as_mut().map(|all| front(all, nodes)),
            gammas: self.gammas.as_mut().map(|all| front(all, nodes)),
            chemistry_work: self.chemistry_work.as_mut().map(|all| front(all, count)),
        }
    }

    /// Cuts off up to `count` packs, while there are any.
    #[inline(always)]
    pub fn next_block(&mut self, count: usize) -> Option<Self> {
        if self.packs.is_empty() { None } else { Some(self.take(count.min(self.packs.len()))) }
    }

    /// Keeps only these `packs`.
    #[inline(always)]
    pub fn only(mut self, packs: Range<usize>) -> Self {
        if packs == self.packs {
            return self;
        }
        self.take(packs.start - self.packs.start);
        self.take(packs.len())
    }

    /// Runs `work` on up to `tasks` pieces. Idle threads steal them, which evens out stiff chemistry.
    pub fn distribute(
        mut self,
        tasks: usize,
        work: &(dyn Fn(Chunk<'_, T, V, S, D>) -> Report + Sync),
    ) -> Report {
        let tasks = tasks.min(self.packs.len());
        if tasks <= 1 {
            return work(self);
        }
        let half = tasks / 2;
        let first = self.take(self.packs.len() * half / tasks);
        let reports = join(|| first.distribute(half, work), || self.distribute(tasks - half, work));
        reports.0.merge(reports.1)
    }
}

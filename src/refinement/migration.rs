//! Moves the solution from one mesh and division between the ranks to the next.

use super::forest::Forest;
use super::transfer::Transfer;
use crate::dg::Cells;
use crate::frame::Patch;
use crate::mesh::{Leaf, Mesh};

/// The number of the first cell of a refined patch's mesh that overlaps a box, and all that do.
pub(crate) fn overlapping(patch: &Patch, leaf: Leaf) -> (u32, &[Leaf]) {
    let Mesh::Refined(mesh) = &*patch.mesh else { unreachable!("a mesh that adapts comes from its forest") };
    mesh.overlapping(leaf)
}

/// Where the records of an old cell are.
#[derive(Clone, Copy)]
enum OldCell<'a> {
    Here(usize),
    Received(&'a [f64]),
}

pub(crate) struct Migration<'a> {
    pub old: &'a Patch,
    pub new: &'a Patch,
    /// The forest has the new segments.
    pub forest: &'a Forest,
    pub transfer: &'a Transfer<'a>,
}

impl Migration<'_> {
    /// Writes every cell of `to`, and shows `on_coarsen` each old cell that is coarsened, with its records. This is collective.
    pub fn run(&self, from: &dyn Cells, to: &mut dyn Cells, mut on_coarsen: impl FnMut(Leaf, &[f64])) {
        let length = self.transfer.cell_length();
        let (mut olds, messages) = self.exchange(from);
        for cell in messages.iter().flat_map(|message| message.chunks(2 + length)) {
            olds.push((Leaf::decoded([cell[0], cell[1]]), OldCell::Received(&cell[2..])));
        }
        olds.sort_by_cached_key(|old| old.0.key());

        let mut before = Vec::new();
        let mut after = Vec::new();
        let mut pending = &olds[..];
        while let Some(&(old, _)) = pending.first() {
            let (first, news) = overlapping(self.new, old);
            let count = 1 + pending[1..].iter().take_while(|other| news[0].holds(other.0)).count();
            let group = pending.split_off(..count).unwrap_or_default();
            before.resize(count * length, 0.0);
            for (old, records) in group.iter().zip(before.chunks_mut(length)) {
                match old.1 {
                    OldCell::Here(cell) => from.read_cell(cell, records),
                    OldCell::Received(values) => records.copy_from_slice(values),
                }
            }
            after.clear();
            if count == 1 {
                self.transfer.refine(old, &before, news, &mut after);
            } else {
                let parts: Vec<Leaf> = group.iter().map(|old| old.0).collect();
                parts
                    .iter()
                    .zip(before.chunks(length))
                    .for_each(|(&part, records)| on_coarsen(part, records));
                self.transfer.coarsen(news[0], &before, &parts, &mut after);
            }
            for (cell, records) in (first..).zip(after.chunks(length)) {
                self.new.partition.local(cell).into_iter().for_each(|local| to.write_cell(local, records));
            }
        }
    }

    /// Each rank that now has a part of an old cell gets all of it. Returns those that stay, and those that arrive.
    fn exchange<'a>(&self, from: &dyn Cells) -> (Vec<(Leaf, OldCell<'a>)>, Vec<Vec<f64>>) {
        let Forest { segments, ranks, .. } = self.forest;
        let mut staying = Vec::new();
        let mut messages = vec![Vec::new(); ranks.count];
        let mut records = vec![0.0; self.transfer.cell_length()];
        for &(number, cell) in self.old.partition.in_mesh_order() {
            let leaf = self.old.mesh.leaf(number as usize);
            for rank in segments.sharing(leaf) {
                if rank == ranks.rank {
                    staying.push((leaf, OldCell::Here(cell as usize)));
                } else {
                    from.read_cell(cell as usize, &mut records);
                    messages[rank].extend(leaf.encoded().iter().chain(&records));
                }
            }
        }
        (staying, ranks.all_to_all(messages))
    }
}

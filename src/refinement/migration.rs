//! Moves the solution from one mesh and division between the ranks to the next.

use std::collections::BTreeMap;
use std::ops::Range;

use super::transfer::Transfer;
use crate::dg::Discretization;
use crate::mesh::{Leaf, Mesh, Partition};
use crate::parallel::{Message, Ranks};

/// A mesh, and who holds its cells.
#[derive(Clone, Copy)]
pub(crate) struct Division<'a> {
    pub mesh: &'a Mesh,
    /// The rank of each cell.
    pub owners: &'a [u32],
    pub partition: &'a Partition,
}

/// Cells of two meshes that cover the same box. At least one of the ranges holds a single cell.
pub(crate) struct Overlap {
    pub old: Range<usize>,
    pub new: Range<usize>,
}

impl Overlap {
    pub fn all<'a>(old: &'a Mesh, new: &'a Mesh) -> impl Iterator<Item = Self> + 'a {
        let mut ends = [0, 0];
        std::iter::from_fn(move || {
            let [first_old, first_new] = ends;
            let firsts =
                (first_old < old.cell_count()).then(|| [old.leaf(first_old), new.leaf(first_new)])?;
            let whole = if firsts[0].level < firsts[1].level { firsts[0] } else { firsts[1] };
            let end = |mesh: &Mesh, first: usize| {
                (first + 1..mesh.cell_count())
                    .find(|&cell| !whole.holds(mesh.leaf(cell)))
                    .unwrap_or(mesh.cell_count())
            };
            ends = [end(old, first_old), end(new, first_new)];
            Some(Self { old: first_old..ends[0], new: first_new..ends[1] })
        })
    }
}

/// Writes every cell of `to`. Each rank that holds a part of a new box gets all of the old one. This is collective.
pub(crate) fn migrate(
    (old, from): (Division<'_>, &dyn Discretization),
    (new, to): (Division<'_>, &mut dyn Discretization),
    transfer: &Transfer<'_>,
    ranks: Ranks,
) {
    let length = transfer.cell_length();
    let read = |cell: usize, out: &mut Vec<f64>| {
        let start = out.len();
        out.resize(start + length, 0.0);
        old.partition
            .local(cell as u32)
            .into_iter()
            .for_each(|local| from.read_cell(local, &mut out[start..]));
    };
    let messages = exchange([old, new], length, &read, ranks);
    let mut arrivals: BTreeMap<usize, _> =
        messages.iter().map(|message| (message.rank, message.incoming.chunks(length))).collect();
    let mut before = Vec::new();
    let mut after = Vec::new();
    for overlap in Overlap::all(old.mesh, new.mesh)
        .filter(|overlap| new.owners[overlap.new.clone()].contains(&(ranks.rank as u32)))
    {
        before.clear();
        for cell in overlap.old.clone() {
            match arrivals.get_mut(&(old.owners[cell] as usize)).and_then(Iterator::next) {
                Some(records) => before.extend(records),
                None => read(cell, &mut before),
            }
        }
        after.clear();
        let leaves = |mesh: &Mesh, cells: &Range<usize>| {
            cells.clone().map(|cell| mesh.leaf(cell)).collect::<Vec<Leaf>>()
        };
        match overlap.old.len() {
            1 => transfer.split(
                old.mesh.leaf(overlap.old.start),
                &before,
                &leaves(new.mesh, &overlap.new),
                &mut after,
            ),
            _ => transfer.join(
                new.mesh.leaf(overlap.new.start),
                &before,
                &leaves(old.mesh, &overlap.old),
                &mut after,
            ),
        }
        for (cell, records) in overlap.new.zip(after.chunks(length)) {
            new.partition.local(cell as u32).into_iter().for_each(|local| to.write_cell(local, records));
        }
    }
}

/// Returns a message for each rank that this one has dealt with. Its cells come in the order of the mesh.
fn exchange(
    [old, new]: [Division<'_>; 2],
    length: usize,
    read: &dyn Fn(usize, &mut Vec<f64>),
    ranks: Ranks,
) -> Vec<Message> {
    let mut messages: BTreeMap<usize, Message> = BTreeMap::new();
    for overlap in Overlap::all(old.mesh, new.mesh).take_while(|_| ranks.count > 1) {
        let mut receivers = new.owners[overlap.new].to_vec();
        receivers.dedup();
        for (cell, receiver) in
            overlap.old.flat_map(|cell| receivers.iter().map(move |&rank| (cell, rank as usize)))
        {
            let sender = old.owners[cell] as usize;
            if sender == ranks.rank && receiver != sender {
                read(cell, &mut messages.entry(receiver).or_default().outgoing);
            } else if receiver == ranks.rank && receiver != sender {
                messages.entry(sender).or_default().incoming.extend(std::iter::repeat_n(0.0, length));
            }
        }
    }
    let mut messages: Vec<Message> =
        messages.into_iter().map(|(rank, message)| Message { rank, ..message }).collect();
    ranks.exchange(&mut messages, (1, 1), &mut || ());
    messages
}

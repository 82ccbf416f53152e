//! Lets each cell see the ranges of the variables in the cells around it, also on other ranks.

use std::collections::HashMap;

use super::indicator::Variation;
use crate::mesh::{Mesh, Partition};
use crate::parallel::{Message, Ranks};

/// `variations` has `width` for each of this rank's cells. This is collective.
pub(super) fn add_face_jumps(
    mesh: &Mesh,
    partition: &Partition,
    ranks: Ranks,
    width: usize,
    variations: &mut [Variation],
) {
    let own: Vec<[f64; 2]> = variations.iter().map(Variation::range).collect();
    let of_own = |cell: u32| partition.local(cell).map(|local| &own[local * width..][..width]);
    let mut messages = Vec::new();
    for neighbour in &partition.neighbours {
        let outgoing =
            neighbour.sent.iter().filter_map(|face| of_own(face.0)).flatten().flatten().copied().collect();
        messages.push(Message {
            rank: neighbour.rank,
            outgoing,
            incoming: vec![0.0; 2 * width * neighbour.received.len()],
        });
    }
    ranks.exchange(&mut messages, (1, 1), &mut || ());
    let cells = partition.neighbours.iter().flat_map(|neighbour| &neighbour.received).map(|face| face.0);
    let remote: HashMap<u32, &[[f64; 2]]> =
        cells.zip(messages.iter().flat_map(|message| message.incoming.as_chunks().0.chunks(width))).collect();

    for (&cell, variations) in partition.cells.iter().zip(variations.chunks_mut(width)) {
        for (other, _) in (0..2 * mesh.dimension()).flat_map(|face| mesh.touching(cell as usize, face)) {
            let ranges = of_own(other).unwrap_or_else(|| remote[&other]);
            variations.iter_mut().zip(ranges).for_each(|(variation, &range)| variation.add_jump_to(range));
        }
    }
}

//! The exchange of face values with the ranks that hold neighbouring cells.

use super::Setup;
use super::layout::Shape;
use crate::parallel::{Message, Ranks};
use crate::simd::{Lanes, Packed};

/// Which of the two kinds of face value travels.
#[derive(Clone, Copy)]
pub(super) enum Cargo {
    Nodes = 0,
    FluxShares = 1,
}

pub(super) struct Halo {
    ranks: Ranks,
    shape: Shape,
    messages: Vec<Message>,
    /// For each message, the slots of both kinds of cargo at each node that it sends.
    sent: Vec<Vec<[u32; 2]>>,
    /// The values of a node that the messages have room for.
    room: usize,
}

impl Halo {
    pub fn new<V: Lanes>(setup: &Setup<'_>, shape: Shape, room: usize) -> Self {
        let mut messages = Vec::new();
        let mut sent = Vec::new();
        for neighbour in &setup.partition.neighbours {
            let faces = neighbour
                .sent
                .iter()
                .filter_map(|&(cell, face)| Some((setup.partition.local(cell)?, usize::from(face))));
            let nodes = faces.flat_map(|(cell, face)| {
                (0..shape.nodes_per_face).map(move |index| shape.slots::<V>(cell, face, index))
            });
            let slots: Vec<[u32; 2]> = nodes.collect();
            let values = vec![0.0; slots.len() * room];
            messages.push(Message { rank: neighbour.rank, outgoing: values.clone(), incoming: values });
            sent.push(slots);
        }
        Self { ranks: setup.ranks, shape, messages, sent, room }
    }

    pub fn is_empty(&self) -> bool {
        self.messages.is_empty()
    }

    /// Fills the halo of `items` from the other ranks. `meanwhile` runs while the messages travel.
    pub fn exchange<V: Lanes, P: Packed<V>>(
        &mut self,
        cargo: Cargo,
        items: &mut [P],
        meanwhile: &mut dyn FnMut(&[P]),
    ) {
        for (message, slots) in self.messages.iter_mut().zip(&self.sent) {
            for (values, slots) in message.outgoing.chunks_exact_mut(P::FIELDS).zip(slots) {
                let slot = slots[cargo as usize] as usize;
                items[slot / V::WIDTH].read_lane(slot % V::WIDTH, values);
            }
        }
        self.ranks.exchange(&mut self.messages, (P::FIELDS, self.room), &mut || meanwhile(items));
        let mut slot = self.shape.halo_slots::<V>(0)[cargo as usize] as usize;
        for (message, slots) in self.messages.iter().zip(&self.sent) {
            for values in message.incoming.chunks_exact(P::FIELDS).take(slots.len()) {
                items[slot / V::WIDTH].write_lane(slot % V::WIDTH, values);
                slot += 1;
            }
        }
    }
}

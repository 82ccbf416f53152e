//! The exchange of face values with the ranks that hold neighbouring cells.

use std::ops::Range;

use super::Domain;
use super::hanging::Dependence;
use super::shape::{Shape, Slots};
use crate::dg::report::Report;
use crate::parallel::{Message, Ranks};
use crate::simd::{Lanes, Packed};

/// Which of the two kinds of face value travels.
#[derive(Clone, Copy)]
pub(in crate::dg) enum FaceValues {
    Nodes,
    SideFluxes,
}

impl FaceValues {
    fn slot(self, slots: Slots) -> usize {
        match self {
            Self::Nodes => slots.node as usize,
            Self::SideFluxes => slots.flux as usize,
        }
    }
}

pub(in crate::dg) struct Halo {
    pub ranks: Ranks,
    shape: Shape,
    messages: Vec<Message>,
    /// For each message, the face nodes that it sends.
    sent: Vec<Vec<Slots>>,
    /// The number of values for each face node that the messages have room for.
    capacity: usize,
}

impl Halo {
    pub fn new<V: Lanes>(domain: &Domain<'_>, shape: Shape, capacity: usize) -> Self {
        let mut halo = Self { ranks: domain.ranks, shape, messages: Vec::new(), sent: Vec::new(), capacity };
        for neighbour in &domain.partition.neighbours {
            let mut slots = Vec::new();
            for &(number, face) in &neighbour.sent {
                let cell = domain.partition.local(number).expect("a rank sends only its own faces");
                slots.extend(
                    (0..shape.nodes_per_face).map(|index| shape.slots::<V>(cell, face.into(), index)),
                );
            }
            let [outgoing, incoming] = [&neighbour.sent, &neighbour.received]
                .map(|faces| vec![0.0; faces.len() * shape.nodes_per_face * capacity]);
            halo.messages.push(Message { rank: neighbour.rank, outgoing, incoming });
            halo.sent.push(slots);
        }
        halo
    }

    /// Sweeps the interior packs while the halo of `items` travels, and then those that need it. Before each,
    /// `fill_ghosts` makes the ghosts of hanging faces whose sources have arrived.
    pub fn overlap<V: Lanes, P: Packed<V>>(
        &mut self,
        values_sent: FaceValues,
        items: &mut [P],
        fill_ghosts: &dyn Fn(Dependence, &mut [P]),
        sweep: &mut dyn FnMut(Range<usize>, &[P]) -> Report,
    ) -> Report {
        let shape = self.shape;
        fill_ghosts(Dependence::Own, items);
        if self.messages.is_empty() {
            return sweep(0..shape.packs, items);
        }
        let mut interior = Report::EMPTY;
        self.write_messages(values_sent, items);
        let meanwhile = &mut || interior = sweep(0..shape.interior_packs, items);
        self.ranks.exchange(&mut self.messages, (P::FIELDS, self.capacity), meanwhile);
        self.read_messages(values_sent, items);
        fill_ghosts(Dependence::Halo, items);
        interior.merge(sweep(shape.interior_packs..shape.packs, items))
    }

    fn write_messages<V: Lanes, P: Packed<V>>(&mut self, values_sent: FaceValues, items: &[P]) {
        for (message, sent) in self.messages.iter_mut().zip(&self.sent) {
            for (values, &slots) in message.outgoing.chunks_exact_mut(P::FIELDS).zip(sent) {
                let slot = values_sent.slot(slots);
                items[slot / V::WIDTH].read_lane(slot % V::WIDTH, values);
            }
        }
    }

    fn read_messages<V: Lanes, P: Packed<V>>(&self, values_sent: FaceValues, items: &mut [P]) {
        let mut slot = values_sent.slot(self.shape.halo_slots::<V>(0));
        for message in &self.messages {
            for values in
                message.incoming.chunks_exact(P::FIELDS).take(message.incoming.len() / self.capacity)
            {
                items[slot / V::WIDTH].write_lane(slot % V::WIDTH, values);
                slot += 1;
            }
        }
    }
}

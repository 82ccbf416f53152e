//! The amounts in each cell, over the area of its faces. If no stage of a step of diffusion draws more than that, then
//! neither does their mean, however the stages themselves overshoot.

use crate::dg::layout::{Layout, Shape};
use crate::physics::state::Node;
use crate::simd::{Lanes, MAX_WIDTH, Packed, vectorized};

pub(in crate::dg) struct Stocks<V, const S: usize, const D: usize> {
    shape: Shape,
    /// One for each pack, and then one for each vector of the halo and the ghosts. Empty until they are taken.
    items: Vec<Node<V, S, D>>,
}

impl<V: Lanes, const S: usize, const D: usize> Stocks<V, S, D> {
    pub fn new(shape: Shape) -> Self {
        Self { shape, items: Vec::new() }
    }

    /// Takes those of this rank's cells from their `nodes`.
    pub fn take(&mut self, layout: &Layout<V, D>, molar_masses: &[V; S], nodes: &[Node<V, S, D>]) {
        let shape = self.shape;
        self.items.resize(shape.packs + shape.node_vectors() - shape.own_vectors(), Node::zeroed());
        let stocks = &mut self.items[..shape.packs];
        vectorized!(V, {
            for (pack, (stock, nodes)) in
                stocks.iter_mut().zip(nodes.chunks_exact(shape.nodes_per_cell)).enumerate()
            {
                let per_area = layout.surface(pack).recip();
                *stock = Node::zeroed();
                for (node, metric) in nodes.iter().zip(layout.metrics(pack)) {
                    stock.state.species.add_scaled(metric.weight * per_area, &node.state.species);
                }
                stock.update_density(molar_masses);
            }
        })
    }

    /// Gets those beyond this rank's faces. `fill` must do for `spare` nodes what it does for a state.
    pub fn complete(&mut self, spare: &mut [Node<V, S, D>], fill: impl FnOnce(&mut [Node<V, S, D>])) {
        let (own, beyond) = self.items.split_at_mut(self.shape.packs);
        if beyond.is_empty() {
            return;
        }
        spare
            .chunks_exact_mut(self.shape.nodes_per_cell)
            .zip(own)
            .for_each(|(nodes, stock)| nodes.fill(*stock));
        fill(spare);
        beyond.copy_from_slice(&spare[self.shape.own_vectors()..]);
    }

    #[inline(always)]
    pub fn of_pack(&self, pack: usize) -> &Node<V, S, D> {
        &self.items[pack]
    }

    /// Those of the nodes in some slots.
    #[inline(always)]
    pub fn at(&self, slots: &[u32; MAX_WIDTH]) -> Node<V, S, D> {
        let width = V::WIDTH as u32;
        let own = self.shape.own_vectors() as u32;
        let mut places = *slots;
        for place in &mut places[..V::WIDTH] {
            let item = match (*place / width).checked_sub(own) {
                None => *place / width / self.shape.nodes_per_cell as u32,
                Some(beyond) => self.shape.packs as u32 + beyond,
            };
            *place = item * width + *place % width;
        }
        let mut stocks = Node::zeroed();
        stocks.gather(&self.items, &places);
        stocks
    }
}

//! The inventory of a cell: the amount of each species in it, over the area of its faces.
//!
//! If no stage of a substep of diffusion draws more than that, then neither does their weighted mean. So the cell means
//! stay non-negative, however the stages themselves overshoot.

use crate::dg::layout::{Layout, Shape};
use crate::physics::state::Node;
use crate::simd::{Lanes, Packed, vectorized};

pub(in crate::dg) struct Inventories<V, const S: usize, const D: usize> {
    shape: Shape,
    /// There is one for each pack, and then one for each vector of the halo and the ghosts. They are allocated on first use.
    items: Vec<Node<V, S, D>>,
}

impl<V: Lanes, const S: usize, const D: usize> Inventories<V, S, D> {
    pub fn new(shape: Shape) -> Self {
        Self { shape, items: Vec::new() }
    }

    /// Measures the inventories of this rank's cells from their `nodes`.
    pub fn measure(&mut self, layout: &Layout<V, D>, molar_masses: &[V; S], nodes: &[Node<V, S, D>]) {
        let shape = self.shape;
        self.items.resize(shape.packs + shape.node_vectors() - shape.own_vectors(), Node::zeroed());
        let inventories = &mut self.items[..shape.packs];
        vectorized!(V, {
            for (pack, (inventory, nodes)) in
                inventories.iter_mut().zip(nodes.chunks_exact(shape.nodes_per_cell)).enumerate()
            {
                let per_area = layout.surface(pack).recip();
                *inventory = Node::zeroed();
                for (node, metric) in nodes.iter().zip(layout.metrics(pack)) {
                    inventory.state.species.add_scaled(metric.weight * per_area, &node.state.species);
                }
                inventory.update_density(molar_masses);
            }
        })
    }

    /// Gets the inventories beyond this rank's faces. `fill` must fill the halo and the ghosts of the `scratch` nodes.
    pub fn exchange(&mut self, scratch: &mut [Node<V, S, D>], fill: impl FnOnce(&mut [Node<V, S, D>])) {
        let (own, beyond) = self.items.split_at_mut(self.shape.packs);
        if beyond.is_empty() {
            return;
        }
        scratch
            .chunks_exact_mut(self.shape.nodes_per_cell)
            .zip(own)
            .for_each(|(nodes, inventory)| nodes.fill(*inventory));
        fill(scratch);
        beyond.copy_from_slice(&scratch[self.shape.own_vectors()..]);
    }

    #[inline(always)]
    pub fn of_pack(&self, pack: usize) -> &Node<V, S, D> {
        &self.items[pack]
    }

    /// The inventories of the cells that hold the nodes in some slots.
    #[inline(always)]
    pub fn at(&self, slots: &V::PerLane<u32>) -> Node<V, S, D> {
        let width = V::WIDTH as u32;
        let own = self.shape.own_vectors() as u32;
        let mut places = *slots;
        for lane in 0..V::WIDTH {
            let place = &mut places[lane];
            let item = match (*place / width).checked_sub(own) {
                None => *place / width / self.shape.nodes_per_cell as u32,
                Some(beyond) => self.shape.packs as u32 + beyond,
            };
            *place = item * width + *place % width;
        }
        let mut inventories = Node::zeroed();
        inventories.gather(&self.items, &places);
        inventories
    }
}

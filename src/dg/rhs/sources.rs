//! Sources of momentum, energy and species.

use std::sync::Arc;

use crate::dg::layout::{Domain, Layout, Mapper};
use crate::mesh::Point;
use crate::physics::state::{Conserved, Node};
use crate::simd::{Lanes, Packed, vectorized};

/// Where and when a source is evaluated, and the gas there, in SI units with kmol.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct SourcePoint<'a> {
    /// Components beyond the mesh's dimension are zero.
    pub position: [f64; 3],
    /// That of the Runge-Kutta stage.
    pub time: f64,
    /// ρ.
    pub density: f64,
    /// v.
    pub velocity: [f64; 3],
    /// p.
    pub pressure: f64,
    /// T.
    pub temperature: f64,
    /// In the order of the mechanism's species.
    pub concentrations: &'a [f64],
}

/// Writes the rates of change of the conserved values at a point.
type SourceTerm = dyn Fn(&SourcePoint<'_>, &mut [f64]) + Send + Sync;

#[derive(Clone)]
pub(crate) struct Source {
    pub term: Arc<SourceTerm>,
    /// Whether it depends on the position alone, so that one evaluation serves for ever.
    pub is_steady: bool,
}

/// A source at the nodes of this rank.
pub(in crate::dg) struct Sources<V, const S: usize, const D: usize> {
    source: Source,
    /// Of each node of each lane of each pack.
    positions: Vec<Point>,
    rates: Vec<Conserved<V, S, D>>,
    /// The integral of the rates; empty until they are first evaluated.
    totals: Vec<f64>,
    /// The acoustic scaling that steady rates were evaluated with.
    slowing: f64,
    /// Room for the rates of one node.
    values: Vec<f64>,
}

impl<V: Lanes, const S: usize, const D: usize> Sources<V, S, D> {
    pub fn new(source: Source, domain: &Domain<'_>, layout: &Layout<V, D>) -> Self {
        let shape = &layout.shape;
        let mapper = Mapper::new(domain.mesh, domain.basis);
        let of_slot =
            |slot: usize| mapper.positions(domain.partition.cells[slot.min(shape.cells - 1)] as usize);
        Self {
            source,
            positions: (0..shape.packs * V::WIDTH).flat_map(of_slot).collect(),
            rates: vec![Conserved::zeroed(); shape.own_vectors()],
            totals: Vec::new(),
            slowing: 0.0,
            values: vec![0.0; Conserved::<V, S, D>::FIELDS],
        }
    }

    /// Evaluates the source for the state `nodes` at `time`.
    pub fn update(&mut self, layout: &Layout<V, D>, time: f64, slowing: f64, nodes: &[Node<V, S, D>]) {
        if self.source.is_steady && std::mem::replace(&mut self.slowing, slowing) == slowing {
            return;
        }
        self.totals.clear();
        self.totals.resize(self.values.len(), 0.0);
        let count = layout.shape.nodes_per_cell;
        for (index, &position) in self.positions.iter().enumerate() {
            let slot = index / count;
            let lane = slot % V::WIDTH;
            let vector = slot / V::WIDTH * count + index % count;
            evaluate(&self.source, position, time, slowing, &nodes[vector], lane, &mut self.values);
            self.rates[vector].write_lane(lane, &self.values);
            if slot < layout.shape.cells {
                let volume = layout.metrics(slot / V::WIDTH)[index % count].weight.lanes()[lane];
                self.totals.iter_mut().zip(&self.values).for_each(|(total, rate)| *total += volume * rate);
            }
        }
    }

    /// Adds `factor` times the rates to the vectors from `first` on.
    pub fn add_to(&self, first: usize, factor: f64, out: &mut [Conserved<V, S, D>]) {
        vectorized!(V, {
            for (out, rates) in out.iter_mut().zip(&self.rates[first..]) {
                out.add_scaled(V::splat(factor), rates);
            }
        })
    }

    /// Counts what the source gives in `dt` as having entered the domain.
    pub fn add_outflow(&self, dt: f64, outflow: &mut [f64]) {
        outflow.iter_mut().zip(&self.totals).for_each(|(outflow, total)| *outflow -= dt * total);
    }
}

fn evaluate<V: Lanes, const S: usize, const D: usize>(
    source: &Source,
    position: Point,
    time: f64,
    slowing: f64,
    node: &Node<V, S, D>,
    lane: usize,
    rates: &mut [f64],
) {
    let of_lane = |value: &V| value.lanes()[lane];
    let density = of_lane(&node.density);
    let point = SourcePoint {
        position,
        time,
        density,
        velocity: std::array::from_fn(|k| {
            node.state.momentum.get(k).map_or(0.0, of_lane) / (density * slowing)
        }),
        pressure: of_lane(&node.pressure),
        temperature: of_lane(&node.temperature),
        concentrations: &node.state.species.each_ref().map(of_lane),
    };
    rates.fill(0.0);
    (source.term)(&point, rates);
    rates
        .iter_mut()
        .enumerate()
        .for_each(|(k, rate)| *rate *= if k < D { slowing * slowing } else { slowing });
}

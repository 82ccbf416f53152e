//! Completes nodes from their conserved values, in any of the three formulations.

use crate::dg::interface::Settings;
use crate::dg::layout::Shape;
use crate::dg::report::Report;
use crate::gas::GasKernels;
use crate::physics::Thermodynamics;
use crate::physics::frozen::Frozen;
use crate::physics::state::{Closure, Node};
use crate::simd::{Lanes, Mask, array};

pub(super) struct Thermometer<V: Lanes, const S: usize, const D: usize> {
    /// That of the total-energy formulation.
    pub close: Closure<V, S, D>,
    pub frozen: Option<Frozen<V, S>>,
}

impl<V: Lanes, const S: usize, const D: usize> Thermometer<V, S, D> {
    pub fn new(settings: &Settings<'_>, gas: GasKernels<V, S>, close: Closure<V, S, D>) -> Self {
        let form = settings.physics.thermodynamics;
        let zero_point = array!(i in S => V::splat(settings.zero_point[i]));
        Self {
            close,
            frozen: (form != Thermodynamics::TotalEnergy).then_some(Frozen { form, gas, zero_point }),
        }
    }

    /// Completes the nodes from pack `first` on, and notes any that is not physical.
    pub fn complete(
        &self,
        shape: &Shape,
        first: usize,
        nodes: &mut [Node<V, S, D>],
        gammas: &[V],
        report: &mut Report,
    ) {
        let iterations = match &self.frozen {
            Some(frozen) => frozen.close(nodes, gammas).then_some(0),
            None => (self.close)(nodes).map(|extra| extra + (V::WIDTH * nodes.len()) as u64),
        };
        match iterations {
            Some(count) => report.work.newton_iterations += count,
            None => note_unphysical(shape, first, nodes, report),
        }
    }
}

#[cold]
fn note_unphysical<V: Lanes, const S: usize, const D: usize>(
    shape: &Shape,
    first: usize,
    nodes: &[Node<V, S, D>],
    report: &mut Report,
) {
    for (node, vector) in nodes.iter().zip(first * shape.nodes_per_cell..) {
        let unphysical = !node.is_physical();
        if unphysical.any() {
            report.note_failure(shape.node_index::<V>(vector, unphysical));
        }
    }
}

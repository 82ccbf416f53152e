//! Finds the primitive variables from the conserved ones, in any of the three formulations.

use crate::dg::interface::Settings;
use crate::dg::layout::Shape;
use crate::dg::report::Report;
use crate::gas::GasKernels;
use crate::physics::Thermodynamics;
use crate::physics::frozen::Frozen;
use crate::physics::state::{Node, ToPrimitive};
use crate::simd::{Lanes, Mask, array};

pub(super) struct EquationOfState<V: Lanes, const S: usize, const D: usize> {
    /// This serves the total-energy formulation, and starts the frozen ones.
    pub to_primitive: ToPrimitive<V, S, D>,
    pub frozen: Option<Frozen<V, S>>,
}

impl<V: Lanes, const S: usize, const D: usize> EquationOfState<V, S, D> {
    pub fn new(settings: &Settings<'_>, gas: GasKernels<V, S>, to_primitive: ToPrimitive<V, S, D>) -> Self {
        let form = settings.physics.thermodynamics;
        let zero_point = array!(i in S => V::splat(settings.zero_point[i]));
        Self {
            to_primitive,
            frozen: (form != Thermodynamics::TotalEnergy).then_some(Frozen { form, gas, zero_point }),
        }
    }

    /// Updates the nodes from pack `first` on, and notes any that is not physical. The frozen forms need their `gammas`.
    pub fn update_primitives(
        &self,
        shape: &Shape,
        first: usize,
        nodes: &mut [Node<V, S, D>],
        gammas: Option<&[V]>,
        report: &mut Report,
    ) {
        let iterations = match self.frozen.as_ref().zip(gammas) {
            Some((frozen, gammas)) => frozen.to_primitive(nodes, gammas).then_some(0),
            None => (self.to_primitive)(nodes).map(|extra| extra + (V::WIDTH * nodes.len()) as u64),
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

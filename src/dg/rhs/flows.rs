//! What crosses each named boundary.

use super::evaluation::Terms;
use super::phases::RightHandSide;
use crate::physics::diffusion::Primitive;
use crate::physics::scaling::Scaling;
use crate::physics::state::{Conserved, Node};
use crate::simd::{Lanes, Mask, Packed, array, dot};

/// What leaves the gas through one boundary, in SI units: for a m² in 1D and for a metre in 2D, or for the whole
/// sphere, body of revolution or metre of cylinder.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct BoundaryFlow {
    /// The flow of mass.
    pub mass: f64,
    /// The heat that conduction and diffusion carry.
    pub heat: f64,
    /// The force of the gas on the boundary, by pressure and friction.
    pub force: [f64; 3],
}

/// Adds this rank's part, from the `shares` of either convection or diffusion alone.
pub(in crate::dg) fn add_flows<V: Lanes, const S: usize, const D: usize>(
    rhs: &RightHandSide<V, S, D>,
    nodes: &[Node<V, S, D>],
    shares: &[Conserved<V, S, D>],
    terms: Terms,
    Scaling { factor, reference }: Scaling,
    flows: &mut [BoundaryFlow],
) {
    let layout = &rhs.layout;
    let count = layout.shape.nodes_per_face;
    for (number, index) in (0..layout.boundaries.len() * count).map(|i| (i / count, i % count)) {
        let boundary = &layout.boundaries[number];
        let face_node = (boundary.pack * 2 * D + boundary.face) * count + index;
        let share = &shares[face_node];
        let point = rhs.boundaries.point(layout, nodes, number, index);
        let mut inside = Primitive::zeroed();
        let mut jump = Primitive::zeroed();
        inside.set(point.inside);
        boundary.lanes.set_viscous_jump(point, &inside, &mut jump);
        let velocity = array!(k in D => inside.velocity[k] + jump.velocity[k]);

        let mass = dot(&share.species, &rhs.transport.gas.molar_masses);
        let heat = if terms.diffusion { share.energy - dot(&velocity, &share.momentum) } else { V::zero() };
        // Scaling magnifies all of the force but that of the reference pressure.
        let unscaled = layout.face_nodes(boundary.pack)[boundary.face * count + index].area
            * if terms.convection { reference * (factor * factor - 1.0) } else { 0.0 };
        let force = array!(k in D => share.momentum[k] - mass * velocity[k] + unscaled * point.normal[k]);

        let weight = layout.face_weight(boundary.pack, boundary.face, index);
        for lane in
            (0..V::WIDTH).filter(|lane| layout.shape.real_lanes::<V>(boundary.pack).bits() >> lane & 1 == 1)
        {
            let Some(flow) = boundary.names[lane].map(|name| &mut flows[name]) else { continue };
            let part = |value: V| (value * weight).lanes()[lane] / factor;
            flow.mass += part(mass);
            flow.heat += part(heat);
            // Around a body of revolution the radial forces cancel.
            (0..if layout.radii.is_curved() { 1 } else { D })
                .for_each(|k| flow.force[k] += part(force[k]) / factor);
        }
    }
}

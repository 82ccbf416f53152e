//! What crosses each named boundary.

use super::inputs::Terms;
use super::phases::RightHandSide;
use crate::physics::diffusion::Primitive;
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

/// Adds this rank's part, from the `side_fluxes` of either convection or diffusion alone.
pub(in crate::dg) fn add_boundary_flows<V: Lanes, const S: usize, const D: usize>(
    rhs: &RightHandSide<V, S, D>,
    nodes: &[Node<V, S, D>],
    side_fluxes: &[Conserved<V, S, D>],
    terms: Terms,
    flows: &mut [BoundaryFlow],
) {
    let RightHandSide { layout, scaling, .. } = rhs;
    let count = layout.shape.nodes_per_face;
    // Around a body of revolution the radial forces cancel.
    let force_axes = if layout.radial().is_some() { 1 } else { D };
    for (number, index) in (0..layout.boundaries.len() * count).map(|i| (i / count, i % count)) {
        let boundary = &layout.boundaries[number];
        let flux = &side_fluxes[(boundary.pack * 2 * D + boundary.face) * count + index];
        let point = rhs.boundaries.point(layout, nodes, number, index);
        let mut inside = Primitive::zeroed();
        let mut jump = Primitive::zeroed();
        inside.set(point.inside);
        boundary.lanes.set_viscous_jump(point, &inside, &mut jump);
        let velocity = array!(k in D => inside.velocity[k] + jump.velocity[k]);

        let mass = dot(&flux.species, &rhs.transport.gas.molar_masses);
        let (heat, area_under_pressure) = match terms {
            Terms::Diffusion => (flux.energy - dot(&velocity, &flux.momentum), V::zero()),
            _ => (V::zero(), layout.face_nodes(boundary.pack)[boundary.face * count + index].area),
        };
        let weight = layout.face_weight(boundary.pack, boundary.face, index);
        for lane in (0..V::WIDTH).filter(|&lane| layout.shape.filled_lanes::<V>(boundary.pack).has(lane)) {
            let Some(flow) = boundary.names[lane].map(|name| &mut flows[name]) else { continue };
            let integral = |value: V| (value * weight).lanes()[lane];
            flow.mass += scaling.physical_rate(integral(mass));
            flow.heat += scaling.physical_rate(integral(heat));
            for k in 0..force_axes {
                let force = integral(flux.momentum[k] - mass * velocity[k]);
                flow.force[k] +=
                    scaling.physical_force(force, integral(area_under_pressure * point.normal[k]));
            }
        }
    }
}

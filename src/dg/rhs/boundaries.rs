//! What the boundary faces prescribe and remember, and the flux through them.

use ignidg_input::Result;

use crate::dg::layout::{BoundaryFace, Domain, Layout, Mapper, Site};
use crate::dg::record::Record;
use crate::mesh::face_point;
use crate::parallel::Ranks;
use crate::physics::boundary::BoundaryPoint;
use crate::physics::scaling::Scaling;
use crate::physics::state::{Closure, Conserved, Node};
use crate::simd::{Extremes, Lanes, Mask, Packed, vectorized};

/// What a case prescribes at its boundaries, which go by their index.
pub(crate) trait BoundaryState: Send + Sync {
    fn depends_on_time(&self, boundary: usize) -> bool;
    /// Writes the conserved values and the temperature.
    fn write(&self, boundary: usize, site: Site, time: f64, values: &mut [f64]) -> Result<()>;
}

/// One lane of one node of a boundary face.
struct Place {
    site: Site,
    name: usize,
    node: usize,
    lane: usize,
    is_spare: bool,
}

fn paint<V: Lanes, P: Packed<V>>(
    places: &[Place],
    time: f64,
    states: &dyn BoundaryState,
    values: &mut [f64],
    nodes: &mut [P],
) -> Result<()> {
    for place in places {
        states.write(place.name, place.site, time, values)?;
        nodes[place.node].write_lane(place.lane, values);
    }
    Ok(())
}

pub(in crate::dg) struct Boundaries<V, const S: usize, const D: usize> {
    /// For each node of each of the layout's boundary faces: what the case states, and that with acoustic scaling.
    stated: Vec<Node<V, S, D>>,
    given: Vec<Node<V, S, D>>,
    /// The lowest and the highest pressure that any opening states; reversed if there is none.
    pub held_pressures: [f64; 2],
    /// The nodes whose values depend on the time, and room for those of one.
    varying: Vec<Place>,
    values: Vec<f64>,
    memories: Vec<V>,
    /// The boundary faces that use their memories.
    remembering: Vec<usize>,
    /// The diagonal of the mesh.
    size: f64,
}

impl<V: Lanes, const S: usize, const D: usize> Boundaries<V, S, D> {
    /// At t = 0.
    pub fn new(
        domain: &Domain<'_>,
        layout: &Layout<V, D>,
        close: Closure<V, S, D>,
        states: &dyn BoundaryState,
    ) -> Result<Self> {
        let shape = &layout.shape;
        let mapper = Mapper::new(domain.mesh, domain.basis);
        let mut given = vec![Node::zeroed(); layout.boundaries.len() * shape.nodes_per_face];
        let mut places = Vec::new();
        for (number, boundary) in layout.boundaries.iter().enumerate() {
            for lane in 0..V::WIDTH {
                // A lane that is at no boundary still needs a physical state, so it takes the next one's.
                let named = |lane: usize| Some((lane, boundary.names[lane]?));
                let Some((source, name)) = (lane..V::WIDTH).chain(0..lane).find_map(named) else { continue };
                let sites =
                    mapper.sites(domain.partition.cells[shape.cell::<V>(boundary.pack, source)] as usize);
                places.extend((0..shape.nodes_per_face).map(|index| Place {
                    site: sites[face_point(boundary.face, index, shape.side)],
                    name,
                    node: number * shape.nodes_per_face + index,
                    lane,
                    is_spare: lane != source,
                }));
            }
        }
        let mut values = vec![0.0; Conserved::<V, S, D>::FIELDS + 1];
        paint(&places, 0.0, states, &mut values, &mut given)?;
        places.retain(|place| !place.is_spare && states.depends_on_time(place.name));
        // A state that has no temperature shows as a failure of the first step.
        close(&mut given);
        let remembering =
            (0..layout.boundaries.len()).filter(|&i| layout.boundaries[i].lanes.remembering.any());
        Ok(Self {
            memories: vec![V::zero(); given.len()],
            varying: places,
            values,
            stated: given.clone(),
            held_pressures: [f64::MAX, 0.0],
            given,
            remembering: remembering.collect(),
            size: domain.mesh.diagonal(),
        })
    }

    /// Takes the values at `time`, without acoustic scaling.
    pub fn set_time(&mut self, time: f64, close: Closure<V, S, D>, states: &dyn BoundaryState) -> Result<()> {
        paint(&self.varying, time, states, &mut self.values, &mut self.stated)?;
        close(&mut self.stated);
        self.given.copy_from_slice(&self.stated);
        Ok(())
    }

    /// Applies acoustic scaling to the stated values. This is collective.
    pub fn scale(&mut self, layout: &Layout<V, D>, close: Closure<V, S, D>, slowing: f64, ranks: Ranks) {
        let faces = || layout.boundaries.iter().zip(self.stated.chunks(layout.shape.nodes_per_face));
        let mut held = Extremes::<V>::none();
        for (boundary, nodes) in faces() {
            nodes.iter().for_each(|node| held.include_only(boundary.lanes.holding, node.pressure));
        }
        self.held_pressures = ranks.extremes(held.of_all_lanes());
        let scaling = Scaling { factor: slowing, reference: self.held_pressure().unwrap_or(0.0) };
        for ((boundary, stated), given) in faces().zip(self.given.chunks_mut(layout.shape.nodes_per_face)) {
            given.copy_from_slice(stated);
            given.iter_mut().for_each(|node| scaling.magnify(node, boundary.lanes.holding));
        }
        close(&mut self.given);
    }

    /// The middle of the pressures that the openings state.
    pub fn held_pressure(&self) -> Option<f64> {
        let [low, high] = self.held_pressures;
        (low <= high).then_some(0.5 * (low + high))
    }

    /// The memories are speeds.
    pub fn scale_memories(&mut self, ratio: f64) {
        self.memories.iter_mut().for_each(|memory| *memory = *memory * ratio);
    }

    /// Node `index` of one of the layout's boundary faces, for the state `nodes` of the rank.
    #[inline(always)]
    pub(super) fn point<'a>(
        &'a self,
        layout: &'a Layout<V, D>,
        nodes: &'a [Node<V, S, D>],
        number: usize,
        index: usize,
    ) -> BoundaryPoint<'a, V, S, D> {
        let shape = &layout.shape;
        let BoundaryFace { pack, face, ref lanes, .. } = layout.boundaries[number];
        let cell = &nodes[pack * shape.nodes_per_cell..];
        BoundaryPoint {
            inside: &cell[layout.node_of_face_node[face * shape.nodes_per_face + index]],
            opposite: &cell[layout.node_of_face_node[(face ^ 1) * shape.nodes_per_face + index]],
            given: &self.given[number * shape.nodes_per_face + index],
            normal: &layout.face_nodes(pack)[face * shape.nodes_per_face + index].normal,
            memory: self.memories[number * shape.nodes_per_face + index],
            lanes: lanes.any,
        }
    }

    /// Updates the memories after a step of `dt` has led to `nodes`.
    pub fn advance(&mut self, layout: &Layout<V, D>, nodes: &[Node<V, S, D>], dt: f64) {
        for &number in &self.remembering {
            for index in 0..layout.shape.nodes_per_face {
                let point = self.point(layout, nodes, number, index);
                let later = layout.boundaries[number].lanes.memory_after(point, dt / self.size);
                self.memories[number * layout.shape.nodes_per_face + index] = later;
            }
        }
    }

    /// For each face node of a pack that remembers: the index of its memory, and that in its cell's records.
    fn memories_of(layout: &Layout<V, D>, pack: usize, lane: usize) -> impl Iterator<Item = (usize, usize)> {
        let record = Record { dimension: D, species: S };
        let count = layout.shape.nodes_per_face;
        let remembering = move |face: usize| {
            let number = layout.faces[pack * 2 * D + face].boundary? as usize;
            (layout.boundaries[number].lanes.remembering.bits() >> lane & 1 == 1).then_some((face, number))
        };
        (0..2 * D).filter_map(remembering).flat_map(move |(face, number)| {
            (0..count).map(move |index| {
                let node = layout.node_of_face_node[face * count + index];
                (number * count + index, node * record.length() + record.boundary_memories().start + face / 2)
            })
        })
    }

    pub fn read_cell(&self, layout: &Layout<V, D>, cell: usize, records: &mut [f64]) {
        for (memory, value) in Self::memories_of(layout, cell / V::WIDTH, cell % V::WIDTH) {
            records[value] = self.memories[memory].lanes()[cell % V::WIDTH];
        }
    }

    pub fn write_cell(&mut self, layout: &Layout<V, D>, cell: usize, records: &[f64]) {
        for lane in layout.shape.lanes_of::<V>(cell) {
            for (memory, value) in Self::memories_of(layout, cell / V::WIDTH, lane) {
                self.memories[memory].lanes_mut()[lane] = records[value];
            }
        }
    }

    /// Adds `dt` times the flux out of this rank's boundaries.
    pub fn add_outflow(
        &self,
        layout: &Layout<V, D>,
        shares: &[Conserved<V, S, D>],
        dt: f64,
        outflow: &mut [f64],
    ) {
        if self.given.is_empty() {
            return;
        }
        let totals = vectorized!(V, {
            let mut totals = Conserved::<V, S, D>::zeroed();
            for boundary in &layout.boundaries {
                let counted = boundary.lanes.any & layout.shape.real_lanes::<V>(boundary.pack);
                let first = (boundary.pack * 2 * D + boundary.face) * layout.shape.nodes_per_face;
                for (index, share) in shares[first..][..layout.shape.nodes_per_face].iter().enumerate() {
                    totals.add_scaled(
                        layout.face_weight(boundary.pack, boundary.face, index).only(counted),
                        share,
                    );
                }
            }
            totals
        });
        for (outflow, total) in outflow.iter_mut().zip(totals.fields()) {
            *outflow += dt * total.lanes().iter().sum::<f64>();
        }
    }
}

//! The geometry and the connections of this rank's cells, arranged in batches for SIMD.

use std::collections::HashMap;

use ignidg_input::Result;

use super::Setup;
use super::geometry::{Mapper, NodeMetric};
use crate::mesh::{Link, face_point, inner, length};
use crate::physics::boundary::BoundaryLanes;
use crate::simd::{Lanes, MAX_WIDTH, array, mask_from_fn};

#[derive(Clone, Copy)]
pub(super) struct Metric<V, const D: usize> {
    /// J ∇ξ_r for each reference coordinate.
    pub directions: [[V; D]; D],
    pub inverse_jacobian: V,
    /// Σ_r 1/h_r.
    pub inverse_size: V,
    /// Σ_r 1/h_r², with the cross terms of a skewed cell.
    pub inverse_size_squared: V,
}

/// One node of one face of a batch.
#[derive(Clone, Copy)]
pub(super) struct FaceNode<V, const D: usize> {
    /// Outward, of unit length.
    pub normal: [V; D],
    pub area: V,
    /// For each lane, the slot of the node beyond the face; at a boundary, that of the node itself.
    pub outside: [u32; MAX_WIDTH],
    /// For each lane, the slot of the other side's share of the flux; at a boundary, a slot that holds zero.
    pub other_share: [u32; MAX_WIDTH],
}

/// One face of a batch.
#[derive(Clone, Copy)]
pub(super) struct Face<V: Lanes> {
    /// The lanes in which this side solves the Riemann problem.
    pub owned: V::Mask,
    /// Whether the lanes' neighbours are, in order, the lanes of one other batch.
    pub aligned: bool,
    /// An index into [`Layout::boundaries`], if any lane is at a boundary.
    pub boundary: Option<u32>,
}

pub(super) struct BoundaryFace<V: Lanes> {
    /// An index into [`Layout::faces`].
    pub face: usize,
    pub lanes: BoundaryLanes<V>,
    /// For each lane, its index into the mesh's boundary names.
    pub names: [Option<usize>; MAX_WIDTH],
}

/// The counts that index every array.
#[derive(Clone, Copy)]
pub(super) struct Shape {
    /// The cells of this rank. The spare lanes of the last batch repeat the last cell.
    pub cells: usize,
    pub batches: usize,
    /// The batches, at the front, that touch no other rank.
    pub interior_batches: usize,
    pub side: usize,
    pub nodes_per_cell: usize,
    pub nodes_per_face: usize,
    /// The nodes on all the faces of a cell.
    pub face_nodes_per_cell: usize,
    /// The vectors, after those of the batches, that hold values received from other ranks.
    pub halo_vectors: usize,
}

impl Shape {
    pub fn new<V: Lanes>(setup: &Setup<'_>) -> Self {
        let partition = setup.partition;
        let side = setup.basis.side();
        let dimension = setup.mesh.dimension();
        let cells = partition.cells.len();
        let nodes_per_face = side.pow(dimension as u32 - 1);
        let halo_faces: usize = partition.neighbours.iter().map(|neighbour| neighbour.received.len()).sum();
        Self {
            cells,
            batches: cells.div_ceil(V::WIDTH),
            interior_batches: if halo_faces == 0 {
                cells.div_ceil(V::WIDTH)
            } else {
                partition.interior_cells / V::WIDTH
            },
            side,
            nodes_per_cell: nodes_per_face * side,
            nodes_per_face,
            face_nodes_per_cell: 2 * dimension * nodes_per_face,
            halo_vectors: (halo_faces * nodes_per_face).div_ceil(V::WIDTH),
        }
    }

    /// The local cell in a lane of a batch.
    pub fn cell<V: Lanes>(&self, batch: usize, lane: usize) -> usize {
        (batch * V::WIDTH + lane).min(self.cells - 1)
    }

    /// The lanes of a batch that are not spare.
    pub fn real_lanes<V: Lanes>(&self, batch: usize) -> V::Mask {
        mask_from_fn::<V>(|lane| batch * V::WIDTH + lane < self.cells)
    }

    /// The slots of a cell's node and of its share of the flux, for node `index` of a face.
    pub fn slots<V: Lanes>(&self, cell: usize, face: usize, index: usize) -> [u32; 2] {
        let batch = cell / V::WIDTH;
        let lane = cell % V::WIDTH;
        let node = batch * self.nodes_per_cell + face_point(face, index, self.side);
        let share = batch * self.face_nodes_per_cell + face * self.nodes_per_face + index;
        [node, share].map(|vector| (vector * V::WIDTH + lane) as u32)
    }

    /// The same for the `index`-th node received from other ranks.
    pub fn halo_slots<V: Lanes>(&self, index: usize) -> [u32; 2] {
        [self.nodes_per_cell, self.face_nodes_per_cell]
            .map(|count| (self.batches * count * V::WIDTH + index) as u32)
    }

    pub fn node_vectors(&self) -> usize {
        self.batches * self.nodes_per_cell + self.halo_vectors
    }

    /// The last of these always holds zero.
    pub fn share_vectors(&self) -> usize {
        self.batches * self.face_nodes_per_cell + self.halo_vectors + 1
    }
}

pub(super) struct Layout<V: Lanes, const D: usize> {
    pub shape: Shape,
    pub metrics: Vec<Metric<V, D>>,
    pub faces: Vec<Face<V>>,
    pub face_nodes: Vec<FaceNode<V, D>>,
    pub boundaries: Vec<BoundaryFace<V>>,
    /// For each node on the faces of a cell, its number in the cell.
    pub node_of_face_node: Vec<usize>,
}

/// What lies beyond one face of one cell.
struct Beyond {
    /// For each node of the face.
    slots: Vec<[u32; 2]>,
    owned: bool,
    boundary: Option<usize>,
}

/// Finds the slots beyond the faces.
struct Linker<'a> {
    setup: &'a Setup<'a>,
    shape: Shape,
    /// The position among the received faces of each face on another rank.
    halo: HashMap<(u32, u8), usize>,
}

impl Linker<'_> {
    fn beyond<V: Lanes>(&self, own_cell: usize, own_face: usize) -> Beyond {
        let shape = self.shape;
        let number = self.setup.partition.cells[own_cell];
        let indices = 0..shape.nodes_per_face;
        match self.setup.mesh.link(number as usize, own_face) {
            Link::Boundary(name) => {
                let zero = ((shape.share_vectors() - 1) * V::WIDTH + own_cell % V::WIDTH) as u32;
                let slots =
                    indices.map(|index| [shape.slots::<V>(own_cell, own_face, index)[0], zero]).collect();
                Beyond { slots, owned: true, boundary: Some(name as usize) }
            }
            Link::Cell { cell, face, orientation } => {
                let local = self.setup.partition.local(cell);
                let slots =
                    indices.map(|index| orientation.map(index, shape.side)).map(|index| match local {
                        Some(local) => shape.slots::<V>(local, face.into(), index),
                        None => {
                            shape.halo_slots::<V>(self.halo[&(cell, face)] * shape.nodes_per_face + index)
                        }
                    });
                // High faces own, so that in a box whole batches skip their low faces.
                let owned = (own_face % 2, number, own_face) > (usize::from(face % 2), cell, face.into());
                Beyond { slots: slots.collect(), owned, boundary: None }
            }
        }
    }
}

impl<V: Lanes, const D: usize> Layout<V, D> {
    pub fn new(setup: &Setup<'_>) -> Result<Self> {
        let shape = Shape::new::<V>(setup);
        let mapper = Mapper::new(setup.mesh, setup.basis);
        let received = setup.partition.neighbours.iter().flat_map(|neighbour| &neighbour.received);
        let linker = Linker { setup, shape, halo: received.copied().zip(0..).collect() };
        let on_faces = (0..shape.face_nodes_per_cell)
            .map(|i| face_point(i / shape.nodes_per_face, i % shape.nodes_per_face, shape.side));
        let mut layout = Self {
            shape,
            metrics: Vec::with_capacity(shape.batches * shape.nodes_per_cell),
            faces: Vec::with_capacity(shape.batches * 2 * D),
            face_nodes: Vec::with_capacity(shape.batches * shape.face_nodes_per_cell),
            boundaries: Vec::new(),
            node_of_face_node: on_faces.collect(),
        };
        for batch in 0..shape.batches {
            let cells: Vec<usize> = (0..V::WIDTH).map(|lane| shape.cell::<V>(batch, lane)).collect();
            let metrics = cells
                .iter()
                .map(|&cell| checked_metrics(setup, &mapper, cell))
                .collect::<Result<Vec<_>>>()?;
            layout
                .metrics
                .extend((0..shape.nodes_per_cell).map(|node| Metric::new(|lane| &metrics[lane][node])));
            for face in 0..2 * D {
                let beyond: Vec<Beyond> = cells.iter().map(|&cell| linker.beyond::<V>(cell, face)).collect();
                layout.add_face(setup, face, &beyond, &metrics);
            }
        }
        Ok(layout)
    }

    fn add_face(&mut self, setup: &Setup<'_>, face: usize, beyond: &[Beyond], metrics: &[Vec<NodeMetric>]) {
        let sign = if face.is_multiple_of(2) { -1.0 } else { 1.0 };
        let mut aligned = true;
        for index in 0..self.shape.nodes_per_face {
            let direction =
                |lane: usize| metrics[lane][face_point(face, index, self.shape.side)].directions[face / 2];
            let [outside, other_share] =
                [0, 1].map(|kind| std::array::from_fn(|lane| beyond[lane % V::WIDTH].slots[index][kind]));
            let is_whole = |slots: &[u32; MAX_WIDTH]| {
                (0..V::WIDTH)
                    .all(|lane| slots[lane] == slots[0] / V::WIDTH as u32 * V::WIDTH as u32 + lane as u32)
            };
            aligned &= is_whole(&outside) && is_whole(&other_share);
            self.face_nodes.push(FaceNode {
                normal: array!(k in D => V::from_fn(|lane| sign * direction(lane)[k] / length(direction(lane)))),
                area: V::from_fn(|lane| length(direction(lane))),
                outside,
                other_share,
            });
        }
        let names = std::array::from_fn(|lane| beyond.get(lane).and_then(|beyond| beyond.boundary));
        let boundary = names.iter().any(Option::is_some).then(|| {
            let lanes = BoundaryLanes::new(|lane| names[lane].map(|name| setup.boundaries[name]));
            self.boundaries.push(BoundaryFace { face: self.faces.len(), lanes, names });
            self.boundaries.len() as u32 - 1
        });
        self.faces.push(Face { owned: mask_from_fn::<V>(|lane| beyond[lane].owned), aligned, boundary });
    }
}

fn checked_metrics(setup: &Setup<'_>, mapper: &Mapper<'_>, cell: usize) -> Result<Vec<NodeMetric>> {
    let number = setup.partition.cells[cell] as usize;
    let metrics = mapper.metrics(number);
    let largest = metrics.iter().map(|metric| metric.jacobian).fold(0.0, f64::max);
    if metrics.iter().all(|metric| metric.jacobian > 1e-9 * largest && metric.jacobian.is_normal()) {
        return Ok(metrics);
    }
    let cause = "is inverted or degenerate: its Jacobian is not positive everywhere (a corner of 180° or more, or a crossing edge)";
    Err(setup.mesh.cell_error(number, cause))
}

impl<V: Lanes, const D: usize> Metric<V, D> {
    fn new<'a>(of_lane: impl Fn(usize) -> &'a NodeMetric) -> Self {
        let lanes = |value: &dyn Fn(&NodeMetric) -> f64| V::from_fn(|lane| value(of_lane(lane)));
        let products = |m: &NodeMetric| {
            (0..D * D).map(|i| inner(m.directions[i / D], m.directions[i % D]).abs()).sum::<f64>()
        };
        Self {
            directions: std::array::from_fn(|r| std::array::from_fn(|k| lanes(&|m| m.directions[r][k]))),
            inverse_jacobian: lanes(&|m| m.jacobian.recip()),
            inverse_size: lanes(&|m| {
                m.directions[..D].iter().map(|&d| length(d)).sum::<f64>() / (2.0 * m.jacobian)
            }),
            inverse_size_squared: lanes(&|m| products(m) / (2.0 * m.jacobian).powi(2)),
        }
    }

    /// ∇ξ_r for each reference coordinate.
    #[inline(always)]
    pub fn axes(&self) -> [[V; D]; D] {
        array!(r in D => array!(k in D => self.direction(r)[k] * self.inverse_jacobian), [V::zero(); D])
    }

    /// In one dimension the compiler then knows that this is 1.
    #[inline(always)]
    pub fn direction(&self, axis: usize) -> [V; D] {
        if D == 1 { [V::splat(1.0); D] } else { self.directions[axis] }
    }
}

//! Finds what lies beyond each face of an unstructured mesh: a cell, a periodic image or a named boundary.

use std::collections::{BTreeMap, HashMap};

use mech_codegen::input::Result;

use super::{Link, Orientation, Point, Unstructured, bounds, difference, length};

/// The corners of a face in rising order, padded with `u32::MAX`.
pub(super) type FaceKey = [u32; 4];
/// Pairs of an image point and the point that it copies.
pub(super) type PeriodicMap = HashMap<u32, u32>;

/// Periodic images may be off by this fraction of the mesh's size.
const PERIODIC_TOLERANCE: f64 = 1e-6;

pub(super) fn face_key(corners: impl IntoIterator<Item = u32>) -> FaceKey {
    let mut key = [u32::MAX; 4];
    key.iter_mut().zip(corners).for_each(|(slot, corner)| *slot = corner);
    key.sort_unstable();
    key
}

impl Unstructured {
    /// Fills in `links` and `boundary_names`. `named` lists the physical names of each named face.
    pub(super) fn connect(
        &mut self,
        named: &HashMap<FaceKey, Vec<String>>,
        periodic: &[PeriodicMap],
    ) -> Result<()> {
        let faces = 2 * self.dimension;
        let mut keyed: Vec<(FaceKey, usize)> = (0..self.origins.len() * faces)
            .map(|face| (face_key(self.corners_of_face(face)), face))
            .collect();
        keyed.sort_unstable();
        self.links = vec![Link::Boundary(0); keyed.len()];
        let mut open = BTreeMap::new();
        for group in keyed.chunk_by(|a, b| a.0 == b.0) {
            match *group {
                [(key, face)] => _ = open.insert(key, face),
                [(_, a), (_, b)] => self.join(a, b, |point| point)?,
                _ => {
                    return Err(
                        self.cell_error(group[2].1 / faces, "shares a face with more than one other cell")
                    );
                }
            }
        }
        self.join_periodic(&mut open, periodic)?;

        let mut open: Vec<(usize, FaceKey)> = open.into_iter().map(|(key, face)| (face, key)).collect();
        open.sort_unstable();
        for (face, key) in open {
            let fault = |cause: String| {
                let centre = self.describe_centre(self.corners_of_face(face));
                self.cell_error(face / faces, &format!("has a boundary face at {centre} {cause}"))
            };
            let kind = if self.dimension == 2 { "Curve" } else { "Surface" };
            let name = match named.get(&key).map_or(&[][..], Vec::as_slice) {
                [name] => name,
                [] => return Err(fault(format!("with no name; add it to a `Physical {kind}` in Gmsh"))),
                names => return Err(fault(format!("with several names: {}", names.join(", ")))),
            };
            let known = self.boundary_names.iter().position(|known| known == name);
            self.links[face] = Link::Boundary(known.unwrap_or(self.boundary_names.len()) as u32);
            self.boundary_names.extend(known.is_none().then(|| name.clone()));
        }
        Ok(())
    }

    /// Links two faces whose corners agree once those of `a` have gone through `image`.
    fn join(&mut self, a: usize, b: usize, image: impl Fn(u32) -> u32) -> Result<()> {
        let faces = 2 * self.dimension;
        let corners: [Vec<u32>; 2] =
            [self.corners_of_face(a).map(image).collect(), self.corners_of_face(b).collect()];
        for (side, (from, to)) in [(a, b), (b, a)].into_iter().enumerate() {
            let (own, other) = (&corners[side], &corners[1 - side]);
            let fits = |turn: &Orientation| {
                own.iter().enumerate().all(|(i, corner)| other[turn.map(i, 2)] == *corner)
            };
            let orientation = (0..if self.dimension == 2 { 2 } else { 8 }).map(Orientation).find(fits);
            let orientation =
                orientation.ok_or_else(|| self.cell_error(from / faces, "has a twisted face"))?;
            self.links[from] =
                Link::Cell { cell: (to / faces) as u32, face: (to % faces) as u8, orientation };
        }
        Ok(())
    }

    fn join_periodic(&mut self, open: &mut BTreeMap<FaceKey, usize>, periodic: &[PeriodicMap]) -> Result<()> {
        let [low, high] = bounds(self.points.iter().copied());
        let tolerance = PERIODIC_TOLERANCE * length(difference(high, low));
        let (mut shifts, mut copies): (Vec<Point>, Vec<(usize, u32, u32)>) = (Vec::new(), Vec::new());
        for map in periodic {
            let original = |key: &FaceKey| -> Option<FaceKey> {
                let corners =
                    key.iter().filter(|&&corner| corner != u32::MAX).map(|corner| map.get(corner).copied());
                Some(face_key(corners.collect::<Option<Vec<_>>>()?))
            };
            let pairs: Vec<(FaceKey, FaceKey)> =
                open.keys().filter_map(|key| Some((*key, original(key)?))).collect();
            for (image, original) in pairs {
                let (Some(&a), Some(&b)) =
                    (open.get(&image), open.get(&original).filter(|_| image != original))
                else {
                    continue;
                };
                open.remove(&image);
                open.remove(&original);
                self.join(a, b, |point| map[&point])?;
                let Link::Cell { orientation, .. } = self.links[a] else { continue };
                let side = self.degree + 1;
                let pair = |i| (self.point_of_face(a, i), self.point_of_face(b, orientation.map(i, side)));
                let offset = |(image, original): (u32, u32)| {
                    difference(self.points[image as usize], self.points[original as usize])
                };
                let matches = |shift: Point, i| length(difference(offset(pair(i)), shift)) < tolerance;
                let shift = shifts.iter().position(|&shift| matches(shift, 0)).unwrap_or(shifts.len());
                shifts.extend((shift == shifts.len()).then(|| offset(pair(0))));
                for i in 0..self.points_per_cell() / side {
                    if !matches(shifts[shift], i) {
                        let cause = "has a periodic face that is no translation of its partner; rotations are not supported";
                        return Err(self.cell_error(a / (2 * self.dimension), cause));
                    }
                    copies.push((shift, pair(i).0, pair(i).1));
                }
            }
        }
        // Gmsh leaves images off by about 1e-12, which would disturb a uniform flow.
        copies.sort_by_key(|copy| copy.0);
        for (shift, image, original) in copies {
            self.points[image as usize] =
                std::array::from_fn(|k| self.points[original as usize][k] + shifts[shift][k]);
        }
        Ok(())
    }
}

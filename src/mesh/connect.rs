//! Finds what lies beyond each face of an unstructured mesh: a cell, a periodic image or a named boundary.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use ignidg_input::Result;

use super::{Link, Orientation, Point, Unstructured, bounds, difference, inner, length};

/// The corners of a face in rising order, padded with `u32::MAX`.
pub(super) type FaceKey = [u32; 4];
/// Pairs of an image point and the point that it copies.
pub(super) type PeriodicMap = HashMap<u32, u32>;

pub(super) struct PeriodicLink {
    pub pairs: PeriodicMap,
    /// From the original to the image, if the file gives it.
    pub translation: Option<Point>,
}

const MAX_TRANSLATIONS: usize = 1000;
/// Periodic images may be off by this fraction of the mesh's size.
const PERIODIC_TOLERANCE: f64 = 1e-6;

pub(super) fn face_key(corners: impl IntoIterator<Item = u32>) -> FaceKey {
    let mut key = [u32::MAX; 4];
    key.iter_mut().zip(corners).for_each(|(slot, corner)| *slot = corner);
    key.sort_unstable();
    key
}

impl Unstructured {
    /// Fills in `links` and `boundary_names`. `named` lists the physical names of each named face, and
    /// `has_condition` says which of them the case gives a condition.
    pub(super) fn connect(
        &mut self,
        named: &HashMap<FaceKey, Vec<String>>,
        periodic: &[PeriodicLink],
        has_condition: &dyn Fn(&str) -> bool,
    ) -> Result<()> {
        let is_boundary =
            |key: &FaceKey| named.get(key).is_some_and(|names| names.iter().any(|name| has_condition(name)));
        let faces = 2 * self.dimension;
        let mut keyed: Vec<(FaceKey, usize)> = (0..self.origins.len() * faces)
            .map(|face| (face_key(self.corners_of_face(face)), face))
            .collect();
        keyed.sort_unstable();
        self.links = vec![Link::Boundary(0); keyed.len()];
        let mut open = BTreeMap::new();
        let mut baffles = Vec::new();
        for group in keyed.chunk_by(|a, b| a.0 == b.0) {
            match *group {
                [(key, face)] => _ = open.insert(key, face),
                [(key, a), (_, b)] if is_boundary(&key) => baffles.extend([(a, key), (b, key)]),
                [(_, a), (_, b)] => self.join(a, b, |point| point)?,
                _ => {
                    return Err(
                        self.cell_error(group[2].1 / faces, "shares a face with more than one other cell")
                    );
                }
            }
        }
        let [low, high] = bounds(self.points.iter().copied());
        let tolerance = PERIODIC_TOLERANCE * length(difference(high, low));
        let corners: BTreeSet<u32> = open
            .keys()
            .filter(|key| !is_boundary(key))
            .flatten()
            .copied()
            .filter(|&corner| corner != u32::MAX)
            .collect();
        // Some builds of Gmsh give a surface's translation without the pairs of nodes.
        let found = periodic.iter().filter(|link| link.pairs.is_empty()).filter_map(|link| link.translation);
        let found: Vec<PeriodicMap> = found
            .take(MAX_TRANSLATIONS)
            .map(|shift| self.pairs_by_position(&corners, shift, tolerance))
            .collect();
        self.join_periodic(&mut open, periodic.iter().map(|link| &link.pairs).chain(&found), tolerance)?;

        let mut open: Vec<(usize, FaceKey)> =
            open.into_iter().map(|(key, face)| (face, key)).chain(baffles).collect();
        open.sort_unstable();
        for (face, key) in open {
            let fault = |cause: String| {
                let centre = self.describe_centre(self.corners_of_face(face));
                self.cell_error(face / faces, &format!("has a boundary face at {centre} {cause}"))
            };
            let kind = if self.dimension == 2 { "Curve" } else { "Surface" };
            let name = match named.get(&key).map_or(&[][..], Vec::as_slice) {
                [name] => name,
                [] => {
                    return Err(fault(format!(
                        "with no name; add it to a `Physical {kind}` in Gmsh, even if it is periodic"
                    )));
                }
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
            let own = &corners[side];
            let other = &corners[1 - side];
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

    fn pairs_by_position(&self, points: &BTreeSet<u32>, shift: Point, tolerance: f64) -> PeriodicMap {
        // Few points of any mesh are level along so odd a direction.
        let height = |point: Point| inner(point, [0.538_717, 0.372_913, 0.755_447]);
        let mut sorted: Vec<(f64, u32)> =
            points.iter().map(|&point| (height(self.points[point as usize]), point)).collect();
        sorted.sort_by(|a, b| a.0.total_cmp(&b.0));
        let original = |&image: &u32| {
            let target = difference(self.points[image as usize], shift);
            let near = &sorted[sorted.partition_point(|point| point.0 < height(target) - tolerance)..];
            let mut near = near.iter().take_while(|point| point.0 < height(target) + tolerance);
            Some((
                image,
                near.find(|point| length(difference(self.points[point.1 as usize], target)) < tolerance)?.1,
            ))
        };
        points.iter().filter_map(original).collect()
    }

    fn join_periodic<'a>(
        &mut self,
        open: &mut BTreeMap<FaceKey, usize>,
        periodic: impl Iterator<Item = &'a PeriodicMap>,
        tolerance: f64,
    ) -> Result<()> {
        let mut shifts: Vec<Point> = Vec::new();
        let mut copies: Vec<(usize, u32, u32)> = Vec::new();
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

//! Joins outer faces to their images under a translation.

use std::collections::{BTreeSet, HashMap};

use ignidg_input::Result;

use super::faces::{FaceKey, OpenFaces};
use super::points::diagonal;
use super::{Point, Unstructured, bounds, difference, inner, length};

/// Periodic images may be off by this fraction of the mesh's size.
const TOLERANCE: f64 = 1e-6;
const MAX_TRANSLATIONS: usize = 1000;
/// Points are sorted along this direction, which is so oblique that few points of any mesh are level along it.
const ODD_DIRECTION: Point = [0.538_717, 0.372_913, 0.755_447];

/// Pairs of an image point and the point that it copies.
pub(super) type PeriodicMap = HashMap<u32, u32>;

pub(super) struct PeriodicLink<'a> {
    pub pairs: &'a PeriodicMap,
    /// From the original to the image, if the file gives it.
    pub translation: Option<Point>,
}

/// A point that is another one, moved by one of the translations.
struct Image {
    point: u32,
    original: u32,
    shift: usize,
}

/// The periodic faces that have been joined so far.
pub(super) struct Seams<'a> {
    pub mesh: &'a mut Unstructured,
    tolerance: f64,
    shifts: Vec<Point>,
    images: Vec<Image>,
}

pub(super) fn corners_of<'a>(faces: impl Iterator<Item = &'a FaceKey>) -> BTreeSet<u32> {
    faces.flat_map(|key| key.corners()).collect()
}

impl<'a> Seams<'a> {
    pub fn new(mesh: &'a mut Unstructured) -> Self {
        let tolerance = TOLERANCE * diagonal(bounds(mesh.points.iter().copied()));
        Self { mesh, tolerance, shifts: Vec::new(), images: Vec::new() }
    }

    /// Joins the faces that one of `shifts` moves onto each other, and takes them out of `open`.
    pub fn join_by_position(
        &mut self,
        open: &mut OpenFaces,
        shifts: impl Iterator<Item = Point>,
    ) -> Result<()> {
        let mut tried: Vec<Point> = Vec::new();
        for shift in shifts {
            if tried.len() < MAX_TRANSLATIONS && !tried.iter().any(|&other| self.coincide(shift, other)) {
                tried.push(shift);
                let corners = corners_of(open.keys());
                self.join(open, &self.pairs_by_position(&corners, &corners, shift))?;
            }
        }
        Ok(())
    }

    /// Pairs each of `images` with the one of `originals` that `shift` moves onto it, if there is one.
    pub fn pairs_by_position(
        &self,
        images: &BTreeSet<u32>,
        originals: &BTreeSet<u32>,
        shift: Point,
    ) -> PeriodicMap {
        let height = |point: u32| inner(self.mesh.point(point), ODD_DIRECTION);
        let mut sorted: Vec<u32> = originals.iter().copied().collect();
        sorted.sort_by(|&a, &b| height(a).total_cmp(&height(b)));
        let original_of = |image: u32| {
            let target = difference(self.mesh.point(image), shift);
            let level = inner(target, ODD_DIRECTION);
            let start = sorted.partition_point(|&point| height(point) < level - self.tolerance);
            let end = sorted.partition_point(|&point| height(point) < level + self.tolerance);
            // The cells of a boundary layer may be thinner than the tolerance.
            let distance = |point: u32| length(difference(self.mesh.point(point), target));
            let nearest =
                sorted[start..end].iter().copied().min_by(|&a, &b| distance(a).total_cmp(&distance(b)));
            nearest.filter(|&point| distance(point) < self.tolerance)
        };
        images.iter().filter_map(|&image| Some((image, original_of(image)?))).collect()
    }

    /// Joins the faces that `pairs` maps onto each other, and takes them out of `open`.
    pub fn join(&mut self, open: &mut OpenFaces, pairs: &PeriodicMap) -> Result<()> {
        let with_original = |&image: &FaceKey| {
            let corners: Option<Vec<u32>> =
                image.corners().map(|corner| pairs.get(&corner).copied()).collect();
            Some((image, FaceKey::new(corners?)))
        };
        let candidates: Vec<(FaceKey, FaceKey)> = open.keys().filter_map(with_original).collect();
        for (image, original) in candidates {
            if image != original && open.contains_key(&image) && open.contains_key(&original) {
                self.join_faces(open[&image], open[&original], pairs)?;
                open.remove(&image);
                open.remove(&original);
            }
        }
        Ok(())
    }

    fn join_faces(&mut self, image_face: usize, original_face: usize, pairs: &PeriodicMap) -> Result<()> {
        let orientation = self.mesh.join(image_face, original_face, |point| pairs[&point])?;
        let side = self.mesh.degree + 1;
        let mut face_shift = None;
        for index in 0..self.mesh.points_per_cell() / side {
            let point = self.mesh.point_of_face(image_face, index);
            let original = self.mesh.point_of_face(original_face, orientation.map(index, side));
            let offset = difference(self.mesh.point(point), self.mesh.point(original));
            let shift = *face_shift.get_or_insert_with(|| self.shift_index(offset));
            if !self.coincide(offset, self.shifts[shift]) {
                let cause =
                    "has a periodic face that is no translation of its partner; rotations are not supported";
                return Err(self.mesh.face_error(image_face, cause));
            }
            self.images.push(Image { point, original, shift });
        }
        if !self.mesh.face_each_other(image_face, original_face, orientation) {
            let cause = "has a periodic face whose partner has the gas on the same side";
            return Err(self.mesh.face_error(image_face, cause));
        }
        Ok(())
    }

    /// The index of a translation, which is added if it is new.
    fn shift_index(&mut self, offset: Point) -> usize {
        let known = self.shifts.iter().position(|&shift| self.coincide(offset, shift));
        known.unwrap_or_else(|| {
            self.shifts.push(offset);
            self.shifts.len() - 1
        })
    }

    fn coincide(&self, a: Point, b: Point) -> bool {
        length(difference(a, b)) < self.tolerance
    }

    /// Moves each image exactly onto its translated original. Gmsh leaves them off by about 1e-12, which would
    /// disturb a uniform flow.
    pub fn make_exact(mut self) {
        self.images.sort_by_key(|image| image.shift);
        for image in self.images {
            let original = self.mesh.point(image.original);
            let shift = self.shifts[image.shift];
            self.mesh.points[image.point as usize] = std::array::from_fn(|k| original[k] + shift[k]);
        }
    }
}

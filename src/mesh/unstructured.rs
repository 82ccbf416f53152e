//! A mesh that lists its points and cells, as a Gmsh file does.

use std::collections::BTreeSet;

use ignidg_input::InputError;

use super::{Link, Point, Symmetry, bounds, describe, face_point, mean};

/// Where a cell stands in its file.
#[derive(Clone, Copy, Debug)]
pub(crate) struct FileLocation {
    pub tag: usize,
    /// The line; zero in a binary file.
    pub line: usize,
}

impl FileLocation {
    pub(super) fn error(self, file: &str, centre: &str, cause: &str) -> InputError {
        let error = InputError::new(file, format!("element {} at {centre} {cause}", self.tag));
        if self.line > 0 { error.on_line(self.line) } else { error }
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Unstructured {
    pub(super) file: String,
    pub(super) dimension: usize,
    pub(super) degree: usize,
    pub(super) symmetry: Symmetry,
    pub(super) points: Vec<Point>,
    /// (degree + 1)^dimension indices into `points` for each cell.
    pub(super) cell_points: Vec<u32>,
    pub(super) locations: Vec<FileLocation>,
    pub(super) links: Vec<Link>,
    pub(super) boundary_names: Vec<String>,
}

impl Unstructured {
    pub(super) fn bounds(&self) -> [Point; 2] {
        super::bounds(self.cell_points.iter().map(|&point| self.point(point)))
    }

    pub(super) fn points_per_cell(&self) -> usize {
        (self.degree + 1).pow(self.dimension as u32)
    }

    pub(super) fn faces_per_cell(&self) -> usize {
        2 * self.dimension
    }

    pub(super) fn point(&self, point: u32) -> Point {
        self.points[point as usize]
    }

    pub(super) fn cell(&self, cell: usize) -> &[u32] {
        &self.cell_points[cell * self.points_per_cell()..][..self.points_per_cell()]
    }

    /// Point `index` of a face; faces are numbered through the whole mesh, cell by cell.
    pub(super) fn point_of_face(&self, face: usize, index: usize) -> u32 {
        let faces = self.faces_per_cell();
        self.cell(face / faces)[face_point(face % faces, index, self.degree + 1)]
    }

    /// The corners of a face, with its first tangential axis fastest.
    pub(super) fn corners_of_face(&self, face: usize) -> impl Iterator<Item = u32> + Clone {
        let index = |corner: usize| (corner % 2 + corner / 2 * (self.degree + 1)) * self.degree;
        (0..1 << (self.dimension - 1)).map(move |corner| self.point_of_face(face, index(corner)))
    }

    /// The centre of the box around some points.
    pub(super) fn middle_of(&self, points: &BTreeSet<u32>) -> Point {
        mean(&bounds(points.iter().map(|&point| self.point(point))))
    }

    pub(super) fn describe_centre(&self, points: impl Iterator<Item = u32>) -> String {
        let points: Vec<Point> = points.map(|point| self.point(point)).collect();
        describe(mean(&points), self.dimension)
    }

    pub(super) fn cell_error(&self, cell: usize, cause: &str) -> InputError {
        let centre = self.describe_centre(self.cell(cell).iter().copied());
        self.locations[cell].error(&self.file, &centre, cause)
    }
}

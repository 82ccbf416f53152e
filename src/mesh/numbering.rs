//! Where the points of a cell's faces and lines lie among its own.

use super::Point;

/// The number, in its cell, of point `index` of a face, with `side` points along each axis.
#[inline(always)]
pub(crate) fn face_point(face: usize, index: usize, side: usize) -> usize {
    let stride = side.pow(face as u32 / 2);
    index % stride + (index / stride * side + face % 2 * (side - 1)) * stride
}

/// The number of point `index` of a line along an axis. Lines are numbered like the points of the faces that they end on.
pub(crate) fn line_point(axis: usize, line: usize, index: usize, side: usize) -> usize {
    face_point(2 * axis, line, side) + index * side.pow(axis as u32)
}

/// Those of a cell's `points` that lie on a face.
pub(crate) fn on_face(points: &[Point], face: usize, side: usize) -> Vec<Point> {
    (0..points.len() / side).map(|index| points[face_point(face, index, side)]).collect()
}

/// The position along each axis of point `index` in a grid with `side` points along each.
pub(crate) fn grid_position(index: usize, side: usize) -> [usize; 3] {
    [index % side, index / side % side, index / (side * side)]
}

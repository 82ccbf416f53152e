//! Points and vectors in space.

pub(crate) type Point = [f64; 3];

pub(crate) const AXES: [&str; 3] = ["x", "y", "z"];

/// A point as `(x, y)`, for messages.
pub(crate) fn describe(point: Point, dimension: usize) -> String {
    let coordinates = point[..dimension].iter().map(|x| crate::format::significant(*x, 6));
    format!("({})", coordinates.collect::<Vec<_>>().join(", "))
}

pub(crate) fn mean(points: &[Point]) -> Point {
    std::array::from_fn(|k| points.iter().map(|point| point[k]).sum::<f64>() / points.len() as f64)
}

/// The lowest and the highest coordinates.
pub(crate) fn bounds(points: impl IntoIterator<Item = Point>) -> [Point; 2] {
    points.into_iter().fold([[f64::MAX; 3], [f64::MIN; 3]], |[low, high], point| {
        [std::array::from_fn(|k| low[k].min(point[k])), std::array::from_fn(|k| high[k].max(point[k]))]
    })
}

pub(crate) fn difference(a: Point, b: Point) -> Point {
    std::array::from_fn(|k| a[k] - b[k])
}

pub(crate) fn inner(a: Point, b: Point) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

pub(crate) fn length(vector: Point) -> f64 {
    inner(vector, vector).sqrt()
}

pub(crate) fn cross(a: Point, b: Point) -> Point {
    std::array::from_fn(|k| a[(k + 1) % 3] * b[(k + 2) % 3] - a[(k + 2) % 3] * b[(k + 1) % 3])
}

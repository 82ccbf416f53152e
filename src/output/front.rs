//! Follows a front: the foremost point at a given temperature.

use crate::case::Front;
use crate::dg::{Mapper, lagrange};
use crate::frame::{CellView, Frame};
use crate::mesh::{Link, Mesh, Point, face_point, inner, length, line_point};

pub(crate) const COLUMNS: [&str; 3] = ["t", "front", "fresh_velocity"];

/// Positions and velocities are measured along the front's direction or its reverse, whichever
/// points up its main axis. In 1D they are thus simply x and vx.
fn sense(direction: Point) -> f64 {
    direction.into_iter().max_by(|a, b| a.abs().total_cmp(&b.abs())).map_or(1.0, f64::signum)
}

/// The position of the front and the velocity of the fresh gas; NaN while there is no front.
/// The first front to be seen fixes `direction`, unless the case gives one.
pub(crate) fn measure(frame: &Frame<'_>, front: Front, direction: &mut Option<Point>) -> [f64; 2] {
    let along = front.direction.or(*direction).or_else(|| {
        let [coldest, hottest] = frame.range(|node| node.temperature());
        (coldest < front.temperature && front.temperature <= hottest)
            .then(|| mean_normal(frame, front.temperature))
    });
    let Some(along) = along else { return [f64::NAN; 2] };
    *direction = Some(along);
    let mut reaches = [f64::MIN; 2];
    frame.for_each_cell(|cell| {
        reaches[0] = reaches[0].max(foremost_in_cell(frame, cell, front.temperature, along));
        reaches[1] = cell.positions.iter().map(|&position| inner(position, along)).fold(reaches[1], f64::max);
    });
    frame.ranks.max(&mut reaches);
    let [position, end] = reaches;
    // Hot gas at the far end means that the front has left.
    if position == f64::MIN || position >= end {
        return [f64::NAN; 2];
    }
    // Halfway to the end of the mesh, the gas has not yet felt the front's heat.
    let far = [0.5 * (position + end), end];
    let near = near_stretch(frame, front, along, position).filter(|near| near[0] < far[0]);
    let velocity_in = |stretch| fresh_velocity(frame, along, position, stretch);
    // On a coarse mesh, the near stretch may hold no node.
    let velocity =
        near.map(velocity_in).filter(|velocity| !velocity.is_nan()).unwrap_or_else(|| velocity_in(far));
    [position, velocity].map(|value| value * sense(along))
}

/// Slowed sound takes too long to get far, so with acoustic scaling fresh gas is measured just beyond the warm gas.
fn near_stretch(frame: &Frame<'_>, front: Front, along: Point, position: f64) -> Option<[f64; 2]> {
    const WARM: f64 = 0.1;
    if !frame.case.physics.is_scaled() {
        return None;
    }
    let coldest = frame.range(|node| node.temperature())[0];
    let warm = coldest + WARM * (front.temperature - coldest);
    let mut reach = [position];
    frame.for_each_cell(|cell| reach[0] = reach[0].max(foremost_in_cell(frame, cell, warm, along)));
    frame.ranks.max(&mut reach);
    let depth = reach[0] - position;
    Some([position + 6.0 * depth, position + 12.0 * depth])
}

/// The velocity in a stretch of fresh gas is extended along a line to the front, since in a closed vessel it falls
/// linearly to the wall.
fn fresh_velocity(frame: &Frame<'_>, along: Point, front: f64, [from, to]: [f64; 2]) -> f64 {
    let mut sums = [0.0; 5];
    frame.for_each_node(|node| {
        if (from..=to).contains(&inner(node.position, along)) {
            let s = inner(node.position, along) - front;
            let v = inner(node.velocity(), along);
            sums.iter_mut().zip([1.0, s, s * s, v, s * v]).for_each(|(sum, term)| *sum += node.weight * term);
        }
    });
    frame.ranks.sum(&mut sums);
    let [_, s, ss, v, sv] = sums.map(|sum| sum / sums[0]);
    let slope = if ss - s * s > 1e-6 * ss { (sv - s * v) / (ss - s * s) } else { 0.0 };
    v - slope * s
}

/// The direction of −∫∇T dV = −∮T n dA, in which jumps between cells count too. It is x for a front
/// that spreads both ways.
fn mean_normal(frame: &Frame<'_>, threshold: f64) -> Point {
    let mesh = &frame.case.mesh;
    let basis = &frame.patch.basis;
    let record = frame.record;
    let mapper = Mapper::new(mesh, basis);
    let weights = basis.tensor_weights(record.dimension - 1);
    let mut sums = [0.0; 4];
    frame.for_each_cell(|cell| {
        for face in (0..2 * record.dimension)
            .filter(|&face| matches!(mesh.link(cell.number, face), Link::Boundary(_)))
        {
            let metrics = mapper.metrics(cell.number);
            let outward = if face % 2 == 0 { -1.0 } else { 1.0 };
            for (index, weight) in weights.iter().enumerate() {
                let node = face_point(face, index, basis.side());
                let excess = cell.node(node).temperature() - threshold;
                let term = metrics[node].directions[face / 2].map(|area| -outward * weight * area * excess);
                (0..3).for_each(|k| sums[k] += term[k]);
                sums[3] += length(term);
            }
        }
    });
    frame.ranks.sum(&mut sums);
    let normal = [sums[0], sums[1], sums[2]];
    if length(normal) <= 1e-4 * sums[3] {
        return [1.0, 0.0, 0.0];
    }
    // Within a degree of an axis, the axis is meant. In a box, walls turn any front along one.
    let largest = normal.iter().fold(0.0, |largest, component| component.abs().max(largest));
    let negligible = if matches!(mesh.base(), Mesh::Block(_)) { largest } else { 0.017 * largest };
    let snapped = normal.map(|component| if component.abs() < negligible { 0.0 } else { component });
    snapped.map(|component| component / length(snapped))
}

/// The furthest position along `direction` at which the cell is at least as hot as `threshold`.
fn foremost_in_cell(frame: &Frame<'_>, cell: &CellView<'_>, threshold: f64, direction: Point) -> f64 {
    let record = frame.record;
    let nodes = &frame.patch.basis.nodes;
    let excess = |node: usize| cell.node(node).temperature() - threshold;
    let reach = |node: usize| inner(cell.positions[node], direction);
    let mut foremost =
        (0..cell.positions.len()).filter(|&node| excess(node) >= 0.0).map(reach).fold(f64::MIN, f64::max);
    for (axis, line) in (0..record.dimension)
        .flat_map(|axis| (0..cell.positions.len() / nodes.len()).map(move |line| (axis, line)))
    {
        let node = |i: usize| line_point(axis, line, i, nodes.len());
        let at = |xi: f64, value: &dyn Fn(usize) -> f64| -> f64 {
            lagrange(nodes, xi).iter().enumerate().map(|(i, weight)| weight * value(node(i))).sum()
        };
        for i in (1..nodes.len()).filter(|&i| (excess(node(i - 1)) >= 0.0) != (excess(node(i)) >= 0.0)) {
            let (mut hot, mut cold) =
                if excess(node(i)) >= 0.0 { (nodes[i], nodes[i - 1]) } else { (nodes[i - 1], nodes[i]) };
            for _ in 0..40 {
                let middle = 0.5 * (hot + cold);
                *(if at(middle, &excess) >= 0.0 { &mut hot } else { &mut cold }) = middle;
            }
            foremost = foremost.max(at(hot, &reach));
        }
    }
    foremost
}

/// From rows of [`COLUMNS`], the front's velocity in the mesh and its speed into the fresh gas, both
/// fitted by least squares over the last third of the run.
pub(crate) fn speeds(rows: &[Vec<f64>], end: f64, direction: Point) -> Option<[f64; 2]> {
    let is_used =
        |row: &&Vec<f64>| row.len() == COLUMNS.len() && row[0] >= end * 2.0 / 3.0 && !row[1].is_nan();
    let rows: Vec<&Vec<f64>> = rows.iter().filter(is_used).collect();
    // Fitting the displacement of the fresh gas filters its ripples as it does the front's.
    let mut displacements = vec![0.0];
    for pair in rows.windows(2) {
        displacements.push(
            displacements[displacements.len() - 1]
                + 0.5 * (pair[0][2] + pair[1][2]) * (pair[1][0] - pair[0][0]),
        );
    }
    let middle = rows.iter().map(|row| row[0]).sum::<f64>() / rows.len() as f64;
    let moment = |value: &dyn Fn(usize) -> f64| {
        (0..rows.len()).map(|i| (rows[i][0] - middle) * (value(i) - value(0))).sum::<f64>()
    };
    let spread = moment(&|i| rows[i][0]);
    let front = moment(&|i| rows[i][1]) / spread;
    let fresh = moment(&|i| displacements[i]) / spread;
    (spread > 0.0).then(|| [front, (front - fresh) * sense(direction)])
}

//! Warns of sources that the nodes miss or misjudge, as they do where an edge runs through a cell.

use crate::case::Case;
use crate::dg::{Mapper, Site, resample, to_midpoints};
use crate::format::significant;
use crate::frame::Patch;
use crate::numbers::TimeSpan;

/// A cell in which a source varies is sampled at this many points along each axis, by dimension.
const SAMPLES: [usize; 3] = [2048, 48, 12];
const TOLERANCE: f64 = 0.03;

/// Integrates the magnitude of each formula by the nodes, and by finer samples where it varies. This is collective.
pub(super) fn check_sources(case: &Case, patch: &Patch) -> Vec<String> {
    let sources = &case.sources;
    if sources.is_empty() {
        return Vec::new();
    }
    let span = TimeSpan { start: 0.0, end: case.timing.end };
    let whole = patch.mesh.bounds();
    let mapper = patch.mapper();
    let integrals = |points: Vec<(Site, f64)>| {
        let mut sums = vec![0.0; sources.places().count()];
        for (site, weight) in points {
            sums.iter_mut()
                .zip(sources.magnitudes(site, span))
                .for_each(|(sum, value)| *sum += weight * value);
        }
        sums
    };
    let mut sizes = vec![[0.0; 2]; sources.places().count()];
    for (cell, &number) in patch.partition.cells.iter().enumerate() {
        let sites = mapper.sites(number as usize);
        let is_uneven = sources.fall_within(&sites, whole, span);
        let by_nodes = integrals(sites.into_iter().zip(patch.node_weights(cell).iter().copied()).collect());
        let finer = is_uneven.then(|| integrals(samples(&mapper, number as usize)));
        for (k, size) in sizes.iter_mut().enumerate() {
            size[0] += by_nodes[k];
            size[1] += finer.as_ref().unwrap_or(&by_nodes)[k];
        }
    }
    patch.ranks.sum(sizes.as_flattened_mut());
    sources.places().zip(sizes).filter_map(|(place, sizes)| Some(place.warning(complaint(sizes)?))).collect()
}

fn complaint([by_nodes, true_size]: [f64; 2]) -> Option<String> {
    if true_size == 0.0 {
        return Some("this source has no effect: it is zero everywhere until the end".into());
    }
    let ratio = by_nodes / true_size;
    let remedy = "put its edges on faces of cells, or use finer cells or `mesh.refine`";
    ((ratio - 1.0).abs() > TOLERANCE).then(|| {
        format!("on this mesh the source has {} times its stated size; {remedy}", significant(ratio, 3))
    })
}

/// The midpoints of equal parts of a cell, with their quadrature weights.
fn samples(mapper: &Mapper<'_>, cell: usize) -> Vec<(Site, f64)> {
    let dimension = mapper.mesh.dimension();
    let count = SAMPLES[dimension - 1];
    let matrix = to_midpoints(&mapper.basis.nodes, count);
    let nodes = mapper.positions(cell).into_iter().zip(mapper.metrics(cell));
    let values: Vec<f64> = nodes.flat_map(|([x, y, z], metric)| [x, y, z, metric.jacobian]).collect();
    let weight = (2.0 / count as f64).powi(dimension as i32);
    let sample = |&[x, y, z, jacobian]: &[f64; 4]| {
        (Site::at([x, y, z]), weight * jacobian * mapper.mesh.symmetry().circumference([x, y, z]))
    };
    resample(&matrix, &values, 4, dimension).as_chunks().0.iter().map(sample).collect()
}

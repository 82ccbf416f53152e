//! From the roughness of each cell to the next mesh, and to when it is due.

use super::indicator::Indicator;
use super::neighbours::meet_neighbours;
use crate::case::{Case, Refine};
use crate::dg::{Mapper, Site};
use crate::error::Error;
use crate::frame::Frame;
use crate::mesh::{Demand, Leaf, MARGIN_CELLS, Point, mean};
use crate::parallel::Ranks;

/// A cell that is this many times too rough holds something new, such as an ignition. It rises by several levels
/// at once, and the next adaptation comes this many times sooner.
const SUDDEN: f64 = 4.0;
const MOST_LEVELS_AT_ONCE: u8 = 3;

/// What a cell asks for. Joining multiplies the highest mode by 2^p, so it joins only if it would not have to split again.
pub(super) fn demand_of(cell: Leaf, roughness: f64, refine: &Refine, degree: usize) -> Demand {
    let excess = roughness / refine.tolerance;
    let is_smooth = excess * (1.5 * f64::from(1 << degree)).min(8.0) < 1.0;
    let rise = if excess > 1.0 { 1 + (excess.log(SUDDEN) as u8).min(MOST_LEVELS_AT_ONCE - 1) } else { 0 };
    let level = if is_smooth { cell.level.saturating_sub(1) } else { cell.level + rise };
    Demand { within: cell, level: level.min(refine.levels), has_margin: !is_smooth }
}

/// One for each of this rank's cells, in the order of the mesh, and whether the flow is slow. This is collective.
pub(crate) fn demands_of_solution(frame: &Frame<'_>, refine: &Refine) -> Result<(Vec<Demand>, bool), Error> {
    let Frame { case, patch, ranks, .. } = *frame;
    let indicator = Indicator::new(case, &patch.basis);
    let width = indicator.width();
    let mut records = frame.cell_buffer();
    let mut variables = Vec::new();
    let mut spreads = Vec::with_capacity(patch.cell_count() * width);
    for cell in 0..patch.cell_count() {
        frame.operator.read_cell(cell, &mut records);
        variables.clear();
        records
            .chunks(frame.record.length())
            .for_each(|values| indicator.add_variables(values, &mut variables));
        indicator.add_spreads(&variables, &mut spreads);
    }
    meet_neighbours(&case.mesh, &patch.partition, ranks, width, &mut spreads);
    let scales = indicator.scales(&spreads, ranks);
    let mapper = Mapper::new(&case.mesh, &patch.basis);
    let whole = case.mesh.bounds();
    let demand = |&(number, cell): &(u32, u32)| {
        let leaf = case.mesh.leaf(number as usize);
        let roughness = indicator.roughness(&spreads[cell as usize * width..][..width], &scales);
        let mut demand = demand_of(leaf, roughness, refine, case.degree);
        if demand.level < refine.levels
            && (sources_vary(case, whole, frame.time, || mapper.sites(number as usize))
                || refine.is_finest_at(|| sites_and_centre(&mapper, number as usize))?)
        {
            demand.level = demand.level.max(leaf.level + 1).min(refine.levels);
        }
        Ok(demand)
    };
    let demands: ignidg_input::Result<_> = patch.partition.in_mesh_order().iter().map(demand).collect();
    Ok((ranks.agree(demands)?, scales.is_slow))
}

/// Whether a source that is still to act has an edge in the cell of these sites. `whole` is the mesh's box.
pub(super) fn sources_vary(
    case: &Case,
    whole: [Point; 2],
    time: f64,
    sites: impl FnOnce() -> Vec<Site>,
) -> bool {
    !case.sources.is_empty() && case.sources.vary_within(&sites(), whole, [time, case.timing.end.max(time)])
}

pub(super) fn sites_and_centre(mapper: &Mapper<'_>, cell: usize) -> Vec<Site> {
    let centre = mean(&mapper.positions(cell));
    [mapper.sites(cell), vec![Site::at(centre)]].concat()
}

/// In so many steps no wave can cross the margin of fine cells around it. This is collective.
pub(crate) fn steps_to_next_adaptation(case: &Case, demands: &[Demand], ranks: Ranks) -> u64 {
    let limit = case.timing.scheme.step_limit(case.degree, case.mesh.dimension(), case.timing.cfl);
    let per_cell = if case.physics.viscous { limit.convective_if_damped } else { limit.convective };
    let is_sudden = ranks.any(demands.iter().any(|demand| demand.level > demand.within.level + 1));
    (MARGIN_CELLS as f64 * per_cell / if is_sudden { SUDDEN } else { 1.0 }) as u64
}

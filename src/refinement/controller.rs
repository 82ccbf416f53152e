//! From the roughness of each cell to the next mesh, and to when it is due.

use std::sync::Arc;

use super::indicator::Indicator;
use super::neighbours::meet_neighbours;
use crate::case::{Case, Refine};
use crate::dg::{Mapper, Site};
use crate::error::Error;
use crate::frame::Frame;
use crate::mesh::{Demand, MARGIN_CELLS, Mesh, Refined, mean};
use crate::parallel::Ranks;

/// A cell that is this many times too rough holds something new, such as an ignition. It rises by several levels
/// at once, and the next adaptation comes this many times sooner.
const SUDDEN: f64 = 4.0;
const MOST_LEVELS_AT_ONCE: u8 = 3;

/// What one cell asks for.
#[derive(Clone, Copy)]
pub(super) struct Wish {
    pub level: u8,
    pub has_margin: bool,
}

impl Wish {
    /// Joining multiplies the highest mode by 2^p, so a cell joins only if it would not have to split again.
    pub fn of(roughness: f64, level: u8, refine: &Refine, degree: usize) -> Self {
        let excess = roughness / refine.tolerance;
        let is_smooth = excess * (1.5 * f64::from(1 << degree)).min(8.0) < 1.0;
        let rise = if excess > 1.0 { 1 + (excess.log(SUDDEN) as u8).min(MOST_LEVELS_AT_ONCE - 1) } else { 0 };
        let level = if is_smooth { level.saturating_sub(1) } else { level + rise };
        Self { level: level.min(refine.levels), has_margin: !is_smooth }
    }
}

/// A wish for each cell of the whole mesh, as a number that the ranks can reduce.
pub(crate) struct Wishes(Vec<f64>);

impl Wishes {
    /// From those of each rank's own cells. This is collective.
    pub(super) fn shared(mesh: &Mesh, own: impl Iterator<Item = (u32, Wish)>, ranks: Ranks) -> Self {
        let mut codes = vec![0.0; mesh.cell_count()];
        own.for_each(|(cell, wish)| {
            codes[cell as usize] = f64::from(2 * wish.level + u8::from(wish.has_margin))
        });
        ranks.max(&mut codes);
        Self(codes)
    }

    /// This is collective.
    pub fn of_solution(frame: &Frame<'_>, refine: &Refine) -> Result<Self, Error> {
        let Frame { case, patch, ranks, .. } = *frame;
        let indicator = Indicator::new(case, &patch.basis);
        let mut records = frame.cell_buffer();
        let mut variables = Vec::new();
        let mut spreads = Vec::with_capacity(patch.cell_count() * indicator.width());
        for cell in 0..patch.cell_count() {
            frame.operator.read_cell(cell, &mut records);
            variables.clear();
            records
                .chunks(frame.record.length())
                .for_each(|values| indicator.add_variables(values, &mut variables));
            indicator.add_spreads(&variables, &mut spreads);
        }
        meet_neighbours(&case.mesh, &patch.partition, ranks, indicator.width(), &mut spreads);
        let scales = indicator.scales(&spreads, ranks);
        let mapper = Mapper::new(&case.mesh, &patch.basis);
        let wish = |(&cell, spreads): (&u32, &[_])| {
            let level = case.mesh.leaf(cell as usize).level;
            let mut wish = Wish::of(indicator.roughness(spreads, &scales), level, refine, case.degree);
            if wish.level < refine.levels
                && refine.is_finest_at(|| sites_and_centre(&mapper, cell as usize))?
            {
                wish.level = wish.level.max(level + 1).min(refine.levels);
            }
            Ok((cell, wish))
        };
        let own: ignidg_input::Result<Vec<_>> =
            patch.partition.cells.iter().zip(spreads.chunks(indicator.width())).map(wish).collect();
        Ok(Self::shared(&case.mesh, ranks.agree(own)?.into_iter(), ranks))
    }

    fn demands(&self, mesh: &Mesh) -> impl Iterator<Item = Demand> {
        let demand =
            |(within, &code)| Demand { within, level: code as u8 / 2, has_margin: code as u8 % 2 == 1 };
        mesh.leaves().zip(&self.0).map(demand)
    }

    /// The mesh that grants them, unless that is `mesh`, whose cells they are the wishes of.
    pub fn granted(&self, mesh: &Mesh, base: &Arc<Mesh>) -> Option<Mesh> {
        let next = Mesh::Refined(Refined::meeting(base.clone(), self.demands(mesh)));
        (!next.levels().eq(mesh.levels())).then_some(next)
    }

    /// The part of the usual interval after which the mesh should adapt again.
    pub fn patience(&self, mesh: &Mesh) -> f64 {
        let is_sudden = self.demands(mesh).any(|demand| demand.level > demand.within.level + 1);
        if is_sudden { SUDDEN.recip() } else { 1.0 }
    }
}

pub(super) fn sites_and_centre(mapper: &Mapper<'_>, cell: usize) -> Vec<Site> {
    let centre = mean(&mapper.positions(cell));
    [mapper.sites(cell), vec![Site { position: centre, inside: centre }]].concat()
}

/// In so many steps no wave can cross the margin of fine cells around it.
pub(crate) fn steps_between_adaptations(case: &Case) -> f64 {
    let limit = case.timing.scheme.step_limit(case.degree, case.mesh.dimension(), case.timing.cfl);
    MARGIN_CELLS as f64 * if case.physics.viscous { limit.convective_if_damped } else { limit.convective }
}

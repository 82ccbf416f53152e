//! The settings of adaptive refinement, `mesh.refine`.

use ignidg_input::{Dimension, Node, Result};

use super::expression::{Expression, positive};
use super::fields::{Fields, in_full};
use super::output::Output;
use crate::dg::Site;
use crate::mesh::MAX_LEVEL;
use crate::physics::{Physics, Thermodynamics};

const DEFAULT_TOLERANCE: f64 = 0.02;

#[derive(Clone, Debug)]
pub(crate) struct Refine {
    /// The most halvings of a cell.
    pub levels: u8,
    /// The error indicator above which a cell is refined.
    pub tolerance: f64,
    /// The distance from the front beyond which the indicator refines nothing.
    pub near_front: Option<f64>,
    always_finest: Option<Expression>,
}

impl Refine {
    /// Returns `None` for zero levels.
    pub(super) fn read(node: &Node, axes: usize, physics: Physics, output: &Output) -> Result<Option<Self>> {
        let mapping = in_full(node, "levels");
        let fields = Fields::of(&mapping, &["levels", "tolerance", "where", "near-front"])?;
        let tolerance = |node: &Node| match node.number()? {
            value if (1e-8..=1e3).contains(&value) => Ok(value),
            _ => Err(node.error("`tolerance` must lie between 1e-8 and 1000")),
        };
        let near_front = |node: &Node| match output.front {
            Some(_) => positive(node, Dimension::LENGTH),
            None => {
                Err(node.error("`near-front` needs a front to follow, as in `output: {front: {T: 1000}}`"))
            }
        };
        let refine = Self {
            near_front: fields.optional("near-front", near_front)?,
            levels: fields.require("levels")?.count(0..=MAX_LEVEL.into())? as u8,
            tolerance: fields.optional("tolerance", tolerance)?.unwrap_or(DEFAULT_TOLERANCE),
            always_finest: fields.optional("where", |node| Expression::parse(node, Dimension::NONE, axes))?,
        };
        if refine.levels > 0 && physics.thermodynamics != Thermodynamics::TotalEnergy {
            return Err(node.error(
                "refinement needs `thermodynamics: total-energy`, since a frozen γ cannot be interpolated",
            ));
        }
        Ok((refine.levels > 0).then_some(refine))
    }

    /// Whether the case wants the finest cells at any of some sites.
    pub fn is_finest_at<I: IntoIterator<Item = Site>>(&self, sites: impl FnOnce() -> I) -> Result<bool> {
        let Some(region) = &self.always_finest else { return Ok(false) };
        sites().into_iter().try_fold(false, |found, site| Ok(found || region.at(site)? != 0.0))
    }
}

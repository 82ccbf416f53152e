//! Where a layer lays its wave: on a plane, or where a formula for the distance is zero.

use ignidg_input::{Dimension, Result};

use super::expression::Expression;
use super::fields::Fields;
use super::{direction, point};
use crate::dg::Site;
use crate::format::significant;
use crate::mesh::{Point, difference, inner, length};

/// Near the wave, a `distance` must have a slope in this range. A wrinkle steepens it.
const SLOPES: std::ops::Range<f64> = 0.3..10.0;

#[derive(Clone, Debug)]
pub(super) enum Surface {
    Plane {
        origin: Point,
        direction: Point,
    },
    /// The signed distance into the burnt or shocked gas.
    Distance(Expression),
}

impl Surface {
    pub const KEYS: [&str; 3] = ["origin", "direction", "distance"];

    pub fn read(fields: &Fields<'_>, axes: usize) -> Result<Self> {
        match (fields.get("distance"), fields.get("origin").or(fields.get("direction"))) {
            (Some(_), Some(other)) => {
                Err(other.error("give `distance`, or `origin` and `direction`, not both"))
            }
            (Some(distance), None) => {
                Ok(Self::Distance(Expression::parse(distance, Dimension::LENGTH, axes)?))
            }
            (None, _) => Ok(Self::Plane {
                origin: point(fields.require("origin")?, axes, Dimension::LENGTH)?,
                direction: fields
                    .optional("direction", |node| direction(node, axes))?
                    .unwrap_or([1.0, 0.0, 0.0]),
            }),
        }
    }

    /// The distance into the burnt or shocked gas.
    pub fn distance(&self, site: Site) -> Result<f64> {
        match self {
            Self::Plane { origin, direction } => Ok(inner(difference(site.position, *origin), *direction)),
            Self::Distance(distance) => distance.at(site),
        }
    }

    /// Whether a site lies behind a jump on this surface. A node on the surface itself follows its cell.
    pub fn has_passed(&self, site: Site) -> Result<bool> {
        Ok(self.distance(Site::at(site.inside))? > 0.0)
    }

    /// The direction in which the distance rises. Within `thickness` of the wave, a formula must be a true length.
    pub fn normal(&self, site: Site, thickness: f64) -> Result<Point> {
        let distance = match self {
            Self::Plane { direction, .. } => return Ok(*direction),
            Self::Distance(distance) => distance,
        };
        let step = 1e-4 * thickness;
        let here = distance.at(site)?;
        let mut gradient = [0.0; 3];
        let mut steepest: Point = [0.0; 3];
        for (k, sign) in (0..3).flat_map(|k| [(k, 1.0), (k, -1.0)]) {
            let mut beside = site;
            beside.position[k] += sign * step;
            // A formula need not hold beyond the mesh.
            let rise = distance.at(beside).map_or(0.0, |there| there - here);
            gradient[k] += sign * rise;
            steepest[k] = steepest[k].max(rise.abs() / step);
        }
        let slope = length(steepest);
        if here.abs() < slope.max(1.0) * thickness && !SLOPES.contains(&slope) {
            let cause = format!(
                "`distance` must be a length that rises by about 1 m for each m, as in sqrt(x^2 + y^2) - 1 mm, but its slope is {}",
                significant(slope, 2)
            );
            return Err(distance.error_at(site, &cause));
        }
        // At the centre of a round wave there is no direction.
        let size = length(gradient).max(1e-3 * step);
        Ok(gradient.map(|component| component / size))
    }
}

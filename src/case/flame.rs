//! A `flame` layer: the steady flame of the gas beneath it.

use std::sync::{Arc, Mutex, PoisonError};

use ignidg_input::{Dimension, Node, Place, Result};

use super::expression::Expression;
use super::fields::Fields;
use super::profile::Between;
use super::{direction, point};
use crate::dg::Site;
use crate::equilibrium::Mixture;
use crate::flame::{Flame, Premixed};
use crate::format::{self, significant};
use crate::kinetics::Kinetics;
use crate::mesh::{Point, describe, difference, inner, length};
use crate::physics::species_flux::Diffusion;
use crate::table::Fractions;

/// Gases that agree to this many digits share a flame.
const DIGITS: usize = 4;
const MAX_FLAMES: usize = 200;
/// Near the flame, a `distance` must have a slope in this range. A wrinkle steepens it.
const SLOPES: std::ops::Range<f64> = 0.3..10.0;

#[derive(Clone, Debug)]
enum Shape {
    Plane {
        origin: Point,
        direction: Point,
    },
    /// The signed distance into the burnt gas.
    Distance(Expression),
}

#[derive(Clone, Debug)]
pub(super) struct FlameLayer {
    shape: Shape,
    place: Place,
    /// The flames that have been needed so far.
    solved: Arc<Mutex<Vec<(Premixed, Flame)>>>,
}

/// What a case's flames are solved with.
pub(super) struct Burner<'a> {
    pub kinetics: &'a mut Kinetics,
    pub diffusion: &'a Diffusion,
    pub soret: bool,
    pub axes: usize,
}

impl FlameLayer {
    pub fn read(node: &Node, axes: usize) -> Result<Self> {
        let fields = Fields::of(node, &["origin", "direction", "distance"])?;
        let shape = match (fields.get("distance"), fields.get("origin").or(fields.get("direction"))) {
            (Some(_), Some(other)) => {
                return Err(other.error("give `distance`, or `origin` and `direction`, not both"));
            }
            (Some(distance), None) => Shape::Distance(Expression::parse(distance, Dimension::LENGTH, axes)?),
            (None, _) => Shape::Plane {
                origin: point(fields.require("origin")?, axes, Dimension::LENGTH)?,
                direction: fields
                    .optional("direction", |node| direction(node, axes))?
                    .unwrap_or([1.0, 0.0, 0.0]),
            },
        };
        Ok(Self { shape, place: node.place.clone(), solved: Arc::default() })
    }

    /// The gas at a site where `fresh` lay, and what the expansion adds to its velocity.
    pub fn lay(&self, site: Site, fresh: &Mixture, burner: Burner<'_>) -> Result<(Mixture, Point)> {
        let mut solved = self.solved.lock().unwrap_or_else(PoisonError::into_inner);
        let premixed = rounded(fresh, &burner);
        let index = solved.iter().position(|known| known.0 == premixed).unwrap_or(solved.len());
        if index == solved.len() {
            let fault = |cause: String| {
                self.place.error(format!("at {}, {cause}", describe(site.position, burner.axes)))
            };
            if index == MAX_FLAMES {
                let cause = format!(
                    "the gas beneath this flame takes more than the limit of {MAX_FLAMES} states; lay the flame before what varies"
                );
                return Err(fault(cause));
            }
            let flame = Flame::solve(&premixed, burner.kinetics).map_err(|error| fault(error.to_string()))?;
            solved.push((premixed, flame));
        }
        let flame = &solved[index].1;
        let (distance, normal) = self.locate(site, flame.thickness)?;
        let between = Between::rows(&flame.positions, distance, distance);
        let temperature = between.value(|row| flame.temperatures[row]);
        let expansion = between.value(|row| flame.velocities[row]) - flame.velocities[0];
        let mechanism = burner.kinetics.mechanism();
        let fractions: Vec<f64> = (0..fresh.mole_fractions.len())
            .map(|i| between.value(|row| flame.mass_fractions[row][i]))
            .collect();

        // What rounding took is given back to the fresh gas, so that it stays exactly as it was stated.
        let freshness =
            (flame.burnt_temperature - temperature) / (flame.burnt_temperature - flame.temperatures[0]);
        let upstream = Fractions::Mass.to_moles(&flame.mass_fractions[0], mechanism);
        let mut mole_fractions = Fractions::Mass.to_moles(&fractions, mechanism);
        for ((fraction, stated), upstream) in
            mole_fractions.iter_mut().zip(&fresh.mole_fractions).zip(upstream)
        {
            *fraction = (*fraction - freshness * upstream + freshness * stated).max(0.0);
        }
        let gas = Mixture {
            temperature: temperature + freshness * (fresh.temperature - flame.temperatures[0]),
            pressure: fresh.pressure - flame.mass_flux * expansion,
            mole_fractions: Fractions::Mole.to_moles(&mole_fractions, mechanism),
        };
        Ok((gas, normal.map(|component| component * expansion)))
    }

    /// The distance into the burnt gas, and the direction in which it rises.
    fn locate(&self, site: Site, thickness: f64) -> Result<(f64, Point)> {
        let distance = match &self.shape {
            Shape::Plane { origin, direction } => {
                return Ok((inner(difference(site.position, *origin), *direction), *direction));
            }
            Shape::Distance(distance) => distance,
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
        // At the centre of a round flame there is no direction.
        let size = length(gradient).max(1e-3 * step);
        Ok((here, gradient.map(|component| component / size)))
    }
}

fn rounded(fresh: &Mixture, burner: &Burner<'_>) -> Premixed {
    let round = |value: f64| format::rounded(value, DIGITS);
    let fractions =
        fresh.mole_fractions.iter().map(|&fraction| if fraction < 1e-12 { 0.0 } else { round(fraction) });
    Premixed {
        diffusion: burner.diffusion.clone(),
        soret: burner.soret,
        ..Premixed::new(round(fresh.temperature), round(fresh.pressure), fractions.collect())
    }
}

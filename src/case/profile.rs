//! A one-dimensional profile from a CSV file, laid along a direction.

use std::path::Path;

use ignidg_input::{Dimension, Node, Result, TextFile};
use mech_codegen::Mechanism;

use super::expression::constant;
use super::fields::{Fields, in_full};
use super::{attachment, direction, point};
use crate::dg::Site;
use crate::mesh::{Point, difference, inner};
use crate::table::quantities::{DENSITY, POSITION, PRESSURE, TEMPERATURE, VELOCITY};
use crate::table::{Fractions, Table};

/// Unlimited high-order solutions undershoot by several per cent at a jump.
const NEGATIVE_SLACK: f64 = 0.25;

#[derive(Clone, Debug)]
pub(super) struct Profile {
    origin: Point,
    pub direction: Point,
    /// Rising. One that is repeated marks a jump.
    positions: Vec<f64>,
    pub temperatures: Vec<f64>,
    pub pressures: Option<Vec<f64>>,
    pub densities: Option<Vec<f64>>,
    pub speeds: Option<Vec<f64>>,
    pub composition: Option<(Fractions, Vec<Vec<f64>>)>,
}

/// Two rows of a profile, and the weight of the second.
#[derive(Clone, Copy)]
pub(super) struct Between(usize, usize, f64);

impl Between {
    /// At `position`, in the interval of the rising `positions` that holds `inside`.
    pub fn rows(positions: &[f64], position: f64, inside: f64) -> Self {
        let after = positions.partition_point(|&own| own <= inside);
        let low = after.saturating_sub(1);
        let high = after.min(positions.len() - 1);
        let weight = (position - positions[low]) / (positions[high] - positions[low]);
        Self(low, high, if low == high { 0.0 } else { weight.clamp(0.0, 1.0) })
    }

    pub fn value(self, of_row: impl Fn(usize) -> f64) -> f64 {
        of_row(self.0) + self.2 * (of_row(self.1) - of_row(self.0))
    }
}

impl Profile {
    pub fn read(node: &Node, folder: &Path, mechanism: &Mechanism, axes: usize) -> Result<Self> {
        let mapping = in_full(node, "file");
        let fields = Fields::of(&mapping, &["file", "origin", "direction", "velocity-offset"])?;
        let (name, bytes) = attachment(fields.require("file")?, folder)?;
        let table = Table::parse(&TextFile::decode(&name, &bytes)?)?;
        let mut profile = Self::from_table(&table, mechanism)?;
        profile.origin =
            fields.optional("origin", |node| point(node, axes, Dimension::LENGTH))?.unwrap_or_default();
        let along = fields.optional("direction", |node| direction(node, axes))?.unwrap_or([1.0, 0.0, 0.0]);
        // Falling positions are stored negated, along the reversed direction, so each row stays at its own x.
        profile.direction = along.map(|component| component * profile.direction[0]);
        let offset = fields.optional("velocity-offset", |node| constant(node, Dimension::VELOCITY))?;
        if let (Some(offset), None) = (fields.get("velocity-offset"), &profile.speeds) {
            return Err(offset.error("the profile has no velocity column to add this to"));
        }
        let sense = inner(along, profile.direction).signum();
        profile
            .speeds
            .iter_mut()
            .flatten()
            .for_each(|speed| *speed = sense * (*speed + offset.unwrap_or(0.0)));
        Ok(profile)
    }

    fn from_table(table: &Table, mechanism: &Mechanism) -> Result<Self> {
        let mut positions =
            table.find(POSITION.names, POSITION.measures)?.ok_or_else(|| table.missing("x"))?;
        let sense = if positions.first() > positions.last() { -1.0 } else { 1.0 };
        positions.iter_mut().for_each(|position| *position *= sense);
        if let Some(row) = positions.windows(2).position(|pair| pair[1] < pair[0]) {
            return Err(table.row_error(row + 1, "the positions of a 1D profile must run in one direction"));
        }
        let composition = table.composition(mechanism, NEGATIVE_SLACK)?;
        let temperatures = table.find_positive(&TEMPERATURE)?.ok_or_else(|| table.missing("T"))?;
        let pressures = table.find_positive(&PRESSURE)?;
        let densities = table.find_positive(&DENSITY)?.filter(|_| pressures.is_none());
        if pressures.is_none() && densities.is_none() {
            table.refuse_lookalikes(&PRESSURE)?;
            table.refuse_lookalikes(&DENSITY)?;
        }
        let speeds = table.find(VELOCITY.names, VELOCITY.measures)?;
        if speeds.is_none() {
            table.refuse_lookalikes(&VELOCITY)?;
        }
        table.refuse_cross_flow()?;
        let direction = [sense, 0.0, 0.0];
        Ok(Self {
            origin: [0.0; 3],
            direction,
            positions,
            temperatures,
            pressures,
            densities,
            speeds,
            composition,
        })
    }

    /// Beyond its ends, the profile keeps its end values.
    pub fn locate(&self, site: Site) -> Between {
        let along = |point| inner(difference(point, self.origin), self.direction);
        Between::rows(&self.positions, along(site.position), along(site.inside))
    }
}

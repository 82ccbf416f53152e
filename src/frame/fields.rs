//! The named fields, and which of them each result shows.

use super::cells::{Frame, Sample};
use crate::kinetics::GasState;
use crate::mesh::{AXES, length};

pub(crate) struct Field {
    pub name: &'static str,
    pub unit: &'static str,
    pub components: Components,
    /// The value of a component at a node.
    pub formula: fn(Sample<'_>, usize) -> f64,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Components {
    One,
    /// A vector, whose columns are named by this prefix and their axis.
    Axes(&'static str),
    /// A column `NAME_<species>` for each species.
    Species,
}

pub(crate) const POSITION: Field = Field {
    name: "Points",
    unit: "m",
    components: Components::Axes(""),
    formula: |at, axis| at.position[axis],
};
pub(crate) const DENSITY: Field = scalar("rho", "kg/m³", |at, _| at.density());
pub(crate) const VELOCITY: Field = Field {
    name: "velocity",
    unit: "m/s",
    components: Components::Axes("v"),
    formula: |at, axis| at.velocity()[axis],
};
pub(crate) const PRESSURE: Field = scalar("p", "Pa", |at, _| at.pressure());
pub(crate) const TEMPERATURE: Field = scalar("T", "K", |at, _| at.temperature());
pub(crate) const MASS_FRACTIONS: Field = Field {
    name: "Y",
    unit: "",
    components: Components::Species,
    formula: |at, species| at.mass_fraction(species),
};
pub(crate) const PEAK_PRESSURE: Field = scalar("max_pressure", "Pa", |at, _| {
    at.frame.scaling.physical_pressure(at.values[at.frame.record.peak_pressure()].abs()).max(at.pressure())
});
const HEAT_RELEASE: Field = scalar("heat_release_rate", "W/m³", |at, _| heat_release(at));
const MACH: Field = scalar("mach", "", |at, _| length(at.velocity()) / at.sound_speed());

/// Only a case with `refine` shows it.
const LEVEL: Field = scalar("level", "", |at, _| at.level.into());

/// `final.csv`, and the snapshots of a 1D run.
pub(crate) const IN_TABLES: &[Field] = &[POSITION, DENSITY, VELOCITY, PRESSURE, TEMPERATURE, MASS_FRACTIONS];
pub(crate) const IN_VTU: &[Field] =
    &[DENSITY, VELOCITY, PRESSURE, TEMPERATURE, HEAT_RELEASE, MACH, PEAK_PRESSURE, LEVEL, MASS_FRACTIONS];
/// Probes, and the x-t diagram.
pub(crate) const AT_POINTS: &[Field] = &[PRESSURE, TEMPERATURE, DENSITY, VELOCITY];
/// The plot of a 1D run, before its mass fractions.
pub(crate) const IN_PROFILES: &[Field] = &[TEMPERATURE, PRESSURE, VELOCITY, DENSITY, LEVEL];
/// The picture of a 2D run.
pub(crate) const IN_MAPS: &[Field] = &[TEMPERATURE, PRESSURE, DENSITY, PEAK_PRESSURE, LEVEL];

const fn scalar(name: &'static str, unit: &'static str, formula: fn(Sample<'_>, usize) -> f64) -> Field {
    Field { name, unit, components: Components::One, formula }
}

fn heat_release(at: Sample<'_>) -> f64 {
    if !at.frame.case.physics.reactions {
        return 0.0;
    }
    let state = GasState { temperature: at.temperature(), concentrations: at.concentrations().to_vec() };
    at.frame.kinetics.borrow_mut().heat_release(&state)
}

/// One component of a field.
#[derive(Clone)]
pub(crate) struct Column {
    pub name: String,
    pub field: &'static Field,
    pub component: usize,
}

impl Column {
    pub fn at(&self, node: Sample<'_>) -> f64 {
        (self.field.formula)(node, self.component)
    }

    /// As in `T (K)`.
    pub fn title(&self) -> String {
        if self.field.unit.is_empty() {
            self.name.clone()
        } else {
            format!("{} ({})", self.name, self.field.unit)
        }
    }
}

/// The columns of some fields, for a frame's dimension and species.
pub(crate) fn columns(frame: &Frame<'_>, fields: &'static [Field]) -> Vec<Column> {
    let species = frame.case.mechanism().species();
    let mut columns = Vec::new();
    for field in fields.iter().filter(|field| field.name != LEVEL.name || frame.case.refine.is_some()) {
        let names: Vec<String> = match field.components {
            Components::One => vec![field.name.to_owned()],
            Components::Axes(prefix) => {
                AXES[..frame.record.dimension].iter().map(|axis| format!("{prefix}{axis}")).collect()
            }
            Components::Species => {
                species.iter().map(|species| format!("{}_{}", field.name, species.name())).collect()
            }
        };
        columns.extend(names.into_iter().zip(0..).map(|(name, component)| Column { name, field, component }));
    }
    columns
}

/// The vector that a column of a table is a component of, unless that is its position.
pub(crate) fn vector_of(column: &str) -> Option<&'static str> {
    let has_column = |field: &&Field| match field.components {
        Components::Axes(prefix) if !prefix.is_empty() => {
            column.strip_prefix(prefix).is_some_and(|axis| AXES.contains(&axis))
        }
        _ => false,
    };
    IN_TABLES.iter().find(has_column).map(|field| field.name)
}

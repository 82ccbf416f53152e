//! The named fields, and which of them each result shows.

use ignidg_input::{Result, suggestion};

use super::cells::{Frame, Sample};
use crate::case::Case;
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
pub(crate) const PEAK_PRESSURE: Field =
    scalar("max_pressure", "Pa", |at, _| at.values[at.frame.record.peak_pressure()].abs().max(at.pressure()));
const HEAT_RELEASE: Field = scalar("heat_release_rate", "W/m³", |at, _| reaction(at).1);
const MACH: Field = scalar("mach", "", |at, _| length(at.velocity()) / at.sound_speed());

/// Only a case with `refine` shows it.
const LEVEL: Field = scalar("level", "", |at, _| at.level.into());

const MOLE_FRACTIONS: Field = Field {
    name: "X",
    unit: "",
    components: Components::Species,
    formula: |at, species| at.concentrations()[species] / at.concentrations().iter().sum::<f64>(),
};
const PRODUCTION_RATES: Field = Field {
    name: "wdot",
    unit: "kmol/(m³ s)",
    components: Components::Species,
    formula: |at, species| production_rate(at, species),
};
pub(crate) const MIXTURE_FRACTION: Field = scalar("mixture_fraction", "", |at, _| {
    at.frame.streams.mixture_fraction(at.concentrations(), at.frame.case.physics.reactions)
});
/// |∇ρ|.
const SCHLIEREN: Field = scalar("schlieren", "kg/m⁴", |at, _| length(at.gradient(|node| node.density())));
const VORTICITY: Field =
    Field { name: "vorticity", unit: "1/s", components: Components::Axes("vorticity_"), formula: vorticity };
/// The vorticity of a plane.
const SPIN: Field = scalar("vorticity", "1/s", |at, _| vorticity(at, 2));

/// What `output.fields` may name, besides the vorticity.
const ON_REQUEST: &[Field] = &[
    DENSITY,
    VELOCITY,
    PRESSURE,
    TEMPERATURE,
    MASS_FRACTIONS,
    MOLE_FRACTIONS,
    PRODUCTION_RATES,
    HEAT_RELEASE,
    MIXTURE_FRACTION,
    SCHLIEREN,
    MACH,
    PEAK_PRESSURE,
];
const ALIASES: [(&str, &str); 3] = [
    ("heat_release", HEAT_RELEASE.name),
    ("mole_fractions", MOLE_FRACTIONS.name),
    ("production_rates", PRODUCTION_RATES.name),
];
/// `final.csv`, and the snapshots of a 1D run.
pub(crate) const IN_TABLES: &[Field] = &[POSITION, DENSITY, VELOCITY, PRESSURE, TEMPERATURE, MASS_FRACTIONS];
pub(crate) const IN_VTU: &[Field] =
    &[DENSITY, VELOCITY, PRESSURE, TEMPERATURE, HEAT_RELEASE, MACH, PEAK_PRESSURE, LEVEL, MASS_FRACTIONS];
/// Probes, and the x-t diagram.
pub(crate) const AT_POINTS: &[Field] = &[PRESSURE, TEMPERATURE, DENSITY, VELOCITY];
/// The plot of a 1D run, before its mass fractions.
pub(crate) const IN_PROFILES: &[Field] = &[TEMPERATURE, PRESSURE, VELOCITY, DENSITY, LEVEL];
/// The pictures of 2D and 3D runs.
pub(crate) const IN_MAPS: &[Field] = &[TEMPERATURE, PRESSURE, DENSITY, PEAK_PRESSURE, LEVEL];

const fn scalar(name: &'static str, unit: &'static str, formula: fn(Sample<'_>, usize) -> f64) -> Field {
    Field { name, unit, components: Components::One, formula }
}

/// The production rates and the heat release.
pub(super) fn reaction(at: Sample<'_>) -> (Vec<f64>, f64) {
    match at.frame.case.physics.reactions {
        true => at.frame.kinetics.borrow_mut().reaction(&at.gas()),
        false => (vec![0.0; at.frame.record.species], 0.0),
    }
}

/// The columns of a node are asked for one after another, so its rates are kept.
fn production_rate(at: Sample<'_>, species: usize) -> f64 {
    let (known, rates) = &mut *at.frame.last_rates.borrow_mut();
    if known != at.values {
        at.values.clone_into(known);
        *rates = reaction(at).0;
    }
    rates[species]
}

fn vorticity(at: Sample<'_>, axis: usize) -> f64 {
    let slope =
        |component: usize, along: usize| at.gradient(|node| node.velocity()[component % 3])[along % 3];
    slope(axis + 2, axis + 1) - slope(axis + 1, axis + 2)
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

fn columns_of(case: &Case, field: &'static Field) -> Vec<Column> {
    let names: Vec<String> = match field.components {
        Components::One => vec![field.name.to_owned()],
        Components::Axes(prefix) => {
            AXES[..case.mesh.dimension()].iter().map(|axis| format!("{prefix}{axis}")).collect()
        }
        Components::Species => case
            .mechanism()
            .species()
            .iter()
            .map(|species| format!("{}_{}", field.name, species.name()))
            .collect(),
    };
    names.into_iter().zip(0..).map(|(name, component)| Column { name, field, component }).collect()
}

/// The columns of some fields, for a frame's dimension and species.
pub(crate) fn columns(frame: &Frame<'_>, fields: &'static [Field]) -> Vec<Column> {
    let shown = fields.iter().filter(|field| field.name != LEVEL.name || frame.case.refine.is_some());
    shown.flat_map(|field| columns_of(frame.case, field)).collect()
}

/// Those, and then the others that `output.fields` asks for.
pub(crate) fn columns_and_further(frame: &Frame<'_>, fields: &'static [Field]) -> Vec<Column> {
    let mut columns = columns(frame, fields);
    for column in frame.further_columns {
        columns.extend(columns.iter().all(|own| own.name != column.name).then(|| column.clone()));
    }
    columns
}

/// Each name in `output.fields` is that of a field, or of one of its columns.
pub(crate) fn further_columns(case: &Case) -> Result<Vec<Column>> {
    let vorticity: &[Field] = [&[][..], &[SPIN], &[VORTICITY]][case.mesh.dimension() - 1];
    let all: Vec<Column> =
        ON_REQUEST.iter().chain(vorticity).flat_map(|field| columns_of(case, field)).collect();
    let mut columns = Vec::new();
    for node in &case.output.fields {
        let given = node.text()?.trim();
        let is_alike =
            |name: &str| name.replace('-', "_").eq_ignore_ascii_case(&given.replace(['-', ' '], "_"));
        let wanted = ALIASES.iter().find(|alias| is_alike(alias.0)).map_or(given, |alias| alias.1);
        let matching = |is_named: &dyn Fn(&str) -> bool| -> Vec<Column> {
            all.iter()
                .filter(|column| is_named(&column.name) || is_named(column.field.name))
                .cloned()
                .collect()
        };
        let found = Some(matching(&|name| name == wanted))
            .filter(|found| !found.is_empty())
            .unwrap_or_else(|| matching(&is_alike));
        if found.is_empty() {
            let names: Vec<&str> = ON_REQUEST.iter().chain(vorticity).map(|field| field.name).collect();
            let hint = suggestion(given, all.iter().map(|column| column.name.as_str()));
            return Err(node.error(format!(
                "no field `{given}` in this {}D case{hint} (valid here: {}, or a species as in X_OH)",
                case.mesh.dimension(),
                names.join(", ")
            )));
        }
        columns.extend(found);
    }
    Ok(columns)
}

/// The vector that a column of a table is a component of, unless that is its position.
pub(crate) fn vector_of(column: &str) -> Option<&'static str> {
    let has_column = |field: &&Field| match field.components {
        Components::Axes(prefix) if !prefix.is_empty() => {
            column.strip_prefix(prefix).is_some_and(|axis| AXES.contains(&axis))
        }
        _ => false,
    };
    [VELOCITY, VORTICITY].iter().find(has_column).map(|field| field.name)
}

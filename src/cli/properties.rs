//! `properties`: a table of states in, a table of their properties out.

use mech_codegen::{GAS_CONSTANT, Mechanism};

use super::arguments::{KineticsKind, PropertiesArguments};
use super::print;
use crate::compiled::Compiled;
use crate::error::Error;
use crate::format::tell;
use crate::kinetics::{GasState, Kinetics};
use crate::output::files::{csv_header, csv_row};
use crate::table::Table;
use crate::table::quantities::{DENSITY, PRESSURE, TEMPERATURE};

/// Negative fractions of this size are what solvers leave of zero.
const NEGATIVE_SLACK: f64 = 1e-8;

pub(super) fn properties(arguments: &PropertiesArguments, compiled: &[Compiled]) -> Result<(), Error> {
    let choice = arguments.mechanism.load(compiled)?;
    let mechanism = &*choice.mechanism;
    let mut kinetics = match (arguments.kinetics, choice.compiled()) {
        (Some(KineticsKind::Generic), _) => Kinetics::generic(mechanism.clone()),
        (None, Err(_)) => {
            tell("note: this mechanism is not compiled in, so the generic kinetics are used");
            Kinetics::generic(mechanism.clone())
        }
        (_, generated) => generated?.kinetics(),
    };
    let table = Table::read(&arguments.states)?;
    let has_transport = mechanism.missing_transport().is_empty();
    let mut text = csv_header(&columns(mechanism, has_transport, arguments.jacobian));
    for (index, state) in states(&table, mechanism)?.iter().enumerate() {
        let found = kinetics.properties(state);
        let mut row = vec![found.density, found.cp, found.cv, found.enthalpy, found.energy, found.entropy];
        row.extend([found.viscosity, found.conductivity].into_iter().filter(|_| has_transport));
        row.extend(found.diffusivities.into_iter().chain(found.rates));
        if arguments.jacobian {
            row.extend(kinetics.jacobian(state));
        }
        row.extend(found.thermal_diffusivities);
        if !row.iter().all(|value| value.is_finite()) {
            return Err(table.row_error(index, "the mechanism's properties overflow at this state").into());
        }
        csv_row(&row, &mut text);
        if text.len() > 1 << 20 {
            print(std::mem::take(&mut text))?;
        }
    }
    print(text)
}

fn columns(mechanism: &Mechanism, has_transport: bool, jacobian: bool) -> Vec<String> {
    let species = || mechanism.species().iter().map(|species| species.name());
    let mut names: Vec<String> = ["rho", "cp", "cv", "h", "u", "s"].map(String::from).into();
    if has_transport {
        names.extend(
            ["mu".into(), "lambda".into()].into_iter().chain(species().map(|name| format!("D_{name}"))),
        );
    }
    names.extend(species().map(|name| format!("wdot_{name}")));
    for row in species().filter(|_| jacobian) {
        names.extend(
            species().map(|column| format!("dwdot[{row}]/dC[{column}]")).chain([format!("dwdot[{row}]/dT")]),
        );
    }
    names.extend(species().filter(|_| has_transport).map(|name| format!("DT_{name}")));
    names
}

fn states(table: &Table, mechanism: &Mechanism) -> Result<Vec<GasState>, Error> {
    let temperatures = table.find_positive(&TEMPERATURE)?.ok_or_else(|| table.missing("T"))?;
    let (kind, fractions) = table
        .composition(mechanism, NEGATIVE_SLACK)?
        .ok_or_else(|| table.missing("X_<species>` or `Y_<species>"))?;
    let moles: Vec<Vec<f64>> = fractions.iter().map(|row| kind.to_moles(row, mechanism)).collect();
    let totals = total_concentrations(table, &temperatures, &moles, mechanism)?;
    let state = |row: usize| GasState {
        temperature: temperatures[row],
        concentrations: moles[row].iter().map(|fraction| fraction * totals[row]).collect(),
    };
    Ok((0..table.rows()).map(state).collect())
}

/// From the pressure, or else from the density, which is what Cantera saves.
fn total_concentrations(
    table: &Table,
    temperatures: &[f64],
    mole_fractions: &[Vec<f64>],
    mechanism: &Mechanism,
) -> Result<Vec<f64>, Error> {
    if let Some(pressures) = table.find_positive(&PRESSURE)? {
        return Ok(pressures.iter().zip(temperatures).map(|(p, t)| p / (GAS_CONSTANT * t)).collect());
    }
    table.refuse_lookalikes(&PRESSURE)?;
    let densities = table.find_positive(&DENSITY)?.ok_or_else(|| table.missing("p"))?;
    let weight =
        |row: &[f64]| -> f64 { row.iter().zip(mechanism.species()).map(|(x, it)| x * it.weight()).sum() };
    Ok(densities.iter().zip(mole_fractions).map(|(density, row)| density / weight(row)).collect())
}

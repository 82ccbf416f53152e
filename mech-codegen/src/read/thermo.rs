//! Reads every supported form of species thermodynamics as NASA9 coefficients.

use ignidg_input::constants::{GAS_CONSTANT, ONE_ATMOSPHERE};
use ignidg_input::{Node, Result, UnitSystem};

use super::session::{Session, check_limit};
use crate::formulas::number::Temperature;
use crate::formulas::thermo::{heat_capacity, tangent};
use crate::model::{Nasa9, Species, Thermo};

const MAX_RANGES: usize = 100;
/// The upper end of a constant-cp species' range when the file gives none.
const UNLIMITED: f64 = 1e30;

pub(super) fn read(node: &Node, units: UnitSystem, session: &mut Session<'_>) -> Result<Thermo> {
    let model = node.require("model")?;
    let mut thermo = match model.name()?.to_lowercase().as_str() {
        "nasa7" => piecewise(node, |[a, b, c, d, e, f, g]| [0.0, 0.0, a, b, c, d, e, f, g], session)?,
        "shomate" => piecewise(node, shomate, session)?,
        "constant-cp" => constant_cp(node, units)?,
        "nasa9" => {
            // Cantera gives a NASA9 switch temperature itself to the upper range.
            let mut thermo = piecewise(node, |fit| fit, session)?;
            thermo.switches.iter_mut().for_each(|switch| *switch = switch.next_down());
            thermo
        }
        _ => {
            let cause = format!("`{}` thermodynamics is not supported", model.text()?);
            return Err(model.error(format!("{cause}; use NASA7, NASA9, Shomate or constant-cp")));
        }
    };
    let reference = node.optional("reference-pressure", |p| units.pressure(p))?.unwrap_or(ONE_ATMOSPHERE);
    for fit in &mut thermo.fits {
        fit[8] += (reference / ONE_ATMOSPHERE).ln();
        if !fit.iter().all(|coefficient| coefficient.abs() < 1e30) {
            return Err(node.error("a thermodynamic coefficient is out of range"));
        }
    }
    Ok(thermo)
}

fn piecewise<const TERMS: usize>(
    node: &Node,
    to_nasa9: impl Fn([f64; TERMS]) -> Nasa9,
    session: &mut Session<'_>,
) -> Result<Thermo> {
    let ranges = node.require("temperature-ranges")?;
    let data = node.require("data")?.list()?;
    let bounds = ranges.list()?.iter().map(UnitSystem::temperature).collect::<Result<Vec<f64>>>()?;
    check_limit(data.len(), MAX_RANGES, "temperature ranges", &ranges.place)?;
    if data.is_empty() || bounds.len() != data.len() + 1 {
        let bounds = bounds.len();
        let rows = data.len();
        return Err(ranges.error(format!("{bounds} temperatures cannot bound the {rows} rows of `data`")));
    }
    let valid = [bounds[0], bounds[data.len()]];
    let switches = bounds[1..data.len()].to_vec();
    if valid[0] >= valid[1] || !switches.is_sorted() || !bounds.iter().all(|t| (0.0..=UNLIMITED).contains(t))
    {
        return Err(ranges.error("the temperatures must be positive and rising"));
    }
    if !bounds.is_sorted() {
        session.warn(&ranges.place, "a switch temperature lies outside the valid range");
    }
    let fit = |row: &Node| match row.numbers()?.try_into() {
        Ok(coefficients) => Ok(to_nasa9(coefficients)),
        Err(_) => Err(row.error(format!("expected {TERMS} coefficients, found {}", row.list()?.len()))),
    };
    Ok(Thermo { valid, switches, fits: data.iter().map(fit).collect::<Result<_>>()? })
}

/// cp = A + B t + C t² + D t³ + E/t² in J/(mol K), with t = T/1000 K; F is in kJ/mol.
fn shomate([a, b, c, d, e, f, g]: [f64; 7]) -> Nasa9 {
    let per_mole = [e * 1e6, 0.0, a, b * 1e-3, c * 1e-6, d * 1e-9, 0.0, f * 1e3, g - a * 1e3_f64.ln()];
    per_mole.map(|coefficient| coefficient * 1e3 / GAS_CONSTANT)
}

fn constant_cp(node: &Node, units: UnitSystem) -> Result<Thermo> {
    let temperature = |key, default| Ok(node.optional(key, UnitSystem::temperature)?.unwrap_or(default));
    let over_r = |value: Option<f64>| value.unwrap_or(0.0) / GAS_CONSTANT;
    let t0: f64 = temperature("T0", 298.15)?;
    let h0 = over_r(node.optional("h0", |value| units.molar_energy(value))?);
    let s0 = over_r(node.optional("s0", |value| units.molar_entropy(value))?);
    let cp = over_r(node.optional("cp0", |value| units.molar_entropy(value))?);
    Ok(Thermo {
        valid: [temperature("T-min", 0.0)?, temperature("T-max", UNLIMITED)?],
        switches: Vec::new(),
        fits: vec![[0.0, 0.0, cp, 0.0, 0.0, 0.0, 0.0, h0 - cp * t0, s0 - cp * t0.ln()]],
    })
}

/// Outside its range a polynomial soon gives a negative cv, and the energy then has no single
/// temperature. So the fits are extrapolated, as Cantera does, only while every species' cv stays
/// within a factor of 2 of its last valid value; beyond that they continue with constant cp.
pub(super) fn bound_extrapolation(species: &mut [Species]) {
    let cv = |thermo: &Thermo, t: f64| heat_capacity(thermo.fit_at(t), Temperature::new(t)) - 1.0;
    let trusted = |t: &f64| {
        species.iter().map(|species| &species.thermo).all(|thermo| {
            let edge = t.max(thermo.valid[0]).min(thermo.valid[1]);
            edge == *t || (0.5..2.0).contains(&(cv(thermo, *t) / cv(thermo, edge)))
        })
    };
    let colder = [1000.0, 500.0, 300.0, 250.0, 200.0, 150.0, 100.0, 50.0, 20.0, 5.0, 1e-3];
    let coldest = colder.into_iter().take_while(trusted).last().unwrap_or(f64::MAX);
    let hottest = (2..=40).map(|n| 500.0 * f64::from(n)).take_while(trusted).last().unwrap_or(0.0);

    for Species { thermo, .. } in species {
        let low = coldest.min(thermo.valid[0]);
        let high = hottest.max(thermo.valid[1]);
        let first = thermo.fits[0];
        let last = thermo.fits[thermo.fits.len() - 1];
        let varies = |fit: &Nasa9| [0, 1, 3, 4, 5, 6].iter().any(|&i| fit[i] != 0.0);
        if varies(&last) && thermo.switches.last().is_none_or(|&switch| switch < high) {
            thermo.switches.push(high);
            thermo.fits.push(tangent(&last, high));
        }
        if varies(&first) && low > 1e-3 && thermo.switches.first().is_none_or(|&switch| low < switch) {
            thermo.switches.insert(0, low);
            thermo.fits.insert(0, tangent(&first, low));
        }
    }
}

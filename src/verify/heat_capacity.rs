//! The paper's comparison of cp with its mean from 200 K, for mixtures of methane and oxygen.

use mech_codegen::Source;

use super::steady::amounts;
use super::{Bench, Outcome};
use crate::bundled::MECHANISMS;
use crate::kinetics::{GasState, Kinetics};
use crate::output::plot::Panel;

const REFERENCE_TEMPERATURE: f64 = 200.0;

pub(super) fn compare(bench: &mut Bench<'_>) -> Outcome {
    let mut kinetics = Kinetics::generic(Source::parse("gri30").load(MECHANISMS)?.mechanism);
    let mut panel = Panel::new(("mole fraction of CH4", ""), ("heat capacity", "J/kg/K"));
    for temperature in [300.0, 1000.0] {
        let mut cp_and_mean = |methane: f64| {
            let concentrations = amounts(kinetics.mechanism(), &[("CH4", methane), ("O2", 1.0 - methane)]);
            let [cold, hot] = [REFERENCE_TEMPERATURE, temperature].map(|temperature| {
                kinetics.properties(&GasState { temperature, concentrations: concentrations.clone() })
            });
            [methane, hot.cp, (hot.enthalpy - cold.enthalpy) / (temperature - REFERENCE_TEMPERATURE)]
        };
        let rows: Vec<[f64; 3]> = (0..=50).map(|i| cp_and_mean(f64::from(i) / 50.0)).collect();
        for (name, [_, cp, mean]) in [("O2", rows[0]), ("CH4", rows[50])] {
            bench.note(&format!("{name} at {temperature} K, cp over mean cp"), cp / mean)?;
        }
        for (name, column) in [("cp", 1), ("mean cp", 2)] {
            panel =
                panel.line(&format!("{name}, {temperature} K"), rows.iter().map(|row| [row[0], row[column]]));
        }
    }
    bench.draw("heat_capacity", "cp and its mean from 200 K", 1, vec![panel])
}

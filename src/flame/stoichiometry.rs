//! Equivalence ratios, by the oxygen that turns C, H and S into CO2, H2O and SO2.

use mech_codegen::Mechanism;

use crate::simd::scalar_dot;

/// Air, by moles.
pub(crate) const AIR: [(&str, f64); 2] = [("O2", 1.0), ("N2", 3.76)];

/// The atoms of oxygen that a molecule of each species needs, or if negative has to spare.
pub(crate) fn oxygen_demands(mechanism: &Mechanism) -> impl Iterator<Item = f64> {
    let per_atom = |element: &String| match element.to_ascii_uppercase().as_str() {
        "C" | "S" => 2.0,
        "H" | "D" => 0.5,
        "O" => -1.0,
        _ => 0.0,
    };
    let per_element: Vec<f64> = mechanism.elements().iter().map(per_atom).collect();
    mechanism.species().iter().map(move |species| scalar_dot(&per_element, species.atoms()))
}

fn demands(mechanism: &Mechanism, amounts: &[f64]) -> impl Iterator<Item = f64> {
    oxygen_demands(mechanism).zip(amounts).map(|(demand, amount)| demand * amount)
}

/// The oxygen that a mixture needs over the oxygen that it has to spare; NaN without an oxidizer.
pub(crate) fn equivalence_ratio(mechanism: &Mechanism, amounts: &[f64]) -> f64 {
    let needed: f64 = demands(mechanism, amounts).map(|demand| demand.max(0.0)).sum();
    let spare: f64 = demands(mechanism, amounts).map(|demand| -demand.min(0.0)).sum();
    if spare > 0.0 { needed / spare } else { f64::NAN }
}

/// The mole fractions of `fuel` mixed with `oxidizer` at an equivalence ratio. Fails if either is not what its
/// name says.
pub(crate) fn mix(
    mechanism: &Mechanism,
    fuel: &[f64],
    oxidizer: &[f64],
    ratio: f64,
) -> Result<Vec<f64>, &'static str> {
    let needed: f64 = demands(mechanism, fuel).sum();
    let spare = -demands(mechanism, oxidizer).sum::<f64>();
    if needed <= 0.0 {
        return Err("the fuel needs no oxygen");
    }
    if spare <= 0.0 {
        return Err("the oxidizer has no oxygen to spare");
    }
    let fuel_fraction = ratio * spare / (ratio * spare + needed);
    Ok(fuel
        .iter()
        .zip(oxidizer)
        .map(|(fuel, oxidizer)| fuel_fraction * fuel + (1.0 - fuel_fraction) * oxidizer)
        .collect())
}

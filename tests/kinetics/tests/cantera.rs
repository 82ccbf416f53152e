//! Generated and generic kinetics against the values in `tests/reference`, and against each other.

use std::path::Path;

use ignidg::{Compiled, GasState, Kinetics};
use mech_codegen::{GAS_CONSTANT, Source};
use proptest::prelude::*;

/// Both kinds where the mechanism is compiled in, and else the generic kind alone.
fn kinetics_of(name: &str) -> Vec<Kinetics> {
    let folder = if name == "all_forms" { "." } else { "../../mechanisms" };
    let mechanism = Source::parse(&format!("{folder}/{name}.yaml")).load(&[]).unwrap().mechanism;
    let generated = [ignidg::COMPILED, kinetics_tests::COMPILED]
        .into_iter()
        .find_map(|list| Compiled::find(list, &mechanism));
    assert_eq!(generated.is_some(), name != "gri30", "{name}");
    generated.map(Compiled::kinetics).into_iter().chain([Kinetics::generic(mechanism)]).collect()
}

fn matches_cantera(name: &str) {
    let table = std::fs::read_to_string(Path::new("../reference").join(name).with_extension("csv")).unwrap();
    for mut kinetics in kinetics_of(name) {
        let count = kinetics.mechanism().species().len();
        assert_eq!(table.lines().count(), 7);
        for line in table.lines().skip(1) {
            let mut values = line.split(',').map(|cell| cell.parse::<f64>().unwrap());
            let mut take = |count: usize| -> Vec<f64> { values.by_ref().take(count).collect() };
            let [temperature, pressure] = take(2)[..] else { unreachable!() };
            let concentrations =
                take(count).iter().map(|x| x * pressure / (GAS_CONSTANT * temperature)).collect();
            let state = GasState { temperature, concentrations };
            let found = kinetics.properties(&state);

            let thermo = [found.density, found.cp, found.cv, found.enthalpy, found.energy, found.entropy];
            let floors = [0.0, 0.0, 0.0, found.cp * temperature, found.cp * temperature, found.cp];
            for ((ours, theirs), floor) in thermo.iter().zip(take(6)).zip(floors) {
                assert!(
                    (ours - theirs).abs() < 1e-11 * (theirs.abs() + floor),
                    "thermo at {temperature} K: {ours}, {theirs}"
                );
            }
            if !found.diffusivities.is_empty() {
                for (ours, theirs) in [found.viscosity, found.conductivity]
                    .iter()
                    .chain(&found.diffusivities)
                    .zip(take(2 + count))
                {
                    assert!(
                        (ours / theirs - 1.0).abs() < 1e-3,
                        "transport at {temperature} K: {ours}, {theirs}"
                    );
                }
            }
            let reacting = if kinetics.mechanism().reaction_count() > 0 { count } else { 0 };
            let rates = take(reacting);
            let gross = take(reacting);
            for ((ours, theirs), gross) in found.rates.iter().zip(rates).zip(&gross) {
                assert!((ours - theirs).abs() <= 1e-9 * gross, "rates at {temperature} K: {ours}, {theirs}");
            }
            let thermal = take(count);
            assert_eq!(found.thermal_diffusivities.len(), thermal.len());
            let scale = thermal.iter().fold(1e-30, |scale, value| value.abs().max(scale));
            for (ours, theirs) in found.thermal_diffusivities.iter().zip(thermal) {
                assert!(
                    (ours - theirs).abs() < 2e-3 * scale,
                    "thermal diffusion at {temperature} K: {ours}, {theirs}"
                );
            }
            if state.concentrations.iter().all(|&c| c > 0.0) {
                jacobian_matches_differences(&mut kinetics, &state, &gross);
            }
        }
    }
}

fn jacobian_matches_differences(kinetics: &mut Kinetics, state: &GasState, gross: &[f64]) {
    let jacobian = kinetics.jacobian(state);
    let count = state.concentrations.len();
    for column in 0..=count {
        let [up, down] = [1.0 + 1e-6, 1.0 - 1e-6].map(|factor| {
            let mut varied = state.clone();
            *varied.concentrations.get_mut(column).unwrap_or(&mut varied.temperature) *= factor;
            kinetics.properties(&varied).rates
        });
        let variable = state.concentrations.get(column).unwrap_or(&state.temperature);
        for (row, gross) in gross.iter().enumerate() {
            let ours = jacobian[row * (count + 1) + column] * variable;
            let slope = (up[row] - down[row]) / 2e-6;
            assert!(
                (ours - slope).abs() <= 1e-6 * (gross + slope.abs()),
                "entry {row}, {column}: {ours}, {slope}"
            );
        }
    }
}

#[test]
fn the_bundled_mechanisms_match_cantera() {
    ["h2_oconaire", "gri30", "two_species", "helium_nitrogen"].into_iter().for_each(matches_cantera);
}

#[test]
fn every_rate_and_thermo_form_matches_cantera() {
    matches_cantera("all_forms");
}

#[test]
fn diffusion_has_a_continuous_limit_in_a_pure_gas() {
    for mut kinetics in kinetics_of("helium_nitrogen") {
        let mut at = |trace| {
            kinetics
                .properties(&GasState { temperature: 500.0, concentrations: vec![trace, 0.04] })
                .diffusivities
        };
        let limit = at(1e-10);
        for trace in [1e-16, 1e-30, 0.0, -1e-12] {
            assert!(at(trace).iter().zip(&limit).all(|(a, b)| (a / b - 1.0).abs() < 1e-7), "{trace}");
        }
    }
}

#[test]
fn any_state_gives_finite_rates_that_conserve_the_elements() {
    let kinds = std::cell::RefCell::new(kinetics_of("all_forms"));
    let amount = prop_oneof![Just(0.0), Just(-1e-12), (-30.0..0.0_f64).prop_map(|power| 10_f64.powf(power))];
    let config =
        ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(1), ..ProptestConfig::default() };
    proptest!(config, |(temperature in 50.0..9000.0, mut concentrations in prop::collection::vec(amount, 11))| {
        concentrations[9] += 0.01;
        let state = GasState { temperature, concentrations };
        for kinetics in kinds.borrow_mut().iter_mut() {
            let found = kinetics.properties(&state);
            let jacobian = kinetics.jacobian(&state);
            prop_assert!(found.rates.iter().chain(&found.diffusivities).chain(&jacobian).all(|value| value.is_finite()));
            for element in 0..kinetics.mechanism().elements().len() {
                let terms = kinetics.mechanism().species().iter().zip(&found.rates).map(|(species, rate)| species.atoms()[element] * rate);
                prop_assert!(terms.clone().sum::<f64>().abs() <= 1e-10 * terms.map(f64::abs).sum::<f64>());
            }
        }
    });
}

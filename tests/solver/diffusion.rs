//! Diffusion against Fick's law, with Cantera's binary coefficients at 300 K and 1 atm.

use std::f64::consts::TAU;

use crate::support::*;

const HELIUM_IN_NITROGEN: f64 = 7.1825e-5;
const HYDROGEN_IN_NITROGEN: f64 = 7.7898e-5;
const LENGTH: f64 = 0.1e-3;

/// The decay rate of a small wave about a mole fraction of the first species in nitrogen, over k².
fn measured_diffusivity(mechanism: &str, light: &str, fraction: f64, settings: &[&str]) -> f64 {
    let wave = format!("{fraction} + 0.005*cos(2*pi*x/{LENGTH})");
    let case = format!(
        "{{mechanism: {mechanism}, mesh: {{lower: [0], upper: [{LENGTH}], cells: [6], periodic: [x]}}, order: 3,
          physics: {{reactions: false}}, time: {{end: 2 us}},
          initial: [{{T: 300, p: 1 atm, X: {{{light}: {wave}, N2: 1 - ({wave})}}}}]}}"
    );
    let amplitude = |simulation: &ignidg::Simulation| {
        mean(simulation, |node| node.mass_fractions[0] * (TAU * node.position[0] / LENGTH).cos())
    };
    let simulation = start(&case, settings);
    assert_eq!(simulation.case().mechanism().species()[0].name(), light);
    let before = amplitude(&simulation);
    (before / amplitude(&finish(simulation))).ln() / (2e-6 * (TAU / LENGTH).powi(2))
}

#[test]
fn a_binary_wave_decays_at_the_binary_coefficient_at_any_composition() {
    for fraction in [0.02, 0.3, 0.6, 0.9, 0.98] {
        let helium = measured_diffusivity("helium_nitrogen", "HE", fraction, &[]);
        assert_near(helium / HELIUM_IN_NITROGEN, 1.0, 0.01, "helium");
        let hydrogen = measured_diffusivity("h2_oconaire", "H2", fraction, &[]);
        assert_near(hydrogen / HYDROGEN_IN_NITROGEN, 1.0, 0.01, "hydrogen");
    }
}

/// It is too fast by Σ Y_i W_i/W.
#[test]
fn the_papers_law_is_still_offered() {
    let helium = measured_diffusivity("helium_nitrogen", "HE", 0.5, &["physics.diffusion=paper"]);
    assert_near(helium / HELIUM_IN_NITROGEN, 1.562, 0.015, "helium");
}

/// In nearly pure helium its mixture-averaged coefficient is seven times the binary one, which alone decays a wave.
#[test]
fn the_step_follows_the_true_rate_of_mixing() {
    let case =
        "{mechanism: helium_nitrogen, mesh: {lower: [0], upper: [1 nm], cells: [4], periodic: [x]}, order: 2,
                 initial: [{T: 300, p: 1 atm, X: {HE: 0.99, N2: 0.01}}], time: {end: 1}}";
    assert!(start(case, &[]).time_step() > 1.8 * start(case, &["physics.diffusion=paper"]).time_step());
}

#[test]
fn pure_gases_that_meet_stay_non_negative() {
    for order in 1..=4 {
        let case = format!(
            "{{mechanism: h2_oconaire, mesh: {{lower: [0], upper: [3 um], cells: [12], periodic: [x]}}, order: {order},
              physics: {{reactions: false}}, time: {{end: 2 ns}},
              initial: [{{T: 300, p: 1 atm, X: AR}}, {{where: x > 1 um, X: H2}}, {{where: x > 2.1 um, X: H, T: 900}}]}}"
        );
        let simulation = solve(&case, &[]);
        assert!(simulation.nodes().iter().all(|node| node.mass_fractions.iter().all(|&y| y >= 0.0)));
        assert_conserves(&simulation);
    }
}

//! Diffusion against Fick's law, with Cantera's binary coefficients at 300 K and 1 atm.

use std::f64::consts::TAU;

use crate::support::*;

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
        assert_near(helium / reference("diffusion/helium_in_nitrogen"), 1.0, 0.01, "helium");
        let hydrogen = measured_diffusivity("h2_oconaire", "H2", fraction, &[]);
        assert_near(hydrogen / reference("diffusion/hydrogen_in_nitrogen"), 1.0, 0.01, "hydrogen");
    }
}

/// It is too fast by Σ Y_i W_i/W.
#[test]
fn the_papers_law_is_still_offered() {
    let helium = measured_diffusivity("helium_nitrogen", "HE", 0.5, &["physics.diffusion=paper"]);
    assert_near(helium / reference("diffusion/helium_in_nitrogen"), 1.562, 0.015, "helium");
}

#[test]
fn a_wave_decays_at_the_thermal_diffusivity_over_the_lewis_number() {
    for (law, number) in [("unity-lewis", 1.0), ("{lewis: {HE: 0.4, N2: 0.4}}", 0.4)] {
        let found =
            measured_diffusivity("helium_nitrogen", "HE", 0.02, &[&format!("physics.diffusion={law}")]);
        assert_near(found * number / reference("diffusion/thermal"), 1.0, 0.01, law);
    }
}

/// Here diffusion alone sets the step, and the fastest species must set it.
#[test]
fn the_largest_step_is_stable_under_every_law() {
    let laws = ["{}", "{soret: true}", "{diffusion: paper}", "{diffusion: {lewis: {HE: 0.05}}}"];
    for (physics, helium) in laws.into_iter().flat_map(|law| [0.02, 0.5, 0.98].map(|helium| (law, helium))) {
        let wave = format!("{helium} + 0.01*sign(x - 0.5 nm)");
        let case = format!(
            "{{mechanism: helium_nitrogen, mesh: {{lower: [0], upper: [1 nm], cells: [4], periodic: [x]}}, order: 2,
              initial: [{{T: 300, p: 1 atm, X: {{HE: {wave}, N2: 1 - ({wave})}}}}], time: {{end: 1}}, physics: {physics}}}"
        );
        let mut simulation = start(&case, &["physics.stabilization=none"]);
        simulation.advance_to(4000.0 * simulation.time_step()).unwrap();
        let mixed = mean(&simulation, |node| node.mass_fractions[0]);
        assert_below(worst(&simulation, |node| node.mass_fractions[0] / mixed - 1.0), 1e-3, physics);
    }
}

/// At rest, ln(X_H2/X_N2) rises by α ln T. Cantera's coefficients give α.
#[test]
fn hydrogen_gathers_at_the_hot_wall_of_a_closed_box() {
    let case = "{mechanism: h2_oconaire, mesh: {lower: [0], upper: [2 um], cells: [5]}, order: 3, time: {end: 60 ns},
                 physics: {reactions: false}, initial: [{T: 300 + 300*x/2 um, p: 1 bar, X: {H2: 0.1, N2: 0.9}}],
                 boundaries: {xmin: {type: wall, T: 300}, xmax: {type: wall, T: 600}}}";
    for (soret, expected) in [(true, reference("diffusion/soret_exponent")), (false, 0.0)] {
        let simulation = start(case, &[&format!("physics.soret={soret}")]);
        let hydrogen = |run: &ignidg::Simulation| mean(run, |node| node.density * node.mass_fractions[0]);
        let before = hydrogen(&simulation);
        let simulation = finish(simulation);
        let nodes = simulation.nodes();
        let odds = |index: usize| nodes[index].mass_fractions[0] / (1.0 - nodes[index].mass_fractions[0]);
        assert_near((odds(nodes.len() - 1) / odds(0)).log2(), expected, 0.003, "α");
        assert_near(hydrogen(&simulation) / before, 1.0, 1e-12, "hydrogen");
    }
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

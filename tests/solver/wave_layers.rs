//! The `shock` and `detonation` layers, and refinement near a front.

use ignidg::Simulation;

use crate::support::*;

const HELIUM: &str = "{mechanism: helium_nitrogen, mesh: {lower: [0], upper: [1], cells: [100]}, order: 2, physics: {viscous: false},
    initial: [{T: 300, p: 1 kPa, X: HE}], boundaries: {xmin: characteristic, xmax: characteristic}, time: {end: 1}}";

const ARGON: &str = "{mechanism: h2_oconaire, mesh: {lower: [0], upper: [16 cm], cells: [400]}, order: 2, physics: {viscous: false},
    initial: [{T: 298, p: 6.67 kPa, X: {H2: 2, O2: 1, AR: 7}}, {detonation: {origin: [5 cm]}}],
    boundaries: {xmin: slip-wall, xmax: characteristic}, time: {end: 20 us}, output: {front: {T: 1000}, snapshots: false}}";

/// Helium's γ is 5/3. At Mach 3, p rises 11 times and ρ 3 times.
#[test]
fn a_laid_shock_has_the_exact_jump_and_runs_at_its_speed() {
    let sound = (5.0 / 3.0 * GAS_CONSTANT / 4.002_602 * 300.0).sqrt();
    for strength in ["mach: 3".to_owned(), format!("speed: {}", 3.0 * sound)] {
        let layer = format!("initial.1={{shock: {{origin: [0.2], direction: [-1], {strength}}}}}");
        let mut simulation = start(HELIUM, &[&layer, "initial.0.velocity=[100]"]);
        let nodes = simulation.nodes();
        // Each of the two nodes on the shock follows its own cell.
        let [behind, ahead] = [&nodes[59], &nodes[60]];
        assert_near(behind.pressure / ahead.pressure, 11.0, 1e-8, "pressure");
        assert_near(behind.density / ahead.density, 3.0, 1e-8, "density");
        assert_near(behind.velocity[0], 100.0 + 2.0 * sound, 1e-5, "velocity");
        simulation.advance_to(0.7 / (100.0 + 3.0 * sound)).unwrap();
        assert_near(
            (mean(&simulation, |node| node.pressure) - 1e3) / 1e4,
            0.9,
            0.005 * 0.7,
            "the shocked length",
        );
    }
}

#[test]
fn a_round_shock_drives_the_gas_along_its_normal() {
    let settings = [
        "mesh={lower: [0, 0], upper: [1, 1], cells: [7, 7]}",
        "boundaries={xmin: slip-wall, xmax: outflow, ymin: slip-wall, ymax: outflow}",
        "initial.1={shock: {distance: sqrt(x^2 + y^2) - 0.6, mach: 3}}",
    ];
    let sound = (5.0 / 3.0 * GAS_CONSTANT / 4.002_602 * 300.0).sqrt();
    for node in start(HELIUM, &settings).nodes() {
        let radius = node.position[0].hypot(node.position[1]);
        let inward = if radius > 0.6 { 2.0 * sound / radius } else { 0.0 };
        for k in 0..2 {
            assert_near(node.velocity[k], -inward * node.position[k], 1e-4 * sound, "velocity");
        }
    }
}

/// The induction length has 22 nodes.
#[test]
fn a_laid_detonation_runs_at_its_speed_from_the_start() {
    for overdrive in [1.0_f64, 1.4] {
        let sandbox = Sandbox::new();
        let mut simulation =
            start(ARGON, &["mesh.cells=[800]", &format!("initial.1.detonation.overdrive={overdrive}")]);
        let summary = ignidg::run(&mut simulation, &ignidg::RunOptions::new(sandbox.path())).unwrap();
        let speed = reference("detonations/argon/speed") * overdrive.sqrt();
        // In its first microseconds the jump spreads over a few nodes, which moves the isotherm.
        let [times, positions] =
            ["t", "front"].map(|name| &summary.front[name][summary.front[name].len() / 10..]);
        let last = times.len() - 1;
        assert_near(
            (positions[0] - positions[last]) / (speed * (times[last] - times[0])),
            1.0,
            0.005,
            "the mean speed",
        );
    }
}

#[test]
fn what_cannot_be_laid_is_refused() {
    for (layer, cause) in [
        ("{shock: {origin: [0.5], mach: 0.9}}", "faster than sound"),
        ("{shock: {origin: [0.5]}}", "either its `mach` or its `speed`"),
        ("{shock: {origin: [0.5], mach: 2}, detonation: {origin: [0.5]}}", "one wave"),
        ("{detonation: {origin: [0.5], overdrive: 0.5}}", "between 1 and 10"),
        ("{detonation: {origin: [0.5]}}", "does not detonate"),
    ] {
        let case = read(HELIUM, &[&format!("initial.1={layer}")]);
        let error =
            case.and_then(|case| Simulation::new(case, &ignidg::Options::default()).map(drop)).unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    }
    let error = read(HELIUM, &["mesh.refine={levels: 2, near-front: 1 cm}"]).unwrap_err();
    assert!(error.to_string().contains("needs a front"), "{error}");
}

/// A hot spot in the burnt gas is rough, but far from the front.
#[test]
fn near_front_keeps_the_front_fine_and_the_rest_coarse() {
    let run = |refine: &str| {
        let mesh = format!("mesh={{lower: [0], upper: [16 cm], cells: [50], refine: {refine}}}");
        solve(ARGON, &[&mesh, "initial.2={where: abs(x - 12 cm) < 5 mm, T: 3300}"]).nodes()
    };
    let [everywhere, near] = ["{levels: 3}", "{levels: 3, near-front: 2 cm}"].map(run);
    let count = |nodes: &[ignidg::NodeState], from: f64, to: f64| {
        nodes.iter().filter(|node| (from..to).contains(&node.position[0])).count()
    };
    assert_eq!(count(&near, 0.0641, 0.2), 30 * 3 - 1);
    assert!(count(&everywhere, 0.0641, 0.2) > 150);
    assert_eq!(count(&near, 0.01, 0.025), count(&everywhere, 0.01, 0.025));
    let peak = |nodes: &[ignidg::NodeState]| largest(nodes.iter().map(|node| node.pressure));
    assert_near(peak(&near) / peak(&everywhere), 1.0, 1e-3, "the peak pressure");
}

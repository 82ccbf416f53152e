//! Checks that take minutes: `.ci/long flames`.

use crate::grids::{grid, rotate};
use crate::support::*;

fn flame_speed(settings: &[&str]) -> f64 {
    let sandbox = Sandbox::new();
    ignidg::run(&mut start("lean_flame", settings), &ignidg::RunOptions::new(sandbox.path()))
        .unwrap()
        .flame_speed
        .unwrap()
}

#[test]
#[ignore = "takes half a minute"]
fn the_short_flame_has_its_speed_with_and_without_stabilization() {
    let [auto, none] = ["auto", "none"].map(|kind| flame_speed(&[&format!("physics.stabilization={kind}")]));
    println!("flame speed: {auto} with auto, {none} with none");
    assert_below(auto / lean_speed() - 1.0, 0.002, "flame speed");
    assert_below(auto / none - 1.0, 0.002, "change by stabilization");
}

#[test]
#[ignore = "takes a minute"]
fn a_planar_flame_on_a_rotated_mesh_has_the_1d_speed() {
    let sandbox = Sandbox::new();
    let end = "time.end=0.4 ms";
    let layer = |origin: &str, direction: &str| {
        format!(
            "initial=[{{profile: {{file: cantera_lean_flame.csv, origin: [{origin}], direction: [{direction}]}}}}]"
        )
    };
    let line = flame_speed(&[end, "mesh={lower: [0], upper: [3.2 mm], cells: [40]}", &layer("1.2 mm", "1")]);
    let mesh = sandbox.write("m.msh", grid(&[40, 2], 1, |[x, y, z]| rotate([3.2e-3 * x, 0.4e-3 * y, z])));
    let plane = flame_speed(&[
        end,
        &format!("mesh={{file: '{mesh}'}}"),
        &layer("sqrt(0.75)*1.2 mm, 0.6 mm", "sqrt(0.75), 0.5"),
    ]);
    println!("flame speed: {line} in 1D, {plane} on the rotated mesh");
    assert_below(plane / line - 1.0, 0.005, "flame speed");
}

#[test]
#[ignore = "takes half a minute"]
fn a_burner_flame_has_canteras_temperatures() {
    let settings = [
        "mesh={lower: [0], upper: [3 mm], cells: [20], grading: [4]}",
        "initial=[{T: 300, p: 1 bar, velocity: [0.2], X: {H2: 1, O2: 1, N2: 3.76}}, {where: x > 0.3 mm, equilibrate: HP, velocity: [1]}]",
        "boundaries={xmin: inflow, xmax: {type: pressure-outlet, reflecting: false}}",
        "time.end=10 ms",
        "output={probes: [0.5 mm, 1 mm, 2 mm], snapshots: false}",
    ];
    let sandbox = Sandbox::new();
    ignidg::run(&mut start("lean_flame", &settings), &ignidg::RunOptions::new(sandbox.path())).unwrap();
    let last = sandbox.rows("probes.csv").pop().unwrap();
    for (probe, height) in [0.5, 1.0, 2.0].into_iter().enumerate() {
        assert_near(
            last[2 + 4 * probe],
            reference(&format!("burner_flame/{height} mm")),
            15.0,
            "temperature",
        );
    }
}

/// These cells barely resolve the flame, so the limiter acts on its traces in every stage.
#[test]
#[ignore = "takes two minutes"]
fn stabilization_leaves_a_coarse_wrinkled_flame_alone() {
    let case = "
        mechanism: h2_oconaire
        mesh: {lower: [0, 0], upper: [12 mm, 4 mm], cells: [15, 5], periodic: [y], refine: {levels: 2, tolerance: 0.2}}
        order: 2
        physics: {acoustic-scaling: auto}
        initial:
          - {T: 300, p: 1 atm, velocity: [0.7, 0], X: {H2: 1, O2: 1, N2: 3.76}}
          - flame: {distance: x - 5 mm + 0.2 mm*cos(2*pi*y/4 mm)}
        boundaries: {xmin: inflow, xmax: {type: pressure-outlet, p: 1 atm, reflecting: false}}
        time: {end: 1.5 ms}
        output: {every: 0.05 ms, snapshots: false, checkpoints: false}";
    let [limited, plain] = ["auto", "none"].map(|stabilization| {
        let sandbox = Sandbox::new();
        let mut simulation = start(case, &[&format!("physics.stabilization={stabilization}")]);
        let summary = ignidg::run(&mut simulation, &ignidg::RunOptions::new(sandbox.path())).unwrap();
        let nodes = simulation.nodes();
        assert!(
            stabilization == "none" || nodes.iter().flat_map(|node| &node.mass_fractions).all(|&y| y >= 0.0)
        );
        let front_at = |y: f64| {
            let mut row: Vec<_> = nodes.iter().filter(|node| (node.position[1] - y).abs() < 1e-9).collect();
            row.sort_by(|a, b| a.position[0].total_cmp(&b.position[0]));
            let hot = row.iter().position(|node| node.temperature > 1000.0).unwrap();
            let part =
                (1000.0 - row[hot - 1].temperature) / (row[hot].temperature - row[hot - 1].temperature);
            row[hot - 1].position[0] * (1.0 - part) + row[hot].position[0] * part
        };
        [summary.history["heat_release"][20..].iter().sum(), front_at(2e-3) - front_at(0.0)]
    });
    println!("{limited:?} against {plain:?}");
    assert_near(limited[0] / plain[0], 1.0, 0.01, "heat release");
    assert_near(limited[1] / plain[1], 1.0, 0.02, "amplitude");
}

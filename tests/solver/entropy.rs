//! The entropy that a captured shock leaves behind, against the shock relations.

use std::f64::consts::PI;

use crate::grids::grid;
use crate::support::*;

const PISTON: &str = "
    mechanism: helium_nitrogen
    mesh: {lower: [0], upper: [1], cells: [80]}
    physics: {viscous: false}
    boundaries: {xmin: slip-wall, xmax: inflow}";

/// The speed away from the wall of the shock that stops helium, and its ratios of density and temperature.
fn reflected(temperature: f64, speed: f64) -> [f64; 3] {
    let rt = GAS_CONSTANT / 4.002_602 * temperature;
    let into_gas = 2.0 / 3.0 * speed + ((2.0 / 3.0 * speed).powi(2) + 5.0 / 3.0 * rt).sqrt();
    let compression = into_gas / (into_gas - speed);
    [into_gas - speed, compression, (1.0 + into_gas * speed / rt) / compression]
}

#[test]
fn a_wall_is_not_overheated_and_no_ripple_follows_the_shock() {
    for (temperature, speed) in [(300.0, 400.0), (300.0, 1200.0), (20.0, 6000.0)] {
        let [shock_speed, compression, heating] = reflected(temperature, speed);
        for order in 1..=4 {
            let layer = format!("initial=[{{T: {temperature}, p: 1 kPa, velocity: [-{speed}], X: HE}}]");
            let settings = [&*layer, &format!("order={order}"), &format!("time.end={}", 0.6 / shock_speed)];
            let nodes = solve(PISTON, &settings).nodes();
            let label = format!("{speed} m/s, p = {order}");
            assert_below((nodes[0].temperature / temperature - heating) / (heating - 1.0), 0.05, &label);
            let exact = compression * nodes[nodes.len() - 1].density;
            // The cells at the wall hold the error that is bounded above.
            let behind = nodes.iter().filter(|node| (0.05..0.5).contains(&node.position[0]));
            assert_below(largest(behind.map(|node| (node.density / exact - 1.0).abs())), 0.02, &label);
        }
    }
}

/// The shock relations give 1055 K, at which Cantera's reactors ignite after 108 to 112 µs.
#[test]
fn a_reflected_shock_ignites_on_time() {
    for order in 1..=4 {
        let settings = [
            "mechanism=h2_oconaire",
            "mesh={lower: [0], upper: [9 cm], cells: [60]}",
            "initial=[{T: 600, p: 0.4 bar, velocity: [-520], X: {H2: 2, O2: 1, AR: 7}}]",
            "time.end=1",
        ];
        let mut simulation = start(PISTON, &[&settings[..], &[&format!("order={order}")]].concat());
        for (factor, has_ignited) in [(0.85, false), (1.15, true)] {
            simulation.advance_to(factor * 110e-6).unwrap();
            assert_eq!(simulation.nodes()[0].temperature > 1355.0, has_ignited, "p = {order}");
        }
    }
}

#[test]
fn no_sawtooth_stays_in_the_cells_behind_a_reflected_shock() {
    for order in 1..=4 {
        let nodes = solve("reactive_shock_tube", &[&format!("order={order}"), "time.end=100 us"]).nodes();
        let swing = |cell: &[ignidg::NodeState]| {
            largest(cell.iter().map(|node| node.temperature))
                + largest(cell.iter().map(|node| -node.temperature))
        };
        let cells = nodes.chunks(order + 1).filter(|cell| (1e-3..7e-3).contains(&cell[0].position[0]));
        assert_below(0.5 * largest(cells.map(swing)), 2.0, &format!("p = {order}"));
    }
}

/// Helium at Mach 6 has 13 times its temperature at rest. The mesh holds one side of a cylinder of radius 1.
#[test]
fn a_blunt_body_has_the_total_temperature_at_its_nose() {
    let sandbox = Sandbox::new();
    let around = |[x, y, z]: [f64; 3]| {
        let radius = 1.0 + x * (1.0 + 0.9 * y * y);
        [-radius * (0.4 * PI * y).cos(), radius * (0.4 * PI * y).sin(), z]
    };
    let mesh = sandbox.write("m.msh", grid(&[11, 12], 2, around));
    for order in 1..=3 {
        let case = format!(
            "{{mechanism: helium_nitrogen, mesh: {{file: '{mesh}'}}, order: {order}, physics: {{viscous: false}},
              initial: [{{T: 300, p: 1 kPa, velocity: [6114.8, 0], X: HE}}], time: {{end: 8 ms}},
              boundaries: {{xmin: slip-wall, xmax: inflow, ymin: slip-wall, ymax: outflow}}}}"
        );
        let nodes = solve(&case, &[]).nodes();
        let nose = nodes.iter().find(|node| (node.position[0] + 1.0).hypot(node.position[1]) < 1e-9).unwrap();
        assert_near(nose.temperature / 3900.0, 1.0, 0.03, &format!("p = {order}"));
    }
}

/// At Mach 0.1 its corners are singular, but it holds no shock.
#[test]
fn a_lid_driven_cavity_is_left_alone() {
    for reynolds in [100.0, 1000.0] {
        let size = reynolds * 1.6e-5 / 35.3;
        let case = format!(
            "{{mechanism: helium_nitrogen, mesh: {{lower: [0, 0], upper: [{size}, {size}], cells: [10, 10]}}, order: 3,
              initial: [{{T: 300, p: 1 bar, X: N2}}], time: {{end: {size}*2/35.3}},
              boundaries: {{xmin: wall, xmax: wall, ymin: wall, ymax: {{type: wall, T: 300, velocity: [35.3, 0]}}}}}}"
        );
        assert_eq!(solve(&case, &[]).work().blended_cells, 0, "Re = {reynolds}");
    }
}

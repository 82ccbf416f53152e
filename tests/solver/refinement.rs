//! Adaptive refinement keeps what a uniform mesh gives. `convergence.rs` and `meshes.rs` test hanging faces too.

use ignidg::{NodeState, Simulation};
use proptest::prelude::*;

use crate::grids::{distort, grid};
use crate::support::*;

fn smallest_volume(simulation: &Simulation, within: impl Fn(&NodeState) -> bool) -> f64 {
    -largest(simulation.nodes().iter().filter(|node| within(node)).map(|node| -node.volume))
}

#[track_caller]
fn assert_admissible(simulation: &Simulation) {
    let is_admissible =
        |node: &NodeState| node.pressure > 0.0 && node.mass_fractions.iter().all(|&y| y >= 0.0);
    assert!(simulation.nodes().iter().all(is_admissible));
    assert_conserves(simulation);
}

#[test]
fn the_helium_tube_is_exact_on_a_fraction_of_the_cells() {
    for order in 1..=3 {
        let simulation = solve(
            "helium_shock_tube",
            &["mesh.cells=[25]", "mesh.refine={levels: 5}", &format!("order={order}")],
        );
        let nodes = simulation.nodes();
        let last = |is_behind: &dyn Fn(&NodeState) -> bool| {
            nodes.iter().rfind(|node| is_behind(node)).unwrap().position[0]
        };
        assert_near(
            last(&|node| node.pressure > 281e3),
            reference("helium_tube/shock"),
            1.5 / 800.0,
            "shock",
        );
        assert_near(
            last(&|node| node.mass_fractions[0] > 0.5),
            reference("helium_tube/contact"),
            2.5 / 800.0,
            "contact",
        );
        let plateau = nodes.iter().filter(|node| (0.33..0.6).contains(&node.position[0]));
        assert_below(
            largest(plateau.map(|node| (node.pressure / reference("helium_tube/pressure") - 1.0).abs())),
            0.01,
            "plateau",
        );
        assert!(simulation.case().node_count() < 800 * (order + 1) / 3, "{}", simulation.case().node_count());
        assert_admissible(&simulation);
    }
}

#[test]
fn the_initial_state_is_searched_between_the_nodes_and_across_the_faces() {
    let case = "{mechanism: helium_nitrogen, mesh: {lower: [0, 0], upper: [1, 1], cells: [4, 4], refine: 5}, order: 1,
        physics: {viscous: false}, time: {end: 1}, boundaries: {xmin: wall, xmax: wall, ymin: wall, ymax: wall},
        initial: [{T: 300, p: 1 bar, X: N2}, {where: (x - 0.37)^2 + (y - 0.61)^2 < 0.02^2, X: HE}, {where: x > 0.75, T: 600}]}";
    let simulation = start(case, &[]);
    assert_near(mean(&simulation, |node| node.mass_fractions[0]) / 1.2566e-3, 1.0, 0.1, "the spot's area");
    let at_jump = smallest_volume(&simulation, |node| node.position[0] == 0.75 && node.position[1] == 0.0);
    assert_near(at_jump * 4.0 * 128.0 * 128.0, 1.0, 1e-12, "the cells at the jump");
    assert!(
        simulation
            .nodes()
            .iter()
            .all(|node| [300.0, 600.0].iter().any(|t| (node.temperature - t).abs() < 1e-9))
    );
    assert!(simulation.case().node_count() < 4 * 128 * 128 / 5);
}

/// At 1200 m/s, helium at 300 K is stopped by a shock that heats it 2.462 times, and leaves the wall at 695.6 m/s.
#[test]
fn a_shock_that_a_wall_makes_is_found_and_let_go() {
    let simulation = solve(
        "{mechanism: helium_nitrogen, mesh: {lower: [0], upper: [1], cells: [10], refine: 5}, order: 2, time: {end: 0.8 ms},
          physics: {viscous: false}, initial: [{T: 300, p: 1 kPa, velocity: [-1200], X: HE}], boundaries: {xmin: wall, xmax: inflow}}",
        &[],
    );
    let speed = 800.0 + (800.0_f64.powi(2) + 5.0 / 3.0 * GAS_CONSTANT / 4.002_602 * 300.0).sqrt() - 1200.0;
    let shock = simulation.nodes().iter().rfind(|node| node.velocity[0] > -600.0).unwrap().position[0];
    assert_near(shock, speed * 0.8e-3, 1.5 / 320.0, "shock");
    let finest = smallest_volume(&simulation, |node| (node.position[0] - shock).abs() < 0.003);
    assert_near(finest * 6.0 * 320.0, 1.0, 1e-9, "the cells at the shock");
    assert!(smallest_volume(&simulation, |node| (0.3..0.5).contains(&node.position[0])) > 3.9 * finest);
}

const TUBE: &str = "{mechanism: helium_nitrogen, mesh: {lower: [0], upper: [1], cells: [10], refine: 5}, order: 2,
    physics: {viscous: false}, initial: [{T: 300, p: 1 bar, X: N2}], boundaries: {xmin: wall, xmax: wall}, time: {end: 0.3 ms}}";

#[test]
fn a_contact_at_rest_stays_sharp() {
    let simulation = solve(TUBE, &["initial.1={where: x < 0.553125, T: 1500}"]);
    assert_below(worst(&simulation, |node| (node.temperature - 900.0).abs() - 600.0), 1e-6, "temperature");
}

#[test]
fn a_jump_on_a_periodic_seam_is_as_any_other() {
    let simulation =
        solve(TUBE, &["initial.1={where: x < 0.5, p: 10 bar}", "mesh.periodic=[x]", "boundaries={}"]);
    let in_quarter = |from: f64| {
        mean(&simulation, |node| {
            // Nodes on the ends of a quarter belong to its neighbours too.
            node.pressure
                * f64::from((node.position[0] - from - 0.125).abs() < 0.125 - 1e-9)
                * node.velocity[0].abs()
        })
    };
    assert_near(in_quarter(0.5) / in_quarter(0.75), 1.0, 0.01, "the mirror images");
}

#[test]
fn a_boundary_that_will_start_a_wave_has_fine_cells_from_the_start() {
    for setting in [
        "initial.0.velocity=[-500]",
        "boundaries.xmin={type: inflow, X: HE}",
        "boundaries.xmin={type: pressure-outlet, p: 0.5 bar}",
    ] {
        assert_near(start(TUBE, &[setting]).nodes()[2].position[0], 1.0 / 320.0, 1e-15, setting);
    }
    assert_eq!(start(TUBE, &[]).case().node_count(), 30);
}

#[test]
fn a_flame_has_the_speed_of_its_finest_cells() {
    let sandbox = Sandbox::new();
    let settings = ["mesh={lower: [0], upper: [12.8 mm], cells: [16], refine: 4}", "time.end=0.15 ms"];
    let summary =
        ignidg::run(&mut start("lean_flame", &settings), &ignidg::RunOptions::new(sandbox.path())).unwrap();
    assert_near(summary.flame_speed.unwrap() / lean_speed(), 1.0, 0.002, "speed");
    assert!(summary.nodes < 256 * 3 / 3 && summary.drift.elements < 1e-11, "{summary:?}");
}

/// Diffusion alone sets the step here, and the finest cells have hanging faces on two sides.
#[test]
fn diffusion_is_stable_across_levels() {
    for order in 1..=4 {
        let case = format!(
            "{{mechanism: helium_nitrogen, order: {order}, time: {{end: 1}}, physics: {{stabilization: none}},
              mesh: {{lower: [0, 0], upper: [1 nm, 1 nm], cells: [2, 2], periodic: [x, y],
                     refine: {{levels: 1, tolerance: 1000, where: x < 0.5 nm and y < 0.5 nm}}}},
              initial: [{{T: 300 + sin(1e12*x*y/1 nm), p: 1 atm, X: {{HE: 1, N2: 1}}}}]}}"
        );
        let mut simulation = start(&case, &[]);
        simulation.advance_to(600.0 * simulation.time_step()).unwrap();
        assert_below(worst(&simulation, |node| node.temperature - 300.0), 1.0, "temperature");
    }
}

#[test]
fn threads_and_a_resume_change_no_bit_and_every_result_is_written() {
    let sandbox = Sandbox::new();
    sandbox.write("case.yaml", refined_detonation());
    assert!(sandbox.run("check case.yaml").succeeds().out.contains("by level"));
    assert!(sandbox.run("run case.yaml --out whole --threads 1").succeeds().err.contains(" cells "));
    sandbox.run("run case.yaml --out parts --threads 3 --set time.end=2us").succeeds();
    sandbox.run("run case.yaml --out parts --resume --set mesh.refine=0").fails(2, "holds a refined mesh");
    sandbox.run("run case.yaml --out parts --threads 2 --resume").succeeds();
    for file in ["final.csv", "probes.csv", "history.csv", "snapshots/snapshot_0003.vtu"] {
        assert!(sandbox.text(&format!("whole/{file}")) == sandbox.text(&format!("parts/{file}")), "{file}");
    }
    let summary = sandbox.summary("parts");
    assert_eq!(summary["nodes"], sandbox.rows("parts/final.csv").len());
    assert_eq!(summary["node_steps"], sandbox.summary("whole")["node_steps"]);
    assert_below(summary["drift"]["elements"].as_f64().unwrap(), 1e-11, "drift");
    assert!(
        sandbox.text("parts/final.svg").contains("level")
            && sandbox.text("parts/snapshots/snapshot_0003.vtu").contains("\"level\"")
    );

    sandbox.run("run case.yaml --out uniform --set mesh.refine=0 --set mesh.cells=[48,8]").succeeds();
    let [refined, uniform] =
        ["whole", "uniform"].map(|folder| sandbox.rows(&format!("{folder}/probes.csv")).pop().unwrap());
    assert_near(refined[1] / uniform[1], 1.0, 0.01, "the probe's pressure");
}

#[test]
fn an_unrefined_run_resumes_with_refinement() {
    let sandbox = Sandbox::new();
    let run = "run helium_shock_tube --set mesh.cells=[40] --set output.snapshots=false --out r";
    sandbox.run(&format!("{run} --set time.end=100us")).succeeds();
    sandbox
        .run(&format!("{run} --resume --set mesh.refine.levels=2 --set mesh.refine.where=x>0.9"))
        .succeeds();
    assert_eq!(sandbox.rows("r/final.csv").iter().filter(|row| row[0] > 0.9001).count(), 16 * 3 - 1);
    assert_below(sandbox.summary("r")["drift"]["energy"].as_f64().unwrap(), 1e-11, "drift");
}

#[test]
fn bad_settings_are_refused() {
    for (settings, cause) in [
        ("mesh.refine=11", "10"),
        ("mesh.refine.level=2", "did you mean `levels`"),
        ("mesh.refine.levels=2 --set mesh.refine.tolerance=0", "between 1e-8 and 1000"),
        ("mesh.refine=2 --set physics.thermodynamics=frozen-cp", "total-energy"),
    ] {
        Sandbox::new().run(&format!("check helium_shock_tube --set {settings}")).fails(2, cause);
    }
}

proptest! {
    #![proptest_config(seeded(16))]

    #[test]
    fn a_blast_of_one_gas_in_another_conserves_and_stays_non_negative(
        dimension in 1..=3_usize, order in 1..=3_usize, power in 0.3..4.0_f64, viscous: bool, centre in 0.2..0.8,
    ) {
        let sandbox = Sandbox::new();
        let mesh = match dimension {
            1 => "lower: [0], upper: [1 mm], cells: [6], periodic: [x], refine: 5".to_owned(),
            _ => format!("file: '{}', scale: 1 mm, refine: {}", sandbox.write("m.msh", grid(&vec![7 - dimension; dimension], 0, distort)), 7 - 2 * dimension),
        };
        let distance: String = ["x", "y", "z"][..dimension].iter().map(|axis| format!(" + ({axis}/1 mm - {centre})^2")).collect();
        let case = format!(
            "{{mechanism: helium_nitrogen, mesh: {{{mesh}}}, order: {}, physics: {{viscous: {viscous}}}, time: {{end: 1}},
              initial: [{{T: 300, p: 1 bar, X: N2}}, {{where: 0 {distance} < 0.01, p: (10^{power}) bar, X: HE}}]}}",
            order.min(5 - dimension)
        );
        let mut simulation = start(&case, &[]);
        let before = simulation.case().node_count();
        simulation.advance_to([600.0, 150.0, 60.0][dimension - 1] * simulation.time_step()).unwrap();
        prop_assert_ne!(simulation.case().node_count(), before);
        assert_admissible(&simulation);
    }
}

/// The shock's peak falls as it crosses the cells, which have joined again behind it by the end.
#[test]
fn the_soot_foil_keeps_its_fine_tracks_after_cells_join_and_across_a_resume() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "case.yaml",
        "{mechanism: helium_nitrogen, mesh: {lower: [0, 0], upper: [1, 0.125], cells: [8, 1], periodic: [y], refine: 3}, order: 2,
          physics: {viscous: false}, initial: [{T: 300, p: 1 bar, X: N2}, {where: x < 0.0625, p: 30 bar}],
          boundaries: {xmin: wall, xmax: outflow}, time: {end: 3 ms}, output: {every: 1.5 ms, snapshots: false}}",
    );
    sandbox.run("run case.yaml --out whole").succeeds();
    sandbox.run("run case.yaml --out parts --set time.end=1.5ms").succeeds();
    sandbox.run("run case.yaml --out parts --resume").succeeds();
    assert!(sandbox.text("whole/final.svg") == sandbox.text("parts/final.svg"));

    sandbox.run("run case.yaml --out uniform --set mesh.refine=0 --set mesh.cells=[64,1]").succeeds();
    let [refined, uniform] = ["whole", "uniform"].map(|folder| {
        let svg = sandbox.text(&format!("{folder}/final.svg"));
        let foil = svg.split("base64,").nth(7).unwrap().split('"').next().unwrap();
        let bytes = base64::Engine::decode(&base64::engine::general_purpose::STANDARD, foil).unwrap();
        png::Decoder::new(std::io::Cursor::new(bytes))
            .read_info()
            .unwrap()
            .next_row()
            .unwrap()
            .unwrap()
            .data()
            .to_vec()
    });
    let differences = refined.iter().zip(&uniform).map(|(a, b)| f64::from(a.abs_diff(*b)));
    assert_below(differences.sum::<f64>() / refined.len() as f64, 1.0, "the colours' mean difference");
    let nodes = sandbox.rows("whole/final.csv");
    assert!(
        nodes.chunks(9).any(|cell| cell[2][0] - cell[0][0] > 0.05),
        "cells must have joined behind the shock"
    );
}

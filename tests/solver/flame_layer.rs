//! A flame that is laid into a case travels at the speed of Cantera's limit from the start.

use crate::support::*;

const LINE: &str = "mesh={lower: [0], upper: [4 mm], cells: [50]}";

fn early_speed(settings: &[&str]) -> f64 {
    let sandbox = Sandbox::new();
    let mut simulation =
        start("lean_flame", &[&["time.end=0.1 ms", "output.snapshots=false"], settings].concat());
    ignidg::run(&mut simulation, &ignidg::RunOptions::new(sandbox.path())).unwrap().flame_speed.unwrap()
}

#[test]
fn it_has_its_steady_speed_under_each_law() {
    for (physics, law) in
        [("{}", "mixture-averaged"), ("{soret: true}", "soret"), ("{diffusion: unity-lewis}", "unity-lewis")]
    {
        let speed =
            early_speed(&[LINE, "order=3", "initial.1.flame.origin=[2.8 mm]", &format!("physics={physics}")]);
        assert_near(speed / reference(&format!("lean_flame/{law}")), 1.0, 0.005, physics);
    }
}

#[test]
fn it_may_face_either_way_in_moving_gas() {
    let speed = early_speed(&[
        LINE,
        "initial.0.velocity=[-2]",
        "initial.1.flame={origin: [1.2 mm], direction: [-1]}",
        "boundaries={xmin: pressure-outlet, xmax: characteristic}",
    ]);
    assert_near(speed / lean_speed(), 1.0, 0.005, "speed");
}

/// The mass flux relative to the flame is the same everywhere, and the burnt gas moves along the normal.
#[test]
fn it_lies_along_any_direction_or_distance() {
    for (shape, normal) in [
        ("{origin: [1 mm, 0, 0], direction: [2, 1, 2]}", [2.0 / 3.0, 1.0 / 3.0, 2.0 / 3.0]),
        ("{distance: 0.6*y - 0.8*z}", [0.0, 0.6, -0.8]),
    ] {
        let settings = [
            "mesh={lower: [0, 0, 0], upper: [3 mm, 3 mm, 3 mm], cells: [3, 3, 3], periodic: [x, y, z]}",
            "boundaries={}",
            "physics.stabilization=none",
            "initial.0.velocity=[0, 0, 0]",
            &format!("initial.1.flame={shape}"),
        ];
        let simulation = start("lean_flame", &settings);
        assert!(worst(&simulation, |node| node.temperature) > 1600.0);
        for (k, along) in normal.into_iter().enumerate() {
            let error = |node: &ignidg::NodeState| {
                node.velocity[k] - along * lean_speed() * (reference("lean_gas/density") / node.density - 1.0)
            };
            assert_below(worst(&simulation, error), 3e-3, shape);
        }
    }
}

#[test]
fn a_profile_layer_reads_what_the_command_writes() {
    let sandbox = Sandbox::new();
    sandbox.run("flame h2_oconaire --X H2:0.188,O2:0.170,N2:0.642 --p 1bar --out f").succeeds();
    let file = sandbox.path().join("f/flame_001.csv");
    let layer = format!("initial=[{{profile: {{file: '{}', origin: [5.6 mm]}}}}]", file.display());
    let [read, laid] = [&[&*layer][..], &[]].map(|settings| start("lean_flame", settings).nodes());
    assert_below(
        largest(read.iter().zip(&laid).map(|(a, b)| (a.temperature - b.temperature).abs())),
        0.1,
        "T",
    );
}

#[test]
fn what_cannot_be_laid_is_refused() {
    for (setting, cause) in [
        ("initial.0.X.H2=0.01", "does not burn"),
        ("physics.diffusion=multicomponent", "ignidg flame"),
        ("initial.1.flame.distance=x", "not both"),
    ] {
        Sandbox::new().run(&format!("check lean_flame --set {setting}")).fails(2, cause);
    }
    for distance in ["x^2 - (5.6 mm)^2", "x > 4 mm", "x/1 mm - 5.6"] {
        let case = read("lean_flame", &[&format!("initial.1.flame={{distance: {distance}}}")]).unwrap();
        let error = ignidg::Simulation::new(case, &ignidg::Options::default()).err().unwrap();
        assert!(error.to_string().contains("must be a length"), "{error}");
    }
    assert!(
        start("lean_flame", &["initial.1.flame.origin=[5.6]"]).case().warnings()[0].contains("no effect")
    );
}

#[test]
fn an_inviscid_case_uses_its_diffusion_for_the_layer_in_any_letter_case() {
    let settings = ["physics={viscous: false, soret: true}", "initial.1={Flame: {origin: [5 mm]}}"];
    assert_eq!(read("lean_flame", &settings).unwrap().warnings(), [""; 0]);
}

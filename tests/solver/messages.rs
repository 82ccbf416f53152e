//! What the solver says of cases that are valid but do not mean what they seem to.

use crate::grids::grid;
use crate::support::*;

const DUCT: &str = "
mechanism: helium_nitrogen
mesh: {lower: [0], upper: [1], cells: [4]}
order: 1
initial: [{T: 300, p: 1 bar, X: N2, velocity: [20]}]
boundaries: {xmin: inflow, xmax: pressure-outlet}
time: {end: 1 ms}";

fn warnings(settings: &[&str]) -> String {
    start(DUCT, settings).case().warnings().join("\n")
}

#[test]
fn a_key_that_can_have_no_effect_draws_a_warning() {
    assert_eq!(warnings(&[]), "");
    let inviscid = "physics.viscous=false";
    let cases: [(&[&str], &str); 9] = [
        (&[inviscid, "boundaries.xmin={type: wall, T: 900}"], "`T` has no effect"),
        (&[inviscid, "physics.diffusion=paper"], "`diffusion` has no effect"),
        (&[inviscid, "physics.transport-tolerance=0"], "`transport-tolerance` has no effect"),
        (&["chemistry.rtol=1e-6"], "`chemistry` has no effect"),
        (&["physics.reactions=true"], "`reactions` has no effect"),
        (&["boundaries.xmax={type: pressure-outlet, velocity: [5]}"], "`velocity` has no effect"),
        (&["boundaries.xmin={type: wall, velocity: [5]}"], "across a wall has no effect"),
        (&["boundaries.xmin={type: inflow, p: 2 bar}"], "subsonic inflow has no effect"),
        (&["initial.1={where: x > 5, T: 900}"], "holds at no node"),
    ];
    for (settings, cause) in cases {
        assert!(warnings(settings).contains(cause), "{settings:?}");
    }
}

#[test]
fn check_and_run_warn_where_nothing_fixes_the_pressure() {
    let sandbox = Sandbox::new();
    sandbox.write("case.yaml", DUCT.replace("pressure-outlet", "outflow"));
    for command in ["check case.yaml", "run case.yaml -q"] {
        let message = sandbox.run(command).succeeds().err;
        assert!(
            message.contains("case.yaml:6: nothing fixes the pressure")
                && message.contains("`pressure-outlet`")
        );
    }
    assert_eq!(warnings(&["boundaries.xmax=outflow", "initial.0.velocity=[400]"]), "");
}

#[test]
fn an_empty_type_is_named() {
    let error = read(DUCT, &["boundaries.xmax={type: }"]).unwrap_err().to_string();
    assert!(
        error.contains("the `type` of `xmax` is empty")
            && error.contains("slip-wall")
            && !error.contains("mean")
    );
}

#[test]
fn check_counts_the_steps_that_outputs_force() {
    let sandbox = Sandbox::new();
    sandbox.write("case.yaml", DUCT);
    for every in ["20us", "0.3ms", "1"] {
        let case = format!("case.yaml --set output.every={every}");
        sandbox.run(&format!("run {case} --out r --overwrite")).succeeds();
        let expected = format!("about {} steps", sandbox.summary("r")["steps"]);
        assert!(sandbox.run(&format!("check {case}")).succeeds().out.contains(&expected), "{every}");
    }
}

#[test]
fn a_probe_just_inside_a_wall_records_the_wall() {
    let sandbox = Sandbox::new();
    sandbox.write("m.msh", grid(&[3, 3], 2, |[x, y, z]| [x, y + x / 3.0, z]));
    let case = "{mechanism: helium_nitrogen, mesh: {file: m.msh}, order: 1, time: {end: 1 ns}, output: {probes: [[0.5, HEIGHT]]},
                 initial: [{T: 300, p: 1e5 + 6e4*y, X: N2}], boundaries: {xmin: wall, xmax: wall, ymin: wall, ymax: wall}}";
    sandbox.write("near.yaml", case.replace("HEIGHT", "0.166"));
    sandbox.run("run near.yaml --out r").succeeds();
    assert_near(sandbox.rows("r/probes.csv")[0][1], 1.1e5, 1e-6, "pressure");
    sandbox.write("far.yaml", case.replace("HEIGHT", "0.1"));
    sandbox.run("check far.yaml").fails(2, "the nearest node is at (0.333333, 0.111111)");
}

#[test]
fn a_log_does_not_go_on_under_another_meaning() {
    let sandbox = Sandbox::new();
    sandbox.write("case.yaml", format!("{DUCT}\noutput: {{probes: {{a: [0.2]}}, front: {{T: 900}}}}"));
    sandbox.run("run case.yaml --out r").succeeds();
    let resume = "run case.yaml --out r --resume --set time.end=2ms";
    sandbox.run(&format!("{resume} --set output.probes.a=[0.7]")).fails(2, "`output.probes.a` has changed");
    sandbox.run(&format!("{resume} --set output.front.T=800")).fails(2, "`output.front` has changed");
    sandbox.run(resume).succeeds();
}

#[test]
fn a_trace_of_an_element_has_not_drifted() {
    for trace in ["1e-70", "1e-30", "1e-15", "1e-9"] {
        let settings = [
            &*format!("initial.0.X.AR={trace}"),
            "mesh={lower: [5 mm], upper: [6 mm], cells: [12]}",
            "time.end=5 us",
        ];
        assert_conserves(&solve("lean_flame", &settings));
    }
}

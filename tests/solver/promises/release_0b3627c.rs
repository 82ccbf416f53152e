//! Release 0b3627c.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use ignidg::*;

use super::{assert_cases_run, assert_flags_exist, copy_folder, keys};
use crate::support::{Sandbox, assert_below};

fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/release_0.1").join(name)
}

#[test]
fn its_bundled_cases_run_from_a_file_and_keep_their_names() {
    assert_cases_run(&fixture("cases"), 15);
}

#[test]
fn its_commands_keep_their_flags() {
    assert_flags_exist(&fixture("flags.txt"));
}

#[test]
fn its_checkpoints_open_whole_and_resume_into_the_same_columns() {
    for (name, half) in [("reacting_1d", "1us"), ("viscous_2d", "0.05us")] {
        let sandbox = Sandbox::new();
        copy_folder(&fixture(name), &sandbox.path().join("r"));
        copy_folder(&fixture(name), &sandbox.path().join("release"));
        sandbox.write("case.yaml", fs::read(fixture(&format!("{name}.yaml"))).unwrap());
        fs::remove_file(sandbox.path().join("r/final.csv")).unwrap();
        sandbox.run(&format!("run case.yaml --out r --resume --set time.end={half}")).succeeds();
        assert!(sandbox.text("r/final.csv") == sandbox.text("release/final.csv"), "{name}");
        assert_eq!(sandbox.summary("r")["steps"], sandbox.summary("release")["steps"]);

        // A log with other columns would be refused.
        assert!(
            sandbox
                .run("run case.yaml --out r --resume --set physics.diffusion=paper")
                .succeeds()
                .err
                .contains("resuming at")
        );
        assert_eq!(sandbox.rows("r/history.csv").len(), 3);
        assert_below(sandbox.summary("r")["drift"]["energy"].as_f64().unwrap(), 1e-11, "drift");
        let now = keys(&sandbox.summary("r"));
        assert!(keys(&sandbox.summary("release")).iter().all(|key| now.contains(key)), "{now:?}");
        fs::create_dir(sandbox.path().join("whole")).unwrap();
        sandbox.write("whole/final.csv", sandbox.text("release/whole_run.csv"));
        fs::remove_file(sandbox.path().join("r/summary.json")).unwrap();
        sandbox.run("compare whole r --rtol 1e-4").succeeds();
    }
}

#[test]
fn its_other_results_keep_their_columns() {
    let sandbox = Sandbox::new();
    sandbox.run("run helium_shock_tube --out line --set mesh.cells=[8]").succeeds();
    assert!(sandbox.text("line/xt.csv").starts_with("t,x,p,T,rho,vx\n"));
    sandbox.run("run taylor_green --out cube --set mesh.cells=[1,1,1] --set time.end=1ns").succeeds();
    assert!(sandbox.text("cube/final.csv").starts_with("x,y,z,rho,vx,vy,vz,p,T,Y_HE,Y_N2\n"));
    let vtu = sandbox.text("cube/snapshots/snapshot_0000.vtu");
    for name in
        ["rho", "velocity", "p", "T", "heat_release_rate", "mach", "max_pressure", "Y_HE", "TimeValue"]
    {
        assert!(vtu.contains(&format!("Name=\"{name}\"")), "{name}");
    }
}

/// This fails by not compiling.
#[allow(clippy::type_complexity, reason = "the types are the test")]
const _: () = {
    type Outcome<T> = Result<T, Error>;
    let _: fn(&[Compiled]) -> ExitCode = cli::main;
    let _: fn(&mut Simulation, &RunOptions) -> Outcome<Summary> = run;
    let _: fn(PathBuf, &[&str], &[Compiled]) -> Outcome<Case> = Case::read;
    let _: fn(&str, &[&str], &[Compiled]) -> Outcome<Case> = Case::parse;
    let _: fn(&Case) -> (&Mechanism, f64, usize, &[String]) =
        |case| (case.mechanism(), case.end_time(), case.node_count(), case.warnings());
    let _: fn(Case, &Options) -> Outcome<Simulation> = Simulation::new;
    let _: fn(&mut Simulation, f64) -> Outcome<()> = Simulation::advance_to;
    let _: fn(&Simulation) -> (&Case, f64, u64, f64) =
        |run| (run.case(), run.time(), run.steps(), run.time_step());
    let _: fn(&Simulation) -> (Work, Drift, [f64; 2]) = |run| (run.work(), run.drift(), run.pressure_range());
    let _: fn(&Simulation) -> Vec<NodeState> = Simulation::nodes;
    let _: fn(Options) -> Options = |options| options.threads(1).source(|_: [f64; 3], _: &mut [f64]| ());
    let _: fn(RunOptions) -> (PathBuf, Start, bool, Arc<AtomicBool>) =
        |own| (own.folder, own.start, own.progress, own.stop);
    let _: [Start; 3] = [Start::Fresh, Start::Overwrite, Start::Resume];
    let _: [fn(String) -> Error; 3] = [Error::Input, Error::Failed, Error::Interrupted];
    let _: fn(&Error) -> u8 = Error::exit_code;
    let _: fn(&Compiled) -> (&str, Mechanism, Kinetics) = |own| (own.name(), own.mechanism(), own.kinetics());
    let _: for<'a> fn(&'a [Compiled], &Mechanism) -> Option<&'a Compiled> = Compiled::find;
    let _: fn(Mechanism) -> Kinetics = Kinetics::generic;
    let _: fn(&mut Kinetics, &GasState) -> Properties = Kinetics::properties;
    let _: fn(&mut Kinetics, &GasState) -> Vec<f64> = Kinetics::jacobian;
    let _: fn(&Kinetics, usize) -> Vec<GasState> = Kinetics::varied_states;
    let _: fn(&mut Kinetics, &[GasState]) = |kinetics, states| kinetics.workload(Kernel::Rates, states)();
};

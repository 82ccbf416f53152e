//! Runs under `mpirun`, which must be on the path.

use std::process::Command;

use crate::support::*;

fn mpirun(sandbox: &Sandbox, ranks: usize, arguments: &str) -> Outcome {
    let mut command = Command::new("mpirun");
    command.args(["--oversubscribe", "--mca", "btl", "self,vader", "-n", &ranks.to_string(), BINARY]);
    command.envs([("OMPI_ALLOW_RUN_AS_ROOT", "1"), ("OMPI_ALLOW_RUN_AS_ROOT_CONFIRM", "1")]);
    Outcome::of(command.args(arguments.split_whitespace()).current_dir(sandbox.path()))
}

#[test]
fn any_number_of_ranks_gives_one_answer_and_resumes_another() {
    let sandbox = Sandbox::new();
    sandbox.write("case.yaml", SMALL_DETONATION);
    for (case, every) in [("case.yaml", 2e-6), ("channel_flame", 2e-7), ("reactive_shock_tube", 1e-5)] {
        let run = |outputs: f64, folder: &str| {
            format!(
                "run {case} --set output.every={every} --set time.end={:e} --out {folder}",
                outputs * every
            )
        };
        sandbox.run(&format!("{} --overwrite", run(2.0, "1"))).succeeds();
        mpirun(&sandbox, 2, &format!("{} --overwrite --threads 2", run(2.0, "2"))).succeeds();
        mpirun(&sandbox, 2, &format!("{} --overwrite", run(1.0, "3"))).succeeds();
        mpirun(&sandbox, 3, &format!("{} --resume", run(2.0, "3"))).succeeds();
        for folder in ["2", "3"] {
            assert!(
                sandbox.text("1/final.csv") == sandbox.text(&format!("{folder}/final.csv")),
                "{case} on {folder} ranks"
            );
            let [alone, shared] =
                ["1", folder].map(|folder| sandbox.rows(&format!("{folder}/history.csv")).concat());
            assert!(
                !alone.is_empty()
                    && alone.len() == shared.len()
                    && alone.iter().zip(shared).all(|(a, b)| (a - b).abs() <= 1e-12 * a.abs())
            );
            assert_below(sandbox.summary(folder)["drift"]["energy"].as_f64().unwrap(), 1e-11, "drift");
        }
        if case == "case.yaml" {
            assert_eq!(sandbox.text("1/probes.csv"), sandbox.text("3/probes.csv"));
            assert_eq!(sandbox.text("3/snapshots/snapshot_0002.pvtu").matches("<Piece").count(), 3);
        }
    }
}

#[test]
fn an_error_on_one_rank_ends_all_with_one_message() {
    let sandbox = Sandbox::new();
    let faults = [
        ("--set initial.0.T=300*sign(0.9-x)", 2, "must be positive"),
        ("--set physics.stabilization=none --set initial.1.p=1e4atm", 1, "unphysical"),
        ("--set mesh.cells=[2]", 2, "too few"),
    ];
    for (settings, code, cause) in faults {
        let outcome =
            mpirun(&sandbox, 3, &format!("run helium_shock_tube --overwrite {settings}")).fails(code, cause);
        assert_eq!(outcome.err.matches(cause).count(), 1);
    }
}

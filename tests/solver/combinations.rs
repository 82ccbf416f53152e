//! Every pair of features works together: it conserves, and a resume or more ranks change no bit.

use crate::support::*;

/// A hot, reacting spot in a closed vessel.
const VESSEL: &str = "
mechanism: h2_oconaire
mesh: {lower: [0, 0], upper: [0.5 mm, 0.5 mm], cells: [4, 4]}
order: 2
initial:
  - {T: 600 + 900*exp(-(x^2 + (y - 0.2 mm)^2)/(0.2 mm)^2), p: 1 bar, X: {H2: 1, O2: 1, N2: 4, H: 1e-3}}
boundaries: {xmin: wall, xmax: {type: wall, T: 600}, ymin: slip-wall, ymax: wall}
time: {end: 2e-7}
output: {every: 1e-7, snapshots: false}";

/// The split mesh comes first, since it replaces all of `mesh`.
pub const FEATURES: [&[&str]; 6] = [
    &[
        concat!("mesh={file: '", env!("CARGO_MANIFEST_DIR"), "/tests/meshes/triangles.msh', scale: 0.5 mm}"),
        "boundaries={outer edge: wall}",
    ],
    &["mesh.geometry=axisymmetric"],
    &["mesh.refine={levels: 1, tolerance: 0.3, where: x < 0.1 mm and y < 0.3 mm}"],
    &["physics.acoustic-scaling=auto"],
    &["physics.soret=true"],
    &[
        "sources={where: x < 0.25 mm, heat: 1e8*t/1 us, force: [1e3, 0]}",
        "physics.gravity=[-1e4, 0]",
        "physics.radiation=true",
    ],
];

/// `command` is the binary, or a launcher and the binary.
pub fn run_with(
    sandbox: &Sandbox,
    features: &[&[&str]],
    arguments: &str,
    mut command: std::process::Command,
) {
    sandbox.write("case.yaml", VESSEL);
    command.args(["run", "case.yaml", "--threads=1", "-q"]).args(arguments.split_whitespace());
    Outcome::of(command.args(features.concat().iter().flat_map(|setting| ["--set", setting]))).succeeds();
}

#[track_caller]
pub fn assert_same_and_conserving(sandbox: &Sandbox, folders: [&str; 2], features: &[&[&str]]) {
    assert!(
        sandbox.text(&format!("{}/final.csv", folders[0]))
            == sandbox.text(&format!("{}/final.csv", folders[1])),
        "{features:?}"
    );
    for (folder, total) in
        folders.into_iter().flat_map(|folder| ["mass", "energy", "elements"].map(|total| (folder, total)))
    {
        assert_below(
            sandbox.summary(folder)["drift"][total].as_f64().unwrap(),
            1e-12,
            &format!("{total} with {features:?}"),
        );
    }
}

#[test]
fn every_pair_conserves_and_resumes() {
    for (i, first) in FEATURES.into_iter().enumerate() {
        for second in &FEATURES[i + 1..] {
            let sandbox = Sandbox::new();
            let pair = &[first, second];
            for arguments in ["--out whole", "--out parts --set time.end=1e-7", "--out parts --resume"] {
                run_with(&sandbox, pair, arguments, sandbox.command(""));
            }
            assert_same_and_conserving(&sandbox, ["whole", "parts"], pair);
        }
    }
}

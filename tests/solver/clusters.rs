//! What a cluster does to a run: signals, limits, launchers, and file systems that fail late.

use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use crate::support::*;

const TUBE: &str = "
mechanism: helium_nitrogen
mesh: {lower: [0], upper: [6 cm], cells: [6]}
order: 1
initial: [{T: 320, p: 2 bar, X: HE}, {where: x < 2 cm, T: 500}]
boundaries: {xmin: slip-wall, xmax: slip-wall}
time: {end: 2 us}
output: {every: 1 us, front: {T: 400}, probes: [3.5 cm]}";

const SQUARE: &str = "
mechanism: helium_nitrogen
mesh: {lower: [0, 0], upper: [2 cm, 2 cm], cells: [2, 2], periodic: [x, y]}
order: 1
initial: [{T: 320, p: 2 bar, X: HE}]
time: {end: 1 ns}
output: {every: 1 ns}";

/// Settings under which only a signal ends the tube, or writes its second checkpoint.
pub const ENDLESS: &str = "--set time.end=1e4 --set output.every=1e4";
const PATIENCE: Duration = Duration::from_secs(120);

pub fn tube() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("tube.yaml", TUBE);
    sandbox
}

/// A run in the background, into the folder `r`.
pub struct Job(Child);

impl Job {
    /// Returns once the run has logged its initial state and written its first checkpoint.
    pub fn start(sandbox: &Sandbox, command: &mut Command) -> Self {
        let mut job = Self(command.stdin(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap());
        let has_checkpoint = || {
            let files = sandbox.path().join("r/checkpoints").read_dir().into_iter().flatten().flatten();
            files.map(|file| file.path()).any(|path| path.extension() == Some("ckpt".as_ref()))
        };
        job.wait_until(|_| has_checkpoint());
        job
    }

    fn wait_until(&mut self, is_done: impl Fn(&mut Child) -> bool) {
        let deadline = Instant::now() + PATIENCE;
        while !is_done(&mut self.0) {
            assert!(Instant::now() < deadline, "the run does not respond");
            std::thread::sleep(Duration::from_millis(5));
        }
    }

    pub fn wait_for(&mut self, file: &Path) {
        self.wait_until(|_| file.exists());
    }

    pub fn signal(&self, name: &str) {
        Outcome::of(Command::new("sh").args(["-c", &format!("kill -{name} {}", self.0.id())])).succeeds();
    }

    pub fn finish(mut self) -> Outcome {
        self.wait_until(|child| child.try_wait().unwrap().is_some());
        let err = std::io::read_to_string(self.0.stderr.take().unwrap()).unwrap();
        Outcome { code: self.0.wait().unwrap().code(), out: String::new(), err }
    }
}

impl Drop for Job {
    /// A test that fails must not leave an endless run behind.
    fn drop(&mut self) {
        _ = self.0.kill();
        _ = self.0.wait();
    }
}

#[test]
fn a_scheduler_s_warning_saves_the_run() {
    for signal in ["USR1", "USR2", "XCPU"] {
        let sandbox = tube();
        let mut job = Job::start(&sandbox, &mut sandbox.command(&format!("run tube.yaml --out r {ENDLESS}")));
        job.signal(signal);
        job.wait_for(&sandbox.path().join("r/checkpoints/checkpoint_000002.ckpt"));
        job.finish().fails(1, "--resume");
    }
}

#[test]
fn a_signal_stops_a_run_that_writes_after_every_step() {
    let sandbox = tube();
    let run =
        "run tube.yaml --out r -q --set time.end=1ms --set output.every=1ns --set output.snapshots=false";
    let job = Job::start(&sandbox, &mut sandbox.command(run));
    job.signal("TERM");
    job.finish().fails(1, "--resume");
}

#[test]
fn the_tasks_of_one_srun_can_be_separate_runs() {
    let sandbox = tube();
    let task = |folder: &str, variables: &[(&str, &str)]| {
        let mut command = sandbox.command(&format!("run tube.yaml --out {folder}"));
        Outcome::of(command.env("SLURM_STEP_NUM_TASKS", "3").envs(variables.iter().copied()))
    };
    task("plain", &[]).succeeds();
    assert_eq!(sandbox.summary("plain")["nodes"], 12);
    if !cfg!(feature = "mpi") {
        task("pmi2", &[("PMI_SIZE", "3")]).succeeds();
        task("pmix", &[("PMIX_RANK", "1")]).succeeds();
        task("open-mpi", &[("OMPI_COMM_WORLD_SIZE", "3")]).fails(2, "no MPI");
        task("mpich", &[("PMI_SIZE", "12")]).fails(2, "no MPI");
    }
}

/// Runs with 600 MB of address space, as if on a machine of 64 processors.
fn limited(sandbox: &Sandbox, flag: &str, arguments: &str) -> Outcome {
    let script = format!("ulimit {flag} 600000 && exec \"$0\" {arguments}");
    let mut command = Command::new("sh");
    Outcome::of(
        command.args(["-c", &script, BINARY]).env("RAYON_NUM_THREADS", "64").current_dir(sandbox.path()),
    )
}

#[test]
fn threads_and_their_stacks_keep_within_ulimit() {
    let sandbox = tube();
    for flag in ["-v", "-d"] {
        limited(&sandbox, flag, "check tube.yaml").succeeds();
        limited(&sandbox, flag, "run tube.yaml --overwrite").succeeds();
        limited(&sandbox, flag, "run tube.yaml --overwrite --threads 6").succeeds();
        limited(&sandbox, flag, "run tube.yaml --overwrite --threads 12").fails(2, "stacks of 12 threads");
    }
}

#[test]
fn a_case_that_leaves_no_room_for_a_stack_is_refused() {
    let sandbox = tube();
    let with_cells =
        |cells: f64| limited(&sandbox, "-v", &format!("run tube.yaml --set mesh.cells=[{cells}]"));
    let message = with_cells(1e7).fails(2, "memory").err;
    let gigabytes: f64 =
        message.split_once("about ").unwrap().1.split_once(" GB").unwrap().0.parse().unwrap();
    with_cells((1e7 * 0.57 / gigabytes).round()).fails(2, "ulimit");
}

/// A smooth wave needs no fine cells until it steepens into a shock.
#[test]
fn a_mesh_that_outgrows_the_memory_stops_with_a_checkpoint() {
    let sandbox = Sandbox::new();
    sandbox.write("case.yaml", "{mechanism: h2_oconaire, order: 4, physics: {viscous: false, reactions: false}, time: {end: 1},
        mesh: {lower: [0, 0, 0], upper: [1, 1, 1], cells: [6, 7, 7], periodic: [x, y, z], refine: {levels: 3, tolerance: 0.06}},
        initial: [{T: 300, p: 1 bar, X: N2, velocity: [2000*sin(2*pi*x), 0, 0]}], output: {snapshots: false}}");
    limited(&sandbox, "-v", "run case.yaml --threads 1")
        .fails(1, "outgrown the memory")
        .fails(1, "with a checkpoint");
    let coarser = "run case.yaml --resume --set mesh.refine.levels=1 --set mesh.refine.tolerance=1000 --set time.end=0.22ms";
    assert!(sandbox.run(coarser).succeeds().err.contains("checkpoint_000002"));
}

/// Faults that only a library loaded ahead of glibc can inject.
#[cfg(target_env = "gnu")]
mod file_systems {
    use super::*;

    /// Has no locks, and fails to close files whose path contains `$LOST`.
    const FAULTY: &str = r#"
        unsafe extern "C" {
            fn dlsym(handle: isize, name: *const std::ffi::c_char) -> extern "C" fn(i32) -> i32;
            fn __errno_location() -> *mut i32;
        }
        const NEXT_LIBRARY: isize = -1;
        const EIO: i32 = 5;

        fn fail() -> i32 {
            unsafe { *__errno_location() = EIO };
            -1
        }

        #[unsafe(no_mangle)]
        extern "C" fn flock(_: i32, _: i32) -> i32 {
            fail()
        }

        #[unsafe(no_mangle)]
        extern "C" fn close(descriptor: i32) -> i32 {
            let path = std::fs::read_link(format!("/proc/self/fd/{descriptor}")).unwrap_or_default();
            let is_lost = std::env::var("LOST").is_ok_and(|name| path.to_string_lossy().contains(&name));
            let result = unsafe { dlsym(NEXT_LIBRARY, c"close".as_ptr()) }(descriptor);
            if is_lost { fail() } else { result }
        }"#;

    fn faulty_sandbox() -> Sandbox {
        let sandbox = tube();
        let mut rustc = Command::new(std::env::var_os("RUSTC").unwrap_or("rustc".into()));
        rustc.args(["--edition=2024", "--crate-type=cdylib", &sandbox.write("faulty.rs", FAULTY)]);
        Outcome::of(rustc.arg("--out-dir").arg(sandbox.path())).succeeds();
        sandbox
    }

    fn losing(sandbox: &Sandbox, file: &str, arguments: &str) -> Command {
        let mut command = sandbox.command(&format!("run {arguments} --out r --overwrite -q"));
        command.env("LD_PRELOAD", sandbox.path().join("libfaulty.so")).env("LOST", file);
        command
    }

    #[test]
    fn an_error_at_close_fails_the_run_and_names_the_file() {
        let sandbox = faulty_sandbox();
        sandbox.write("square.yaml", SQUARE);
        let tables = ["final.csv", "snapshot_0001.csv", "summary.json", "checkpoint_000002.ckpt"];
        let logs = ["history.csv", "front.csv", "probes.csv", "xt.csv"];
        let plots = ["final.svg", "probes.svg", "xt.svg", "snapshot_0001.svg"];
        let of_tube = [tables, logs, plots].concat().into_iter().map(|file| ("tube.yaml", file));
        let of_square = ["snapshot_0001.vtu", "snapshots.pvd"].map(|file| ("square.yaml", file));
        for (case, file) in of_tube.chain(of_square) {
            Outcome::of(&mut losing(&sandbox, file, case)).fails(1, &format!("{file}: cannot write"));
            assert!(!sandbox.path().join("r/summary.json").exists(), "{file}");
        }
    }

    #[test]
    fn a_run_that_ends_early_reports_a_lost_log() {
        let sandbox = faulty_sandbox();
        let job = Job::start(&sandbox, &mut losing(&sandbox, "history.csv", &format!("tube.yaml {ENDLESS}")));
        job.signal("TERM");
        job.finish().fails(1, "history.csv: cannot write");
        let blast = "helium_shock_tube --set physics.stabilization=none --set initial.1.p=1e4atm";
        for file in ["history.csv", "last_good.csv"] {
            let outcome = Outcome::of(&mut losing(&sandbox, file, blast)).fails(1, "unphysical");
            outcome.fails(1, &format!("{file}: cannot write"));
        }
    }

    #[test]
    fn a_folder_that_cannot_be_locked_gives_a_warning() {
        let sandbox = faulty_sandbox();
        let outcome = Outcome::of(&mut losing(&sandbox, "no such file", "tube.yaml")).succeeds();
        assert!(outcome.err.contains("warning: r: cannot lock"), "{}", outcome.err);
        assert!(!sandbox.run("run tube.yaml --out r --overwrite").succeeds().err.contains("lock"));
    }
}

#[test]
fn vtu_files_have_the_version_and_the_edge_order_that_meshio_and_vtk_share() {
    use base64::Engine;
    let sandbox = Sandbox::new();
    sandbox.write("square.yaml", SQUARE);
    let cube = "mesh={lower: [0, 0, 0], upper: [1, 1, 1], cells: [1, 1, 1], periodic: [x, y, z]}";
    Outcome::of(sandbox.command("run square.yaml --out r --set order=2 --set").arg(cube)).succeeds();
    let vtu = sandbox.text("r/snapshots/snapshot_0000.vtu");
    assert!(
        vtu.contains("\"UnstructuredGrid\" version=\"1.0\"") && !vtu.contains("NumberOfComponents=\"1\"")
    );
    let encoded = vtu.split_once("\"connectivity\"").unwrap().1.split(['>', '<']).nth(1).unwrap();
    let bytes = base64::engine::general_purpose::STANDARD.decode(encoded).unwrap();
    let points: Vec<u8> = bytes.into_iter().step_by(8).skip(1).collect();
    // The middles of the edges along z, at (x, y) = (0, 0), (1, 0), (0, 1) and (1, 1).
    assert_eq!(points[16..20], [9, 11, 15, 17]);
}

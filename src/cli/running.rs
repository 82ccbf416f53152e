//! `run`.

use std::process::ExitCode;

use signal_hook::consts::{SIGINT, SIGTERM};

use super::arguments::RunArguments;
use super::check::size;
use super::{conclude, print, warn};
use crate::case::Case;
use crate::compiled::Compiled;
use crate::dg::PHASE_NAMES;
use crate::error::Error;
use crate::format::{self, significant, tell};
use crate::parallel::Ranks;
use crate::run::{RunOptions, Start, Summary};
use crate::simulation::{Options, Simulation};

/// Variables that MPI launchers set to the number of ranks.
const LAUNCHER_VARIABLES: [&str; 3] = ["OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"];

pub(super) fn run(arguments: &RunArguments, compiled: &[Compiled]) -> ExitCode {
    let count = |name: &&str| std::env::var(name).ok()?.parse::<usize>().ok();
    if LAUNCHER_VARIABLES.iter().filter_map(count).all(|count| count <= 1) {
        return conclude(run_on(Ranks::ALONE, arguments, compiled), true);
    }
    #[cfg(feature = "mpi")]
    return match crate::parallel::MpiSession::start().map(|session| (session.ranks(), session)) {
        Ok((ranks, _session)) => conclude(run_on(ranks, arguments, compiled), ranks.is_root()),
        Err(error) => conclude(Err(error), true),
    };
    #[cfg(not(feature = "mpi"))]
    conclude(Err(Error::Input("this binary has no MPI; build it with `--features mpi`".into())), true)
}

fn run_on(ranks: Ranks, arguments: &RunArguments, compiled: &[Compiled]) -> Result<(), Error> {
    let case = ranks.agree(arguments.case.read(compiled))?;
    let name = arguments.case.case.file_stem().unwrap_or_default().to_string_lossy();
    let mut options =
        RunOptions::new(arguments.out.clone().unwrap_or_else(|| format!("{name}-results").into()));
    options.progress = !arguments.quiet;
    options.start = match (arguments.resume, arguments.overwrite) {
        (true, _) => Start::Resume,
        (_, true) => Start::Overwrite,
        _ => Start::Fresh,
    };
    if ranks.is_root() {
        warn(case.warnings());
    }
    let mut setup = Options::default().threads(arguments.threads.map_or(0, usize::from));
    setup.timed = arguments.timings;
    setup.ranks = ranks;
    let mut simulation = Simulation::new(case, &setup)?;
    for signal in [SIGINT, SIGTERM] {
        let registered = signal_hook::flag::register(signal, options.stop.clone());
        ranks.agree(registered.map_err(|error| Error::Failed(format!("cannot catch signals: {error}"))))?;
    }
    if ranks.is_root() && options.progress {
        let processes =
            if ranks.count > 1 { format!(" in each of {} ranks", ranks.count) } else { String::new() };
        tell(format!(
            "{name}: {}; threads: {}{processes}",
            size(simulation.case()),
            simulation.threads.count()
        ));
    }
    let summary = crate::run::run(&mut simulation, &options)?;
    let mut seconds = simulation.stepper.operator.phase_times();
    ranks.sum(&mut seconds);
    let timings = if arguments.timings { timings(&seconds) } else { String::new() };
    ranks
        .on_root(|| {
            print(format!(
                "{}{timings}results in {}\n",
                report(&summary, simulation.case()),
                options.folder.display()
            ))
        })
        .map(drop)
}

fn report(summary: &Summary, case: &Case) -> String {
    let Summary { time, steps, wall_seconds, drift, .. } = *summary;
    let mut text = format!(
        "reached t = {} in {steps} steps and {}\n",
        format::time(time),
        format::duration(wall_seconds)
    );
    text += &format!(
        "drift: mass {:.1e}, energy {:.1e}, elements {:.1e}\n",
        drift.mass, drift.energy, drift.elements
    );
    match summary.flame_speed.zip(summary.front_speed) {
        Some((flame, front)) => {
            text += &format!(
                "flame speed: {} m/s (the front moves at {} m/s)\n",
                significant(flame, 5),
                significant(front, 5)
            );
        }
        None if case.output.front.is_some() => text += "no front was seen in the last third of the run\n",
        None => {}
    }
    text
}

/// Seconds are summed over all threads and ranks.
fn timings(seconds: &[f64]) -> String {
    let total = seconds.iter().sum::<f64>().max(f64::MIN_POSITIVE);
    let line = |(name, seconds): (&&str, &f64)| {
        format!("{name:<14} {seconds:>10.3} {:>6.1} %\n", 100.0 * seconds / total)
    };
    format!("{:<14} {:>10} {:>8}\n", "phase", "core s", "share")
        + &PHASE_NAMES.iter().zip(seconds).map(line).collect::<String>()
}

//! Decides where a run starts, without losing earlier results.

use std::fs;
use std::path::{Path, PathBuf};

use super::RunOptions;
use super::recorder::Recorder;
use super::reporter::Reporter;
use crate::error::Error;
use crate::format;
use crate::output::checkpoint::{self, Bookmark};
use crate::output::folder::{self, CHECKPOINTS, SNAPSHOTS};
use crate::simulation::Simulation;

/// What a run does with results that are already in its folder.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Start {
    /// Refuses to run if there are any.
    Fresh,
    /// Removes them.
    Overwrite,
    /// Continues from their newest whole checkpoint. In an empty folder it starts anew.
    Resume,
}

/// Readies the folder, and loads a checkpoint if the run is to continue from one.
pub(super) fn prepare(
    simulation: &mut Simulation,
    options: &RunOptions,
    recorder: &Recorder,
    reporter: &Reporter,
) -> Result<Option<Bookmark>, Error> {
    let ranks = simulation.ranks;
    let results = &options.folder;
    let mut count =
        [if options.start == Start::Resume { checkpoint::list(results).len() as f64 } else { 0.0 }];
    ranks.max(&mut count);
    let bookmark =
        (count[0] > 0.0).then(|| resume(simulation, recorder, reporter, count[0] as usize)).transpose()?;
    ranks.on_root(|| {
        match &bookmark {
            Some(bookmark) => {
                recorder.check_logs(bookmark)?.iter().for_each(|warning| reporter.warn(warning));
                let end = simulation.case.timing.end;
                if let Some(time) = last_output_time(results).filter(|&time| time > end) {
                    let folder = results.display();
                    let time = format::time(time);
                    return Err(Error::Input(format!("{folder}: the results go on to t = {time}, past this end time, and resuming would cut them")));
                }
                // The end of an earlier part would pass for the end of this one.
                let endings = folder::ENDINGS.map(|name| results.join(name)).into_iter().filter(|path| simulation.time() < end && path.exists());
                folder::remove(written_after(results, bookmark).into_iter().chain(endings))?;
            }
            None => clear(results, options.start, reporter)?,
        }
        let needed =
            [CHECKPOINTS, SNAPSHOTS].into_iter().take(1 + usize::from(simulation.case.output.snapshots));
        needed
            .map(|name| results.join(name))
            .try_for_each(|path| fs::create_dir_all(&path).map_err(|error| Error::cannot_write(&path, error)))
    })?;
    Ok(bookmark)
}

fn last_output_time(results: &Path) -> Option<f64> {
    fs::read_to_string(results.join("history.csv"))
        .ok()?
        .lines()
        .rev()
        .find_map(|line| line.split_once(',')?.0.parse().ok())
}

fn clear(results: &Path, start: Start, reporter: &Reporter) -> Result<(), Error> {
    let earlier = folder::results(results);
    let refuse = |cause: &str| {
        Err(Error::Input(format!(
            "{}: {cause}; use --overwrite to replace them, or another --out",
            results.display()
        )))
    };
    // A run that is killed before its first checkpoint has written only its initial state.
    let has_advanced = last_output_time(results) > Some(0.0)
        || ["final.csv", "last_good.csv"].iter().any(|name| results.join(name).exists());
    match start {
        Start::Fresh if !earlier.is_empty() => {
            return refuse("this folder already holds results, which --resume continues");
        }
        Start::Resume if has_advanced => {
            return refuse("this folder holds results but no checkpoint to resume from");
        }
        Start::Resume => {
            reporter.warn(&format!("{}: no checkpoint yet; starting from t = 0", results.display()))
        }
        _ => {}
    }
    folder::remove(earlier)
}

fn resume(
    simulation: &mut Simulation,
    recorder: &Recorder,
    reporter: &Reporter,
    count: usize,
) -> Result<Bookmark, Error> {
    let mut files = checkpoint::list(&recorder.folder);
    for _ in 0..count {
        let path = files.pop().map(|file| file.1).unwrap_or_default();
        match checkpoint::read(simulation, &recorder.identity, &path) {
            Err(Error::Failed(damage)) if files.is_empty() => {
                return Err(Error::Input(format!("cannot resume: {damage}")));
            }
            Err(Error::Failed(damage)) => {
                reporter.warn(&format!("{damage}; falling back to the checkpoint before it"))
            }
            Ok(_) if simulation.time() > simulation.case.timing.end => {
                let [time, end] = [simulation.time(), simulation.case.timing.end].map(format::time);
                return Err(Error::Input(format!(
                    "{}: already at t = {time}, past the end time of {end}",
                    path.display()
                )));
            }
            Ok(bookmark) => {
                reporter.say(&format!(
                    "resuming at t = {} from {}",
                    format::time(simulation.time()),
                    path.display()
                ));
                return Ok(bookmark);
            }
            Err(refusal) => return Err(refusal),
        }
    }
    unreachable!("the oldest checkpoint either loads or ends the search")
}

/// The snapshots and checkpoints that the resumed run will write again.
fn written_after(results: &Path, bookmark: &Bookmark) -> Vec<PathBuf> {
    let series = [
        (SNAPSHOTS, "snapshot_", bookmark.output_times.len() as u64),
        (CHECKPOINTS, "checkpoint_", bookmark.number + 1),
    ];
    let later = |(within, prefix, first): (&str, &str, u64)| {
        folder::numbered_files(&results.join(within), prefix).into_iter().filter(move |file| file.0 >= first)
    };
    series.into_iter().flat_map(later).map(|file| file.1).collect()
}

//! Decides where a run starts, without losing earlier results.

use std::fs;
use std::path::{Path, PathBuf};

use super::recorder::Recorder;
use super::reporter::Reporter;
use crate::error::Error;
use crate::format;
use crate::output::checkpoint::{self, Bookmark, LoadError};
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

/// Readies the folder, and loads a checkpoint if the run is to continue from one. Returns whether it does.
pub(super) fn prepare(
    simulation: &mut Simulation,
    start: Start,
    recorder: &mut Recorder,
    reporter: &Reporter,
) -> Result<bool, Error> {
    let bookmark = if start == Start::Resume { load_newest(simulation, recorder, reporter)? } else { None };
    let outdated = bookmark.map(|bookmark| recorder.restore(bookmark)).transpose()?;
    let is_resumed = outdated.is_some();
    simulation.ranks.on_root(|| {
        match outdated {
            Some(outdated) => rewind(simulation, recorder, reporter, outdated)?,
            None => clear(&recorder.folder, start, reporter)?,
        }
        let needed =
            [CHECKPOINTS, SNAPSHOTS].into_iter().take(1 + usize::from(simulation.case.output.snapshots));
        needed
            .map(|series| recorder.folder.join(series.folder))
            .try_for_each(|path| fs::create_dir_all(&path).map_err(|error| Error::cannot_write(&path, error)))
    })?;
    Ok(is_resumed)
}

/// Takes the folder back to the time of the checkpoint that was loaded, without the `outdated` files.
fn rewind(
    simulation: &Simulation,
    recorder: &mut Recorder,
    reporter: &Reporter,
    mut outdated: Vec<PathBuf>,
) -> Result<(), Error> {
    recorder.check_logs()?.iter().for_each(|warning| reporter.warn(warning));
    let results = &recorder.folder;
    let end = simulation.case.timing.end;
    let reached = last_output_time(results).unwrap_or(0.0).max(simulation.time());
    if reached > end {
        return Err(Error::Input(format!(
            "{}: the results are already at t = {}, past the end time of {}, and resuming would cut them",
            results.display(),
            format::time(reached),
            format::time(end),
        )));
    }

    if simulation.time() < end {
        // The end of an earlier part would pass for the end of this one.
        outdated.extend(folder::ENDINGS.iter().map(|name| results.join(name)).filter(|path| path.exists()));
    }
    folder::remove(outdated)
}

fn last_output_time(results: &Path) -> Option<f64> {
    fs::read_to_string(results.join(folder::HISTORY))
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
        || [folder::FINAL_TABLE, folder::LAST_GOOD].iter().any(|name| results.join(name).exists());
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

/// Loads the newest whole checkpoint, if there are any.
fn load_newest(
    simulation: &mut Simulation,
    recorder: &Recorder,
    reporter: &Reporter,
) -> Result<Option<Bookmark>, Error> {
    let mut files = checkpoint::list(&recorder.folder);
    // A rank that does not see the files must still fail in step with the others.
    let count = simulation.ranks.max_of(files.len() as f64) as usize;
    for older in (0..count).rev() {
        let path = files.pop().map(|file| file.1).unwrap_or_default();
        let name = path.display();
        match checkpoint::load(simulation, &recorder.identity, &path) {
            Ok(bookmark) => {
                reporter.say(&format!("resuming at t = {} from {name}", format::time(simulation.time())));
                return Ok(Some(bookmark));
            }
            Err(LoadError::Damaged(cause)) if older > 0 => {
                reporter
                    .warn(&format!("{name} is damaged: {cause}; falling back to the checkpoint before it"));
            }
            Err(LoadError::Damaged(cause)) => {
                return Err(Error::Input(format!("cannot resume: {name} is damaged: {cause}")));
            }
            Err(LoadError::Refused(cause)) => {
                return Err(Error::Input(format!("{name}: cannot resume: {cause}")));
            }
        }
    }
    Ok(None)
}

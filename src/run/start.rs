//! Decides where a run starts, without losing earlier results.

use std::fs;
use std::path::{Path, PathBuf};

use super::recorder::{Recorder, log_settings};
use super::reporter::Reporter;
use crate::dg::Origin;
use crate::error::Error;
use crate::format;
use crate::frame::Foil;
use crate::output::checkpoint::{self, Bookmark, Identity, Stored, step_settings};
use crate::output::folder::{self, CHECKPOINTS, SNAPSHOTS, Series};
use crate::physics::scaling::AcousticScaling;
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
    start: Start,
    recorder: &mut Recorder,
    reporter: &Reporter,
) -> Result<Option<Bookmark>, Error> {
    let ranks = simulation.ranks;
    let bookmark = if start == Start::Resume { load_newest(simulation, recorder, reporter)? } else { None };
    bookmark.iter().for_each(|bookmark| recorder.match_history(&simulation.frame(), bookmark));
    let results = &recorder.folder;
    ranks.on_root(|| {
        match &bookmark {
            Some(bookmark) => rewind(simulation, recorder, reporter, bookmark)?,
            None => clear(results, start, reporter)?,
        }
        let needed =
            [CHECKPOINTS, SNAPSHOTS].into_iter().take(1 + usize::from(simulation.case.output.snapshots));
        needed
            .map(|series| results.join(series.folder))
            .try_for_each(|path| fs::create_dir_all(&path).map_err(|error| Error::cannot_write(&path, error)))
    })?;
    Ok(bookmark)
}

/// Takes the folder back to the time of the checkpoint that was loaded.
fn rewind(
    simulation: &Simulation,
    recorder: &Recorder,
    reporter: &Reporter,
    bookmark: &Bookmark,
) -> Result<(), Error> {
    let results = &recorder.folder;
    recorder.logs.check(&bookmark.logs)?.iter().for_each(|warning| reporter.warn(warning));
    for (key, values) in log_settings(&simulation.case) {
        if bookmark.log_settings.get(&key).is_some_and(|earlier| *earlier != values) {
            let cause = "has changed, so its log would mix two meanings; restore it, or start anew with another --out";
            return Err(Error::Input(format!("{}: cannot resume: `{key}` {cause}", results.display())));
        }
    }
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
    let mut outdated = written_after(results, bookmark);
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
    let mut count = [files.len() as f64];
    simulation.ranks.max(&mut count);
    for older in (0..count[0] as usize).rev() {
        let path = files.pop().map(|file| file.1).unwrap_or_default();
        match load(simulation, &recorder.identity, &path) {
            Ok(bookmark) => {
                reporter.say(&format!(
                    "resuming at t = {} from {}",
                    format::time(simulation.time()),
                    path.display()
                ));
                return Ok(Some(bookmark));
            }
            Err(Error::Failed(damage)) if older == 0 => {
                return Err(Error::Input(format!("cannot resume: {damage}")));
            }
            Err(Error::Failed(damage)) => {
                reporter.warn(&format!("{damage}; falling back to the checkpoint before it"))
            }
            Err(refusal) => return Err(refusal),
        }
    }
    Ok(None)
}

fn load(simulation: &mut Simulation, identity: &Identity, path: &Path) -> Result<Bookmark, Error> {
    let stored = simulation.ranks.agree(Stored::open(path, &simulation.case, identity))?;
    let refuse = |cause| Error::Input(format!("{}: cannot resume: {cause}", path.display()));
    let stored_factor = stored.header.progress.slowing.scaling.factor;
    if ![AcousticScaling::Auto, AcousticScaling::Fixed(stored_factor)]
        .contains(&simulation.case.physics.acoustic_scaling)
    {
        let cause = format!(
            "its pressure is that of `acoustic-scaling: {stored_factor}`, and a sudden change would make sound; keep that, or use `auto`"
        );
        return Err(refuse(Error::Input(cause)));
    }
    simulation.restore_mesh(&stored.header.levels()).map_err(refuse)?;
    simulation.foil = Foil::restored(&simulation.case.mesh, &stored.header.foil());
    let Simulation { case, patch, stepper, ranks, initial_totals, .. } = simulation;
    let header = ranks.agree(stored.read_cells(case, |number, records| {
        if let Some(cell) = patch.partition.local(number) {
            stepper.operator.write_cell(cell, records);
        }
    }))?;
    stepper.operator.start(Origin::Operator, header.progress.slowing.scaling);
    stepper.progress = header.progress.own_part(*ranks);
    *initial_totals = header.initial_totals;
    let starts_scaling = case.physics.is_scaled() && stepper.progress.slowing.scaling.reference == 0.0;
    if starts_scaling || header.step_settings != step_settings(case) {
        stepper.measure_stable_step();
    }

    Ok(header.bookmark)
}

/// The snapshots and checkpoints that the resumed run will write again.
fn written_after(results: &Path, bookmark: &Bookmark) -> Vec<PathBuf> {
    let firsts = [(SNAPSHOTS, bookmark.output_times.len() as u64), (CHECKPOINTS, bookmark.number + 1)];
    let later = |(series, first): (Series, u64)| {
        series.files(results).into_iter().filter(move |file| file.0 >= first)
    };
    firsts.into_iter().flat_map(later).map(|file| file.1).collect()
}

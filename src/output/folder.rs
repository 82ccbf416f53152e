//! The folder of a run's results. Only files that a run writes are ever removed from it.

use std::fs::{self, File, TryLockError};
use std::path::{Path, PathBuf};

use super::files::PARTIAL;
use crate::error::Error;

pub(crate) const SNAPSHOTS: &str = "snapshots";
pub(crate) const CHECKPOINTS: &str = "checkpoints";
/// What a run writes when it ends.
pub(crate) const ENDINGS: [&str; 6] =
    ["summary.json", "final.csv", "final.svg", "probes.svg", "xt.svg", "last_good.csv"];
const LOGS: [&str; 5] = ["history.csv", "front.csv", "probes.csv", "xt.csv", "snapshots.pvd"];

/// Keeps other runs out of a folder for as long as it lives.
pub(crate) struct Lock {
    _file: File,
    /// Says so if the file system has no locks, as on some clusters.
    pub warning: Option<String>,
}

/// Creates the folder and locks it, which also shows early whether it can be written.
pub(crate) fn claim(folder: &Path) -> Result<Lock, Error> {
    let unusable = |error| Error::Input(format!("{}: cannot write results here: {error}", folder.display()));
    fs::create_dir_all(folder).map_err(unusable)?;
    let file = File::create(folder.join(".lock")).map_err(unusable)?;
    let name = folder.display();
    let warning = match file.try_lock() {
        Ok(()) => None,
        Err(TryLockError::Error(error)) => {
            Some(format!("{name}: cannot lock this folder, so nothing keeps a second run out of it: {error}"))
        }
        Err(TryLockError::WouldBlock) => {
            let remedy = "give each run its own --out, or start the ranks of one run with MPI";
            return Err(Error::Input(format!("{name}: another run is writing here; {remedy}")));
        }
    };
    Ok(Lock { _file: file, warning })
}

/// The files in `folder` that a run has named `prefix` and a number, with that number, in order.
pub(crate) fn numbered_files(folder: &Path, prefix: &str) -> Vec<(u64, PathBuf)> {
    let number = |path: &Path| {
        let (stem, kind) =
            path.file_name()?.to_str()?.trim_end_matches(PARTIAL).strip_prefix(prefix)?.split_once('.')?;
        let is_piece = |(_, rank): &(&str, &str)| kind == "vtu" && rank.parse::<u32>().is_ok();
        let number = stem.split_once('_').filter(is_piece).map_or(stem, |piece| piece.0).parse().ok();
        number.filter(|_| ["ckpt", "csv", "svg", "vtu", "pvtu"].contains(&kind))
    };
    let paths = fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
    let mut files: Vec<(u64, PathBuf)> = paths.filter_map(|path| Some((number(&path)?, path))).collect();
    files.sort();
    files
}

/// The files of an earlier run.
pub(crate) fn results(folder: &Path) -> Vec<PathBuf> {
    let named = ENDINGS
        .iter()
        .chain(&LOGS)
        .flat_map(|name| [folder.join(name), folder.join(format!("{name}{PARTIAL}"))]);
    let series = [(CHECKPOINTS, "checkpoint_"), (SNAPSHOTS, "snapshot_")];
    let numbered =
        series.into_iter().flat_map(|(within, prefix)| numbered_files(&folder.join(within), prefix));
    numbered.map(|file| file.1).chain(named.filter(|path| path.exists())).collect()
}

pub(crate) fn remove(paths: impl IntoIterator<Item = PathBuf>) -> Result<(), Error> {
    paths
        .into_iter()
        .try_for_each(|path| fs::remove_file(&path).map_err(|error| Error::cannot_write(&path, error)))
}

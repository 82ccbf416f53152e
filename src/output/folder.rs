//! The folder of a run's results. Only files that a run writes are ever removed from it.

use std::fs::{self, File, TryLockError};
use std::path::{Path, PathBuf};

use super::files::PARTIAL;
use crate::error::Error;

pub(crate) const SNAPSHOTS: &str = "snapshots";
pub(crate) const CHECKPOINTS: &str = "checkpoints";
const RESULTS: [&str; 11] = [
    "final.csv",
    "final.svg",
    "history.csv",
    "summary.json",
    "front.csv",
    "probes.csv",
    "probes.svg",
    "xt.csv",
    "xt.svg",
    "last_good.csv",
    "snapshots.pvd",
];

/// Keeps other runs out of a folder for as long as it lives.
pub(crate) struct Lock {
    _file: File,
}

/// Creates the folder and locks it, which also shows early whether it can be written.
pub(crate) fn claim(folder: &Path) -> Result<Lock, Error> {
    let unusable = |error| Error::Input(format!("{}: cannot write results here: {error}", folder.display()));
    fs::create_dir_all(folder).map_err(unusable)?;
    let file = File::create(folder.join(".lock")).map_err(unusable)?;
    match file.try_lock() {
        Err(TryLockError::WouldBlock) => {
            Err(Error::Input(format!("{}: another run is writing here", folder.display())))
        }
        // Some cluster file systems have no locks.
        Ok(()) | Err(TryLockError::Error(_)) => Ok(Lock { _file: file }),
    }
}

/// The files in `folder` whose names are `prefix` and then a number, with that number, in order.
pub(crate) fn numbered_files(folder: &Path, prefix: &str) -> Vec<(u64, PathBuf)> {
    let number = |path: &Path| {
        path.file_name()?.to_str()?.strip_prefix(prefix)?.split(['.', '_']).next()?.parse().ok()
    };
    let paths = fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
    let mut files: Vec<(u64, PathBuf)> = paths.filter_map(|path| Some((number(&path)?, path))).collect();
    files.sort();
    files
}

/// The files of an earlier run.
pub(crate) fn results(folder: &Path) -> Vec<PathBuf> {
    let named = RESULTS.iter().flat_map(|name| [folder.join(name), folder.join(format!("{name}{PARTIAL}"))]);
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

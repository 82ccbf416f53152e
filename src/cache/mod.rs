//! The binaries that `run` builds for mechanisms that are not compiled in, in the user's cache folder.
//!
//! Each version of the source and its features has a folder, in which each binary has one. A binary takes its name
//! only when it is whole, so one that exists is never stale or broken.

mod cargo;
mod project;

use std::fs::{self, File, TryLockError};
use std::path::{Path, PathBuf};
use std::{env, io};

use mech_codegen::Mechanism;

use crate::error::Error;
use crate::format::tell;
use crate::simd::InstructionSet;
use cargo::Cargo;

const BINARIES: &str = "binaries";
const ABOUT: &str = "about.txt";
const LOCK: &str = "lock";

/// A binary that a case needs.
pub(crate) struct Wanted<'a> {
    /// Messages call the mechanism by this name.
    pub name: &'a str,
    pub mechanism: &'a Mechanism,
    pub dimension: usize,
}

impl Wanted<'_> {
    fn key(&self) -> String {
        let set = format!("{:?}", InstructionSet::detect()).to_lowercase();
        format!("{:016x}-{}d-{set}", self.mechanism.fingerprint(), self.dimension)
    }
}

pub(crate) struct Cache {
    pub folder: PathBuf,
}

impl Cache {
    pub fn of_user() -> Result<Self, Error> {
        let named =
            |variable: &str| env::var_os(variable).map(PathBuf::from).filter(|path| path.is_absolute());
        let base = named("XDG_CACHE_HOME")
            .or_else(|| named("LOCALAPPDATA"))
            .or_else(|| Some(named("HOME")?.join(".cache")));
        let base = base.ok_or_else(|| {
            Error::Input("there is no cache folder; set XDG_CACHE_HOME to an absolute path".into())
        })?;
        Ok(Self { folder: base.join("ignidg") })
    }

    fn own_version(&self) -> PathBuf {
        self.folder.join(format!(
            "{}{}",
            env!("IGNIDG_SOURCE_HASH"),
            if cfg!(feature = "mpi") { "-mpi" } else { "" }
        ))
    }

    /// The path of the binary, which is built first if it is missing.
    pub fn binary(&self, wanted: &Wanted<'_>, shows_progress: bool) -> Result<PathBuf, Error> {
        let version = self.own_version();
        let home = version.join(BINARIES).join(wanted.key());
        let binary = home.join(format!("ignidg{}", env::consts::EXE_SUFFIX));
        if binary.is_file() {
            return Ok(binary);
        }
        let cargo = Cargo::find()?;
        let unwritable = |error: io::Error| {
            Error::Input(format!(
                "{}: cannot build in this cache: {error}; set XDG_CACHE_HOME to a folder that can be written",
                self.folder.display()
            ))
        };
        fs::create_dir_all(&home).map_err(unwritable)?;
        let _lock = wait_for_turn(&version).map_err(unwritable)?;
        if binary.is_file() {
            return Ok(binary);
        }
        let first = if version.join("target").exists() {
            ""
        } else {
            " The first build also compiles the libraries, which takes a few minutes."
        };
        tell(format!(
            "building the {}D solver for `{}`, once, in {}.{first}",
            wanted.dimension,
            wanted.name,
            self.folder.display()
        ));
        let project = project::write(&version, &home, wanted).map_err(unwritable)?;
        let built = cargo.build(&project, &version.join("target"), shows_progress)?;
        let about =
            format!("{}, {} species, {}D", wanted.name, wanted.mechanism.species().len(), wanted.dimension);
        fs::write(home.join(ABOUT), about).and_then(|()| install(&built, &binary)).map_err(unwritable)?;
        Ok(binary)
    }

    /// The folders of all versions. Nothing else in the cache is ours.
    fn versions(&self) -> Vec<PathBuf> {
        entries(&self.folder).into_iter().filter(|version| version.join(BINARIES).is_dir()).collect()
    }

    /// A line for each binary.
    pub fn listing(&self) -> Vec<String> {
        let line = |home: &Path| {
            let origin =
                if home.starts_with(self.own_version()) { "" } else { "; of another build of ignidg" };
            Some(format!(
                "{} ({}){origin}",
                fs::read_to_string(home.join(ABOUT)).ok()?,
                home.file_name()?.display()
            ))
        };
        self.versions()
            .iter()
            .flat_map(|version| entries(&version.join(BINARIES)))
            .filter_map(|home| line(&home))
            .collect()
    }

    pub fn clear(&self) -> Result<(), Error> {
        self.versions().iter().try_for_each(|version| {
            wait_for_turn(version)
                .and_then(|_lock| fs::remove_dir_all(version))
                .map_err(|error| Error::cannot_write(version, error))
        })
    }
}

fn entries(folder: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<PathBuf> =
        fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path()).collect();
    paths.sort();
    paths
}

/// Where the file system has no locks, two builds only repeat each other's work.
fn wait_for_turn(version: &Path) -> io::Result<File> {
    let lock = File::create(version.join(LOCK))?;
    if let Err(TryLockError::WouldBlock) = lock.try_lock() {
        tell("waiting for another run's build");
        lock.lock()?;
    }
    Ok(lock)
}

/// A name beside `path` that no other process uses, on any machine.
fn private_name(path: &Path) -> PathBuf {
    let random = std::hash::BuildHasher::hash_one(&std::hash::RandomState::new(), std::process::id());
    path.with_extension(format!("{random:x}.partial"))
}

fn install(built: &Path, binary: &Path) -> io::Result<()> {
    let partial = private_name(binary);
    fs::copy(built, &partial)?;
    File::options().write(true).open(&partial)?.sync_all()?;
    fs::rename(partial, binary)
}

//! What all readers share: the limits, the files that were opened, and the warnings.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use ignidg_input::{Place, Result, TextFile};

use crate::model::Mechanism;

pub(super) const MAX_SPECIES: usize = 2000;
pub(super) const MAX_REACTIONS: usize = 20_000;
const MAX_FILES: usize = 32;
const MAX_WARNINGS: usize = 12;

/// Mechanisms known by name, each with its Cantera YAML text.
pub type Bundled<'a> = &'a [(&'a str, &'a str)];

/// A mechanism with what was found while reading it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Loaded {
    /// The validated model.
    pub mechanism: Mechanism,
    /// Oddities that did not stop the reading, each with its file and line.
    pub warnings: Vec<String>,
    /// Every file that was read, imports included.
    pub files: Vec<PathBuf>,
}

/// What the reading of one mechanism collects.
pub(crate) struct Session<'a> {
    pub bundled: Bundled<'a>,
    warnings: Vec<String>,
    files: Vec<PathBuf>,
}

impl<'a> Session<'a> {
    pub fn new(bundled: Bundled<'a>) -> Self {
        Self { bundled, warnings: Vec::new(), files: Vec::new() }
    }

    pub fn read(&mut self, path: &Path) -> Result<Arc<TextFile>> {
        let file = TextFile::read(path)?;
        self.files.push(path.to_owned());
        if self.files.len() > MAX_FILES {
            return Err(file.place(0).error(format!("a mechanism may span at most {MAX_FILES} files")));
        }
        Ok(file)
    }

    /// Finds a file that is named at `place`: beside that file, in the working folder, or in `CANTERA_DATA`.
    pub(super) fn find_import(name: &str, place: &Place) -> Option<PathBuf> {
        let beside = Path::new(&place.file.name).parent().map(Path::to_owned);
        let data = std::env::var_os("CANTERA_DATA").unwrap_or_default();
        let folders = beside.into_iter().chain([PathBuf::new()]).chain(std::env::split_paths(&data));
        folders.map(|folder| folder.join(name)).find(|path| path.is_file())
    }

    pub(super) fn warn(&mut self, place: &Place, cause: impl std::fmt::Display) {
        match self.warnings.len() {
            MAX_WARNINGS => self.warnings.push(place.warning("further warnings are not shown")),
            count if count < MAX_WARNINGS => self.warnings.push(place.warning(cause)),
            _ => {}
        }
    }

    pub fn finish(self, mechanism: Mechanism) -> Loaded {
        Loaded { mechanism, warnings: self.warnings, files: self.files }
    }
}

/// Refuses the item at `place` if it takes the count past the limit.
pub(super) fn check_limit(count: usize, limit: usize, what: &str, place: &Place) -> Result<()> {
    if count > limit { Err(place.error(format!("more than the limit of {limit} {what}"))) } else { Ok(()) }
}

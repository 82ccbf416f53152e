//! What all readers share: the limits, the files that were opened, and the warnings.

use std::collections::HashSet;
use std::panic::Location;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use ignidg_input::{Node, Place, Result, TextFile, parse_first_yaml};

use super::amendments::Amendments;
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
#[derive(Default)]
pub(crate) struct Session<'a> {
    pub bundled: Bundled<'a>,
    pub amendments: Amendments,
    /// Where the user is, which for a build script is not where the process is.
    pub working_folder: PathBuf,
    /// Whether an import was sought there, so that another working folder might give another mechanism.
    pub used_working_folder: bool,
    warnings: Vec<String>,
    /// The calls of `warn` that have been heard, each of which stands for a kind of warning.
    warned: HashSet<&'static Location<'static>>,
    files: Vec<PathBuf>,
}

impl<'a> Session<'a> {
    pub fn new(bundled: Bundled<'a>) -> Self {
        Self { bundled, ..Self::default() }
    }

    pub fn read(&mut self, path: &Path) -> Result<Arc<TextFile>> {
        let file = TextFile::read(path)?;
        self.files.push(path.to_owned());
        if self.files.len() > MAX_FILES {
            return Err(file.place(0).error(format!("a mechanism may span at most {MAX_FILES} files")));
        }
        Ok(file)
    }

    /// As in Cantera, a file's first document is all that counts.
    pub fn parse_yaml(&mut self, file: &Arc<TextFile>) -> Result<Node> {
        let (root, rest) = parse_first_yaml(file)?;
        if let Some(rest) = rest {
            self.warn(&rest, "only the first YAML document is read, so everything from here on is ignored");
        }
        Ok(root)
    }

    /// Finds a file that is named at `place`: beside that file, in the working folder, or in `CANTERA_DATA`.
    pub(super) fn find_import(&mut self, name: &str, place: &Place) -> Option<PathBuf> {
        let beside = Path::new(&place.file.name).with_file_name(name);
        if beside.is_file() {
            return Some(beside);
        }
        self.used_working_folder = true;
        let data = std::env::var_os("CANTERA_DATA").unwrap_or_default();
        let folders = std::iter::once(PathBuf::new()).chain(std::env::split_paths(&data));
        folders.map(|folder| self.working_folder.join(folder).join(name)).find(|path| path.is_file())
    }

    /// Past the limit, only the first warning of each kind is kept.
    #[track_caller]
    pub(super) fn warn(&mut self, place: &Place, cause: impl std::fmt::Display) {
        const ELIDED: &str = "further warnings of the same kinds are not shown";
        let is_new_kind = self.warned.insert(Location::caller());
        if is_new_kind || self.warnings.len() < MAX_WARNINGS {
            self.warnings.push(place.warning(cause));
        } else if !self.warnings.iter().any(|warning| warning.ends_with(ELIDED)) {
            self.warnings.push(place.warning(ELIDED));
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

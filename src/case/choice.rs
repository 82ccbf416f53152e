//! Finds the mechanism that a user names, and its generated code.

use std::env;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use ignidg_input::Result;
use mech_codegen::{Mechanism, Source};

use crate::bundled::MECHANISMS;
use crate::compiled::Compiled;
use crate::error::Error;
use crate::kinetics::Kinetics;

#[derive(Clone, Debug)]
pub(crate) struct Choice {
    pub source: Source,
    pub mechanism: Arc<Mechanism>,
    pub warnings: Vec<String>,
    compiled: Option<Compiled>,
    /// Whether the binary has other content under this name, which cargo may take for up to date.
    is_outdated: bool,
    /// Whether an import came from the working folder or `CANTERA_DATA`.
    imports_from_afar: bool,
}

impl Choice {
    /// A name that is neither bundled nor a file may be that of a compiled mechanism.
    pub fn load(source: Source, folder: &Path, list: &[Compiled]) -> Result<Self> {
        let name = source.to_string();
        let located = source.clone().relative_to(folder, MECHANISMS);
        let by_name = list.iter().find(|compiled| compiled.name().eq_ignore_ascii_case(&name));
        if let Some(&compiled) = by_name.filter(|_| !is_bundled(&name) && !located.file.is_file()) {
            let mechanism = Arc::new(compiled.mechanism());
            return Ok(Self {
                source,
                mechanism,
                warnings: Vec::new(),
                compiled: Some(compiled),
                is_outdated: false,
                imports_from_afar: false,
            });
        }
        let loaded = located.load(MECHANISMS)?;
        let compiled = Compiled::find(list, &loaded.mechanism).copied();
        let is_namesake = |compiled: &Compiled| compiled.name() == located.name();
        let is_from_afar = |file: &PathBuf| {
            let is_named =
                [&located.thermo, &located.transport].into_iter().flatten().any(|path| path == file);
            !is_named && file.parent() != located.file.parent()
        };
        Ok(Self {
            is_outdated: compiled.is_none() && list.iter().any(is_namesake),
            imports_from_afar: loaded.files.iter().any(is_from_afar),
            source: located,
            mechanism: Arc::new(loaded.mechanism),
            warnings: loaded.warnings,
            compiled,
        })
    }

    /// The generated kernels, or the command that builds them.
    pub fn compiled(&self) -> std::result::Result<Compiled, Error> {
        self.compiled.ok_or_else(|| self.lacking("no generated code for the content of"))
    }

    /// The generated kernels if there are any, and else the generic evaluator.
    pub fn kinetics(&self) -> Kinetics {
        self.compiled
            .map_or_else(|| Kinetics::generic((*self.mechanism).clone()), |compiled| compiled.kinetics())
    }

    pub fn lacking(&self, what: &str) -> Error {
        Error::Input(format!(
            "this binary has {what} `{}`. Build one in ignidg's source folder with\n\n    {} cargo build --release\n\nor set the same for `cargo install`.",
            self.source,
            self.build_variables().join(" ")
        ))
    }

    /// The shell's assignments with which a build in any folder reads what was read here.
    fn build_variables(&self) -> Vec<String> {
        let mut variables = Vec::new();
        if self.imports_from_afar {
            variables.extend(import_folders().map(|folders| assignment("CANTERA_DATA", &folders)));
        }
        if self.is_outdated {
            variables.push(format!("IGNIDG_FINGERPRINT={:016x}", self.mechanism.fingerprint()));
        }
        let mut source = self.source.clone();
        if !is_bundled(&source.file.to_string_lossy()) {
            source.file = absolute(&source.file);
        }
        source.thermo = source.thermo.as_deref().map(absolute);
        source.transport = source.transport.as_deref().map(absolute);
        variables.push(assignment("IGNIDG_MECHANISMS", &source.to_string()));
        variables
    }
}

fn is_bundled(name: &str) -> bool {
    MECHANISMS.iter().any(|bundled| bundled.0.eq_ignore_ascii_case(name))
}

/// A link to a file stays a link, because imports are sought beside it.
fn absolute(file: &Path) -> PathBuf {
    let folder = Path::new(".").join(file).parent().and_then(|folder| folder.canonicalize().ok());
    match (folder, file.file_name()) {
        (Some(folder), Some(name)) if file.is_file() => folder.join(name),
        _ => file.to_owned(),
    }
}

/// The working folder and those of `CANTERA_DATA`, as a list of absolute paths.
fn import_folders() -> Option<String> {
    let here = env::current_dir().ok()?;
    let mut folders = vec![here.clone()];
    if let Some(data) = env::var_os("CANTERA_DATA") {
        folders.extend(env::split_paths(&data).map(|folder| here.join(folder)));
    }
    env::join_paths(folders).ok()?.into_string().ok()
}

fn assignment(name: &str, value: &str) -> String {
    let is_plain = value.chars().all(|c| c.is_ascii_alphanumeric() || "/._-#=:".contains(c));
    if is_plain { format!("{name}={value}") } else { format!("{name}='{}'", value.replace('\'', r"'\''")) }
}

//! The entry point for build scripts.

use std::collections::BTreeSet;
use std::env;
use std::path::{Path, PathBuf};

use ignidg_input::{InputError, Result, TextFile};
use quote::{format_ident, quote};

use super::printer::index;
use super::{format_file, generate};
use crate::read::{Bundled, Loaded, Session};
use crate::source::Source;

/// Generates the kernels of some mechanisms from a `build.rs`.
///
/// It writes `mechanisms.rs` into `OUT_DIR`. Including that file defines `COMPILED`, a slice of
/// `ignidg::Compiled`.
///
/// ```no_run
/// mech_codegen::Builder::new().mechanisms(["mechanisms/mine.yaml"]).build();
/// ```
#[derive(Clone, Debug, Default)]
pub struct Builder {
    mechanisms: Vec<String>,
    variable: Option<String>,
    library: Option<PathBuf>,
    kernels_only: bool,
}

impl Builder {
    /// A builder with no mechanisms.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds mechanisms in the syntax of [`Source::parse`], with paths relative to the package.
    pub fn mechanisms<S: Into<String>>(mut self, mechanisms: impl IntoIterator<Item = S>) -> Self {
        self.mechanisms.extend(mechanisms.into_iter().map(Into::into));
        self
    }

    /// Lets an environment variable replace the mechanisms with a comma-separated list of its own.
    /// Its paths, and their imports, start from the folder that cargo was called in.
    pub fn overridden_by(mut self, variable: &str) -> Self {
        self.variable = Some(variable.to_owned());
        self
    }

    /// Makes each `NAME.yaml` in `folder` known by its name.
    pub fn library(mut self, folder: impl Into<PathBuf>) -> Self {
        self.library = Some(folder.into());
        self
    }

    /// Leaves out the flow solver, which takes most of the build time. Properties still work.
    pub fn kernels_only(mut self, kernels_only: bool) -> Self {
        self.kernels_only = kernels_only;
        self
    }

    /// Generates the code and tells cargo what to watch. On bad input it fails the build with the error.
    pub fn build(self) {
        if let Err(error) = self.try_build() {
            error.to_string().lines().for_each(|line| println!("cargo::error={line}"));
        }
    }

    fn try_build(&self) -> Result<()> {
        let out = PathBuf::from(
            env::var_os("OUT_DIR")
                .ok_or_else(|| InputError::new("OUT_DIR", "not set; call this from build.rs"))?,
        );
        let library = self.read_library()?;
        let bundled: Vec<(&str, &str)> =
            library.iter().map(|(name, text)| (name.as_str(), text.as_str())).collect();
        let mut modules = Vec::new();
        let mut entries = Vec::new();
        let mut fingerprints = Vec::new();
        let selection = self.selection(&bundled);
        for source in &selection.sources {
            let loaded = load(source, &selection.working_folder, &bundled)?;
            if fingerprints.contains(&loaded.mechanism.fingerprint()) {
                continue;
            }
            fingerprints.push(loaded.mechanism.fingerprint());
            let module = format_ident!("mechanism_{}", modules.len());
            let file = format!("/{module}.rs");
            write(&out.join(&file[1..]), &generate(&source.name(), &loaded.mechanism)?)?;
            modules.push(quote! {
                #[allow(unused, clippy::all)]
                mod #module { include!(concat!(env!("OUT_DIR"), #file)); }
            });
            let count = index(loaded.mechanism.species().len());
            let constructor = if self.kernels_only { quote!(kernels_only) } else { quote!(with_solver) };
            entries.push(quote!(::ignidg::Compiled::#constructor::<#module::Generated, #count>()));
        }
        let registry = quote! {
            #(#modules)*
            /// The mechanisms that were compiled in.
            pub static COMPILED: &[::ignidg::Compiled] = &[#(#entries),*];
        };
        write(&out.join("mechanisms.rs"), &format_file(registry))
    }

    fn selection(&self, bundled: Bundled<'_>) -> Selection {
        watch_variable("CANTERA_DATA");
        let chosen = self.variable.as_ref().and_then(|variable| {
            watch_variable(variable);
            env::var(variable).ok().filter(|list| !list.trim().is_empty())
        });
        let Some(list) = chosen else {
            let sources = self.mechanisms.iter().map(|text| Source::parse(text)).collect();
            return Selection { sources, working_folder: PathBuf::new() };
        };
        // Cargo runs build scripts in the package, which under `cargo install` is not where the user is.
        let working_folder = env::var_os("PWD").map(PathBuf::from).unwrap_or_default();
        let locate = |source: &Source| {
            let from_user = source.clone().relative_to(&working_folder, bundled);
            if from_user.file.exists() || !source.file.exists() { from_user } else { source.clone() }
        };
        let listed = split_list(&list, |source| paths(&locate(source)).all(|path| path.is_file()));
        if listed.iter().any(|source| source.clone().relative_to(&working_folder, bundled) != *source) {
            watch_variable("PWD");
        }
        Selection { sources: listed.iter().map(locate).collect(), working_folder }
    }

    fn read_library(&self) -> Result<Vec<(String, String)>> {
        let Some(folder) = &self.library else { return Ok(Vec::new()) };
        watch(folder);
        let entries = std::fs::read_dir(folder).map_err(|error| InputError::new(folder.display(), error))?;
        let paths = entries
            .flatten()
            .map(|entry| entry.path())
            .filter(|path| path.extension().is_some_and(|e| e == "yaml"));
        let read = |path: PathBuf| {
            Ok((
                path.file_stem().unwrap_or_default().to_string_lossy().into_owned(),
                TextFile::read(&path)?.text.clone(),
            ))
        };
        paths.map(read).collect()
    }
}

struct Selection {
    sources: Vec<Source>,
    /// Where imports are sought. If empty, that is the package.
    working_folder: PathBuf,
}

fn paths(source: &Source) -> impl Iterator<Item = &PathBuf> {
    std::iter::once(&source.file).chain(&source.thermo).chain(&source.transport)
}

/// Splits at each comma that is not within the path of a file that exists.
fn split_list(list: &str, exists: impl Fn(&Source) -> bool) -> Vec<Source> {
    let commas = |source: &Source| {
        paths(source).map(|path| path.to_string_lossy().matches(',').count()).sum::<usize>()
    };
    let pieces: Vec<&str> = list.split(',').collect();
    let mut rest = &pieces[..];
    let mut sources = Vec::new();
    while !rest.is_empty() {
        let joined = |count: usize| Source::parse(&rest[..count].join(","));
        let is_one_source = |&count: &usize| {
            let source = joined(count);
            commas(&source) == count - 1 && exists(&source)
        };
        let count = (2..=rest.len()).rev().find(is_one_source).unwrap_or(1);
        sources.extend(Some(joined(count)).filter(|source| *source != Source::default()));
        rest = &rest[count..];
    }
    sources
}

/// Loads a mechanism, and tells cargo what it depends on and what is odd about it.
fn load(source: &Source, working_folder: &Path, bundled: Bundled<'_>) -> Result<Loaded> {
    let mut session = Session::new(bundled);
    session.working_folder = working_folder.to_owned();
    let mechanism = source.read(&mut session)?;
    if session.used_working_folder && working_folder != Path::new("") {
        watch_variable("PWD");
    }
    let loaded = session.finish(mechanism);
    loaded.files.iter().for_each(|file| watch(file));
    own_folders(&loaded.files).into_iter().for_each(watch);
    for warning in &loaded.warnings {
        println!("cargo::warning={}", warning.replace('\n', " "));
    }
    Ok(loaded)
}

/// Cargo sees only newer time stamps, and a file that is moved into place keeps its own but renews its
/// folder's. Cargo also scans all that a folder holds, so only one with nothing but `files` can be watched.
fn own_folders(files: &[PathBuf]) -> BTreeSet<&Path> {
    let is_own = |folder: &&Path| {
        folder.read_dir().is_ok_and(|entries| entries.flatten().all(|entry| files.contains(&entry.path())))
    };
    files.iter().filter_map(|file| file.parent()).filter(is_own).collect()
}

fn watch_variable(name: &str) {
    println!("cargo::rerun-if-env-changed={name}");
}

fn watch(path: &Path) {
    println!("cargo::rerun-if-changed={}", path.display());
}

fn write(path: &Path, text: &str) -> Result<()> {
    std::fs::write(path, text)
        .map_err(|error| InputError::new(path.display(), format!("cannot write: {error}")))
}

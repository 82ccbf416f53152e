//! Where a mechanism comes from, and in which format.

use std::fmt;
use std::path::{Path, PathBuf};

use ignidg_input::{InputError, Node, Result, TextFile, suggestion, write_yaml};

use crate::model::Mechanism;
use crate::read::{self, Bundled, Loaded, Session};

/// The files of one mechanism.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Source {
    /// A Cantera YAML, CTML or CHEMKIN file, or a bundled name.
    pub file: PathBuf,
    /// The phase to take; by default the first.
    pub phase: Option<String>,
    /// CHEMKIN thermodynamic data.
    pub thermo: Option<PathBuf>,
    /// CHEMKIN transport data.
    pub transport: Option<PathBuf>,
}

impl Source {
    /// Parses `FILE[#PHASE][#thermo=FILE][#transport=FILE]`. A `#` in a folder's name is part of the path.
    pub fn parse(text: &str) -> Self {
        let mut parts: Vec<String> = Vec::new();
        for part in text.trim().split('#') {
            let is_option = part.starts_with("thermo=") || part.starts_with("transport=");
            match parts.last_mut() {
                Some(path) if !is_option && part.contains(['/', '\\']) => *path = format!("{path}#{part}"),
                _ => parts.push(part.to_owned()),
            }
        }
        let mut source = Self { file: parts.remove(0).into(), ..Self::default() };
        for part in parts {
            match part.split_once('=') {
                Some(("thermo", path)) => source.thermo = Some(path.into()),
                Some(("transport", path)) => source.transport = Some(path.into()),
                _ => source.phase = Some(part),
            }
        }
        source
    }

    /// Takes relative paths from `folder`. A bundled name stays as it is.
    pub fn relative_to(mut self, folder: &Path, bundled: Bundled<'_>) -> Self {
        if self.bundled_text(bundled).is_none() {
            self.file = folder.join(&self.file);
        }
        self.thermo = self.thermo.map(|path| folder.join(path));
        self.transport = self.transport.map(|path| folder.join(path));
        self
    }

    /// The file's name without its extension, and the phase if one is chosen.
    pub fn name(&self) -> String {
        let stem = self.file.file_stem().unwrap_or_default().to_string_lossy();
        self.phase.as_ref().map_or_else(|| stem.to_string(), |phase| format!("{stem}#{phase}"))
    }

    /// Reads and validates the mechanism.
    pub fn load(&self, bundled: Bundled<'_>) -> Result<Loaded> {
        let mut session = Session::new(bundled);
        let mechanism = self.read(&mut session)?;
        Ok(session.finish(mechanism))
    }

    pub(crate) fn read(&self, session: &mut Session<'_>) -> Result<Mechanism> {
        let document = self.document(session)?;
        read::validate(&document, self.phase.as_deref(), session)
    }

    /// Validates the mechanism as [`Source::load`] does, and also gives it as Cantera YAML.
    pub fn convert(&self, bundled: Bundled<'_>) -> Result<(String, Loaded)> {
        let mut session = Session::new(bundled);
        let document = self.document(&mut session)?;
        let mechanism = read::validate(&document, self.phase.as_deref(), &mut session)?;
        Ok((write_yaml(&session.amendments.apply(&document)), session.finish(mechanism)))
    }

    fn bundled_text<'a>(&self, bundled: Bundled<'a>) -> Option<&'a str> {
        let name = self.file.to_str()?;
        bundled.iter().find(|entry| entry.0.eq_ignore_ascii_case(name)).map(|entry| entry.1)
    }

    /// The mechanism as the tree of a Cantera YAML file, whatever its format.
    fn document(&self, session: &mut Session<'_>) -> Result<Node> {
        let file = match self.bundled_text(session.bundled) {
            Some(text) => TextFile::new(self.file.display().to_string(), text),
            None if !self.file.exists() => {
                let hint = suggestion(&self.name(), session.bundled.iter().map(|entry| entry.0));
                let hint = if self.file.extension().is_none() { hint.as_str() } else { "" };
                return Err(InputError::new(
                    self.file.display(),
                    format!("no such file or bundled mechanism{hint}"),
                ));
            }
            None => session.read(&self.file)?,
        };
        let extension = self.file.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        let is_xml = extension == "xml" || file.text.trim_start().starts_with('<');
        let is_yaml = matches!(&*extension, "yaml" | "yml")
            || file.text.lines().any(|line| line.starts_with("phases:"));
        if extension == "cti" {
            Err(file
                .place(0)
                .error("CTI files are Python programs; convert this one with Cantera's `cti2yaml`"))
        } else if !is_xml && !is_yaml {
            read::chemkin::document(&file, self.thermo.as_deref(), self.transport.as_deref(), session)
        } else if self.thermo.is_some() || self.transport.is_some() {
            Err(file.place(0).error("separate thermo and transport files go with CHEMKIN mechanisms only"))
        } else if is_xml {
            read::ctml::document(&file, self.phase.as_deref(), session)
        } else {
            session.parse_yaml(&file)
        }
    }
}

/// The text that [`Source::parse`] reads.
impl fmt::Display for Source {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}", self.file.display())?;
        self.phase.iter().try_for_each(|phase| write!(out, "#{phase}"))?;
        self.thermo.iter().try_for_each(|path| write!(out, "#thermo={}", path.display()))?;
        self.transport.iter().try_for_each(|path| write!(out, "#transport={}", path.display()))
    }
}

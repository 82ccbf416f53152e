//! Finds the mechanism that a user names, and its generated code.

use std::sync::Arc;

use ignidg_input::Result;
use mech_codegen::{Mechanism, Source};

use crate::bundled::MECHANISMS;
use crate::compiled::Compiled;
use crate::error::Error;

#[derive(Clone, Debug)]
pub(crate) struct Choice {
    pub source: Source,
    pub mechanism: Arc<Mechanism>,
    pub warnings: Vec<String>,
    compiled: Option<Compiled>,
}

impl Choice {
    /// A name that is neither bundled nor a file may be that of a compiled mechanism.
    pub fn load(source: Source, folder: &std::path::Path, list: &[Compiled]) -> Result<Self> {
        let name = source.to_string();
        let located = source.clone().relative_to(folder, MECHANISMS);
        let is_bundled = MECHANISMS.iter().any(|bundled| bundled.0.eq_ignore_ascii_case(&name));
        let by_name = list.iter().find(|compiled| compiled.name().eq_ignore_ascii_case(&name));
        if let Some(&compiled) = by_name.filter(|_| !is_bundled && !located.file.is_file()) {
            let mechanism = Arc::new(compiled.mechanism());
            return Ok(Self { source, mechanism, warnings: Vec::new(), compiled: Some(compiled) });
        }
        let loaded = located.load(MECHANISMS)?;
        let compiled = Compiled::find(list, &loaded.mechanism).copied();
        Ok(Self {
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

    pub fn lacking(&self, what: &str) -> Error {
        let mut source = self.source.clone();
        for path in
            [Some(&mut source.file), source.thermo.as_mut(), source.transport.as_mut()].into_iter().flatten()
        {
            *path = path.canonicalize().ok().filter(|path| path.is_file()).unwrap_or_else(|| path.clone());
        }
        let list = source.to_string();
        let is_plain = list.chars().all(|c| c.is_ascii_alphanumeric() || "/._-#=".contains(c));
        let list = if is_plain { list } else { format!("'{}'", list.replace('\'', r"'\''")) };
        Error::Input(format!(
            "this binary has {what} `{}`. Build one in ignidg's source folder with\n\n    IGNIDG_MECHANISMS={list} cargo build --release\n\nor set the same variable for `cargo install`.",
            self.source
        ))
    }
}

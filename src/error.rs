use std::fmt::Display;
use std::path::Path;

use ignidg_input::InputError;

/// Why a command or a simulation stopped. Each message is complete, with its file, line or place.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The input is at fault.
    #[error("{0}")]
    Input(String),
    /// The run failed: it turned unphysical, or a result could not be written.
    #[error("{0}")]
    Failed(String),
    /// A signal stopped the run.
    #[error("{0}")]
    Interrupted(String),
}

impl Error {
    /// The exit code of the `ignidg` command: 2 for bad input, else 1.
    pub fn exit_code(&self) -> u8 {
        if matches!(self, Self::Input(_)) { 2 } else { 1 }
    }

    pub(crate) fn cannot_write(path: &Path, cause: impl Display) -> Self {
        Self::Failed(format!("{}: cannot write: {cause}", path.display()))
    }

    pub(crate) fn to_bytes(&self) -> Vec<u8> {
        let kind = if matches!(self, Self::Interrupted(_)) { 0 } else { self.exit_code() };
        [&[kind], self.to_string().as_bytes()].concat()
    }

    pub(crate) fn from_bytes(bytes: &[u8]) -> Self {
        let message = String::from_utf8_lossy(bytes.get(1..).unwrap_or_default()).into_owned();
        match bytes.first() {
            Some(0) => Self::Interrupted(message),
            Some(2) => Self::Input(message),
            _ => Self::Failed(message),
        }
    }
}

impl From<InputError> for Error {
    fn from(error: InputError) -> Self {
        Self::Input(error.to_string())
    }
}

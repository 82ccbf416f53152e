use std::fmt;
use std::sync::Arc;

use crate::error::{InputError, MESSAGE_CHARS, printable};
use crate::text::TextFile;

/// A line of a file, counted from 1. Line 0 stands for the whole file.
#[derive(Clone, Debug)]
pub struct Place {
    pub file: Arc<TextFile>,
    pub line: usize,
}

impl TextFile {
    pub fn place(self: &Arc<Self>, line: usize) -> Place {
        Place { file: self.clone(), line }
    }
}

impl Place {
    pub fn error(&self, cause: impl fmt::Display) -> InputError {
        let error = InputError::new(&self.file.name, cause);
        match self.line {
            0 => error,
            line => error.on_line(line).quoting(self.file.text.lines().nth(line - 1).unwrap_or_default()),
        }
    }

    pub fn warning(&self, cause: impl fmt::Display) -> String {
        format!("{self}: {}", printable(&cause.to_string(), MESSAGE_CHARS))
    }
}

impl fmt::Display for Place {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.line {
            0 => write!(out, "{}", self.file.name),
            line => write!(out, "{}:{line}", self.file.name),
        }
    }
}

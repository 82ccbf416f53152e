use std::fmt;
use std::sync::Arc;

use super::TextFile;

/// The result of reading a user's input.
pub type Result<T> = std::result::Result<T, InputError>;

const EXCERPT_CHARS: usize = 160;
const MESSAGE_CHARS: usize = 2000;

/// A fault in a user's input. It prints as `file:line: cause`, with the line quoted below.
#[derive(Clone, PartialEq, Eq)]
pub struct InputError(Box<Details>);

#[derive(Clone, PartialEq, Eq)]
struct Details {
    file: String,
    line: Option<usize>,
    cause: String,
    excerpt: Option<String>,
}

impl InputError {
    /// A fault in `file` as a whole.
    pub fn new(file: impl fmt::Display, cause: impl fmt::Display) -> Self {
        let cause = printable(&cause.to_string(), MESSAGE_CHARS);
        Self(Box::new(Details { file: file.to_string(), line: None, cause, excerpt: None }))
    }

    /// Places the fault on a line, counted from 1.
    pub fn on_line(mut self, line: usize) -> Self {
        self.0.line = Some(line);
        self
    }

    /// The line of the fault, counted from 1, if it has one.
    pub fn line(&self) -> Option<usize> {
        self.0.line
    }

    /// What is wrong, without the place.
    pub fn cause(&self) -> &str {
        &self.0.cause
    }
}

/// Shortens users' text and keeps its control characters away from the terminal.
fn printable(text: &str, limit: usize) -> String {
    let visible = |c: char| if c.is_control() && c != '\n' { ' ' } else { c };
    let mut shown: String = text.chars().take(limit).map(visible).collect();
    if text.chars().nth(limit).is_some() {
        shown.push_str("...");
    }
    shown
}

impl fmt::Display for InputError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Details { file, line, cause, excerpt } = &*self.0;
        match line {
            Some(line) => write!(out, "{file}:{line}: {cause}")?,
            None => write!(out, "{file}: {cause}")?,
        }
        match (line, excerpt) {
            (Some(line), Some(excerpt)) => write!(out, "\n  {line} | {excerpt}"),
            _ => Ok(()),
        }
    }
}

// `main() -> Result` and `unwrap` print with Debug; users should get the readable form there too.
impl fmt::Debug for InputError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}

impl std::error::Error for InputError {}

/// A line of a file, counted from 1. Line 0 stands for the whole file.
#[derive(Clone, Debug)]
pub struct Place {
    pub file: Arc<TextFile>,
    pub line: usize,
}

impl Place {
    pub fn error(&self, cause: impl fmt::Display) -> InputError {
        let mut error = InputError::new(&self.file.name, cause);
        if self.line > 0 {
            let text = self.file.text.lines().nth(self.line - 1).map(str::trim_end);
            error.0.excerpt = text.filter(|text| !text.is_empty()).map(|text| printable(text, EXCERPT_CHARS));
            error.0.line = Some(self.line);
        }
        error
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

/// The end of a message about an unknown `name`: "; did you mean `nearest`?".
pub fn suggestion<'a>(name: &str, valid: impl IntoIterator<Item = &'a str>) -> String {
    let folded = |text: &str| text.chars().take(64).collect::<String>().to_lowercase();
    let name = folded(name);
    let likeness = |candidate: &str| {
        let candidate = folded(candidate);
        strsim::normalized_damerau_levenshtein(&name, &candidate) + strsim::jaro_winkler(&name, &candidate)
    };
    let scored = valid.into_iter().map(|candidate| (likeness(candidate), candidate));
    match scored.reduce(|best, next| if next.0 > best.0 { next } else { best }) {
        Some((_, nearest)) => format!("; did you mean `{nearest}`?"),
        None => String::new(),
    }
}

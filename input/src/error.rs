use std::fmt;

/// The result of reading a user's input.
pub type Result<T> = std::result::Result<T, InputError>;

const EXCERPT_CHARS: usize = 160;
pub(crate) const MESSAGE_CHARS: usize = 2000;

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

    /// Shows the text of that line below the message.
    pub(crate) fn quoting(mut self, text: &str) -> Self {
        let text = text.trim_end();
        self.0.excerpt = (!text.is_empty()).then(|| printable(text, EXCERPT_CHARS));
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
pub(crate) fn printable(text: &str, limit: usize) -> String {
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

//! Text files, the places within them, and the numbers that they hold.

use std::fmt;
use std::io::Read;
use std::path::Path;
use std::sync::Arc;

use crate::error::{InputError, MESSAGE_CHARS, Result, printable};

/// Limit on a mechanism or case file. The largest published mechanisms take about 10 MiB.
const MAX_TEXT_BYTES: u64 = 32 << 20;

/// A decoded text file with `\n` line ends.
pub struct TextFile {
    pub name: String,
    pub text: String,
}

impl TextFile {
    pub fn new(name: impl Into<String>, text: &str) -> Arc<Self> {
        let text = text.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}').replace("\r\n", "\n");
        let text = text.replace('\r', "\n").replace(['\u{a0}', '\u{202f}', '\u{c}'], " ");
        Arc::new(Self { name: name.into(), text })
    }

    pub fn read(path: &Path) -> Result<Arc<Self>> {
        Self::decode(&path.display().to_string(), &read_limited(path, MAX_TEXT_BYTES)?)
    }

    /// Decodes UTF-8 or UTF-16, with or without a byte-order mark. Other bytes are read as Latin-1.
    pub fn decode(name: &str, bytes: &[u8]) -> Result<Arc<Self>> {
        let utf16 = |unit: fn([u8; 2]) -> u16| {
            String::from_utf16_lossy(&bytes.as_chunks().0.iter().map(|&pair| unit(pair)).collect::<Vec<_>>())
        };
        let text = match bytes {
            [0xff, 0xfe, ..] | [1..=0x7f, 0, 1..=0x7f, 0, ..] => utf16(u16::from_le_bytes),
            [0xfe, 0xff, ..] | [0, 1..=0x7f, 0, 1..=0x7f, ..] => utf16(u16::from_be_bytes),
            _ => utf8_or_latin1(bytes),
        };
        let file = Self::new(name, &text);
        match file.text.find('\0') {
            Some(offset) => Err(InputError::new(name, "not a text file in UTF-8, UTF-16 or Latin-1")
                .on_line(1 + file.text[..offset].matches('\n').count())),
            None => Ok(file),
        }
    }

    pub fn place(self: &Arc<Self>, line: usize) -> Place {
        Place { file: self.clone(), line }
    }

    /// A function from a byte offset to its line.
    pub fn line_finder(&self) -> impl Fn(usize) -> usize + use<> {
        let ends: Vec<usize> = self.text.match_indices('\n').map(|(offset, _)| offset).collect();
        move |offset| 1 + ends.partition_point(|&end| end < offset)
    }
}

impl fmt::Debug for TextFile {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.name)
    }
}

/// A line of a file, counted from 1. Line 0 stands for the whole file.
#[derive(Clone, Debug)]
pub struct Place {
    pub file: Arc<TextFile>,
    pub line: usize,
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

/// Published files mix the two encodings, in comments pasted from elsewhere.
fn utf8_or_latin1(bytes: &[u8]) -> String {
    let latin1 = |&byte: &u8| if byte < 0xa0 { char::REPLACEMENT_CHARACTER } else { char::from(byte) };
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().map(latin1));
    }
    text
}

/// Reads a whole file, refusing one of more than `limit` bytes.
pub fn read_limited(path: &Path, limit: u64) -> Result<Vec<u8>> {
    let unreadable = |error| InputError::new(path.display(), format!("cannot read the file: {error}"));
    let too_large =
        || InputError::new(path.display(), format!("larger than the limit of {} MiB", limit >> 20));
    let file = std::fs::File::open(path).map_err(unreadable)?;
    if file.metadata().map_err(unreadable)?.len() > limit {
        return Err(too_large());
    }
    let mut bytes = Vec::new();
    file.take(limit + 1).read_to_end(&mut bytes).map_err(unreadable)?;
    if bytes.len() as u64 > limit { Err(too_large()) } else { Ok(bytes) }
}

/// A finite decimal number. It may have a typographic minus, or Fortran's `D` for its exponent.
pub fn parse_number(text: &str) -> Option<f64> {
    let text = text.trim();
    let value = text.parse::<f64>().or_else(|_| plain_number(text).parse()).ok()?;
    value.is_finite().then_some(value)
}

/// A number in the spelling that every program reads.
pub(crate) fn plain_number(text: &str) -> String {
    text.replace('\u{2212}', "-").replace(['d', 'D'], "e")
}

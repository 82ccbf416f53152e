//! Reads the numbers of an MSH file, as text or as binary, and knows where it is.

use std::fmt::Display;

use ignidg_input::{InputError, Result, TextFile, parse_number};

#[derive(Default)]
pub(super) struct Cursor<'a> {
    name: &'a str,
    bytes: &'a [u8],
    at: usize,
    line: usize,
    /// Whether the file, and whether the data being read, is binary.
    pub binary_file: bool,
    pub binary: bool,
    pub big_endian: bool,
    /// The bytes of a count or a tag.
    pub size_bytes: usize,
}

impl<'a> Cursor<'a> {
    pub fn new(name: &'a str, bytes: &'a [u8]) -> Self {
        let bytes = bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes);
        Self { name, bytes, line: 1, size_bytes: 4, ..Self::default() }
    }

    /// The present line; zero in a binary file.
    pub fn line(&self) -> usize {
        if self.binary_file { 0 } else { self.line }
    }

    pub fn error(&self, cause: impl Display) -> InputError {
        match self.line() {
            0 => InputError::new(self.name, format!("at byte {}: {cause}", self.at)),
            line => InputError::new(self.name, cause).on_line(line),
        }
    }

    fn advance_while(&mut self, wanted: impl Fn(u8) -> bool) -> &'a [u8] {
        let start = self.at;
        while let Some(&byte) = self.bytes.get(self.at).filter(|&&byte| wanted(byte)) {
            self.at += 1;
            self.line +=
                usize::from(byte == b'\n' || (byte == b'\r' && self.bytes.get(self.at) != Some(&b'\n')));
        }
        &self.bytes[start..self.at]
    }

    /// The next word, without moving past it; empty at the end of the file.
    pub fn peek(&mut self) -> &'a [u8] {
        let word = self.word();
        self.at -= word.len();
        word
    }

    pub fn word(&mut self) -> &'a [u8] {
        self.advance_while(|byte| byte.is_ascii_whitespace() || byte == 0x1a);
        self.advance_while(|byte| !byte.is_ascii_whitespace())
    }

    /// The rest of this line, after which binary data may start.
    pub fn rest_of_line(&mut self) -> Result<String> {
        let text = self.advance_while(|byte| byte != b'\n' && byte != b'\r');
        if self.binary_file && self.bytes.get(self.at) == Some(&b'\n') {
            self.at += 1;
        }
        Ok(TextFile::decode(self.name, text).map_err(|_| self.error("expected text"))?.text.trim().to_owned())
    }

    /// Moves to the next occurrence of `marker`.
    pub fn skip_to(&mut self, marker: &[u8]) -> Result<()> {
        while !self.bytes[self.at..].starts_with(marker) {
            self.at += usize::from(self.bytes.get(self.at) == Some(&b'$'));
            if self.advance_while(|byte| byte != b'$').is_empty() && self.at == self.bytes.len() {
                return Err(self.error(format!(
                    "the file is cut short: `{}` is missing",
                    String::from_utf8_lossy(marker)
                )));
            }
        }
        Ok(())
    }

    fn parse<T>(&mut self, wanted: &str, parse: impl Fn(&str) -> Option<T>) -> Result<T> {
        let word = self.word();
        str::from_utf8(word).ok().and_then(parse).ok_or_else(|| match word {
            [] => self.error("the file is cut short"),
            _ => self.error(format!(
                "expected {wanted}, found `{}`",
                String::from_utf8_lossy(&word[..word.len().min(40)])
            )),
        })
    }

    /// The next `N` bytes, least significant first.
    fn take<const N: usize>(&mut self) -> Result<[u8; N]> {
        let mut bytes =
            *self.bytes[self.at..].first_chunk::<N>().ok_or_else(|| self.error("the file is cut short"))?;
        self.at += N;
        if self.big_endian {
            bytes.reverse();
        }
        Ok(bytes)
    }

    pub fn int(&mut self) -> Result<i32> {
        if self.binary {
            self.take().map(i32::from_le_bytes)
        } else {
            self.parse("a whole number", |word| word.parse().ok())
        }
    }

    pub fn size(&mut self) -> Result<usize> {
        match (self.binary, self.size_bytes) {
            (false, _) => self.parse("a count or a tag", |word| word.parse().ok()),
            (true, 4) => Ok(u32::from_le_bytes(self.take()?) as usize),
            (true, _) => Ok(u64::from_le_bytes(self.take()?) as usize),
        }
    }

    pub fn float(&mut self) -> Result<f64> {
        if self.binary { self.take().map(f64::from_le_bytes) } else { self.parse("a number", parse_number) }
    }

    pub fn skip_floats(&mut self, count: usize) -> Result<()> {
        (0..count).try_for_each(|_| {
            if self.binary {
                self.float().map(drop)
            } else {
                self.parse("a number", |word| word.parse::<f64>().ok()).map(drop)
            }
        })
    }
}

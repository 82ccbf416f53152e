//! Writes files so that a reader finds either the old content or the whole new one.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use crate::error::Error;

pub(crate) const PARTIAL: &str = ".partial";

/// A file that takes its name only in `finish`, which also reports the first error of any write.
pub(crate) struct AtomicFile {
    path: PathBuf,
    partial: PathBuf,
    writer: io::Result<BufWriter<File>>,
}

impl AtomicFile {
    pub fn create(path: &Path) -> Self {
        let mut partial = path.as_os_str().to_owned();
        partial.push(PARTIAL);
        let writer = File::create(&partial).map(|file| BufWriter::with_capacity(1 << 16, file));
        Self { path: path.to_owned(), partial: partial.into(), writer }
    }

    pub fn put(&mut self, bytes: impl AsRef<[u8]>) {
        if let Ok(writer) = &mut self.writer
            && let Err(error) = writer.write_all(bytes.as_ref())
        {
            self.writer = Err(error);
        }
    }

    /// With `durable`, the file also survives a loss of power.
    pub fn finish(self, durable: bool) -> Result<(), Error> {
        let Self { path, partial, writer } = self;
        let finish = || {
            let file = writer?.into_inner()?;
            if durable {
                file.sync_all()?;
            }
            close(file)?;
            fs::rename(&partial, &path)?;
            // Not every system can sync a folder.
            _ = path.parent().filter(|_| durable).map(|folder| File::open(folder)?.sync_all());
            Ok(())
        };
        finish().map_err(|error: io::Error| {
            _ = fs::remove_file(&partial);
            Error::cannot_write(&path, error)
        })
    }
}

/// Dropping a file ignores the result of closing it, which is where a network file system reports lost writes.
#[cfg(unix)]
pub(super) fn close(file: File) -> io::Result<()> {
    let descriptor = std::os::fd::IntoRawFd::into_raw_fd(file);
    // SAFETY: the file has given up its descriptor, so nothing else uses or closes it.
    match unsafe { libc::close(descriptor) } {
        0 => Ok(()),
        _ => Err(io::Error::last_os_error()),
    }
}

/// A sync reports the lost writes that dropping the file would not.
#[cfg(not(unix))]
pub(super) fn close(file: File) -> io::Result<()> {
    file.sync_all()
}

pub(crate) fn write_file(path: &Path, content: impl AsRef<[u8]>) -> Result<(), Error> {
    let mut file = AtomicFile::create(path);
    file.put(content);
    file.finish(false)
}

/// A CSV line of names, quoted where they need it.
pub(crate) fn csv_header(names: &[String]) -> Vec<u8> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    writer.write_record(names).expect("writing to memory cannot fail");
    writer.into_inner().expect("writing to memory cannot fail")
}

/// Appends a CSV line with the shortest text that reads back exactly. NaN leaves its cell empty.
pub(crate) fn csv_row(values: &[f64], line: &mut Vec<u8>) {
    for (index, value) in values.iter().enumerate() {
        line.extend((index > 0).then_some(b','));
        // `-0` and `0` would make equal results differ as text.
        _ = if value.is_nan() { Ok(()) } else { write!(line, "{:?}", value + 0.0) };
    }
    line.push(b'\n');
}

/// Users' text, made safe for XML and SVG.
pub(crate) fn xml_escaped(text: &str) -> String {
    let text = printable(text).replace('&', "&amp;");
    text.replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

/// XML cannot hold control characters, even escaped.
pub(crate) fn printable(text: &str) -> String {
    text.replace(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'), " ")
}

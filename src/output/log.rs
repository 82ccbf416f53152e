//! CSV files that grow row by row. A checkpoint records their lengths, and a resumed run cuts them
//! back to those, so that no row is lost or doubled.

use std::fs::{self, File};
use std::io::{BufRead, BufReader, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use super::files::{close, csv_header, csv_row};
use crate::error::Error;

pub(crate) struct Log {
    path: PathBuf,
    file: File,
    length: u64,
    text: Vec<u8>,
}

impl Log {
    /// Checks that a log can be continued from `length` bytes. Returns a warning if rows are missing.
    pub fn check(path: &Path, columns: &[String], length: u64) -> Result<Option<String>, Error> {
        let mut header = Vec::new();
        _ = File::open(path).map(|file| BufReader::new(file).read_until(b'\n', &mut header));
        if length > 0 && header.ends_with(b"\n") && header != csv_header(columns) {
            let cause = "has other columns than this case writes; restore `output`, or move the file away";
            return Err(Error::Input(format!("{}: {cause}", path.display())));
        }
        let is_short = fs::metadata(path).map_or(0, |metadata| metadata.len()) < length;
        Ok(is_short.then(|| format!("{}: rows from before the checkpoint are missing", path.display())))
    }

    /// Keeps the whole rows in the first `length` bytes of any such file.
    pub fn open(path: &Path, columns: &[String], length: u64) -> Result<Self, Error> {
        let open = || {
            let mut file = File::options().create(true).truncate(false).write(true).open(path)?;
            let length = match file.metadata()?.len() < length {
                true => {
                    fs::read(path)?.iter().rposition(|&byte| byte == b'\n').map_or(0, |end| end as u64 + 1)
                }
                false => length,
            };
            file.set_len(length)?;
            file.seek(SeekFrom::End(0))?;
            let text = if length == 0 { csv_header(columns) } else { Vec::new() };
            Ok(Self { path: path.to_owned(), file, length, text })
        };
        let mut log = open().map_err(|error: std::io::Error| Error::cannot_write(path, error))?;
        log.append(&[], 1)?;
        Ok(log)
    }

    pub fn append(&mut self, rows: &[f64], width: usize) -> Result<(), Error> {
        rows.chunks(width).for_each(|row| csv_row(row, &mut self.text));
        self.file.write_all(&self.text).map_err(|error| Error::cannot_write(&self.path, error))?;
        self.length += self.text.len() as u64;
        self.text.clear();
        Ok(())
    }

    /// Makes the rows durable, and returns the file's length.
    pub fn sync(&self) -> Result<u64, Error> {
        self.file.sync_data().map_err(|error| Error::cannot_write(&self.path, error))?;
        Ok(self.length)
    }

    pub fn close(self) -> Result<(), Error> {
        close(self.file).map_err(|error| Error::cannot_write(&self.path, error))
    }

    /// Every `stride`-th row so far. An empty cell is NaN.
    pub fn rows(&self, stride: usize) -> Result<Vec<Vec<f64>>, Error> {
        let unreadable = |error| Error::Failed(format!("{}: cannot read back: {error}", self.path.display()));
        let lines = BufReader::new(File::open(&self.path).map_err(unreadable)?).lines();
        let numbers = |line: String| line.split(',').map(|cell| cell.parse().unwrap_or(f64::NAN)).collect();
        let rows = lines.skip(1).step_by(stride).map(|line| line.map(numbers).map_err(unreadable));
        rows.collect()
    }
}

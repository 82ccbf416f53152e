//! The logs of one run. Only the root holds their files.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::log::Log;
use crate::error::Error;
use crate::parallel::Ranks;

/// The length in bytes of each log, by its file name.
pub(crate) type Lengths = BTreeMap<String, u64>;

pub(crate) struct Logs {
    folder: PathBuf,
    ranks: Ranks,
    /// Each log's file name, and its columns.
    columns: BTreeMap<&'static str, Vec<String>>,
    files: BTreeMap<&'static str, Log>,
}

impl Logs {
    pub fn new(folder: &Path, ranks: Ranks, columns: BTreeMap<&'static str, Vec<String>>) -> Self {
        Self { folder: folder.to_owned(), ranks, columns, files: BTreeMap::new() }
    }

    pub fn set_columns(&mut self, name: &'static str, columns: Vec<String>) {
        self.columns.insert(name, columns);
    }

    /// On the root: refuses logs that cannot be continued, and returns warnings about those with rows missing.
    pub fn check(&self, lengths: &Lengths) -> Result<Vec<String>, Error> {
        let mut warnings = Vec::new();
        for (&name, columns) in &self.columns {
            warnings.extend(Log::check(
                &self.folder.join(name),
                columns,
                lengths.get(name).copied().unwrap_or(0),
            )?);
        }
        Ok(warnings)
    }

    /// Continues each log from its length.
    pub fn open(&mut self, lengths: &Lengths) -> Result<(), Error> {
        let open = |(&name, columns): (&&'static str, &Vec<String>)| {
            Ok((name, Log::open(&self.folder.join(name), columns, lengths.get(name).copied().unwrap_or(0))?))
        };
        self.files = self.ranks.on_root(|| self.columns.iter().map(open).collect())?.unwrap_or_default();
        Ok(())
    }

    pub fn append(&mut self, name: &str, rows: &[f64]) -> Result<(), Error> {
        let width = self.columns[name].len();
        self.ranks.agree(self.files.get_mut(name).map_or(Ok(()), |log| log.append(rows, width)))
    }

    /// Makes the rows durable.
    pub fn sync(&self) -> Result<Lengths, Error> {
        let lengths = self.files.iter().map(|(name, log)| Ok((name.to_string(), log.sync()?)));
        self.ranks.agree(lengths.collect::<Result<Lengths, Error>>())
    }

    /// On the root: closes the files, which may show that rows were lost.
    pub fn close(&mut self) -> Result<(), Error> {
        std::mem::take(&mut self.files).into_values().try_for_each(Log::close)
    }

    /// On the root: every `stride`-th row so far.
    pub fn rows(&self, name: &str, stride: usize) -> Result<Vec<Vec<f64>>, Error> {
        self.files.get(name).map_or(Ok(Vec::new()), |log| log.rows(stride))
    }
}

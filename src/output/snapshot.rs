//! The whole solution at one time: a table of the nodes, a picture, and VTU beyond one dimension.

use std::path::{Path, PathBuf};

use super::checkpoint::ObserverStates;
use super::files::{AtomicFile, csv_header, csv_row, write_file};
use super::folder::{FINAL_PICTURE, FINAL_TABLE, SNAPSHOTS, TIME_INDEX};
use super::summary::Summary;
use super::{Measured, Observer, picture, profiles, vtu};
use crate::case::Case;
use crate::error::Error;
use crate::format;
use crate::frame::Frame;
use crate::frame::fields::{Column, IN_TABLES, columns, names};

/// Writes the snapshots, and the table and the picture of the final state.
pub(super) struct Snapshots {
    title: String,
    requested: Vec<Column>,
    is_on: bool,
    /// The output times so far, which number the snapshots.
    times: Vec<f64>,
}

impl Snapshots {
    pub fn new(case: &Case, requested: &[Column]) -> Self {
        let title = Path::new(&case.name).file_stem().unwrap_or_default().to_string_lossy().into_owned();
        Self { title, requested: requested.to_vec(), is_on: case.output.snapshots, times: Vec::new() }
    }

    fn write_picture(&self, frame: &Frame<'_>, path: &Path) -> Result<(), Error> {
        let title = format!("{} at t = {}", self.title, format::time(frame.time));
        let svg = match frame.record.dimension {
            1 => profiles::to_plot(frame, &title, &self.requested),
            _ => picture::to_picture(frame, &title, &self.requested),
        };
        frame.ranks.on_root(|| write_file(path, svg)).map(drop)
    }

    /// Lists the VTU files by their times. Earlier ones may come from another number of ranks, or be missing.
    fn write_time_index(&self, folder: &Path) -> Result<(), Error> {
        let file = |index: u64| {
            let candidates = ["pvtu", "vtu"].map(|kind| format!("{}.{kind}", SNAPSHOTS.stem(index)));
            candidates.into_iter().find(|file| folder.join(file).exists())
        };
        let entries = self.times.iter().zip(0..).filter_map(|(&time, index)| Some((time, file(index)?)));
        write_file(&folder.join(TIME_INDEX), vtu::time_index(entries))
    }
}

impl Observer for Snapshots {
    fn at_output(&mut self, frame: &Frame<'_>, folder: &Path, _: &mut Measured) -> Result<(), Error> {
        let path = folder.join(SNAPSHOTS.stem(self.times.len() as u64));
        self.times.push(frame.time);
        if !self.is_on {
            return Ok(());
        }
        self.write_picture(frame, &path.with_extension("svg"))?;
        if frame.record.dimension == 1 {
            return write_table(frame, &self.requested, &path.with_extension("csv"));
        }
        vtu::write(frame, &self.requested, &path)?;
        frame.ranks.on_root(|| self.write_time_index(folder)).map(drop)
    }

    fn save(&self, states: &mut ObserverStates) {
        states.put("output_times", &self.times);
    }

    fn restore(&mut self, states: &ObserverStates, folder: &Path) -> Result<Vec<PathBuf>, Error> {
        self.times = states.get("output_times")?;
        Ok(SNAPSHOTS.files_from(self.times.len() as u64, folder))
    }

    fn finish(&mut self, frame: &Frame<'_>, folder: &Path, _: &mut Summary) -> Result<(), Error> {
        write_table(frame, &self.requested, &folder.join(FINAL_TABLE))?;
        self.write_picture(frame, &folder.join(FINAL_PICTURE))
    }
}

/// Writes a row for each node of the whole mesh.
pub(crate) fn write_table(frame: &Frame<'_>, requested: &[Column], path: &Path) -> Result<(), Error> {
    let columns = columns(frame, IN_TABLES, requested);
    let mut file = frame.ranks.is_root().then(|| AtomicFile::create(path));
    let mut text = csv_header(&names(&columns));
    frame.stream_rows(&columns, |rows| {
        rows.chunks(columns.len()).for_each(|row| csv_row(row, &mut text));
        file.iter_mut().for_each(|file| file.put(&text));
        text.clear();
    });
    frame.ranks.first_error(file.map_or(Ok(()), |file| file.finish(false)))
}

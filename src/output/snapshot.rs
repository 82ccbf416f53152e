//! The whole solution at one time: a table of the nodes, a picture, and VTU beyond one dimension.

use std::path::Path;

use super::files::write_file;
use super::folder::{SNAPSHOTS, TIME_INDEX};
use super::rows::write_table;
use super::{picture, profiles, vtu};
use crate::error::Error;
use crate::format;
use crate::frame::Frame;

pub(crate) fn write_picture(frame: &Frame<'_>, path: &Path) -> Result<(), Error> {
    let name = Path::new(&frame.case.name).file_stem().unwrap_or_default().to_string_lossy();
    let title = format!("{name} at t = {}", format::time(frame.time));
    let svg = match frame.record.dimension {
        1 => profiles::to_plot(frame, &title),
        _ => picture::to_picture(frame, &title),
    };
    frame.ranks.on_root(|| write_file(path, svg)).map(drop)
}

/// Writes the snapshot of the last of the output `times`.
pub(crate) fn write_snapshot(frame: &Frame<'_>, results: &Path, times: &[f64]) -> Result<(), Error> {
    let stem = |index: usize| SNAPSHOTS.stem(index as u64);
    let path = results.join(stem(times.len() - 1));
    write_picture(frame, &path.with_extension("svg"))?;
    if frame.record.dimension == 1 {
        return write_table(frame, &path.with_extension("csv"));
    }
    vtu::write(frame, &path)?;
    let write_index = || {
        // Earlier snapshots may come from another number of ranks, or from a run without any.
        let file = |index| {
            ["pvtu", "vtu"]
                .map(|kind| format!("{}.{kind}", stem(index)))
                .into_iter()
                .find(|file| results.join(file).exists())
        };
        let entries = times.iter().enumerate().filter_map(|(index, &time)| Some((time, file(index)?)));
        write_file(&results.join(TIME_INDEX), vtu::time_index(entries))
    };
    frame.ranks.on_root(write_index).map(drop)
}
